namespace Fl.Runtime.Tests;

public class CheckReportTests
{
    [Test]
    public void A_failed_check_carries_its_node_its_time_and_a_true_counterexample()
    {
        var run = Outcome.OnAdder("""
            check "adds" (FSM "" ckt (drive a b and no_carry) (gives (a add b)) []);
            check "never carries" (FSM "" ckt (drive a b and no_carry) (gives (a bvXOR b)) []);
            """);
        var failed = run.Result.Checks[1];
        Assert.That(run.Lines, Is.EqualTo(new[] { "PASS adds", "FAIL never carries" }));
        Assert.That((failed.Node, failed.Time, failed.Counterexample["a0"], failed.Counterexample["b0"]), Is.EqualTo(("s1", 1, true, true)));
        Assert.That(run.Messages, Is.EqualTo(failed.Report).And.Contain("for example: a = 01, b = 01").And.Contain("s[1:0] is 10, expected 00"));
    }

    [Test]
    public void A_failure_that_the_check_expects_is_not_reported_and_not_blamed()
    {
        var run = Outcome.OnAdder("""
            let sums = FSM "" ckt (drive a b and no_carry) (gives (a bvXOR b)) [];
            check "without a carry" (el 2 a AND el 2 b OR sums);
            check "unrelated" F;
            check "outside the excuse" (NOT (hd a) OR FSM "" ckt (drive a b) (gives (a add b)) []);
            """);
        Assert.That(run.Result.Checks.Select(check => check.Passed), Is.EqualTo(new[] { true, false, false }));
        Assert.That(run.Messages, Does.StartWith("  it is F\n").And.Contain("cin, which nothing drives at time 0"));
        Assert.That(run.Result.Checks[2].Counterexample["a1"], Is.True);
    }

    [Test]
    public void A_check_is_explained_by_its_own_run_though_an_earlier_one_failed_under_the_same_condition()
    {
        var run = Outcome.OnAdder("""
            check "first" (FSM "" ckt ("x0" is hd a for 1) ("x0" is T for 1) []);
            check "second" (FSM "" ckt ("cin" is hd a for 1) ("cin" is T for 1) []);
            """);
        Assert.That(run.Result.Checks.Select(check => check.Node), Is.EqualTo(new[] { "x0", "cin" }));
    }

    [Test]
    public void A_run_made_earlier_explains_a_check_of_its_value()
    {
        var run = Outcome.OnAdder("""
            let sums = FSM "" ckt (drive a b) (gives (a add b)) [];
            sums;
            FSM "-w" ckt [] ("carry" is T for 1) [];
            check "later" sums;
            """);
        Assert.That(run.Messages, Does.StartWith("the simulation at "));
        Assert.That(run.Result.Checks[0].Report, Does.Contain("cin, which nothing drives"));
    }

