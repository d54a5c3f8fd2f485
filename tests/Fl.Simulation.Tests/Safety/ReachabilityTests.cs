using Fl.Logic.Formulas;
using Fl.Logic.Sat;
using Fl.Simulation.Safety;

namespace Fl.Simulation.Tests;

public class ReachabilityTests
{
    // The claims are false from the second cycle on, but only for the factors of a number, which no budget here suffices to find.
    [Test]
    public void A_step_that_is_left_undecided_proves_nothing([Values] bool isJoint)
    {
        var network = new GateNetwork();
        var started = new StateBit(0, Wire.True, Initial: false);
        var bad = network.And(network.AddInput(), Factors(network, 2_147_483_647L * 1_987_654_327));
        var system = new TransitionSystem(network, [started], Wire.True);
        var options = new SolverOptions(ChecksProofs: false, CancellationToken.None);
        if (isJoint)
        {
            Assert.That(JointInduction.Prove(system, [bad, bad], options), Is.Empty);
            return;
        }
        Assert.That(new Reachability(system, [bad], assertions: 1, abc: null) { Rounds = 1 }.Settle(0, options).Answer, Is.Not.EqualTo(Answer.Unsatisfiable));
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
