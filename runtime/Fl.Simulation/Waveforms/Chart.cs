using Fl.Circuits;
using Fl.Simulation.Engine;
using Fl.Simulation.Explaining;

namespace Fl.Simulation.Waveforms;

/// <summary>The values that a node takes, over all assignments. None means that it was not looked at.</summary>
[Flags]
internal enum Levels
{
    None = 0,
    Zero = 1,
    One = 2,
    X = 4,
    Top = 8,
}

/// <summary>A node's value from a time until the next change. A symbolic one may have its formula.</summary>
internal readonly record struct Change(long Time, Levels Levels, string? Formula = null);

/// <summary>A node's changes, the first at time 0, and those of what the consequent expects of it, if it is checked.</summary>
internal sealed record Track(string Name, List<Change> Changes, List<Change>? Expected);

/// <summary>Makes the tracks that every form of waveform is drawn from. It runs the problem again, so it is a safe point.</summary>
internal sealed class Chart(Problem problem, Findings findings, Explanation? explanation)
{
    /// <summary>Bounds the nodes that the user did not ask for, and the formulas spelled out.</summary>
    private const int MostUntraced = 4096, MostFormulas = 20_000, FormulaWidth = 80;

    private readonly NodeNames names = new(problem);
    private readonly Wording wording = new(problem.Bdd, problem.Settings);
    private int formulas;

    public long End => Math.Max(1, findings.End);

    public bool HasVariables { get; } =
        problem.Antecedent.Concat(problem.Consequent).Concat(problem.Weakenings).Any(entry => !entry.Guard.IsConstant || !entry.Value.IsConstant);

    /// <summary>The traced nodes where they were traced, as the run saw them.</summary>
    public List<Track> Traced() => Tracks(problem, [.. problem.Traces.Select(entry => entry.Node).Distinct()], problem.Traces, findings);

    /// <summary>The nodes of the request and the failure, wherever the request names them, since the run needed no more; and inputs throughout.</summary>
    public List<Track> Symbolic()
    {
        var nodes = Nodes();
        var wanted = nodes.ToHashSet();
        Entry[] windows = [.. problem.Traces.Concat(problem.Antecedent).Concat(problem.Consequent)
            .Where(entry => wanted.Contains(entry.Node)).Select(entry => Entry.Window(entry.Node, entry.From, entry.To)),
            .. nodes.Where(node => problem.Circuit.ExcitationOf(node) == Signal.X).Select(node => Entry.Window(node, 0, End))];
        using var run = new Observation(problem.StimulusUntil(findings.End) with { Traces = windows });
        wanted.IntersectWith(windows.Select(window => window.Node));
        return Tracks(problem, nodes.FindAll(wanted.Contains), windows, run.Findings);
    }

    /// <summary>The same nodes at all times, under the counterexample, or with every variable 0 if there is none.</summary>
    public List<Track> Scalar()
    {
        var scalar = problem.Under(variable => explanation?.TrueVariables.Contains(variable) == true);
        var nodes = Nodes();
        Entry[] windows = [.. nodes.Select(node => Entry.Window(node, 0, End))];
        using var run = new Observation(scalar.StimulusUntil(End) with { Traces = windows });
        return Tracks(scalar, nodes, windows, run.Findings);
    }

    /// <summary>First the nodes that the counterexample picks out, which under symbolic indexing are a few of very many.</summary>
    private List<Node> Nodes()
    {
        var causes = explanation is null ? [] : explanation.Causes.Select(cause => cause.Node).Prepend(explanation.Node).Select(problem.Circuit.Find).ToList();
        var example = explanation is null ? problem : problem.Under(explanation.TrueVariables.Contains);
        var inForce = Named(example, entry => entry.Guard != Formula.False);
        return [.. inForce.Concat(causes).Concat(problem.Traces.Select(entry => entry.Node)).Concat(Named(problem, _ => true)).Distinct()];

        static IEnumerable<Node> Named(Problem source, Func<Entry, bool> counts) => new[] { source.Antecedent, source.Consequent }
            .SelectMany(entries => entries.Where(counts).Select(entry => entry.Node).Distinct().Take(MostUntraced / 2));
    }

    private List<Track> Tracks(Problem source, List<Node> nodes, Entry[] windows, Findings actual)
    {
        // What the consequent expects is what it would give as an antecedent, to nodes cut from their drivers.
        var wanted = nodes.ToHashSet();
        var inForce = source.Consequent.Where(entry => wanted.Contains(entry.Node) && entry.Guard != Formula.False);
        Entry[] checks = [.. inForce.Select(entry => Entry.Window(entry.Node, entry.From, entry.To))];
        using var expected = new Observation(source.StimulusUntil(findings.End) with { Antecedent = source.Consequent, Weakenings = checks, Traces = checks });
        var (windowsOf, checksOf) = (windows.ToLookup(entry => entry.Node), checks.ToLookup(entry => entry.Node));
        var known = new Dictionary<DualRail, Change>();
        return nodes.ConvertAll(node => new Track(names[node], Changes(actual.TraceOf(node), windowsOf[node], known),
            checksOf.Contains(node) ? Changes(expected.Findings.TraceOf(node), checksOf[node], known) : null));
    }

    private List<Change> Changes(List<TracePoint> points, IEnumerable<Entry> windows, Dictionary<DualRail, Change> known)
    {
        var changes = new List<Change> { new(0, Levels.None) };
        var (point, covered) = (0, 0L);
        foreach (var window in windows.OrderBy(window => window.From))
        {
            var (from, to) = (Math.Max(window.From, covered), Math.Min(window.To, findings.End));
            if (from >= to)
            {
                continue;
            }
            while (point + 1 < points.Count && points[point + 1].Time <= from)
            {
                point++;
            }
            for (var i = point; i < points.Count && points[i].Time < to; i++)
            {
                Add(Describe(points[i].Value, known) with { Time = Math.Max(from, points[i].Time) });
            }
            Add(new Change(covered = to, Levels.None));
        }
        changes.RemoveAll(change => change.Time >= End);
        return changes;

        void Add(Change change)
        {
            if (changes[^1].Time == change.Time)
            {
                changes.RemoveAt(changes.Count - 1);
            }
            if (changes.Count == 0 || changes[^1] with { Time = change.Time } != change)
            {
                changes.Add(change);
            }
        }
    }

    private Change Describe(DualRail value, Dictionary<DualRail, Change> known)
    {
        var (high, low) = (problem.Graph.Resolve(value.High), problem.Graph.Resolve(value.Low));
        if (high.IsConstant && low.IsConstant)
        {
            return new Change(0, Where(high, low));
        }
        if (!known.TryGetValue(value, out var change))
        {
            var levels = Where(high, low);
            known[value] = change = new Change(0, levels, formulas++ < MostFormulas ? wording.Value(problem.Graph, value, FormulaWidth) : null);
        }
        return change;
    }

    private Levels Where(Formula high, Formula low) =>
        Where(!high, low, Levels.Zero) | Where(high, !low, Levels.One) | Where(high, low, Levels.X) | Where(!high, !low, Levels.Top);

    /// <summary>Without BDDs, a level that only a solver could rule out is drawn.</summary>
    private Levels Where(Formula a, Formula b, Levels level) =>
        (a.IsGate || b.IsGate ? problem.Graph.And(a, b) == Formula.False : problem.Bdd.And(a.Edge, b.Edge).IsFalse) ? Levels.None : level;
}
