namespace Fl.Simulation.Packing;

/// <summary>The words that a pack of lookups chooses from. It keeps no copy of them, but fetches those that are addressed.</summary>
internal sealed class Table
{
    /// <summary>By address: the word while every lane is X, and where its routes start.</summary>
    private readonly ulong[] unknowns;
    private readonly int[] starts;
    private readonly Route[] routes;
    private readonly int[] sources;

    /// <param name="lanes">By column, 0 where there is none.</param>
    public Table(LaneGraph graph, ReadOnlySpan<int> lanes)
    {
        var trees = Array.ConvertAll(lanes.ToArray(), lane => graph.Trees.GetValueOrDefault(lane));
        Address = Array.Find(trees, tree => tree is not null)!.Address;
        (unknowns, starts) = (new ulong[1 << Address.Length], new int[(1 << Address.Length) + 1]);
        var routing = new Routing(graph);
        Span<Tap> taps = stackalloc Tap[Pack.Width];
        for (var address = 0; address < unknowns.Length; address++)
        {
            for (var column = 0; column < Pack.Width; column++)
            {
                taps[column] = trees[column]?.Leaves[address] ?? Tap.X;
            }
            unknowns[address] = routing.Connect(taps, word: 0);
            starts[address + 1] = routing.Routes.Count;
        }
        (routes, sources) = ([.. routing.Routes], [.. routing.Sources]);
    }

    public Tap[] Address { get; }

    /// <summary>Has every change of a word wake the table's pack.</summary>
    public void Subscribe(Routing routing, int pack)
    {
        var masks = new Dictionary<int, uint>();
        for (var i = 0; i < routes.Length; i++)
        {
            masks[sources[i]] = masks.GetValueOrDefault(sources[i]) | routes[i].Columns;
        }
        foreach (var (source, mask) in masks)
        {
            routing.Alert(source, mask, pack);
        }
    }

    /// <summary>What the words that an address may stand for have in common. One with a bit that is top stands for none.</summary>
    /// <param name="address">Its columns beyond the last bit are 0.</param>
    public ulong Read(ulong address, FixedArray<Pack> packs)
    {
        if (Pack.ColumnsOf(address) != uint.MaxValue)
        {
            return 0;
        }
        uint mayBeOne = (uint)(address >> Pack.Width), unknown = mayBeOne & (uint)address;
        var value = Fetch(mayBeOne, packs);
        for (var cleared = unknown; cleared != 0 && value != ulong.MaxValue; cleared = (cleared - 1) & unknown)
        {
            value |= Fetch(mayBeOne ^ cleared, packs);
        }
        return value;
    }

    private ulong Fetch(uint address, FixedArray<Pack> packs)
    {
        var word = unknowns[address];
        for (var i = starts[address]; i < starts[address + 1]; i++)
        {
            word ^= routes[i].Move(~packs[sources[i] / 2].Value);
        }
        return word;
    }
}
