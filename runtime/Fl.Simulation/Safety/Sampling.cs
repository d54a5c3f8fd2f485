using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Simulation.Safety;

/// <summary>A step in which a claim is read, if a wire is true.</summary>
internal readonly record struct Sample(int Step, Wire Happens);

/// <summary>
/// When a claim is read. One with a clock of its own is read in each step after which that clock rises, so a falling edge, a gated
/// clock and a second clock count when they should, and no more often. Any other claim is read in the cycle's first step,
/// and an assertion of the source also where it may fail for only a part of the cycle.
/// </summary>
internal static class Sampling
{
    /// <summary>What a model must watch for a claim.</summary>
    public static IEnumerable<(Node, int)> Watched(List<Node> nodes, Node? clock, ClockCycle cycle) => clock is { } own
        ? nodes.Append(own).SelectMany(node => Enumerable.Range(0, cycle.Period).Select(step => (node, step)))
        : nodes.Select(node => (node, 0));

    /// <exception cref="DiagnosticException">The cycle does not say when the clock rises.</exception>
    public static List<Sample> Of(string name, List<Node> continuous, Node? clock, CycleModel model, GateNetwork network)
    {
        if (clock is not { } own)
        {
            var passing = continuous.SelectMany(node => model.PassingSteps[node]);
            return [new Sample(0, Wire.True), .. passing.Select(step => new Sample(step, model.DelaysRest()))];
        }
        var period = model.Clock.Period;
        var levels = Enumerable.Range(0, period).Select(step => model.ValueOf(own, step)).ToList();
        var samples = levels.Select((level, step) => new Sample(step, network.And(!level, levels[(step + 1) % period]))).ToList();
        samples.RemoveAll(sample => sample.Happens == Wire.False);

        // The next cycle starts as this one does only if that is a constant.
        var isKnown = levels[0] == Wire.False || levels[0] == Wire.True;
        return isKnown && samples.Count > 0 ? samples : throw DiagnosticException.Error(
            $"one cycle does not capture {name}: its clock {(isKnown ? "never has its edge" : "is not known at the start of a cycle")}",
            hint: "does the antecedent drive every clock?");
    }
}
