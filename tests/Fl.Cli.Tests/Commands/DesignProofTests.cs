namespace Fl.Cli.Tests;

/// <summary>flc equiv and flc prove.</summary>
public class DesignProofTests : SandboxTests
{
    private const string Xor = ".model m\n.inputs a b\n.outputs y\n.names a b y\n01 1\n10 1\n.end\n";

    /// <summary>No output shows its first register within a cycle.</summary>
    private const string Pipeline = ".model m\n.inputs clk d\n.outputs y\n.names d n\n1 1\n.latch n m re clk 3\n.latch m y re clk 3\n.end\n";

    /// <summary>A toggle, and one that stores its state inverted under another name.</summary>
    private const string Toggle = ".model m\n.inputs clk en\n.outputs y\n.latch n q re clk 0\n.names en q n\n01 1\n10 1\n.names q y\n1 1\n.end\n";
    private const string Inverted = ".model m\n.inputs clk en\n.outputs y\n.latch n p re clk 1\n.names en p n\n01 1\n10 1\n.names p y\n0 1\n.end\n";

    /// <summary>
    /// A latch that keeps any value it starts with, a second that only the first lets be set, and a third that the second sets.
    /// The bad state, the third without the first, can wait for its input for ever, so no induction rules it out.
    /// </summary>
    private const string NeedsPdr = "aag 9 1 3 0 5 1\n2\n4 4 4\n6 10 0\n8 15 0\n18\n10 13 4\n12 3 7\n14 9 7\n16 8 5\n18 16 2\n";

    [Test]
    public void Prove_takes_the_options_of_VHDL_and_refuses_its_assertions()
    {
        Workspace.Program("ghdl");
        var file = Box.Write("p.vhd", "entity p is generic (n : natural); port (a : in bit_vector(n to n)); end;\n"
            + "architecture x of p is begin assert a(2) = '1'; end;");
        var outcome = Box.Run("prove", file, "-P", "n=2", "-library", "mine", "-ghdl");

        Assert.That(outcome.Status, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("p.vhd:2: this assertion cannot be checked"));
    }

    [Test]
    [Long]
    public void A_constant_that_GHDL_may_have_lost_fails_a_strict_run()
    {
        Workspace.Program("ghdl");
        Box.Write("w.vhd", "entity w is port (y : out bit_vector(63 downto 0)); end; architecture x of w is begin y <= (63 => '1', others => '0'); end;");
        var spec = Box.Write("w.fl", """check "low" (FSM "" (load_circuit "-ghdl" "w.vhd") [] [(T, "y[0]", F, 0, 1)] []);""");

        Assert.That(Box.Run(spec).Errors, Does.Contain("only the top 32 bits"));
        Assert.That((Box.Run(spec).Status, Box.Run(spec, "--strict").Status), Is.EqualTo((0, 1)));
    }

