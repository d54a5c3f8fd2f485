namespace Fl.Runtime.Tests;

/// <summary>The table of verdicts, and each way in which a spec may prove less than it seems to.</summary>
public class VerdictTests
{
    private const string Preamble = """
        load "verification.fl"; load "cases.fl"; load "clocks.fl"; load "arrays.fl"; load "cams.fl"; load "ctl.fl"; load "trajectory.fl";
        let ckt = read_circuit "" "inverter.blif" ".model inv\n.inputs a\n.outputs y\n.names a y\n0 1\n.end\n";
        let toggle = read_circuit "" "toggle.blif" ".model t\n.inputs clk\n.outputs q\n.names q d\n0 1\n.latch d q re clk 0\n.end\n";
        let a = variable "a";
        let gives v = FSM "" ckt ("a" is a for 1) ("y" is v for 1) [];
        let nothing options = FSM options ckt ("a" is a for 1) ("y" is a for 1 when F) [];
        let fed v = FSM "" ckt ("a" is v for 1) ("y" is NOT v for 1) [("y", 0, 1)];
        let held v = simulate "-w" ckt ("a" is v for 1) [] [("y", 0, 1)];

        """;

    // One dynamic bit. A read joins it to a far larger precharged line, which destroys a stored 0.
    private const string DynamicBit = """
        let bit options = read_circuit options "bit.sim" "n we d s 2 4\nn rd s line# 2 4\nn pre vdd line# 2 4\nC line# gnd 900\n= s alias\n";
        let pulse node s e = node is F for s and node is T from s to e and node is F from e to 6;
        let idle = pulse "pre" 1 3 and ["rd", "we"] isv [F, F] for 6;
        let read = pulse "rd" 0 2 and pulse "pre" 3 5 and "we" is F for 6;
        let keeps options cycle = FSM "" (bit options) (cycle and "s" is a for 1) ("s" is a from 6 to 7) [];

        """;

    [TestCase("gives a; gives (NOT a);")]
    [TestCase("gives T; check \"other\" T;")]
    [TestCase("check \"other\" T; gives a;")]
    [TestCase("check \"c\" (nothing \"-w\");")]
    [TestCase("check \"c\" (FSM \"-w\" ckt [] [] [(\"y\", 0, 1)]);")]
    [TestCase("let v = nothing \"-w\"; v; check \"c\" v;")]
    [TestCase("let v = nothing \"-w\"; v; check \"c\" (v AND (a = a));")]
    [TestCase("let vs = map nothing [\"-w\"]; vs; check \"c\" (hd vs);")]
    [TestCase("check \"real\" (gives (NOT a)) seq check \"c\" (nothing \"-w\");")]
    [TestCase("check \"c\" (verdict_of (held a));")]
    [TestCase("check \"c\" (verdict_of (simulate \"-w -m 0\" ckt [] (\"y\" is a from 2 to 3) []));")]
    [TestCase("val (high, low) = (held T, held F) in high seq low seq check \"c\" (node_value high \"y\" = node_value low \"y\");")]
    [TestCase(DynamicBit + "check \"c\" (keeps \"-ports d\" read);")]
    public void It_fails(string statements) => Assert.That(Run(statements).Result.Verdict, Is.EqualTo(Verdict.Failed));

