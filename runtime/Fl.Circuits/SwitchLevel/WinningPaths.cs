namespace Fl.Circuits;

/// <summary>
/// The conditions under which one value reaches a node through little enough resistance to win a fight there,
/// though other fights on the way drain it. Rounding only ever denies a path.
/// </summary>
internal sealed class WinningPaths
{
    /// <summary>A node with more channels than this is worked out once, whichever neighbour asks.</summary>
    public const int FewChannels = 8;

    private const int Nowhere = -3;

    /// <summary>Paths are sought up to this many times a usual resistance, which bounds the work where the loser is very weak.</summary>
    private const double LongestSought = 16;

    private readonly GateGraph graph;
    private readonly Signal[] sources;
    private readonly Leaks leaks;
    private readonly float ratio;
    private readonly Grain grain;
    private readonly ILookup<int, (int From, Signal Passes, double Resistance)> entering;
    private readonly Distances distances;
    private readonly double usual;
    private readonly Dictionary<(int Node, Allowance Allowance, int Avoiding, bool WithLeaks), Signal> known = [];

    public WinningPaths(GateGraph graph, Arc[] arcs, short strength, bool value, Signal[] sources, Opposition opposition, float ratio)
    {
        (this.graph, this.sources, this.ratio) = (graph, sources, ratio);
        double Own(Arc arc) => 1 / Conductances.Least(arc.Transistor, value);
        var stated = arcs.Where(arc => arc.Transistor.Strength == strength).Select(Own).Where(double.IsFinite).Order().ToList();
        usual = stated[stated.Count / 2];

        // A stronger transistor is next to no resistance.
        double Resistance(Arc arc) => arc.Transistor.Strength > strength ? stated[0] / LongestSought : Own(arc);
        entering = arcs.ToLookup(arc => arc.To, arc => (arc.From, arc.Passes, Resistance(arc)));
        var driven = Enumerable.Range(0, sources.Length).Where(node => sources[node] != Signal.Zero);
        distances = new Distances(sources.Length, driven, arcs.Select(arc => (arc.From, arc.To, Resistance(arc))));
        var innerLinks = arcs.Where(arc => entering.Contains(arc.From)).DistinctBy(arc => (Math.Min(arc.From, arc.To), Math.Max(arc.From, arc.To)));
        grain = Grain.For(innerLinks.Count(), entering.Count);
        leaks = new Leaks(graph, opposition, grain, overwhelming: node => 1 / distances.To(node, Nowhere));
    }

    /// <summary>Whether the value wins at a node against so much conductance.</summary>
    public Signal Beats(int node, double conductance)
    {
        var (nearest, most) = (distances.To(node, Nowhere), 1 / (ratio * conductance));
        return most < nearest ? Signal.Zero
            : most == 0 ? sources[node]
            : Arrives(node, Allowance.ToWin(Math.Min(most, LongestSought * Math.Max(usual, nearest)), ratio, grain), Nowhere, withLeaks: false);
    }

    /// <summary>Whether the value comes through a node on its way to a neighbour.</summary>
    private Signal Passes(int node, Allowance? left, int to)
    {
        if (left is not { } allowance || allowance.Resistance < distances.To(node, to))
        {
            return Signal.Zero;
        }
        if (!entering.Contains(node))
        {
            return sources[node];
        }
        if (!leaks.IsHub(node))
        {
            return Arrives(node, allowance, to, withLeaks: true);
        }

        // All of a hub's leaks count, that toward the fight too, unless it is the only one and the margin cannot bear it twice.
        Signal Dry(Allowance? rest) =>
            rest is { } some && some.Resistance >= distances.To(node, Nowhere) ? Arrives(node, some, Nowhere, withLeaks: false) : Signal.Zero;
        if (!known.TryGetValue((node, allowance, Nowhere, true), out var always))
        {
            known[(node, allowance, Nowhere, true)] = always = Despite(allowance, () => leaks.At(node, Nowhere, Nowhere), Dry);
        }
        var ifAlone = Dry(allowance);
        var leaksMatter = always != ifAlone && Dry(allowance.Feeding(leaks.Toward(node, to), ratio, grain)) != ifAlone;
        return leaksMatter ? graph.Or(always, graph.And(ifAlone, leaks.IsAlone(node, to))) : always;
    }

    private Signal Arrives(int node, Allowance allowance, int avoiding, bool withLeaks)
    {
        if (!known.TryGetValue((node, allowance, avoiding, withLeaks), out var found))
        {
            var ways = entering[node].Where(arc => arc.From != avoiding).Select(arc => graph.And(arc.Passes,
                Despite(
                    allowance,
                    () => withLeaks ? leaks.At(node, arc.From, avoiding) : [],
                    rest => Passes(arc.From, rest?.Less(arc.Resistance, grain), node))));
            known[(node, allowance, avoiding, withLeaks)] = found = graph.Or(sources[node], graph.Any([.. ways.Where(way => way != Signal.Zero)]));
        }
        return found;
    }

    /// <summary>Whether a path is found with what is left of an allowance, however great a leak there is.</summary>
    private Signal Despite(Allowance allowance, Func<Leak[]> ascending, Func<Allowance?, Signal> path)
    {
        var found = path(allowance);
        var last = found;
        foreach (var leak in found == Signal.Zero ? [] : ascending())
        {
            var despite = path(allowance.Feeding(leak.Conductance, ratio, grain));
            (found, last) = (despite == last ? found : graph.And(found, graph.Or(!leak.When, despite)), despite);
            if (despite == Signal.Zero)
            {
                break;
            }
        }
        return found;
    }
}
