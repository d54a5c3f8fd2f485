namespace Fl.Runtime.Tests;

/// <summary>The libraries for arrays, CAMs and equivalence: above all, that a slip in a spec is refused and not proved.</summary>
public class ArrayLibraryTests
{
    // Three words of one bit, which only keep their values.
    private const string Preamble = """
        load "verification.fl"; load "arithm.fl"; load "arrays.fl"; load "cams.fl"; load "equivalence.fl";
        let blif text = read_circuit "" "made.blif" (".model m\n" ^ text ^ "\n.end\n");
        let ckt = blif ".inputs a\n.outputs q0\n.latch q0 q0\n.latch q1 q1\n.latch q2 q2";
        let mapping = [storage "M" (layout_of 3 1 (\n. \_. [("q" ^ int2str n, T)])) (0, 1), port "a" ["a"] (0, 1)];
        let obeys = implements ckt 1 mapping;
        let i = variable_vector "i" 2;
        let d = [variable "d"];
        let held = word "M" i d when i below 3;
        let gate table = combinational (blif (".inputs a b\n.outputs y\n.names a b y\n" ^ table)) ["a", "b"] ["y"] 1;
        let ab = [variable "a", variable "b"];

        """;

    private static readonly string Samples = Path.Combine(Workspace.Root, "samples");

    [TestCase("obeys (held leadsto held)", "T")]
    [TestCase("obeys (held leadsto word \"M\" i (bvNOT d) when i below 3)", "i1&i0")]
    [TestCase("obeys (word \"M\" [F, F] d leadsto held) == (i is_number 0 OR i is_number 3)", "T")]
    [TestCase("map (\\n. bv2num (unary_mask 3 (num2bv 3 n))) (0 upto 5)", "[0,1,3,7,7,7]")]
    [TestCase("map (\\width. mismatches_cover (positions \"p\" 3 width) width) [1, 2, 5, 8]", "[T,T,T,T]")]
    [TestCase("mismatches_cover (positions \"p\" 3 4) 5", "F")]
    [TestCase("map (\\n. bv2num (map fst (masked_mismatch [T, F, F, T] (num2bv 2 n) (i @ i)))) (0 upto 3)", "[4,4,2,4]")]
    [TestCase("map fst (masked_mismatch [T, T] d i)", "[F,F]")]
    [TestCase("map fst (mismatch [T] (i @ i))", "[F,T,F,F]")]
    [TestCase("implements ckt 0 mapping (\"a\" has d leadsto \"a\" has d)", "T")]
    [TestCase("mismatches_cover [i, i] 4", "F")]
    [TestCase("mismatches_cover [i, bvNOT i] 4", "F")]
    [TestCase("equivalent ab (gate \"1- 1\\n-1 1\") (gate \"00 0\")", "T")]
    [TestCase("equivalent ab (gate \"1- 1\\n-1 1\") (gate \"10 1\\n01 1\") == NOT (hd ab AND last ab)", "T")]
    [TestCase("let open = combinational (blif \".inputs a b c\\n.outputs y\\n.names c y\\n1 1\") [\"a\", \"b\"] [\"y\"] 1 in equivalent ab open open", "F")]
    public void Gives(string expression, string expected) => Assert.That(Run(Preamble + expression + ";").Lines, Is.EqualTo(new[] { expected }));

    [TestCase("obeys (held leadsto word \"M\" i d)", "an index of M may pass its 3 words")]
    [TestCase("obeys (held leadsto word \"M\" d d)", "M takes an index of 2 bits")]
    [TestCase("obeys (held leadsto word \"M\" [F, F] i)", "M has 1 bits in the mapping, and 2")]
    [TestCase("obeys (held leadsto \"b\" has d)", "must bind \"b\" once")]
    [TestCase("obeys held", "must have one `leadsto`")]
    [TestCase("implements ckt 1 [storage \"M\" [[[]]] (0, 1)] (\"M\" has d leadsto \"M\" has d)", "gives a bit of M no node")]
    [TestCase("find_storage ckt (mapped mapping 0 held) i d 4", "no node holds bit 0 of word 3")]
    [TestCase("find_storage ckt (mapped mapping 0 held) i (d @ d) 3", "the bits must be distinct")]
    [TestCase("find_storage ckt (mapped mapping 0 held) i d 5", "no node holds bit 0 of word 3")]
    [TestCase("implements ckt 0 mapping (held leadsto held)", "the period must be at least 1")]
    [TestCase("mapped [waveform \"go\" (\"a\" is T for 1)] 0 (\"go\" has [F])", "go is an operation in the mapping")]
    [TestCase("masked_mismatch [F] d i", "differ")]
    [TestCase("covers i T (hd i)", "the claim depends on a parameter")]
    [TestCase("blif \".nonsense\"", "is not a command")]
    [TestCase("read_circuit \"\" \"made.v\" \"\"", "cannot be read from a string")]
    public void Refuses(string expression, string message) =>
        Assert.That(() => Run($"{Preamble}({expression}) fseq ();"), Throws.TypeOf<FlException>().With.Message.Contains(message));

