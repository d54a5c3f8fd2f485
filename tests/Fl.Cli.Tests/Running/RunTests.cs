using System.Text;

namespace Fl.Cli.Tests;

public class RunTests : SandboxTests
{
    private const string Inverter = ".model inv\n.inputs a\n.outputs y\n.names a y\n0 1\n.end\n";
    private const string Simulate = "let run options v = FSM options (load_exe \"inv.blif\") [(T,\"a\",T,0,3)] [(T,\"y\",v,0,3)] [];\n";

    [TestCase("run \"\" F;", 0)]
    [TestCase("run \"\" T;", 1)]
    [TestCase("run \"\" T; 1;", 1)]
    [TestCase("run \"-w\" T; 1;", 0)]
    [TestCase("F;", 0)]
    [TestCase("check \"a\" F; check \"b\" T;", 1)]
    [TestCase("check \"a\" T; run \"\" T;", 1)]
    [TestCase("run \"-a\" T; 1;", 1)]
    [TestCase("let early = run \"-m 1\" F; early; check \"cut short\" early;", 1)]
    [TestCase("run \"-m 1\" F; check \"another run\" (run \"\" F);", 0)]
    [TestCase("check \"a\" F; hd [];", 2)]
    [Long(Except = 2)]
    public void The_status_is_the_verdict(string statements, int status)
    {
        Box.Write("inv.blif", Inverter);
        Assert.That(Box.RunSpec(Simulate + statements).Status, Is.EqualTo(status));
    }

    [TestCase("letrec f n l = f (n + 1) (n : l); f 0 [];", "--max-memory", "100M", "more memory")]
    [TestCase("letrec f s = s seq f (s ^ s); f \"a\";", "--max-memory", "100M", "more memory")]
    [TestCase("letrec f n = 1 + f n; f 0 catch 1;", "--max-memory", "100M", "more memory")]
    [TestCase("letrec l = \"a long enough word\" : l; l;", "--max-memory", "1G", "longer than the limit")]
    [TestCase("letrec f n = f n; f 0;", "--timeout", "2", "time limit")]
    [Long(Except = 1)]
    public void A_limit_ends_in_a_message(string spec, string option, string value, string message)
    {
        var outcome = Box.RunSpec("\"before\";" + spec, option, value);
        Assert.That((outcome.Status, outcome.Errors.Contains(message)), Is.EqualTo((3, true)), outcome.Errors);
    }

    // .NET's heap limit is what a container sets.
    [Test]
    [Long]
    public void A_cap_on_the_process_ends_in_a_message(
        [Values("ulimit -d 600000", "ulimit -v 3000000", "export DOTNET_GCHeapHardLimit=8000000")] string cap,
        [Values("letrec f n l = f (n + 1) (n : l); f 0 [];", "letrec f n = 1 + f (n + 1); f 0;")] string spec)
    {
        Box.Write("grow.fl", "\"before\";" + spec);
        var outcome = Box.Execute("sh", "-c", cap + "; exec \"$0\" grow.fl", Sandbox.Flc);
        Assert.That((outcome.Status, outcome.Output, outcome.Errors.StartsWith("grow.fl:1:", StringComparison.Ordinal)), Is.EqualTo((3, "\"before\"\n", true)), outcome.Errors);
    }

    [TestCase("--frobnicate", "there is no option --frobnicate")]
    [TestCase("absent.fl", "cannot find absent.fl")]
    [TestCase("tset", "did you mean \"test\"")]
    [TestCase(".", "is a folder")]
    [TestCase("x.fl --max-memory lots", "--max-memory takes a size")]
    [TestCase("test . --shard 3/2", "--shard takes I/N")]
    public void A_wrong_command_line_is_explained(string words, string message)
    {
        var outcome = Box.Run(words.Split(' '));
        Assert.That((outcome.Status, outcome.Output, outcome.Errors.Contains(message)), Is.EqualTo((2, "", true)), outcome.Errors);
    }

    [Test]
    [Long]
    public void Words_after_two_dashes_are_argv() => Assert.That(Box.RunSpec("argv;", "--", "-I", "é b", "--").Output, Is.EqualTo("[\"-I\",\"é b\",\"--\"]\n"));

    [Test]
    public void Check_runs_nothing()
    {
        Box.Write("good.fl", "error \"ran\";");
        Box.Write("bad.fl", "1 + T;\nnothing;");
        Assert.That(Box.Run("check", "good.fl"), Is.EqualTo(new Outcome(0, "", "")));
        Assert.That(Box.Run("check", "bad.fl").Errors, Does.Contain("bad.fl:1:5: error").And.Contain("bad.fl:2:1: error"));
    }

