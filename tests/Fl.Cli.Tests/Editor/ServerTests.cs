using System.Text.Json.Nodes;
using StreamJsonRpc;

namespace Fl.Cli.Tests;

/// <summary>One server answers all of these, since starting it is most of their time.</summary>
public sealed class ServerTests : IDisposable
{
    private const string Circuit = "load \"verification.fl\"; load \"clocks.fl\"; let ckt = load_exe \"m.blif\";\n";

    private Sandbox box = null!;
    private Client client = null!;

    [OneTimeSetUp]
    public void Start()
    {
        box = new Sandbox();
        box.Write("m.blif", ".model m\n.inputs a[0] a[1] carry_in\n.outputs carry_out\n.names a[0] a[1] carry_in carry_out\n111 1\n.end\n");
        box.Write("shared/part.fl", "// Twice a number.\r\nlet double n = n + n;\r\n");
        box.Write("shared/bad.fl", "\n1 + T;\n");
        box.Write("closed.fl", "load \"shared/part.fl\";\nlet four = double 2; let double = 0; double;\n");
        client = new Client(box);
    }

    public void Dispose()
    {
        client.Dispose();
        box.Dispose();
    }

    [TestCase("let a = (1;\nlet b = 1 + T;\nlet c = a + b;", "0:8 1:12")]
    [TestCase("let s = \"😀\"; nope;", "0:14")]
    [TestCase("1;\r\nload \"shared/bad.fl\";", "1:0")]
    [TestCase("load \"spec.fl\";", "0:5")]
    [TestCase("error \"it ran\";", "")]
    [TestCase("load \"/dev/stdin\"; nope;", "0:19")]
    [TestCase("", "")]
    public void Every_independent_error_is_marked(string text, string places) =>
        Assert.That(string.Join(' ', client.Type("spec.fl", text).Problems().Select(problem => problem.Split(' ')[0])), Is.EqualTo(places));

    [TestCase("load \"shared/part.fl\"; dou^ble 1;", "double :: int -> int\n````\n\nTwice a number.")]
    [TestCase("let f ^x = NOT x;", "x :: bool")]
    [TestCase("let broken = (^length ;", "length :: * list -> int")]
    [TestCase("T ^AND T;", "infix")]
    [TestCase("new_type_abbrev word = bool list; {[]::wo^rd};", "type word = bool list")]
    [TestCase("// <b>*it*</b> `a<b`\nlet ^x = 1;", "\\<b\\>\\*it\\*\\</b\\> `a<b`")]
    public void Hover_gives_the_type_and_the_comment(string text, string expected) =>
        Assert.That((string)client.Type("spec.fl", text).Ask("hover")!["contents"]!["value"]!, Does.Contain(expected));

    [TestCase("let x = 1;\nlet f x = ^x;", "spec.fl:1:6")]
    [TestCase("let x = 1;\nlet x = ^x;", "spec.fl:0:4")]
    [TestCase("let x = 1;\nletrec x = ^x;", "spec.fl:1:7")]
    [TestCase("!v. ^v;", "spec.fl:0:1")]
    [TestCase("lettype s = A;\nlettype t = B;\nlet f ^B = A;", "spec.fl:1:12")]
    [TestCase("let bad = (;\n^bad;", "spec.fl:0:4")]
    [TestCase("load \"shared/part.fl\"; ^double;", "part.fl:1:4")]
    [TestCase("load \"sha^red/part.fl\";", "part.fl:0:0")]
    [TestCase("load \"clo^cks.fl\";", "clocks.fl:0:0")]
    public void A_name_leads_to_its_definition(string text, string expected) =>
        Assert.That(Client.Show(client.Type("spec.fl", text).Ask("definition")), Is.EqualTo(expected));

    [TestCase("load \"clocks.fl\"; ^rising_clock;", "let rising_clock node")]
    [TestCase("load \"trajectory.fl\"; ^Is0;", "lettype trajForm")]
    [TestCase("^load_exe;", "// load_exe :: string -> fsm")]
    public void A_library_s_source_can_be_opened(string text, string line)
    {
        var place = client.Type("spec.fl", text).Ask("definition")!;
        Assert.That(File.ReadAllLines(new Uri((string)place["uri"]!).LocalPath)[(int)place["range"]!["start"]!["line"]!], Does.StartWith(line));
    }

    [Test]
    public void References_and_a_rename_reach_files_that_are_not_open()
    {
        string[] expected = ["closed.fl:1:11", "part.fl:1:4", "spec.fl:1:0", "spec.fl:1:18"];
        client.Type("spec.fl", "load \"shared/part.fl\";\n^double 1; postfix double; \\double. 0;");
        Assert.That(client.Ask("references")!.AsArray().Select(Client.Show), Is.EqualTo(expected));
        client.Type("spec.fl", "load \"shared/part.fl\";\n^double 1; postfix double;");
        var changes = client.Ask("rename", "twofold")!["changes"]!.AsObject();
        var edits = changes.SelectMany(file => file.Value!.AsArray().Select(edit => $"{Path.GetFileName(file.Key)}:{Client.Start(edit)}"));
        Assert.That(edits, Is.EquivalentTo(expected));
    }

