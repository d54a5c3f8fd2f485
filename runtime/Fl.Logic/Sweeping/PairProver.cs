using Fl.Logic.Formulas;
using Fl.Logic.Sat;

namespace Fl.Logic.Sweeping;

/// <summary>Asks whether two wires of a growing network can differ, looking no further from them than it must.</summary>
internal sealed class PairProver(GateNetwork network, SolverOptions options)
{
    private readonly LocalTables tables = new(network);
    private readonly Divergence divergence = new(network);
    private readonly NetworkSolver window = new(network, options);
    private readonly NetworkSolver whole = new(network, options);
    private NetworkSolver? lastUsed;

    public long Ticks => window.Ticks + whole.Ticks;

    /// <summary>An input's value where the last two wires differ, or null if neither depends on it.</summary>
    public bool? ValueOf(int input) => lastUsed!.ValueInCone(input);

    public bool AreEqualByTables(Wire a, Wire b)
    {
        var areEqual = tables.ProveEqual(a, b);
        if (areEqual && options.ChecksProofs && Differ(a, b, long.MaxValue / 2) != Answer.Unsatisfiable)
        {
            throw new UnconfirmedException("the truth tables of two different gates agreed");
        }
        return areEqual;
    }

    /// <summary>Looks only at so many nodes near the wires. If they differ there, the answer may still be unknown.</summary>
    public Answer DifferNearby(Wire a, Wire b, int nodes, long conflicts, bool[]? isFree = null)
    {
        window.LoadWindow([a, b], nodes, isFree ?? []);
        return SolveWindow(a, b, conflicts);
    }

    /// <summary>As <see cref="DifferNearby"/>, but looks at up to so many gates that the two do not share, and a margin that they do.</summary>
    public Answer DifferWhereTheyDiverge(Wire a, Wire b, int gates, int margin, long conflicts)
    {
        divergence.Find(a, b, gates);
        window.LoadWindow([a, b, .. divergence.Gates.Select(gate => Wire.Of(gate))], divergence.Gates.Count + margin, []);
        return SolveWindow(a, b, conflicts);
    }

    public Answer Differ(Wire a, Wire b, long conflicts)
    {
        whole.LoadCones(a, b);
        return Solve(whole, a, b, conflicts);
    }

    private Answer SolveWindow(Wire a, Wire b, long conflicts)
    {
        var answer = Solve(window, a, b, conflicts);
        return answer == Answer.Satisfiable && !window.IsWhole ? Answer.Unknown : answer;
    }

    private Answer Solve(NetworkSolver solver, Wire a, Wire b, long conflicts)
    {
        lastUsed = solver;
        var (first, second) = (solver.LiteralOf(a), solver.LiteralOf(b));
        var answer = solver.Solver.Solve([first, !second], conflicts);
        if (answer != Answer.Unsatisfiable)
        {
            return answer;
        }
        solver.Solver.Add(!first, second);
        answer = solver.Solver.Solve([!first, second], conflicts);
        if (answer == Answer.Unsatisfiable)
        {
            solver.Solver.Add(first, !second);
        }
        return answer;
    }
}
