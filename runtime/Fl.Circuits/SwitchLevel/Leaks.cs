namespace Fl.Circuits;

/// <summary>A conductance that may be reached. Of several, the greatest whose condition holds is the bound.</summary>
internal readonly record struct Leak(double Conductance, Signal When);

/// <summary>The losing side of a level's fights.</summary>
/// <param name="Entering">By node, the links by which the losing value could come.</param>
/// <param name="Starts">By node: whether a source or a stronger level may give it the losing value.</param>
/// <param name="Held">By node: whether a source or a stronger level surely holds it, so that nothing passes.</param>
internal sealed record Opposition(ILookup<int, Link> Entering, Signal[] Starts, Signal[] Held);

/// <summary>
/// How much the losing value of a fight pulls on the nodes that the winner passes, by the channels that branch off there.
/// The pull depends on which channels are on, so it is a list of conductances, each with the condition under which it may
/// be reached. Similar ones are merged into the greatest of them, which keeps the list short and the result an upper bound.
/// </summary>
/// <param name="overwhelming">By node, a conductance that no path there can feed.</param>
internal sealed class Leaks(GateGraph graph, Opposition opposition, Grain grain, Func<int, double> overwhelming)
{
    /// <summary>Beyond a hub, a branch is followed for so many links, and through no other hub.</summary>
    private const int BeyondHub = 2;

    /// <summary>A hub with more links than this keeps one size of leak to an octave.</summary>
    private const int LongLine = 24;

    private readonly Dictionary<int, Link[]> linksOf = [];
    private readonly Dictionary<int, Leak[]> beyond = [];
    private readonly Dictionary<(int Node, int From, int To), Leak[]> known = [];
    private readonly Dictionary<int, (Signal Several, ILookup<int, Leak[]> ByNeighbour)> hubs = [];

    /// <summary>Whether a node has too many links to be worked out for each pair of neighbours.</summary>
    public bool IsHub(int node) => LinksOf(node).Length > WinningPaths.FewChannels;

    /// <summary>The leaks at a node by all its links but those from two neighbours. They ascend, and each holds whenever a greater one does.</summary>
    public Leak[] At(int node, int from, int to)
    {
        if (!known.TryGetValue((node, from, to), out var leaks))
        {
            known[(node, from, to)] = leaks = [.. Unless(opposition.Held[node], Sum(node, grain.BranchLinks, [from, to, node]))];
            for (var at = leaks.Length - 2; at >= 0; at--)
            {
                leaks[at] = leaks[at] with { When = graph.Or(leaks[at].When, leaks[at + 1].When) };
            }
        }
        return leaks;
    }

    /// <summary>Whether a path that leaves a hub for a fight meets no leak there but that fight's own.</summary>
    public Signal IsAlone(int hub, int to) => Toward(hub, to) > 0 ? !Hub(hub).Several : Signal.Zero;

    /// <summary>The most that a hub may take the leak toward one neighbour for.</summary>
    public double Toward(int hub, int to) => 2 * Hub(hub).ByNeighbour[to].Sum(leaks => leaks.Length == 0 ? 0 : leaks[^1].Conductance);

    private Link[] LinksOf(int node) => linksOf.TryGetValue(node, out var links) ? links : linksOf[node] = [.. opposition.Entering[node]];

    private (Signal Several, ILookup<int, Leak[]> ByNeighbour) Hub(int node)
    {
        if (!hubs.TryGetValue(node, out var hub))
        {
            var byNeighbour = LinksOf(node).ToLookup(link => link.From, link => Through(link, grain.BranchLinks, [node]));
            Signal[] leaking = [.. byNeighbour.SelectMany(links => links).Select(leaks => graph.Any(Array.ConvertAll(leaks, leak => leak.When)))];
            hubs[node] = hub = (Tally.AtLeast(graph, leaking, limit: 2)[2], byNeighbour);
        }
        return hub;
    }

    private Leak[] Through(Link link, int depth, int[] passed)
    {
        var node = link.From;
        var further = depth == 1 || opposition.Held[node] == Signal.One ? []
            : !IsHub(node) ? Sum(node, depth - 1, [.. passed, node])
            : depth <= BeyondHub ? []
            : beyond.TryGetValue(node, out var leaks) ? leaks
            : beyond[node] = Sum(node, BeyondHub, [node]);
        var isOn = link.IsOn(graph);
        return Merged(Unless(opposition.Held[node], further).Append(new Leak(double.PositiveInfinity, opposition.Starts[node]))
            .Select(leak => new Leak(1 / (link.Resistance + (1 / leak.Conductance)), graph.And(isOn, leak.When))), link.To);
    }

    // A branch that comes back to where it has been is no leak.
    private Leak[] Sum(int node, int depth, int[] passed)
    {
        var onward = LinksOf(node).Where(link => !passed.Contains(link.From));
        var parts = onward.Select(link => Through(link, depth, passed)).Where(leaks => leaks.Length > 0).ToArray();
        Leak[] Halves(int start, int end) => end - start == 1 ? parts[start] : Add(Halves(start, (start + end) / 2), Halves((start + end) / 2, end), node);
        return parts.Length == 0 ? [] : Halves(0, parts.Length);
    }

    private Leak[] Add(Leak[] left, Leak[] right, int node)
    {
        var sums =
            from one in left
            from other in right
            where Math.Max(one.Conductance, other.Conductance) < overwhelming(node)
            select new Leak(one.Conductance + other.Conductance, graph.And(one.When, other.When));
        return left.Length == 0 ? right : right.Length == 0 ? left : Merged([.. left, .. right, .. sums], node);
    }

    // Leaks of about one size count as the greatest of them. The gates grow with the square of the sizes kept apart, so a long line has few.
    private Leak[] Merged(IEnumerable<Leak> leaks, int node)
    {
        var (sizesInOctave, most) = (LinksOf(node).Length > LongLine ? 1 : grain.SizesInOctave, overwhelming(node));
        Leak Capped(Leak leak) => leak.Conductance < most ? leak : leak with { Conductance = double.PositiveInfinity };
        return [.. leaks.Where(leak => leak.When != Signal.Zero).Select(Capped)
            .GroupBy(leak => Math.Ceiling(Math.Log2(leak.Conductance) * sizesInOctave)).OrderBy(alike => alike.Key)
            .Select(alike => new Leak(alike.Max(leak => leak.Conductance), graph.Any([.. alike.Select(leak => leak.When)])))];
    }

    private Leak[] Unless(Signal isHeld, Leak[] leaks) =>
        isHeld == Signal.Zero ? leaks : isHeld == Signal.One ? [] : Array.ConvertAll(leaks, leak => leak with { When = graph.And(!isHeld, leak.When) });
}
