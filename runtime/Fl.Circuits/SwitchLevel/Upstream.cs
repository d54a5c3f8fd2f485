namespace Fl.Circuits;

/// <summary>The channels from one node to another, side by side.</summary>
internal sealed record Link(int From, int To, Arc[] Arcs, double Resistance)
{
    /// <summary>What lies between the origins and this link's start, along the best single route, and with all routes conducting.</summary>
    public double BestBehind { get; set; }

    public double LeastBehind { get; set; }

    public Signal IsOn(GateGraph graph) => graph.Any(Array.ConvertAll(Arcs, arc => arc.Passes));
}

/// <summary>
/// The routes by which one value may come from its origins to each link, without passing the link's own end. Shortest
/// paths give the resistance of the best single route. Rounds of adding parallel conductances give that of all routes
/// together, which is a lower bound after every round, so the rounds may stop at any time.
/// </summary>
internal sealed class Upstream
{
    /// <summary>Routes are followed back through so many links. Whatever lies further is taken to be as bad as it could be.</summary>
    private const int Depth = 12;

    private const int Nowhere = -1;

    private readonly GateGraph graph;
    private readonly List<Link>?[] entering;
    private readonly Dictionary<(int Node, int Avoiding, int Depth), (Signal Any, Signal Several)> known = [];

    public Upstream(GateGraph graph, int nodes, List<int> origins, List<Link> links)
    {
        (this.graph, entering) = (graph, new List<Link>?[nodes]);
        var distances = new Distances(nodes, origins, links.Select(link => (link.From, link.To, link.Resistance)));
        links.ForEach(link => link.BestBehind = distances.To(link.From, avoiding: link.To));
        Links = links.FindAll(link => double.IsFinite(link.Resistance + link.BestBehind));
        Links.ForEach(link => (entering[link.To] ??= []).Add(link));
        origins.ForEach(origin => entering[origin] = null);
        var leaving = Links.Where(link => entering[link.From] is not null).GroupBy(link => link.From).Select(exits => exits.ToList()).ToList();
        var others = new double[nodes];
        for (var (round, hasGrown) = (0, true); hasGrown && round < Depth; round++)
        {
            hasGrown = false;
            leaving.ForEach(exits => hasGrown |= Refine(entering[exits[0].From]!, exits, others));
        }
    }

    /// <summary>The links that the value can come through.</summary>
    public List<Link> Links { get; }

    /// <summary>Whether a link is on and has more than one route behind it, so that the best one does not bound its resistance.</summary>
    public Signal IsForked(Link link) => graph.And(link.IsOn(graph), Routes(link, Depth).Several);

    // Routes that share a channel count as if each had its own, so every round leaves a lower bound.
    // Sums from both ends leave out one entry with no subtraction, which could lose a small conductance beside a large one.
    private static bool Refine(List<Link> entries, List<Link> exits, double[] others)
    {
        var (forward, backward, hasGrown) = (0.0, 0.0, false);
        exits.ForEach(exit => others[exit.To] = double.NaN);
        foreach (var entry in entries)
        {
            others[entry.From] = forward;
            forward += 1 / (entry.Resistance + entry.LeastBehind);
        }
        foreach (var entry in Enumerable.Reverse(entries))
        {
            others[entry.From] += backward;
            backward += 1 / (entry.Resistance + entry.LeastBehind);
        }
        foreach (var exit in exits)
        {
            var resistance = Math.Min(exit.BestBehind, 1 / (double.IsNaN(others[exit.To]) ? forward : others[exit.To]));
            hasGrown |= resistance > exit.LeastBehind;
            exit.LeastBehind = resistance;
        }
        return hasGrown;
    }

    private (Signal Any, Signal Several) Routes(Link link, int depth)
    {
        if (entering[link.From] is not { } entries)
        {
            return (Signal.One, Signal.Zero);
        }
        var key = (link.From, Avoiding: entries.Count > WinningPaths.FewChannels ? Nowhere : link.To, depth);
        if (depth == 0)
        {
            return (Signal.One, Signal.One);
        }
        if (!known.TryGetValue(key, out var found))
        {
            var (arriving, forked) = (new List<Signal>(), new List<Signal>());
            foreach (var entry in entries.Where(entry => entry.From != key.Avoiding))
            {
                var (any, several) = Routes(entry, depth - 1);
                arriving.Add(graph.And(entry.IsOn(graph), any));
                forked.Add(graph.And(entry.IsOn(graph), several));
            }
            var counts = Tally.AtLeast(graph, [.. arriving], limit: 2);
            known[key] = found = (counts[1], graph.Or(counts[2], graph.Any([.. forked])));
        }
        return found;
    }
}
