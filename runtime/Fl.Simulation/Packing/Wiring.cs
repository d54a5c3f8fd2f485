namespace Fl.Simulation.Packing;

/// <summary>The packs of a graph with every lane X, and the routes between them.</summary>
internal sealed class Wiring
{
    /// <summary>Routes are looked at so many at a time, so as many more may be read after the last.</summary>
    public const int Batch = 16;

    private readonly LaneGraph graph;

    /// <summary>By place, 0 where there is none.</summary>
    private readonly int[] lanes;

    /// <summary>By a hash of its operand B, the first pack that loads that.</summary>
    private readonly Dictionary<int, int> loaders = [];

    public Wiring(LaneGraph graph)
    {
        this.graph = graph;
        var kinds = Layout.Arrange(graph);
        (Packs, Loops, lanes) = (new Pack[kinds.Count], new int[kinds.Count], new int[kinds.Count * Pack.Width]);
        for (var lane = 2; lane < graph.Count; lane++)
        {
            if (graph[lane] is { Kind: not LaneKind.Absent } gate)
            {
                (lanes[gate.Place], Loops[gate.Pack]) = (lane, gate.Loop);
                Packs[gate.Pack].Marked |= gate.Follows || gate.Kind is LaneKind.And or LaneKind.Select ? 1u << gate.Column : 0;
            }
        }
        var routing = new Routing(graph);
        for (var index = 0; index < Packs.Length; index++)
        {
            ref var pack = ref Packs[index];
            (pack.Value, pack.Asserted, pack.Kind, pack.IsInLoop) = (ulong.MaxValue, ulong.MaxValue, kinds[index], Loops[index] != 0);
            if (pack.Kind == PackKind.Lookups)
            {
                ConnectLookups(routing, index);
            }
            else
            {
                ConnectGates(routing, index);
            }
        }
        var count = routing.Routes.Count;
        (Starts, Routes, Columns) = (new int[(2 * Packs.Length) + 2], new Route[count], new uint[count + Batch]);
        SortBySource(routing);
    }

    public Pack[] Packs { get; }

    /// <summary>The loop of each pack, or 0.</summary>
    public int[] Loops { get; }

    public List<Table> Tables { get; } = [];

    /// <summary>Two for each pack: where its immediate routes start, and where its delayed ones do.</summary>
    public int[] Starts { get; }

    public Route[] Routes { get; }

    /// <summary>The columns that each route reads.</summary>
    public uint[] Columns { get; }

    private void ConnectLookups(Routing routing, int index)
    {
        var table = new Table(graph, lanes.AsSpan(index * Pack.Width, Pack.Width));
        var address = new Tap[Pack.Width];
        table.Address.CopyTo(address, 0);
        table.Subscribe(routing, index);
        (Packs[index].A, Packs[index].Link) = (routing.Connect(address, index * Pack.Words), Tables.Count);
        Tables.Add(table);
    }

    private void ConnectGates(Routing routing, int index)
    {
        ref var pack = ref Packs[index];
        pack.A = Connect(routing, index, 0);
        pack.C = Connect(routing, index, 2);
        if (pack is { Kind: PackKind.Multiplexers, Marked: 0, IsInLoop: false } && EarlierLoader(index) is { } loader)
        {
            (pack.Kind, pack.Link) = (PackKind.Storage, loader);
        }
        else
        {
            pack.B = Connect(routing, index, 1);
        }
    }

    private ulong Connect(Routing routing, int pack, int operand)
    {
        Span<Tap> taps = stackalloc Tap[Pack.Width];
        for (var column = 0; column < Pack.Width; column++)
        {
            taps[column] = TapAt(pack, column, operand);
        }
        return routing.Connect(taps, (pack * Pack.Words) + operand);
    }

    private Tap TapAt(int pack, int column, int operand) => graph[lanes[(pack * Pack.Width) + column]][operand];

    /// <summary>A pack with the same operand B, if that changes only as a step begins.</summary>
    private int? EarlierLoader(int pack)
    {
        var (hash, isDelayed) = (0, false);
        for (var column = 0; column < Pack.Width; column++)
        {
            var tap = TapAt(pack, column, 1);
            if (tap.IsImmediate)
            {
                return null;
            }
            (hash, isDelayed) = ((hash * 31) + tap.Code, isDelayed || tap.IsDelayed);
        }
        if (!isDelayed || loaders.TryAdd(hash, pack))
        {
            return null;
        }
        var loader = loaders[hash];
        return Enumerable.Range(0, Pack.Width).All(column => TapAt(pack, column, 1) == TapAt(loader, column, 1)) ? loader : null;
    }

    // The counts go two places up, so that filling moves each start into its own place.
    private void SortBySource(Routing routing)
    {
        foreach (var source in routing.Sources)
        {
            Starts[source + 2]++;
        }
        for (var i = 1; i < Starts.Length; i++)
        {
            Starts[i] += Starts[i - 1];
        }
        for (var i = 0; i < Routes.Length; i++)
        {
            var place = Starts[routing.Sources[i] + 1]++;
            (Routes[place], Columns[place]) = (routing.Routes[i], (uint)routing.Routes[i].Mask);
        }
        for (var pack = 0; pack < Packs.Length; pack++)
        {
            (Packs[pack].FirstRoute, Packs[pack].RouteCount) = (Starts[2 * pack], Starts[(2 * pack) + 1] - Starts[2 * pack]);
        }
    }
}