    [TestCase(Xor, "01 1\n10 1", "00 0\n11 0", "", 0, "")]
    [TestCase(Xor, "10 1", "1- 1", "", 1, "cycle 0: a = 1, b = 1")]
    [TestCase(Xor, "a b", "c b", "", 2, "the second design has no input \"a\"")]
    [TestCase(Xor, "a b", "c b", "--by-position", 0, "")]
    [TestCase(Toggle, "01 1\n10 1", "00 0\n11 0", "", 0, "paired 1 register by name")]
    [TestCase(Toggle, "10 1\n", "1- 1\n", "", 1, "y differs in cycle 1")]
    [TestCase(Pipeline, "1 1\n", "0 1\n", "", 1, "the next value of m differs")]
    [TestCase(Toggle, "clk 0", "clk 1", "", 1, "y differs in cycle 0")]
    [TestCase(Toggle, "clk 0", "clk 3", "", 1, "the same initial value")]
    [TestCase(Toggle, "re clk", "fe clk", "", 1, "y differs")]
    [Long(Except = 2)]
    public void Equiv_judges_a_design_against_an_edited_copy(string design, string old, string edit, string option, int status, string says)
    {
        string[] files = [Box.Write("a.blif", design), Box.Write("b.blif", design.Replace(old, edit))];
        var outcome = Box.Run(["equiv", .. files, .. option.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.That((outcome.Status, outcome.Errors.Contains(says)), Is.EqualTo((status, true)), outcome.Errors);
    }

    // Each pair agrees while the inputs are held for a cycle. Only behind a latch that is shut is a gated clock as good as an enable.
    [TestCase(".latch d y re clk 0", ".latch d y ah clk 0", 1)]
    [TestCase(".latch d y fe clk 0", ".latch d m re clk 0\n.latch m y fe clk 0", 1)]
    [TestCase(".names clk d y\n11 1", ".latch d m re clk 0\n.names clk m y\n11 1", 1)]
    [TestCase(".latch d y re clk 0", ".latch d m al clk 0\n.latch m y ah clk 0", 0)]
    [TestCase(".names d y n\n01 1\n10 1\n.latch n y re clk 0", ".latch d m al clk 0\n.names clk m g\n11 1\n.names y n\n0 1\n.latch n y re g 0", 0)]
    [Long(Except = 1)]
    public void Equiv_doubts_a_proof_that_needs_the_inputs_held(string first, string second, int strictStatus)
    {
        string Write(string name, string body) => Box.Write(name, $".model m\n.inputs clk d\n.outputs y\n{body}\n.end\n");
        var outcome = Box.Run("equiv", Write("a.blif", first), Write("b.blif", second), "--strict");
        var doubts = outcome.Errors.Contains("only for inputs that do not change while clk is 1");
        Assert.That((outcome.Status, doubts), Is.EqualTo((strictStatus, strictStatus == 1)), outcome.Errors);
    }

    [TestCase("clk 1", 0, "from their initial states")]
    [TestCase("clk 3", 2, "the register \"q\" of the first design has no partner")]
    public void Equiv_compares_designs_whose_registers_differ_from_their_initial_states(string start, int status, string says)
    {
        var outcome = Box.Run("equiv", Box.Write("a.blif", Toggle), Box.Write("b.blif", Inverted.Replace("clk 1", start)));
        Assert.That((outcome.Status, outcome.Errors.Contains(says)), Is.EqualTo((status, true)), outcome.Errors);
    }

    [Test]
    public void Prove_reports_a_bad_state_with_its_cycle_waveforms_and_junit()
    {
        Box.Write("late.aag", "aag 3 1 2 0 0 1\n2\n4 2\n6 4\n6\ni0 go\nb0 <late>\n");
        var outcome = Box.Run("prove", "late.aag", "--report", "out", "--junit", "junit.xml");
        Assert.That((outcome.Status, outcome.Output), Is.EqualTo((1, "FAIL <late>\n")));
        Assert.That(outcome.Errors, Does.Contain("it fails in cycle 2").And.Contain("cycle 0: go = 1"));
        Assert.That(File.Exists(Box["out/late.html"]));
        Assert.That(File.ReadAllText(Box["junit.xml"]), Does.Contain("name=\"&lt;late&gt;\"").And.Contain("<failure"));
    }

    // Neither command evaluates any FL, and each would take over 500 MB.
    [TestCase("convert wide.aig -o wide.exe")]
    [TestCase("prove wide.aig")]
    public void A_reader_or_an_engine_stops_at_the_memory_limit(string command)
    {
        Box.Write("wide.aig", "aig 2000000 2000000 0 1 0\n2\n");
        var outcome = Box.Run([.. command.Split(' '), "--max-memory", "40M"]);
        Assert.That((outcome.Status, outcome.Output, outcome.Errors.Contains("limit of 40 MB")), Is.EqualTo((3, "", true)), outcome.Errors);
    }

    [Test]
    public void A_design_with_no_assertion_is_an_error() =>
        Assert.That(Box.Run("prove", Box.Write("a.blif", Toggle)), Has.Property("Status").EqualTo(2).And.Property("Errors").Contains("no assertion"));

    [Test]
    [Long]
    public void What_induction_cannot_prove_takes_abc_and_without_it_is_a_limit()
    {
        Workspace.Program("berkeley-abc");
        var proved = Box.Run("prove", Box.Write("hard.aag", NeedsPdr), "--stats");
        Assert.That((proved.Status, proved.Errors.Contains("settled by PDR")), Is.EqualTo((0, true)), proved.Errors);
        Box.Variables["PATH"] = Box["nothing"];
        var alone = Box.Run("prove", "hard.aag");
        Assert.That((alone.Status, alone.Output), Is.EqualTo((3, "LIMIT b0\n")));
        Assert.That(alone.Errors, Does.Contain("it holds up to depth").And.Contain("install ABC"));
    }

    [TestCase("echo 'Property proved'", "invariant that does not prove")]
    [TestCase("echo 'Property proved'; printf '.ilb lo0\\n0 1\\n1 1\\n' >invariant.pla", "invariant that does not prove")]
    [TestCase("echo 'Property proved'; printf '.ilb lo4\\n1 1\\n' >invariant.pla", "invariant that does not prove")]
    [TestCase("echo 'was asserted in frame 1'; printf 'n0@0=1\\nn0@1=1\\n' >trace.cex", "a run in which nothing fails")]
    [TestCase("echo nonsense", "gave no answer")]
    [TestCase("kill -9 $$", "ended with status")]
    [Long(Except = 1)]
    public void An_abc_that_lies_gives_no_verdict(string script, string complaint)
    {
        Box.Execute("chmod", "+x", Box.Write("mock/yosys-abc", $"#!/bin/sh\n{script}\n"));
        Box.Variables["PATH"] = Box["mock"];
        var outcome = Box.Run("prove", Box.Write("hard.aag", NeedsPdr));
        Assert.That((outcome.Status, outcome.Output, outcome.Errors.Contains(complaint)), Is.EqualTo((2, "", true)), outcome.Errors);
    }
}