    [Test]
    [Long]
    public void Later_settings_win()
    {
        const string Spec = "let v = variable; v \"a\" XOR v \"b\" XOR v \"c\";";
        Box.Write("sub/spec.fl", Spec);
        Box.Write("home/.vossrc", "# mine\nMAX_PRODUCTS_IN_SOP_TO_PRINT = 1\n");
        Assert.That(Box.Run("sub/spec.fl").Output, Is.EqualTo("a&b&c OR ...\n"));
        Box.Write(".vossrc", "max-products-in-sop-to-print=2");
        Assert.That(Box.Run("sub/spec.fl").Output, Is.EqualTo("a&b&c + a&b'&c' OR ...\n"));
        Box.Write("sub/.vossrc", "PRINT-FORMAT = INFIX\r\nPRINT-FORMTA = SOP\r\n");
        var outcome = Box.Run("sub/spec.fl");
        Assert.That(outcome.Output, Is.EqualTo("a&(b&c + b'&c') + a'&(b&c' + b'&c)\n"));
        Assert.That(outcome.Errors, Does.StartWith("sub/.vossrc:2:1: warning").And.Contain("did you mean \"PRINT-FORMAT\""));
        Assert.That(Box.Run("sub/spec.fl", "--set", "PRINT-FORMAT=TREE").Output, Does.StartWith("a\n  1: b\n    1: c\n      1: T\n"));
        Assert.That(Box.Run("sub/spec.fl", "--set", "PRINT-FORMAT=POS"), Has.Property("Status").EqualTo(2).And.Property("Errors").Contain("SOP, INFIX, TREE"));
    }

    [Test]
    public void The_guides_default_settings_read_without_complaint()
    {
        var guide = File.ReadAllText(Workspace.Shared("reference/voss-guide.txt"));
        Box.Write(".vossrc", guide[guide.IndexOf("# Run time options", StringComparison.Ordinal)..].Split("```")[0]);
        Assert.That(Box.RunSpec("1;"), Is.EqualTo(new Outcome(0, "1\n", "")));
    }

    [TestCase("utf-8", "\r\n")]
    [TestCase("utf-16", "\r\n")]
    [TestCase("utf-16BE", "\n")]
    [TestCase("latin1", "\r")]
    [Long]
    public void A_spec_reads_the_same_however_it_was_saved(string encoding, string newline)
    {
        File.WriteAllText(Box["LIB.FL"], $"// größe{newline}let\tsize = \"größe\";  ", Encoding.GetEncoding(encoding));
        File.WriteAllText(Box["SPEC.FL"], $"load \"LIB.FL\"; // a comment{newline}{newline}(size, -1000);{newline}hd []", Encoding.GetEncoding(encoding));
        (Box.Variables["LC_ALL"], Box.Variables["TZ"]) = (newline == "\r" ? "tr_TR.UTF-8" : "de_DE.UTF-8", "Asia/Kathmandu");
        var outcome = Box.Run("SPEC.FL");
        Assert.That((outcome.Output, outcome.Errors.Split(": ")[0]), Is.EqualTo(("(\"größe\",-1000)\n", "SPEC.FL:4:1")));
    }

    [Test]
    [Long]
    public void Output_that_is_lost_is_no_pass()
    {
        Box.Write("spec.fl", "letrec go n = print \"line\\n\" seq go (n + 1); go 0;");
        Assert.That(Box.Execute("bash", "-c", "\"$0\" spec.fl | head -1; exit ${PIPESTATUS[0]}", Sandbox.Flc), Is.EqualTo(new Outcome(2, "line\n", "")));
        Assert.That(Box.Execute("bash", "-c", "\"$0\" spec.fl >/dev/full", Sandbox.Flc), Has.Property("Status").EqualTo(2).And.Property("Errors").Contain("No space left"));
    }

    [Test]
    [Long]
    public void Results_and_reports_keep_their_order_in_one_file()
    {
        Box.Write("spec.fl", "1; check \"a\" F; 2;");
        Box.Execute("bash", "-c", "\"$0\" spec.fl >log 2>&1", Sandbox.Flc);
        Assert.That(File.ReadAllText(Box["log"]), Is.EqualTo("1\nFAIL a\n  it is F\n2\n"));
    }

    [Test]
    public void The_reference_page_is_current() =>
        Assert.That(File.ReadAllText(Path.Combine(Workspace.Root, "docs", "libraries.md")), Is.EqualTo(Box.Run("reference").Output), "run: flc reference > docs/libraries.md");
}
