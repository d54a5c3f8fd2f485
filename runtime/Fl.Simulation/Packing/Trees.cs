namespace Fl.Simulation.Packing;

/// <summary>One bit of a memory's read port: a full tree of Choose gates with one test at each depth.</summary>
/// <param name="Shape">The same for trees with the same tests.</param>
/// <param name="Address">The tests, from the leaves up.</param>
/// <param name="Leaves">By address.</param>
internal sealed record Tree(int Shape, Tap[] Address, Tap[] Leaves);

/// <summary>Turns the root of each large <see cref="Tree"/> into a lookup, and drops the gates inside it.</summary>
internal static class Trees
{
    private const int Shallowest = 4;

    public static void Find(LaneGraph graph)
    {
        var (shapes, depths) = (new int[graph.Count], new int[graph.Count]);
        var known = new Dictionary<long, int>();
        for (var lane = 2; lane < graph.Count; lane++)
        {
            if (graph[lane] is { Kind: LaneKind.Choose, Loop: 0, B.IsDelayed: false, C.IsDelayed: false } gate)
            {
                var below = ShapeOf(gate.B) == ShapeOf(gate.C) ? ShapeOf(gate.B) : 0;
                var key = ((long)below << 32) | (uint)gate.A.Code;
                known.TryAdd(key, known.Count + 1);
                (shapes[lane], depths[lane]) = (known[key], below == 0 ? 1 : depths[gate.B.Lane] + 1);
            }
        }
        for (var lane = graph.Count - 1; lane >= 2; lane--)
        {
            if (depths[lane] >= Shallowest && graph[lane].Kind == LaneKind.Choose)
            {
                var tree = new Tree(shapes[lane], new Tap[depths[lane]], new Tap[1 << depths[lane]]);
                Gather(graph, tree, Tap.Of(lane), depths[lane], address: 0);
                graph[lane].Kind = LaneKind.Lookup;
                graph.Trees[lane] = tree;
            }
        }

        int ShapeOf(Tap tap) => !tap.IsNegated && graph[tap.Lane].Readers == 1 ? shapes[tap.Lane] : 0;
    }

    private static void Gather(LaneGraph graph, Tree tree, Tap tap, int depth, int address)
    {
        if (depth == 0)
        {
            tree.Leaves[address] = tap;
            return;
        }
        ref var gate = ref graph[tap.Lane];
        (tree.Address[depth - 1], gate.Kind) = (gate.A, LaneKind.Absent);
        Gather(graph, tree, gate.B, depth - 1, (2 * address) + 1);
        Gather(graph, tree, gate.C, depth - 1, 2 * address);
    }
}