    [TestCase("one_field d [d, d, d] @ one_field d [d, d, d]", 1)]
    [TestCase("mismatch [] i", 1)]
    [TestCase("one_field (F : d) [d, d, d]", 0)]
    public void A_position_too_short_to_reach_every_field_warns_once(string expression, int warnings) =>
        Assert.That(Run($"{Preamble}({expression}) fseq ();").Messages.Split("bits cannot reach all of"), Has.Length.EqualTo(warnings + 1));

    [TestCase("", true)]
    [TestCase("-ports d", false)]
    public void State_on_a_transistor_port_warns(string options, bool warns)
    {
        var outcome = Run($"""
            {Preamble}let cell = read_circuit "{options}" "cell.sim" "n w d q\n";
            let bindings = [storage "Q" [[[("q", T)]]] (0, 1), port "d" ["d"] (0, 2), waveform "hold" ("w" is F for 2)];
            implements cell 1 bindings (operation "hold" and "d" has d and "Q" has d leadsto "Q" has d);
            """);
        Assert.That((outcome.Lines.Single(), outcome.Messages.Contains("state is on the port q")), Is.EqualTo(("T", warns)));
    }

    [TestCase("[hd i]", true)]
    [TestCase("d", false)]
    public void A_position_that_shares_a_variable_with_the_key_warns(string position, bool warns) =>
        Assert.That(Run($"{Preamble}mismatches \"M\" [{position}] i (\\_. T) fseq ();").Messages.Contains("share the variable i1"), Is.EqualTo(warns));

    [Test]
    [Long]
    public void The_search_for_storage_agrees_with_the_generator()
    {
        var outcome = Run("""
            load "circuit.fl";
            let j = variable_vector "j" 3; let data = variable_vector "data" 3;
            let stimulus = mapped (cam_mapping 5 2 3) 0 (operation "write" and "address" has j and "data in" has data);
            let ckt = cam_circuit F 5 2 3;
            let found = find_storage ckt stimulus j data 5;
            let first_name (node, plain) = (hd (find (mem node) (nodes ckt)), plain);
            let made = layout_of 5 3 (\n. \bit. map first_name (cell_nodes (numbered n "Xdata#/") bit));
            map2 (map2 (set_equal)) found made = replicate [T, T, T] 5;
            """, "cam");
        Assert.That(outcome.Output, Is.EqualTo("T\n"), outcome.Messages);
    }

    [TestCase(16, 16, 16)]
    [TestCase(3, 5, 2)]
    [TestCase(8, 30, 7)]
    public void The_encodings_take_the_variables_of_the_papers_formulas(int n, int t, int d)
    {
        static int Log(int count) => (int)Math.Ceiling(Math.Log2(count));
        var outcome = Run($"""
            load "cam.fl";
            map (\encoding. length (formula_variables (fst (sides (encoding {n} {t} {d}))))) [full_search, plain_search, encoded_hit];
            """, "cam");
        Assert.That(outcome.Output, Is.EqualTo($"[{(t + d) * n + t},{(n + 1) * t + d + Log(n)},{Log(n) + n * Log(t) + t + d}]\n"));
    }

    [Test]
    public void The_tutorial_is_the_sample()
    {
        var blocks = File.ReadAllText(Path.Combine(Workspace.Root, "docs", "arrays.md")).Split("```fl\n").Skip(1).Select(rest => rest.Split("```")[0]);
        var outcome = Run(string.Concat(blocks), "sram");
        Assert.That(outcome.Lines, Is.EqualTo(new[] { "PASS read", "PASS write" }), outcome.Messages);
    }

    private static Outcome Run(string text, string sample = "")
    {
        using var compilation = Outcome.Compile(text, Path.Combine(Samples, sample, "test.fl"));
        return Outcome.Of(compilation.Spec, new SessionOptions { SearchFolders = [Path.Combine(Samples, sample)] });
    }
}