    [Test]
    public void Each_failed_check_gets_its_own_files_whatever_its_name()
    {
        using var folder = new ScratchFolder();
        Outcome.OnAdder("""
            let bad name = check name (FSM "" ckt (drive a b) (gives a) []);
            bad "../up </b>"; bad "UP b"; bad "";
            check "good" (FSM "" ckt (drive a b and no_carry) (gives (a add b)) []);
            """, new SessionOptions { ReportFolder = folder["new/report"] });
        Assert.That(Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories), Is.EquivalentTo(
            new[] { "up-b", "UP-b-2", "check" }.SelectMany(name => new[] { folder[$"new/report/{name}.html"], folder[$"new/report/{name}.vcd"] })));
    }

    [Test]
    public void A_report_folder_that_cannot_be_made_does_not_hide_the_failure()
    {
        using var folder = new ScratchFolder();
        var run = Outcome.OnAdder("""check "bad" (FSM "" ckt (drive a b) (gives a) []);""", new SessionOptions { ReportFolder = folder.Write("file", "") });
        Assert.That(run.Lines, Is.EqualTo(new[] { "FAIL bad" }));
        Assert.That(run.Messages, Does.Contain("for example").And.Contain("no waveforms"));
    }

    [TestCase("NOTIFY-CHECK-FAILURES", "", "(drive a b)", "why X")]
    [TestCase("NOTIFY-TRAJECTORY-FAILURES", "", "(drive a b and drive b a)", "overconstrained")]
    [TestCase("NOTIFY-OK-A-FAILURES", "-i", "(drive a b and drive b a and no_carry)", "the antecedent cannot be met")]
    [TestCase("NOTIFY-OK-C-FAILURES", "-i", "(drive a b and (no_carry when hd a) and (\"x1\" is T from 1 to 2) and (\"x1\" is hd a from 1 to 2))", "the consequent fails")]
    [TestCase("PRINT-FAILURE-FORMULA", "", "(drive a b and (no_carry when hd a))", "X when a1'")]
    public void A_setting_silences_its_part_of_the_report(string key, string options, string antecedent, string part)
    {
        var spec = $"""check "c" (FSM "{options}" ckt {antecedent} (gives (a add b)) []);""";
        Assert.That(Outcome.OnAdder(spec, new SessionOptions()).Messages, Does.Contain(part));
        Assert.That(Outcome.OnAdder(spec, new SessionOptions { Settings = new Settings().With(key, "FALSE") }).Messages, Does.Not.Contain(part));
    }

    [Test]
    public void The_walk_through_of_the_guide_finds_the_forgotten_carry()
    {
        using var folder = new ScratchFolder();
        var run = Outcome.OnAdder($$"""
            declare (interleave [a, b]);
            let first = FSM "-a" ckt (drive a b) ("s1" is hd (a add b) from 1 to 2) [];
            print (Lexpl [("a", a), ("b", b)] first);
            print (Hexpl [("a", a), ("b", b)] first);
            let again = FSM "-T '{{folder["plot.ps"]}}'" ckt (drive [F, F] [F, T]) (gives [F, T]) [("carry", 0, 2)];
            again seq (get_trace_val ckt "carry" 0, get_node_val ckt "s1");
            fanin ckt "s1";
            excitation ckt "s1";
            excitation ckt "carry";
            """, new SessionOptions());
        Assert.That(run.Lines[..^1], Is.EqualTo(new[] { "a = -0", "b = -1", "a = -1", "b = -0", "((T,T),T,T)", "[\"n1\"]", "\"n1\"" }));
        Assert.That(run.Lines[^1].Trim('"').Split(" + ").Select(product => string.Concat(product.Split('&').Order())), Is.EquivalentTo(new[] { "x0y0", "cinx0", "ciny0" }));
        Assert.That(File.ReadAllText(folder["plot.ps"]), Does.Contain("(carry)"));
    }

    [TestCase("get_trace_val ckt \"s0\" 0", "the circuit has not been simulated")]
    [TestCase("get_node_val ckt \"nowhere\"", "no node \"nowhere\"")]
    [TestCase("FSM \"-q\" ckt [] [] []", "-q")]
    [TestCase("FSM \"\" ckt (\"nowhere\" is T for 1) [] []", "no node \"nowhere\"")]
    [TestCase("FSM \"\" ckt (\"cin\" is T for (2 ** 70)) [] []", "a time given for \"cin\" is out of range")]
    [TestCase("Lexpl [(\"a\", a)] F", "F has no example")]
    [TestCase("Lexpl [(\"a\", [hd a AND hd b])] (hd a)", "an example is given over variables")]
    public void A_bad_request_is_a_failure_that_a_spec_can_catch(string request, string message)
    {
        Assert.That(() => Outcome.OnAdder($"{request};"), Throws.TypeOf<FlException>().With.Message.Contain(message));
        Assert.That(Outcome.OnAdder($"(({request}) fseq \"accepted\") catch \"refused\";").Output, Is.EqualTo("\"refused\"\n"));
    }

    [Test]
    public void An_entry_with_a_false_guard_is_not_read() =>
        Assert.That(Outcome.OnAdder("""FSM "-w" ckt [(F, error "unused", T, 0, 1)] [] [];""").Output, Is.EqualTo("T\n"));

    [Test]
    public void A_long_antecedent_is_read_whole() => Assert.That(Outcome.OnAdder("""
        let each node = map (\t. (T, node, t % 3 = 0, t, t + 1)) (0 upto 9999);
        let others = ["x0", "y0"] isv [F, F] for 10000;
        check "all" (FSM "" ckt (each "cin" and others) (each "n0") []);
        check "but one" (FSM "" ckt (butlast (each "cin") and others) (each "n0") []);
        """).Result.Checks.Select(check => check.Time), Is.EqualTo(new long?[] { null, 9999 }));
}
