using Fl.Bdd.Algorithms;
using Fl.Bdd.Ordering;
using Fl.Bdd.Storage;

namespace Fl.Bdd;

/// <summary>Decides when to collect and when to reorder, and does both. It counts nodes and steps, never time, so that runs repeat exactly.</summary>
internal sealed class Housekeeper
{
    /// <summary>A collection makes the owners of roots look for their dead ones, so it waits for this many new nodes.</summary>
    private const long LeastGap = 1 << 20;

    /// <summary>Sifting is first tried on this many live nodes. Once it has helped, it is tried on as few as <see cref="LeastToSiftAgain"/>.</summary>
    private const long FirstSift = 400_000, LeastToSiftAgain = 30_000;

    /// <summary>A node's own bytes and its share of the hash table and the cache.</summary>
    private const int BytesPerNode = 24;

    private readonly NodeTable table;
    private readonly Operations operations;
    private readonly VariableOrder order;
    private readonly BddOptions options;
    private readonly long memoryLimit;
    private long siftAt;
    private long stepsAtLastSift;
    private int sifts;
    private bool siftingHelped;

    public Housekeeper(NodeTable table, Operations operations, VariableOrder order, BddOptions options, long memoryLimit)
    {
        (this.table, this.operations, this.order, this.options, this.memoryLimit) = (table, operations, order, options, memoryLimit);
        siftAt = Math.Min(FirstSift, memoryLimit / BytesPerNode / 8);
        Schedule(roots: 0);
    }

    public List<IBddRoots> RootSets { get; } = [];

    /// <summary>The node count at which a collection is due.</summary>
    public uint CollectAt { get; private set; }

    public uint PeakCount { get; private set; }

    public int Collections { get; private set; }

    public int Reorderings { get; private set; }

    public void CollectAndPerhapsSift()
    {
        if (options.Stress)
        {
            Collect(live => live < 2000 && Collections % 5 == 0, Shuffle);
            table.CheckInvariants();
        }
        else if (options.DynamicOrdering)
        {
            Collect(live => live >= siftAt, SiftIfItPays);
        }
        else
        {
            Collect();
        }
    }

    public void Collect() => Collect(null, null);

    public void Sift() => Collect(_ => true, reordering =>
    {
        reordering.Sift(long.MaxValue / 2, operations.Cancellation);
        return true;
    });

    public void Impose(uint[] oldLevels) => Collect(_ => true, reordering =>
    {
        reordering.Impose(oldLevels, operations.Cancellation);
        return true;
    });

    private void Collect(Func<uint, bool>? wantsReordering, Func<Reordering, bool>? reorder)
    {
        PeakCount = Math.Max(PeakCount, table.Count);
        Collections++;
        using var collector = new Collector(table) { RootEdges = reorder is null ? null : [] };
        var count = collector.Compact(RootSets);
        uint[]? reordered = null;
        try
        {
            if (wantsReordering?.Invoke(count) == true)
            {
                using var reordering = new Reordering(table, count, collector.RootEdges!.ConvertAll(collector.Forward), order, memoryLimit);
                if (reorder!(reordering))
                {
                    reordered = reordering.Commit();
                    count = reordering.Count;
                    Reorderings++;
                }
            }
        }
        finally
        {
            // The nodes have moved, even if reordering was cancelled or ran out of memory.
            collector.Rewrite(RootSets, reordered);
            operations.ClearCache();
            table.Truncate(count);
            Schedule(collector.Roots);
        }
    }

    private bool SiftIfItPays(Reordering reordering)
    {
        long before = reordering.Count;
        var isLastChance = before > memoryLimit / BytesPerNode / 4;
        var allowance = Math.Max((operations.Steps - stepsAtLastSift) / 8, before * (isLastChance ? 16 : siftingHelped ? 12 : Math.Min(12, 1 + (3 * sifts))));
        sifts++;
        stepsAtLastSift = operations.Steps;
        try
        {
            reordering.Sift(allowance, operations.Cancellation);
        }
        catch (BddMemoryException)
        {
            // Every swap leaves a valid graph, so what was gained so far can still be kept.
        }
        // A small gain is not worth giving up the user's order, which may well suit what is still to be built.
        var pays = reordering.Count < before * (siftingHelped ? 0.9 : 0.7);
        siftingHelped |= pays;
        siftAt = pays ? Math.Max(LeastToSiftAgain, reordering.Count * 3L) : before * (siftingHelped ? 2 : 3);
        return pays;
    }

    private bool Shuffle(Reordering reordering)
    {
        if (Collections % 2 == 0)
        {
            reordering.Sift(allowance: 2000, operations.Cancellation);
        }
        else if (order.Count > 1)
        {
            var levels = Enumerable.Range(0, order.Count).Select(level => (uint)level).ToArray();
            Array.Reverse(levels, Collections % (levels.Length - 1), 2);
            reordering.Impose(levels, operations.Cancellation);
        }
        return options.DynamicOrdering;
    }

    private void Schedule(long roots)
    {
        long live = table.Count;
        var gap = Math.Max(Math.Max(LeastGap, live / 2), roots * 4);
        if (options.DynamicOrdering && siftingHelped)
        {
            gap = Math.Min(gap, Math.Max(siftAt * 2, roots * 4));
        }
        var room = (memoryLimit / BytesPerNode) - live;
        gap = Math.Min(gap, Math.Max(room / 2, live / 8));
        CollectAt = options.Stress ? 0 : (uint)Math.Min(live + gap, uint.MaxValue);
    }
}
