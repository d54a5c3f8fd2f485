namespace Fl.Circuits;

/// <summary>
/// Keeps an X out of a loop, where it would go round for ever, when the fight behind it cannot last. Such a fight need only
/// be won by the narrow margin, which still leaves the node on its own side of the middle. There are two kinds:
/// while two phases of a clock overlap, a node keeps the value that it has; and against gates that are X, a node takes a
/// value that wins by the full margin in each of their binary cases. Either only takes a value out of what may reach a
/// node, so what was 0 or 1 stays so. As everywhere in the analysis, a signal is read only for whether it may hold.
/// </summary>
/// <param name="valueOf">The present value of a terminal.</param>
/// <param name="drive">What paths from the sources bring each node, through some of the arcs and under a margin.</param>
internal sealed class NarrowMargin(GateGraph graph, PathSystem paths, Arc[] arcs, Func<int, Signal> valueOf, Func<Arc[], float, Reach> drive)
{
    public static float Of(float ratio) => Math.Max(Conductances.LeastRatio, MathF.Sqrt(ratio));

    /// <summary>For a node that keeps its driver, which restores it as soon as the overlap ends.</summary>
    private static float OfDriverInOverlap(float ratio) => Math.Max(Conductances.LeastRatio, ratio * 2 / 3);

    /// <summary>For each node on a loop and each value, a further condition for the value to reach the node.</summary>
    public List<(int Node, bool Value, Signal May)> Conditions(Feedback feedback, float ratio) =>
    [
        .. feedback.Phases.SelectMany(phases => InOverlap(feedback.Nodes, [(phases.Early, false), (phases.Late, false)], ratio)),
        .. feedback.Phases.SelectMany(phases => InOverlap(feedback.Nodes, [(phases.Early, true), (phases.Late, true)], ratio)),
        .. feedback.Selects.Length > 0 ? ByCases(feedback.Nodes, feedback.Selects, ratio) : [],
    ];

    private static IEnumerable<(int, bool, Signal)> ForEach(LoopNode[] nodes, Func<LoopNode, bool, Signal> may) =>
        nodes.SelectMany(node => ((bool[])[false, true]).Select(value => (node.Number, value, may(node, value))));

    private IEnumerable<(int, bool, Signal)> InOverlap(LoopNode[] nodes, (int Gate, bool Value)[] overlap, float ratio)
    {
        var left = ArcsUnder(overlap);
        var (reach, otherwise) = (drive(left, OfDriverInOverlap(ratio)), !Holds(overlap));
        return ForEach(nodes, (node, value) =>
        {
            var floats = !reach.Holds[node.Number];
            var shared = floats == Signal.Zero ? floats : graph.And(floats, Outweighed(node, value, reach, left));
            return graph.Any([otherwise, valueOf(node.Number).NegatedIf(!value), reach.Gives(value)[node.Number], shared]);
        });
    }

    // A gate at no clear level turns on both types in part, which is no worse than both in full.
    private IEnumerable<(int, bool, Signal)> ByCases(LoopNode[] nodes, int[] selects, float ratio)
    {
        var assignments = Enumerable.Range(0, 1 << selects.Length).Select(bits => selects.Select((gate, at) => (gate, ((bits >> at) & 1) != 0)).ToArray());
        List<(Signal Holds, Reach Reach)> cases = [.. assignments.Select(gates => (Holds(gates), drive(ArcsUnder(gates), ratio)))];
        cases.Add((Signal.One, drive(arcs, Of(ratio))));
        return ForEach(nodes, (node, value) =>
            graph.Any([.. cases.Select(one => graph.And(one.Holds, graph.Or(one.Reach.Gives(value)[node.Number], !one.Reach.Holds[node.Number])))]));
    }

    private Signal Holds((int Gate, bool Value)[] gates) => gates.Select(gate => valueOf(gate.Gate).NegatedIf(!gate.Value)).Aggregate(graph.And);

    /// <summary>The arcs that are left when some gates are known. A transistor that is off no longer counts beside its twin.</summary>
    private Arc[] ArcsUnder((int Gate, bool Value)[] gates)
    {
        bool IsGated(Arc arc, bool on) => gates.Contains((arc.Transistor.Gate.Index, on == (arc.Transistor.Channel == Channel.N)));
        return [.. arcs.Where(arc => !IsGated(arc, on: false)).Select(arc => IsGated(arc, on: true) ? arc with { Passes = Signal.One } : arc)];
    }

    /// <summary>Whether the nodes that may share their charge with one may bring it too much of a value.</summary>
    private Signal Outweighed(LoopNode node, bool value, Reach reach, Arc[] left)
    {
        var seeds = new Signal[reach.Holds.Length];
        seeds[node.Number] = Signal.One;
        var joined = paths.Solve(seeds, Array.ConvertAll(reach.Holds, holds => !holds), left);
        Signal Brings(int other) => other == node.Number ? Signal.Zero : graph.And(joined[other], valueOf(other).NegatedIf(!value));
        var threats = node.Threats.Select((weight, at) => (Holds: Brings(Component.FirstStored + at), Weight: (int)weight));
        return Tally.Exceeds(graph, [.. threats.Where(threat => threat.Holds != Signal.Zero).OrderByDescending(threat => threat.Weight)], Feedback.Bearable);
    }
}
