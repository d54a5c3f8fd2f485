using Fl.Bdd.Algorithms;
using Fl.Bdd.Ordering;
using Fl.Bdd.Storage;

namespace Fl.Bdd;

/// <summary>Decides when to collect and when to reorder, and does both. It counts nodes and steps, never time, so that runs repeat exactly.</summary>
internal sealed class Housekeeper
{
    /// <summary>A collection makes the owners of roots look for their dead ones, so it waits for this many new nodes.</summary>
    private const long LeastGap = 1 << 20;

    /// <summary>A node's own bytes and its share of the hash table and the cache.</summary>
    private const int BytesPerNode = 24;

    /// <summary>Under stress, a table and roots smaller than this are collected at every safe point, until that has been done so often.</summary>
    private const int SmallUnderStress = 2000, CollectionsAtEveryPoint = 2000;

    private readonly NodeTable table;
    private readonly Operations operations;
    private readonly VariableOrder order;
    private readonly BddOptions options;
    private readonly MemoryBudget budget;
    private readonly SiftingPolicy policy;
    private uint collectAt, collectEarlyAt;
    private long stressGap;

    public Housekeeper(NodeTable table, Operations operations, VariableOrder order, BddOptions options, MemoryBudget budget)
    {
        (this.table, this.operations, this.order, this.options, this.budget) = (table, operations, order, options, budget);
        IsOrderDynamic = options.DynamicOrdering;
        policy = new SiftingPolicy(Math.Min(budget.Limit / BytesPerNode, 1 << 30));
        Schedule(roots: 0);
    }

    public HashSet<IBddRoots> RootSets { get; } = new(ReferenceEqualityComparer.Instance);

    public bool IsDue => table.Count >= (operations.HasSeenLarge ? collectEarlyAt : collectAt);

    /// <summary>The new nodes after which it is better to stop an operation and reorder.</summary>
    public long OperationLimit => options.Stress ? stressGap : MaySift ? 4 * Math.Max(policy.Patience, table.Count) : int.MaxValue;

    public bool IsOrderDynamic { get; set; }

    /// <summary>Whether safe points leave the order alone for now.</summary>
    public bool HoldsOrder { get; set; }

    public uint PeakCount { get; private set; }

    public uint MostSurvivors { get; private set; } = 1;

    public int Collections { get; private set; }

    public int Reorderings { get; private set; }

    private bool MaySift => IsOrderDynamic && !HoldsOrder;

    /// <summary>For reordering, which may overdraw a little: it is what could save a run whose tables are full.</summary>
    private long FreeBytes => Math.Max(budget.Free, budget.Limit / 4);

    public void CollectAndPerhapsSift(bool isUrgent = false)
    {
        if (options.Stress)
        {
            Collect(_ => Collections % 5 == 0, Shuffle);
            table.CheckInvariants();
        }
        else if (MaySift)
        {
            long allowance = 0;
            policy.Collected();
            bool MaySift(uint live) => (allowance = policy.Allowance(live, operations.Steps, FreeBytes, operations.HasSeenLarge, isUrgent)) > 0;
            Collect(MaySift, reordering => SiftIfItPays(reordering, allowance));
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
        reordering.SiftToTheEnd(operations.Cancellation);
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
        MostSurvivors = Math.Max(MostSurvivors, count);
        uint[]? reordered = null;
        try
        {
            if (wantsReordering?.Invoke(count) == true)
            {
                using var reordering = new Reordering(table, count, collector.RootEdges!.ConvertAll(collector.Forward), order, FreeBytes);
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

    private bool SiftIfItPays(Reordering reordering, long allowance)
    {
        long before = reordering.Count;
        try
        {
            reordering.Sift(allowance, operations.Cancellation);
            reordering.SiftThoroughly(policy.ThoroughAllowance(before, reordering.Count, reordering.Variables), operations.Cancellation);
        }
        catch (BddMemoryException)
        {
            // Every swap leaves a valid graph, so what was gained so far can still be kept.
        }
        return policy.Accepts(before, reordering.Count, operations.Steps);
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
        return IsOrderDynamic;
    }

    private void Schedule(long roots)
    {
        long live = table.Count;
        var gap = Math.Max(Math.Max(LeastGap, live / 2), roots * 4);
        var room = (budget.Limit / BytesPerNode) - live;
        gap = Math.Min(gap, Math.Max(room / 2, live / 4));
        var earlyGap = IsOrderDynamic ? Math.Min(gap, Math.Max(policy.Patience, roots * 4)) : gap;
        if (options.Stress)
        {
            // A gap in proportion to the cost of a collection keeps the whole cost in proportion to the run's.
            var collectsAlways = live + roots < SmallUnderStress && Collections < CollectionsAtEveryPoint;
            gap = earlyGap = stressGap = collectsAlways ? 0 : ((live + roots) / 8) + (Collections / 16);
        }
        (collectAt, collectEarlyAt) = ((uint)Math.Min(live + gap, uint.MaxValue), (uint)Math.Min(live + earlyGap, uint.MaxValue));
        operations.HasSeenLarge = false;
    }
}
