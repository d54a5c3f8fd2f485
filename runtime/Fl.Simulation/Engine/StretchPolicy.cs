using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>
/// Decides when a <see cref="ScalarStretch"/> will repay its preparation: from the work that recent entries of the
/// antecedent caused, and the number still to come before one with a variable. It looks ever more rarely, so a
/// short or symbolic run pays next to nothing.
/// </summary>
internal sealed class StretchPolicy(Problem problem, Cone cone, Network network, Stimulus stimulus)
{
    /// <summary>The cost of preparation, in evaluations of a cell: compiling the inner loop, and packing each cell.</summary>
    private const long FixedCost = 2_000_000, CostOfCell = 150;

    /// <summary>Bounds the memory, at about 150 bytes a cell, and keeps every index of a route within its field.</summary>
    private const int MostCells = 1 << 21;

    private long steps, evaluationsBefore;
    private int startedBefore;

    /// <summary>Counts a step. Gives the time until which a stretch should now run, if one should.</summary>
    public long? AfterStep(long time, long end)
    {
        var first = problem.Settings.StepsBeforePacking;
        if (!long.IsPow2(++steps) || steps < first / 2)
        {
            return null;
        }
        var (evaluations, started) = (network.Evaluations - evaluationsBefore, stimulus.Antecedent.Started - startedBefore);
        (evaluationsBefore, startedBefore) = (network.Evaluations, stimulus.Antecedent.Started);

        // At time 0 a delay has shown nothing of its input yet.
        if (steps < first || time == 0 || !Repays(end) || !CanPack())
        {
            return null;
        }
        var until = Math.Min(end, stimulus.NextSymbolic);
        if (!Repays(until))
        {
            return null;
        }
        steps = 0;
        return until;

        bool Repays(long until) => !problem.Settings.WeighsPacking
            || (double)evaluations / Math.Max(started, 1) * stimulus.Antecedent.StartsBefore(until) >= FixedCost + (CostOfCell * cone.Count);
    }

    /// <summary>Packs know nothing of the step limit of transistors, of windows, or of a history.</summary>
    private bool CanPack() =>
        !problem.Circuit.IsSwitchLevel && cone.Count <= MostCells && network.History is null or { Overflowed: true }
        && !cone.Delays.Exists(delay => cone.Cells[delay].Operation == Operation.Held)
        && stimulus.IsScalar && network.IsScalar;
}
