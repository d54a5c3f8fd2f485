namespace Fl.Runtime.Tests;

public class SafetyTests
{
    private const string Spec = """
        load "clocks.fl"; load "safety.fl";
        let clock = (el 2 argv = "clocked") => rising_clock "clk" 2 1 | [];
        check_always "claim" (read_circuit "" "machine.blif" (el 1 argv)) clock (variable "assumed") (variable "claimed");
        """;

    private const string Ports = ".model m\n.inputs clk other d rst\n.outputs assumed claimed\n.names assumed\n1\n";

    private Compiler.Compilation compiled = null!;

    [OneTimeSetUp]
    public void Compile() => compiled = Outcome.Compile(Spec, "spec.fl");

    [OneTimeTearDown]
    public void Release() => compiled.Dispose();

    [Test]
    public void Verdicts_and_shortest_failures_are_those_of_enumerating_the_states()
    {
        var (outcomes, count) = (new List<(bool CanStart, int? FailsIn)>(), Effort.Runs("FLC_MACHINES", 2000));
        for (var seed = 0; seed < count; seed++)
        {
            var machine = new RandomMachine(seed);
            var (canStart, failsIn) = machine.Explore();
            var check = Check(machine.Blif(hasClock: seed % 4 != 0), isClocked: seed % 4 != 0);
            var wanted = !canStart ? "no first cycle" : failsIn is null ? "" : $"it fails in cycle {failsIn},";

            // Induction alone does not prove every true claim, and ABC may be absent.
            if (!(check.ReachedLimit && wanted == "" && check.Report.Contains("install ABC")))
            {
                Assert.That(check.Passed == (wanted == "") && check.Report.Contains(wanted), $"seed {seed}: wanted {wanted}, got {check.Report}");
                outcomes.Add((canStart, failsIn));
            }
        }
        Assert.That(outcomes.Count(outcome => outcome == (true, null)), Is.InRange(count / 10, count * 9 / 10));
        Assert.That(outcomes.Count(outcome => outcome.FailsIn > 1), Is.Positive);
    }

    [TestCase(".subckt $_DFF_PP0_ C=clk D=d R=rst Q=q\n.names rst q claimed\n11 0", true, TestName = "A reset acts within the cycle")]
    [TestCase(".subckt $_DFF_PP0_ C=clk D=d R=rst Q=q\n.names q claimed\n0 1", false, TestName = "A register that is not reset may be 1")]
    [TestCase(".latch d q fe clk 0\n.names q claimed\n0 1", false, TestName = "An edge between two cycles is not lost")]
    [TestCase(".latch d q al clk 0\n.names d q claimed\n00 1\n11 1", true, TestName = "An open latch shows its input")]
    [TestCase(".latch d p 0\n.latch d q 3\n.names p q claimed\n00 1\n11 1", false, TestName = "Two delays of one input may start apart")]
    public void Storage_behaves_as_the_simulator_has_it(string body, bool holds) =>
        Assert.That(Check($"{Ports}{body}\n.end\n", isClocked: true).Passed, Is.EqualTo(holds));

    [Test]
    public void A_second_clock_is_refused_by_the_name_of_its_register() => Assert.That(
        () => Check($"{Ports}.latch d stray re other 0\n.names stray claimed\n0 1\n.end\n", isClocked: true),
        Throws.TypeOf<FlException>().With.Message.Contains("does not capture the register \"stray\""));

    [Test]
    public void A_register_with_an_edge_between_cycles_and_a_reset_is_refused() => Assert.That(
        () => Check($"{Ports}.subckt $_DFF_NP0_ C=clk D=d R=rst Q=q\n.names q claimed\n0 1\n.end\n", isClocked: true),
        Throws.TypeOf<FlException>().With.Message.Contains("changes between two cycles"));

    private CheckResult Check(string blif, bool isClocked) =>
        Outcome.Of(compiled.Spec, new SessionOptions { Arguments = [blif, isClocked ? "clocked" : "not"] }).Result.Checks.Single();
}