    [TestCase("gives (NOT a);")]
    [TestCase("FSM \"-w\" ckt (\"a\" is a for 1) (\"y\" is T for 1) []; gives (NOT a);")]
    [TestCase("NOT a OR gives F; check \"c\" (NOT a OR gives F);")]
    [TestCase("check \"c\" (nothing \"-w\" AND gives (NOT a));")]
    [TestCase("let real = gives (NOT a); check \"real\" real; check \"c\" (real AND nothing \"-w\");")]
    [TestCase("check \"c\" (FSM \"-w\" ckt (\"a\" is a for 1) [] [] seq fst (get_node_val ckt \"y\") = NOT a);")]
    [TestCase("check \"c\" (NOT (FSM \"-w\" ckt ((\"a\" is T and \"a\" is F) for 1) [] [] == T));")]
    [TestCase("check_cases \"c\" a [(\"in\", a), (\"out\", NOT a)] (\\restrict. fed (restrict a));")]
    [TestCase("fed T; get_trace_val ckt \"y\" 0; fed F; check \"c\" (get_trace_val ckt \"y\" 0 = (T, F));")]
    [TestCase("let high = held T; let low = held F; high; low; check \"c\" ((traced_value high \"y\" 0, node_value low \"y\") = ((F, T), (T, F)));")]
    [TestCase("let runs = map (\\n. held (n % 2 = 0)) (0 upto 199); runs fseq check \"c\" (map (\\r. snd (node_value r \"y\")) (firstn 2 runs) = [T, F]);")]
    [TestCase("map (\\v. check \"c\" (fed v)) [a, T] fseq check \"last\" T;")]
    [TestCase("itlist (seq) [check \"one\" T, check \"two\" T] ();")]
    [TestCase("let prove v = let c = check \"c\" v in c seq (); prove T; length [print \"\"] = 1 => prove T | prove F;")]
    [TestCase("check \"c\" (FSM \"\" ckt (\"a\" is a for 1) (SymbIndex [NOT a, NOT a, a] [F, variable \"i\"] (\\v. \"y\" is v for 1)) []);")]
    [TestCase("check_ctl \"c\" (circuit_model \"\" toggle [\"q\"] (rising_clock \"clk\" 2 1)) (AG (EF (Holds (variable \"q\"))));")]
    [TestCase(DynamicBit + "check \"c\" (keeps \"\" idle);")]
    public void It_passes_with_no_warning(string statements)
    {
        var outcome = Run(statements, "STRICT", "TRUE");
        Assert.That(outcome.Result.Verdict, Is.EqualTo(Verdict.Passed), outcome.Messages);
        Assert.That(outcome.Messages, Does.Not.Contain("warning"));
    }

    [TestCase("check \"c\" (FSM \"-w\" ckt (\"a\" is a for 1) (\"y\" is a and \"a\" is a for 1) []);", "ends as it starts")]
    [TestCase("check \"c\" (FSM \"-i\" ckt ((\"a\" is a and \"a\" is T) for 1) (\"y\" is F for 1) []);", "-i lets that pass")]
    [TestCase("let prove name v = check name (gives v); prove \"short\";", "this statement gives a function")]
    [TestCase("map check [\"one\"];", "this statement gives a function")]
    [TestCase("let unused = check \"c\" F;", "never runs")]
    [TestCase("let skipped = gives a; T OR skipped;", "never ran")]
    [TestCase("map (\\v. check \"c\" v) [T, F] seq ();", "never ran")]
    [TestCase("let prove vs = let one v = check \"c\" v in hd (map one vs); prove [T, F];", "never ran")]
    [TestCase("let cs = [check \"one\" T, check \"two\" F]; hd cs;", "never ran")]
    [TestCase("map fst [(\"name\", check \"c\" F)];", "never ran")]
    [TestCase("val (one, two) = (check \"one\" T, check \"two\" F) in one;", "never ran")]
    [TestCase("let drop x = (); drop (check \"c\" F);", "never ran")]
    [TestCase("let high = fed T; let low = fed F; high; low; high seq get_trace_val ckt \"y\" 0;", "last simulation")]
    [TestCase("let both v = fed v seq map (get_node_val ckt) [\"y\"]; both T = both F;", "last simulation")]
    [TestCase("fed T; let y = get_node_val ckt \"y\"; fed F; y;", "last simulation")]
    [TestCase("length (SymbIndex [T, T, F] [a] (\\v. \"y\" is v for 1));", "cannot reach all of 3 items")]
    [TestCase("onNodes (fromTuples (\"y\" is a));", "ends as it starts")]
    [TestCase("proves (steRefl ckt Chaos) Chaos Chaos;", "the consequent says nothing")]
    [TestCase("within (a AND NOT a) (\\restrict. F);", "the condition is F")]
    [TestCase("check_all (\\claim. claim) [];", "nothing is checked")]
    [TestCase("unary_mask 4 (variable_vector \"m\" 2);", "cannot give every mask")]
    [TestCase("length (mismatches \"tag\" [[a], [a]] (variable_vector \"k\" 2) (\\n. T));", "share a variable with each other")]
    [TestCase("reachable (circuit_model \"\" toggle [\"q\"] (rising_clock \"clk\" 2 2));", "rises more than once")]
    [TestCase("reachable (circuit_model \"\" toggle [\"q\"] (\"clk\" is F for 2));", "no register ever changes")]
    [TestCase(DynamicBit + "check \"c\" (keeps \"\" read);", "s was taken for a port")]
    [TestCase(DynamicBit + """
        let mapping = [storage "m" [[[("alias", T)]]] (0, 1), waveform "idle" idle];
        implements (bit "") 6 mapping (operation "idle" and "m" has [a] leadsto "m" has [a]);
        """, "state is on the port")]
    public void It_draws_a_warning_which_strict_makes_a_failure(string statements, string warning)
    {
        var (plain, strict) = (Run(statements + " check \"end\" T;"), Run(statements + " check \"end\" T;", "STRICT", "TRUE"));
        Assert.That(plain.Messages, Does.Contain(warning));
        Assert.That((plain.Result.Verdict, strict.Result.Verdict), Is.EqualTo((Verdict.Passed, Verdict.Failed)));
    }