    [TestCase("let ^a = T; let f b = a AND b;", "b", "would change what spec.fl means")]
    [TestCase("let ^a = 1; length [a];", "length", "would change")]
    [TestCase("let f ^a = 1; f F;", "T", "would change")]
    [TestCase("let ^a = 1; let b = (a;", "c", "spec.fl:1, which cannot be read")]
    [TestCase("let ^a = 1; load \"absent.fl\"; a;", "c", "cannot be read")]
    [TestCase("let ^a = 1;", "let", "is not a name")]
    [TestCase("^length;", "size", "comes with flc")]
    public void A_rename_that_could_change_a_meaning_is_refused(string text, string newName, string reason) =>
        Assert.That(() => client.Type("spec.fl", text).Ask("rename", newName), Throws.TypeOf<RemoteInvocationException>().With.Message.Contain(reason));

    [Test]
    public void Symbols_are_the_top_level_names()
    {
        client.Type("spec.fl", "lettype t = A | B; letrec f A = 0 /\\ f x = let y = 1 in y; let broken = (;");
        Assert.That(Each(client.Ask("documentSymbol"), "name"), Is.EqualTo(new[] { "t", "A", "B", "f", "broken" }));
        Assert.That(Each(client.Request("workspace/symbol", new { query = "FOU" }), "name"), Is.EqualTo(new[] { "four" }));
    }

    [TestCase("let early = 1; let f width = (wi^\n; let late = 2;", "early width length letrec", "late rising_clock")]
    [TestCase("load \"clocks.fl\";\n^", "rising_clock", "")]
    [TestCase("load \"^", "clocks.fl shared/ closed.fl", "m.blif")]
    [TestCase("1; // ^", "", "length")]
    public void Completion_offers_what_is_in_scope(string text, string offered, string absent)
    {
        var labels = Each(client.Type("spec.fl", text).Ask("completion")!["items"], "label");
        Assert.That(labels, Is.SupersetOf(offered.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
        Assert.That(labels.Intersect(absent.Split(' ')), Is.Empty);
    }

    [Test]
    public void Node_names_are_checked_and_completed()
    {
        const string Uses = """
            let ant = "cary_in" is variable "free" and "carry_in" is T;
            let wide = bus "a" 3; wide isv map variable (bus "x" 3);
            FSM "" ckt ant [(T, "out", T, 0, 1)] []; bus_of ckt "a"; bus_of ckt "b";
            """;
        Assert.That(client.Type("spec.fl", Circuit + Uses).Problems(least: 4).Where(problem => problem.Contains("circuit")), Is.EquivalentTo(new[]
        {
            "1:10 the circuit has no node \"cary_in\"\nhint: did you mean \"carry_in\"?",
            "2:15 the circuit has no node \"a[2]\"\nhint: did you mean \"a[0]\" or \"a[1]\"?",
            "3:20 the circuit has no node \"out\"",
            "3:68 the circuit has no bus \"b\"",
        }));
        var offered = client.Type("spec.fl", Circuit + "let c = \"carry_^").Ask("completion")!["items"];
        Assert.That(Each(offered, "label"), Is.EqualTo(new[] { "carry_in", "carry_out" }));
        Assert.That(client.Type("spec.fl", Circuit + "let other = load_exe (hd argv); \"cary_in\" is T;").Problems(), Is.Empty);
    }

    [TestCase(".vossrc", false)]
    [TestCase("home/.vossrc", false)]
    [TestCase("", true)]
    [Long]
    public void A_program_that_the_opened_folder_names_is_never_run(string settings, bool isRun)
    {
        using var own = new Sandbox();
        var program = own.Write("mark", $"#!/bin/sh\ntouch '{own["ran"]}'\nexit 1\n");
        own.Execute("chmod", "+x", program);
        own.Write("m.v", "module m; wire = ; endmodule");
        own.Write(settings.Length > 0 ? settings : "unused", $"YOSYS = {program}\n");
        using (var editor = new Client(own, isRun ? ["--set", $"YOSYS={program}"] : []))
        {
            Assert.That(editor.Type("spec.fl", "let ckt = load_exe \"m.v\";").Problems(least: 1), Has.One.Contain("node names are not checked"));
        }
        Assert.That(File.Exists(own["ran"]), Is.EqualTo(isRun));
    }

    private static string[] Each(JsonNode? items, string field) => [.. items!.AsArray().Select(item => (string)item![field]!)];
}
