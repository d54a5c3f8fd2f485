using Fl.Bdd;
using Fl.Circuits;

namespace Fl.Simulation.Engine;

internal sealed record RawFailure(Node Node, long Time, Edge Condition, NodeValue Expected, NodeValue Actual, bool IsAntecedent);

internal sealed record GateAtTime(int Gate, long Time);

/// <summary>A traced node's value from a time on, while it is traced.</summary>
internal sealed record TracePoint(long Time, NodeValue Value);

/// <summary>What a run found. Its owner keeps its edges alive.</summary>
internal sealed class Findings
{
    /// <summary>The failures kept whole, beside the first of each node; the rest are only counted.</summary>
    private const int MostFailures = 256, MostFailingNodes = 4096;

    private HashSet<int>? failingNodes;
    private Dictionary<int, List<TracePoint>>? traces;

    public Edge Overconstrained { get; set; }

    /// <summary>Where a consequent entry fails.</summary>
    public Edge Refuted { get; set; }

    /// <summary>Where one fails and no node is overconstrained.</summary>
    public Edge RefutedInEarnest { get; set; }

    /// <summary>The first time that was not simulated.</summary>
    public long End { get; set; }

    public bool CutShort { get; set; }

    public bool Aborted { get; set; }

    /// <summary>Earliest first.</summary>
    public List<RawFailure> Failures { get; } = [];

    public int FailingNodes => failingNodes?.Count ?? 0;

    /// <summary>The gates weakened for their size, each with the first time.</summary>
    public List<GateAtTime> Weakened { get; } = [];

    /// <summary>Where the step limit first made an X.</summary>
    public GateAtTime? Unsettled { get; set; }

    /// <summary>Counts a failure, and says whether there is room to keep it.</summary>
    public bool CountFailure(Node node) => ((failingNodes ??= []).Add(node.Index) && failingNodes.Count <= MostFailingNodes) || Failures.Count < MostFailures;

    public List<TracePoint> TraceOf(Node node) => traces?.GetValueOrDefault(node.Index) ?? [];

    public void Trace(Node node, long time, NodeValue value)
    {
        if (!(traces ??= []).TryGetValue(node.Index, out var points))
        {
            traces[node.Index] = points = [];
        }
        if (points.Count == 0 || points[^1].Value.High != value.High || points[^1].Value.Low != value.Low)
        {
            points.Add(new TracePoint(time, value));
        }
    }

    /// <summary>The value of a node at a time when it was traced.</summary>
    public NodeValue TracedValue(Node node, long time)
    {
        var points = TraceOf(node);
        var (low, high) = (0, points.Count);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = points[middle].Time <= time ? (middle + 1, high) : (low, middle);
        }
        return points[low - 1].Value;
    }

    public void VisitRoots(RootVisitor visitor)
    {
        (Overconstrained, Refuted, RefutedInEarnest) = (Visit(Overconstrained), Visit(Refuted), Visit(RefutedInEarnest));
        for (var i = 0; i < Failures.Count; i++)
        {
            var failure = Failures[i];
            Failures[i] = failure with { Condition = Visit(failure.Condition), Expected = VisitValue(failure.Expected), Actual = VisitValue(failure.Actual) };
        }
        foreach (var points in traces?.Values ?? Enumerable.Empty<List<TracePoint>>())
        {
            for (var i = 0; i < points.Count; i++)
            {
                var value = VisitValue(points[i].Value);
                points[i] = value == points[i].Value ? points[i] : points[i] with { Value = value };
            }
        }

        Edge Visit(Edge edge)
        {
            visitor.Visit(ref edge);
            return edge;
        }

        NodeValue VisitValue(NodeValue value) => new(Visit(value.High), Visit(value.Low));
    }
}