    [Test]
    public void Strict_fails_each_check_that_draws_a_warning_and_no_other()
    {
        var outcome = Run("""
            let first name = check name (empty (tl (SymbIndex [T, T] [] (\v. "y" is v for 1)) when F) OR T);
            first "one"; check "between" T; first "two";
            """, "STRICT", "TRUE");
        Assert.That(outcome.Lines, Is.EqualTo(new[] { "FAIL one", "PASS between", "FAIL two" }));
    }

    [Test]
    public void Strict_fails_a_refuted_simulation_that_no_value_accounts_for() =>
        Assert.That(Run("map gives [a]; check \"end\" T;", "STRICT", "TRUE").Result.Verdict, Is.EqualTo(Verdict.Failed));

    [Test]
    public void A_vacuous_check_may_be_made_a_warning()
    {
        var outcome = Run("check \"c\" (nothing \"-w\");", "VACUOUS", "WARN");
        Assert.That((outcome.Output, outcome.Messages.Contains("nothing is proved", StringComparison.Ordinal)), Is.EqualTo(("PASS c\n", true)));
    }

    [Test]
    public void A_spec_that_ends_with_a_vacuous_simulation_has_no_verdict() => Assert.That(Run("nothing \"-w\";").Result.Verdict, Is.EqualTo(Verdict.None));

    [Test]
    public void The_waveforms_of_a_failed_property_show_its_path()
    {
        using var folder = new ScratchFolder();
        const string Statement = """check_ctl "low" (circuit_model "" toggle ["q"] (rising_clock "clk" 2 1)) (AG (Holds (NOT (variable "q"))));""";
        Run(Statement, new SessionOptions { ReportFolder = folder.Path });
        Assert.That(File.ReadAllText(folder["low.vcd"]), Does.Match(@"(?s)\$var \w+ 1 (\S+) q .*#0\s.*0\1\s.*#1\s+1\1\s"));
    }

    private static Outcome Run(string statements, string key = "STRICT", string value = "FALSE") =>
        Run(statements, new SessionOptions { Settings = new Settings().With(key, value) });

    private static Outcome Run(string statements, SessionOptions options)
    {
        using var compilation = Outcome.Compile(Preamble + statements, "spec.fl");
        var outcome = Outcome.Of(compilation.Spec, options);
        return outcome with { Messages = string.Concat(compilation.Diagnostics) + outcome.Messages };
    }
}
