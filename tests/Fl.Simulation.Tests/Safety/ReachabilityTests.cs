using Fl.Logic.Formulas;
using Fl.Logic.Sat;
using Fl.Simulation.Safety;

namespace Fl.Simulation.Tests;

public class ReachabilityTests
{
    private static readonly SolverOptions Options = new(ChecksProofs: false, CancellationToken.None);

    // The claims are false from the second cycle on, but only for the factors of a number, which no budget here suffices to find.
    [Test]
    [Long]
    public void A_step_that_is_left_undecided_proves_nothing([Values] bool isJoint)
    {
        var network = new GateNetwork();
        var started = new StateBit(0, Wire.True, Initial: false);
        var bad = network.And(network.AddInput(), Factors(network, 2_147_483_647L * 1_987_654_327));
        var system = new TransitionSystem(network, [started], Wire.True);
        if (isJoint)
        {
            Assert.That(JointInduction.Prove(system, [bad, bad], Options), Is.Empty);
            return;
        }
        Assert.That(new Reachability(system, [bad], assertions: 1, abc: null) { Rounds = 1 }.Settle(0, Options).Answer, Is.Not.EqualTo(Answer.Unsatisfiable));
    }

    [Test]
    public void A_register_that_random_runs_never_set_is_not_taken_for_a_constant()
    {
        var network = new GateNetwork();
        var register = network.AddInput();
        var needle = Enumerable.Range(0, 60).Select(at => network.AddInput().NegatedIf(at % 2 == 0)).Aggregate(network.And);
        var system = new TransitionSystem(network, [new StateBit(0, needle, Initial: false)], Wire.True);
        Assert.That(new Reachability(system, [register], assertions: 1, abc: null).Settle(0, Options).Trace?.Cycles, Has.Count.EqualTo(2));
    }

    [Test]
    public void What_abc_is_asked_keeps_a_start_at_1_and_a_free_start()
    {
        var network = new GateNetwork();
        var (set, free) = (network.AddInput(), network.AddInput());
        var system = new TransitionSystem(network, [new StateBit(0, set, Initial: true), new StateBit(1, free, Initial: null)], Wire.True);
        var (plain, bad) = system.Plain(network.And(set, free));
        Assert.That(plain.UpTo(bad, new CycleTrace([[.. plain.Network.Inputs.Select(_ => true)]])), Is.Not.Null);
    }

    [Test]
    public void A_node_that_looks_back_two_steps_is_refused()
    {
        using var bench = new Bench();
        bench["late"] = bench.Graph.Previous(bench.Graph.Previous(bench["a"]));
        var network = new GateNetwork();
        Assert.That(
            () => new CycleModel(network, bench.Circuit, ClockCycle.Rising(null), [(bench.Circuit.Find("late"), 0)], (_, _) => network.AddInput(), [], default),
            Throws.TypeOf<Diagnostics.DiagnosticException>().With.Message.Contains("looks back more than one step"));
    }

    /// <summary>Whether two new words of 31 bits have some product.</summary>
    private static Wire Factors(GateNetwork network, long product)
    {
        var (a, b) = (Word(), Word());
        var sum = Enumerable.Repeat(Wire.False, 62).ToArray();
        for (var row = 0; row < b.Length; row++)
        {
            var carry = Wire.False;
            for (var at = row; at <= row + a.Length; at++)
            {
                var term = at - row < a.Length ? network.And(a[at - row], b[row]) : Wire.False;
                var differ = network.Xor(sum[at], term);
                (sum[at], carry) = (network.Xor(differ, carry), network.Ite(differ, carry, term));
            }
        }
        return sum.Select((bit, place) => bit.NegatedIf(((product >> place) & 1) == 0)).Aggregate(network.And);

        Wire[] Word() => [.. Enumerable.Range(0, 31).Select(_ => network.AddInput())];
    }
}
