using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>Where a node is overconstrained, or fails the consequent.</summary>
internal sealed record RawFailure(Node Node, long Time, Formula Condition, DualRail Expected, DualRail Actual, bool IsAntecedent)
{
    public RawFailure Visited(FormulaVisitor visitor) =>
        this with { Condition = visitor.Visit(Condition), Expected = visitor.Visit(Expected), Actual = visitor.Visit(Actual) };
}

internal sealed record GateAtTime(int Gate, long Time);

/// <summary>A traced node's value from a time on, while it is traced.</summary>
internal sealed record TracePoint(long Time, DualRail Value);

/// <summary>What a run found. Its owner keeps its formulas alive.</summary>
internal sealed class Findings
{
    /// <summary>The failures kept whole, beside the first of each node; the rest are only counted.</summary>
    private const int MostFailures = 256, MostFailingNodes = 4096;

    private HashSet<int>? failingNodes;
    private Dictionary<int, List<TracePoint>>? traces;

    /// <summary>Where some node is overconstrained. Like <see cref="Failure"/>, it is T or F in the end if it is constant.</summary>
    public Formula Overconstrained { get; set; }

    /// <summary>Where a consequent entry fails.</summary>
    public Formula Refuted { get; set; }

    /// <summary>Where the assertion fails.</summary>
    public Formula Failure { get; set; }

    /// <summary>Whether some failures had no cheap BDD, and so are missing from <see cref="Failures"/>.</summary>
    public bool HasUnlisted { get; set; }

    /// <summary>The first time that was not simulated.</summary>
    public long End { get; set; }

    public bool CutShort { get; set; }

    public bool Aborted { get; set; }

    /// <summary>Earliest first, and all of BDDs.</summary>
    public List<RawFailure> Failures { get; } = [];

    public int FailingNodes => failingNodes?.Count ?? 0;

    /// <summary>The gates weakened for their size, each with the first time.</summary>
    public List<GateAtTime> Weakened { get; } = [];

    /// <summary>Where the step limit first made an X.</summary>
    public GateAtTime? Unsettled { get; set; }

    /// <summary>Counts a failure, and says whether there is room to keep it.</summary>
    public bool CountFailure(Node node) => ((failingNodes ??= []).Add(node.Index) && failingNodes.Count <= MostFailingNodes) || Failures.Count < MostFailures;

    public List<TracePoint> TraceOf(Node node) => traces?.GetValueOrDefault(node.Index) ?? [];

    public void Trace(Node node, long time, DualRail value)
    {
        if (!(traces ??= []).TryGetValue(node.Index, out var points))
        {
            traces[node.Index] = points = [];
        }
        if (points.Count == 0 || points[^1].Value != value)
        {
            points.Add(new TracePoint(time, value));
        }
    }

    /// <summary>The value of a node at a time when it was traced.</summary>
    public DualRail TracedValue(Node node, long time)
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

    public void VisitFormulas(FormulaVisitor visitor)
    {
        (Overconstrained, Refuted, Failure) = (visitor.Visit(Overconstrained), visitor.Visit(Refuted), visitor.Visit(Failure));
        for (var i = 0; i < Failures.Count; i++)
        {
            Failures[i] = Failures[i].Visited(visitor);
        }
        foreach (var points in traces?.Values ?? Enumerable.Empty<List<TracePoint>>())
        {
            for (var i = 0; i < points.Count; i++)
            {
                var value = visitor.Visit(points[i].Value);
                points[i] = value == points[i].Value ? points[i] : points[i] with { Value = value };
            }
        }
    }
}
