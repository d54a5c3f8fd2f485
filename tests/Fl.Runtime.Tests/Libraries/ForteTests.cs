namespace Fl.Runtime.Tests;

public class ForteTests
{
    private const string Buffer = ".model m\n.inputs a\n.outputs y\n.names a y\n1 1\n.end\n";

    [TestCase("[a = [F, F]]", "b", Verdict.Passed)]
    [TestCase("[a = b, hd a]", "[last a, F]", Verdict.Passed)]
    [TestCase("[NOT (hd a)]", "b", Verdict.Failed)]
    [TestCase("[]", "a add b", Verdict.Passed)]
    public void A_constrained_proof_holds_where_its_constraints_do(string constraints, string sum, Verdict verdict)
    {
        var outcome = Outcome.OnAdder($"""load "lib.fl"; cSTE ([], {constraints}) "-w -y -S" ckt [] (drive a b and no_carry) (gives ({sum})) [];""");
        Assert.That(outcome.Result.Verdict, Is.EqualTo(verdict), outcome.Messages);
    }

    [Test]
    public void Constraints_that_cannot_be_met_are_refused()
    {
        const string Proof = """load "lib.fl"; cSTE ([], [hd a, NOT (hd a)]) "" ckt [] (drive a b) (gives a) [];""";
        Assert.That(Assert.Throws<FlException>(() => Outcome.OnAdder(Proof))!.Message, Does.Contain("cannot all be met"));
    }

    [TestCase("hd x", Verdict.Passed)]
    [TestCase("last x", Verdict.Failed)]
    [Long]
    public void A_constraint_needs_no_bdd_of_its_own(string bit, Verdict verdict)
    {
        var options = new SessionOptions { Settings = new Settings().With("DYNAMIC-ORDERING", "FALSE"), MemoryLimit = 1L << 30 };
        var outcome = Outcome.OnAdder($"""
            load "lib.fl"; let x = variable_vector "p" 40; let y = variable_vector "q" 40;
            (x, y) fseq cSTE ([], [x = y]) "-w" ckt [] (drive [F, hd y] [F, F] and no_carry) (gives [F, {bit}]) [];
            """, options);
        Assert.That(outcome.Result.Verdict, Is.EqualTo(verdict), outcome.Messages);
    }

    [Test]
    public void A_cell_does_not_launder_a_simulation_that_was_cut_short()
    {
        var outcome = Outcome.OnAdder("""
            load "lib.fl"; let result = ref F; let other = ref T;
            result := FSM "-m 0" ckt (drive a b) (gives a) [];
            check "cut short" (deref result); check "other" (deref other);
            """);
        string[] verdicts = ["FAIL cut short", "PASS other"];
        Assert.That(outcome.Lines, Is.EqualTo(verdicts));
    }

    [Test]
    public void Sifting_with_nothing_to_sift_ends() =>
        Assert.That(Run("""load "lib.fl"; reorder [] seq bdd_reorder 3 seq 1;""").Output, Is.EqualTo("1\n"));

    [TestCase("m.exe.gz", "is missing")]
    [TestCase("m.exe", "not a circuit that flc wrote")]
    public void An_exe_that_is_not_ours_is_read_from_its_source(string kept, string warning)
    {
        var outcome = Run("""outputs (load_exe "m.exe");""", (kept, "tool nexlif2exe"), ("m.exlif", Buffer));
        Assert.That((outcome.Output, outcome.Messages.Contains(warning)), Is.EqualTo(("[\"y\"]\n", true)), outcome.Messages);
    }

    [TestCase("a\n\nb\n")]
    [TestCase("\uFEFFa\r\n\r\nb")]
    public void Lines_are_read_however_they_were_saved(string text) =>
        Assert.That(Run("""read_lines "v.txt";""", ("v.txt", text)).Output, Is.EqualTo("[\"a\",\"\",\"b\"]\n"));

    [TestCase("d[0] d[2] d[1] d2[0] d[1][0] d3", "d[2] d[1] d[0]")]
    [TestCase("d<9> d<10>", "d<10> d<9>")]
    [TestCase("d0 d1 do", "d1 d0")]
    [TestCase("d d0 d1", "d")]
    [TestCase("d[0] d[2]", "refused")]
    [TestCase("e[0]", "refused")]
    public void A_bus_is_found_by_its_name(string inputs, string bits)
    {
        const string Spec = """load "strings.fl"; print (str_join " " (bus_of (load_exe "m.blif") "d") catch "refused");""";
        Assert.That(Run(Spec, ("m.blif", $".model m\n.inputs {inputs}\n.end\n")).Output, Is.EqualTo(bits));
    }

    private static Outcome Run(string spec, params (string Name, string Text)[] files)
    {
        using var folder = new ScratchFolder();
        Array.ForEach(files, file => folder.Write(file.Name, file.Text));
        using var compilation = Outcome.Compile(spec, folder["spec.fl"]);
        return Outcome.Of(compilation.Spec, new SessionOptions { SearchFolders = [folder.Path] });
    }
}
