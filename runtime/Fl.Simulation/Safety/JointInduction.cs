using Fl.Logic.Sat;

namespace Fl.Simulation.Safety;

/// <summary>
/// Proves many claims at once by k-induction, each with the help of the others (Houdini's method). It drops every claim
/// that fails within k cycles of the start, and then every one that k good cycles of the rest do not imply, until none does.
/// </summary>
internal static class JointInduction
{
    private const int Deepest = 16;
    private const long Ticks = 20_000_000;

    /// <summary>The places, among some wires, of those that are proved never to be true.</summary>
    public static HashSet<int> Prove(TransitionSystem system, Wire[] bad, SolverOptions options)
    {
        var (start, step) = (new Unrolling(system, bad, isFromStart: true, options), new Unrolling(system, bad, isFromStart: false, options));
        var (hopeful, proved) = (Enumerable.Range(0, bad.Length).ToHashSet(), new HashSet<int>());
        step.AddCycle();
        while (start.Cycles < Deepest && hopeful.Count > proved.Count)
        {
            start.AddCycle();
            step.AddCycle();
            var inductive = TryNarrow(start, hopeful, assumesEarlier: false) ? hopeful.ToHashSet() : null;
            if (inductive is null || !TryNarrow(step, inductive, assumesEarlier: true))
            {
                break;
            }
            proved.UnionWith(inductive);
        }
        return proved;
    }

    /// <summary>Drops claims until none of the rest can fail in the last cycle. It gives up when the budget is spent.</summary>
    private static bool TryNarrow(Unrolling unrolling, HashSet<int> claims, bool assumesEarlier)
    {
        var last = unrolling.Cycles - 1;
        while (unrolling.Ticks < Ticks)
        {
            var earlier = Enumerable.Range(0, assumesEarlier ? last : 0).SelectMany(cycle => claims.Select(claim => unrolling.At(cycle, claim)));
            var fails = unrolling.AnyOf(claims.Select(claim => unrolling.At(last, claim)));
            var answer = unrolling.Solve([!unrolling.AnyOf(earlier), fails], Ticks - unrolling.Ticks);
            if (answer != Answer.Satisfiable)
            {
                return answer == Answer.Unsatisfiable;
            }

            // Hashing may have folded a claim out of the question, so its value can be stale; then all go.
            if (claims.RemoveWhere(claim => unrolling.ValueOf(unrolling.At(last, claim))) == 0)
            {
                claims.Clear();
            }
        }
        return false;
    }
}
