using Fl.Circuits;

namespace Fl.Runtime.Tests;

public class MakeFsmTests
{
    // `wave set node` is the node's value at times 1 to 5, while g and h count in binary and then are X.
    private const string Preamble = """
        load "verification.fl"; load "EXE.fl";
        let g = Val "g"; let h = Val "h";
        let letter (high, low) = high => (low => "X" | "1") | (low => "0" | "T");
        let wave set node =
            let ckt = make_fsm (Input "g" |_| Input "h" |_| set) in
            let ant = flat (map (\t. during t (t + 1) (["g", "h"] isv [t > 1, t % 2 = 1])) (0 upto 3)) in
            FSM "-w" ckt ant [] [(node, 1, 6)] seq implode (map (\t. letter (get_trace_val ckt node t)) (1 upto 5));

        """;

    [TestCase("""Output ("y", g And Not h Or Not g And h)""", "0110X")]
    [TestCase("""BusDrv ("y", [(g, One), (h, Zero)])""", "X01XX")]
    [TestCase("""Union (Element ("y", [(g, One)])) (Element ("y", [(h, One)]))""", "X111X")]
    [TestCase("""Sequential (Element ("y", [(One, One)])) (Element ("y", [(h, Zero)]))""", "1010X")]
    [TestCase("""Sequential (Output ("y", One)) (Output ("z", One)) |_| Element ("y", [(g, Zero)])""", "11XXX")]
    [TestCase("""RegDrv ("y", [(h, g)])""", "X001X")]
    [TestCase("""RegDrv ("y", [(h And Not g, Zero)]) |_| RegDrv ("y", [(h And g, One)])""", "X001X")]
    [TestCase("""Output ("y", Stable "g")""", "X101X")]
    [TestCase("""Output ("y", Z)""", "TTTTT")]
    [TestCase("""Wire ("z", h) |_| Aliases ["y", "z"] |_| Empty""", "101XX")]
    public void Each_kind_of_node_resolves_its_drivers(string set, string expected) =>
        Assert.That(Run($"""{Preamble}wave ({set}) "y";"""), Is.EqualTo($"\"{expected}\"\n"));

    [Test]
    public void Long_sets_and_shared_expressions_cost_only_their_size() => Assert.That(Run(Preamble + """
        let name k = "n" ^ int2str k;
        letrec shared 0 = g /\ shared k = let inner = shared (k - 1) in Val (name k) And inner Or Not inner;
        length (nodes (make_fsm (itlist (\k. \rest. Sequential (Output (name k, h)) rest) (1 upto 50000) (Output ("y", shared 100)))));
        """), Is.EqualTo("50003\n"));

    [TestCase("""letrec loop = Not loop; make_fsm (Output ("y", loop))""", "contains itself")]
    [TestCase("""make_fsm (Wire ("y", g) |_| Output ("y", h))""", "two drivers")]
    [TestCase("""make_fsm (Input "")""", "cannot be empty")]
    public void A_set_with_no_meaning_is_a_failure(string statements, string message) =>
        Assert.That(() => Run($"{Preamble}{statements};"), Throws.TypeOf<FlException>().With.Message.Contains(message));

    [TestCase("s.blif")]
    [TestCase("s.exlif")]
    [TestCase("s.vbe")]
    [TestCase("s.sim")]
    [TestCase("s.sp")]
    public void A_circuit_converted_to_FL_keeps_its_ports_and_every_symbolic_value(string name)
    {
        using var folder = new ScratchFolder();
        File.Copy(Path.Combine(Workspace.Root, "tests", "Fl.Circuits.Tests", "Fixtures", name), folder[name]);
        var circuit = CircuitLoader.Load(folder[name], LoadOptions.None, new LoadContext());
        CircuitWriter.Write(circuit, folder["copy.fl"], _ => { });
        Assert.That(Run($$"""
            load "copy.fl";
            let original = load_exe "{{name}}";
            let names = flat (nodes original);
            let ant = flat (map (\t. map (\n. (variable ("on" ^ int2str t), n, variable (n ^ int2str t), t, t + 1)) (inputs original)) (0 upto 2));
            let seen ckt = FSM "-w" ckt ant [] (map (\n. (n, 0, 5)) names) seq map (\n. map (get_trace_val ckt n) (0 upto 4)) names;
            let facts ckt = inputs ckt, outputs ckt, initial_state ckt, seen ckt;
            facts original == facts {{circuit.Name.ToUpperInvariant()}};
            """, folder), Is.EqualTo("T\n"));
    }

    private static string Run(string text, ScratchFolder? folder = null)
    {
        using var compilation = Outcome.Compile(text, folder?["spec.fl"] ?? "spec.fl");
        return Outcome.Of(compilation.Spec, new SessionOptions { SearchFolders = [folder?.Path ?? ""] }).Output;
    }
}
