using System.Runtime.InteropServices;

namespace Fl.Circuits;

/// <summary>One direction of a channel, and the condition under which a value goes that way.</summary>
internal readonly record struct Arc(int From, int To, Signal Passes, Transistor Transistor);

/// <summary>
/// Solves "x[to] holds if it is seeded, or if it is open and some arc passes from an x that holds" for the least x,
/// by Gaussian elimination over Boolean expressions. Nodes of least degree go first, so a tree costs in proportion to its size.
/// </summary>
internal sealed class PathSystem(GateGraph graph, int count, Arc[] everyArc, CancellationToken cancellation)
{
    private readonly List<int> order = LeastDegreeFirst(count, everyArc, cancellation);

    public Signal[] Solve(Signal[] seeds, Signal[] open, IEnumerable<Arc> arcs)
    {
        var rows = new Row?[count];
        foreach (var node in order.Where(node => open[node] != Signal.Zero && seeds[node] != Signal.One))
        {
            rows[node] = new Row();
        }
        foreach (var (from, to, passes, _) in arcs)
        {
            if (rows[from] is null)
            {
                rows[to]?.Terms.Add(graph.And(passes, seeds[from]));
            }
            else if (rows[to] is not null)
            {
                Connect(rows, from, to, passes);
            }
        }
        var solution = (Signal[])seeds.Clone();
        foreach (var node in order.Where(node => rows[node] is not null))
        {
            cancellation.ThrowIfCancellationRequested();
            solution[node] = graph.Or(seeds[node], graph.And(open[node], Any(rows[node]!.Terms)));
            Eliminate(rows, node, open[node], solution[node]);
        }
        foreach (var node in Enumerable.Reverse(order).Where(node => rows[node] is not null))
        {
            solution[node] = graph.Or(solution[node], Any(rows[node]!.Later.ConvertAll(later => graph.And(later.Passes, solution[later.From]))));
        }
        return solution;
    }

    private static void Connect(Row?[] rows, int from, int to, Signal passes)
    {
        if (passes != Signal.Zero && from != to)
        {
            if (rows[to]!.Incoming.TryAdd(from, []))
            {
                rows[from]!.Outgoing.Add(to);
            }
            rows[to]!.Incoming[from].Add(passes);
        }
    }

    private static List<int> LeastDegreeFirst(int count, Arc[] arcs, CancellationToken cancellation)
    {
        var neighbours = new HashSet<int>?[count];
        foreach (var arc in arcs)
        {
            neighbours[arc.To] ??= [];
        }
        foreach (var (from, to, _, _) in arcs.Where(arc => neighbours[arc.From] is not null))
        {
            neighbours[from]!.Add(to);
            neighbours[to]!.Add(from);
        }
        long Rank(int node) => ((long)neighbours[node]!.Count << 32) | (uint)node;
        var present = Enumerable.Range(0, count).Where(node => neighbours[node] is not null);
        var (order, queue) = (new List<int>(), new PriorityQueue<int, long>(present.Select(node => (node, Rank(node)))));
        while (queue.TryDequeue(out var node, out var rank))
        {
            if (neighbours[node] is not { } around || rank != Rank(node))
            {
                continue;
            }
            cancellation.ThrowIfCancellationRequested();
            order.Add(node);
            neighbours[node] = null;
            foreach (var other in around)
            {
                neighbours[other]!.UnionWith(around);
                neighbours[other]!.ExceptWith([node, other]);
                queue.Enqueue(other, Rank(other));
            }
        }
        return order;
    }

    private void Eliminate(Row?[] rows, int node, Signal open, Signal known)
    {
        var row = rows[node]!;
        row.Later.AddRange(row.Incoming.Select(pair => (pair.Key, graph.And(open, Any(pair.Value)))));
        row.Incoming.Clear();
        foreach (var to in row.Outgoing)
        {
            if (rows[to]!.Incoming.Remove(node, out var ways))
            {
                var passes = Any(ways);
                rows[to]!.Terms.Add(graph.And(passes, known));
                foreach (var later in row.Later.Where(later => later.From != to))
                {
                    Connect(rows, later.From, to, graph.And(passes, later.Passes));
                }
            }
        }
    }

    private Signal Any(List<Signal> terms) => graph.Any(CollectionsMarshal.AsSpan(terms));

    private sealed class Row
    {
        public List<Signal> Terms { get; } = [];

        public Dictionary<int, List<Signal>> Incoming { get; } = [];

        public List<int> Outgoing { get; } = [];

        /// <summary>The nodes, eliminated later, that this one still depends on.</summary>
        public List<(int From, Signal Passes)> Later { get; } = [];
    }
}
