namespace Fl.Simulation.Packing;

/// <summary>The packs of a graph with every lane X, and the routes between them.</summary>
internal sealed class Wiring
{
    private readonly LaneGraph graph;

    /// <summary>By place, 0 where there is none.</summary>
    private readonly int[] lanes;

    /// <summary>By a hash of its operand B, the first pack that loads that.</summary>
    private readonly Dictionary<int, int> loaders = [];

    public Wiring(LaneGraph graph)
    {
        this.graph = graph;
        var kinds = Layout.Arrange(graph);
        (Packs, Loops, lanes) = (new(kinds.Count), new int[kinds.Count], new int[kinds.Count * Pack.Width]);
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
            (pack.Value, pack.Asserted, pack.Kind) = (ulong.MaxValue, ulong.MaxValue, kinds[index]);
            if (pack.Kind == PackKind.Lookups)
            {
                ConnectLookups(routing, index);
            }
            else
            {
                ConnectGates(routing, index);
            }
            pack.Plainly = Loops[index] == 0 ? pack.Kind : PackKind.Looped;
        }
        LaterReaders = new Fanout[Packs.Length];
        Batches = InBatches(routing);
    }

    public FixedArray<Pack> Packs { get; }

    /// <summary>The loop of each pack, or 0.</summary>
    public int[] Loops { get; }

    public List<Table> Tables { get; } = [];

    /// <summary>By pack, the routes to those that read it one step later.</summary>
    public Fanout[] LaterReaders { get; }

    public FixedArray<Batch> Batches { get; }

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
        if (pack is { Kind: PackKind.Multiplexers, Marked: 0 } && Loops[index] == 0 && EarlierLoader(index) is { } loader)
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

    /// <summary>Batch 0 is empty, and serves every pack that has no routes.</summary>
    private FixedArray<Batch> InBatches(Routing routing)
    {
        var (counts, nextSlots, used) = (new int[2 * Packs.Length], new int[2 * Packs.Length], 1);
        routing.Sources.ForEach(source => counts[source]++);
        for (var source = 0; source < counts.Length; source++)
        {
            var needed = (counts[source] + Batch.Size - 1) / Batch.Size;
            ref var readers = ref source % 2 == 0 ? ref Packs[source / 2].Readers : ref LaterReaders[source / 2];
            readers = needed == 0 ? new Fanout(0, 1) : new Fanout(used, needed);
            nextSlots[source] = used * Batch.Size;
            used += needed;
        }
        var batches = new FixedArray<Batch>(used);
        for (var i = 0; i < routing.Routes.Count; i++)
        {
            var slot = nextSlots[routing.Sources[i]]++;
            batches[slot / Batch.Size].Set(slot % Batch.Size, routing.Routes[i]);
        }
        return batches;
    }
}
