using System.Diagnostics;
using System.Runtime;

namespace Fl.Runtime.Limits;

/// <summary>
/// Starts .NET's collections, in a process that a session has to itself; in any other, only while the stack is deep.
/// Left alone, the collector keeps every cell of a lazy list: the thunk at the list's end is promoted, dies, and then
/// holds all later cells from the older generation. So the young generations are collected together, and the old one
/// too where that is seen to pay. The nursery stays small, to stay in the processor's cache, until collecting is dear.
/// While most of it survives, generations save nothing: a large heap is then left to grow by a factor, and collected whole.
/// </summary>
internal sealed class CollectionPacer(ResourceGuard guard, bool ownsProcess)
{
    private const long SmallestNursery = 4 << 20;
    private const long RoomyNursery = 16 << 20;
    private const long LargestNursery = 128 << 20;
    private const double CheapShare = 0.15, DearShare = 0.25;
    private const int BudgetPerSurvivor = 9;
    private const int BallastPiece = 64 << 10;
    private const long TinyHeap = 1 << 20;
    private const long LargestReprieve = 2L << 30;
    private const int NurseryPerStack = 2;
    private const int GarbagePerStack = 8;
    private const int ExpectedGrowth = 8;
    private const int FullCollectionsAfterLeak = 256;

    private long nursery = SmallestNursery;
    private long allocatedAtLast = 3 * SmallestNursery;
    private long lastEnded;
    private double lastShare;
    private long heapAtLast;
    private long aliveAtLastFull = TinyHeap;
    private long aliveWhileDeep;
    private int fullCollectionsDue;
    private long stackAtLast;
    private bool wasDeep;

    /// <summary>How many collections in a row found most of the new data alive.</summary>
    private int vainCollections;

    /// <summary>The bytes for which collection is held off because it was in vain, or 0.</summary>
    private long respite;
    private bool isHolding;
    private bool canHoldOff = true;

    public void Pace(long allocated)
    {
        var isDeep = guard.Stack.IsDeep;
        if (!isDeep && !ownsProcess)
        {
            Release();
        }
        else if ((isDeep && canHoldOff && GCSettings.LatencyMode != GCLatencyMode.NoGCRegion) || allocated - allocatedAtLast > Budget(guard.Stack.Bytes))
        {
            Collect(isDeep, allocated - allocatedAtLast);
            (allocatedAtLast, stackAtLast, wasDeep) = (allocated, guard.Stack.Bytes, isDeep);
        }
    }

    /// <summary>Gives the collector its own rhythm back.</summary>
    public void Release()
    {
        try
        {
            if (isHolding && GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
            {
                GC.EndNoGCRegion();
            }
        }
        catch (InvalidOperationException)
        {
            // Another thread's allocation has just ended it.
        }
        (isHolding, canHoldOff) = (false, true);
    }

    // The collector would start by itself after ten to twenty times the bytes that last survived, or after as little
    // as a megabyte where it cannot tell the size of the processor's cache. Only an environment variable sets that
    // budget, so some bytes are made to survive.
    private static long CollectWithBallast(int generation, long budget)
    {
        var ballast = new byte[budget / BudgetPerSurvivor / BallastPiece][];
        for (var i = 0; i < ballast.Length; i++)
        {
            ballast[i] = GC.AllocateUninitializedArray<byte>(BallastPiece);
        }
        GC.Collect(generation, GCCollectionMode.Forced, blocking: true, compacting: true);
        GC.KeepAlive(ballast);
        return (long)ballast.Length * BallastPiece;
    }

    private long Budget(long stackBytes) => Math.Max(nursery, respite) + NurseryPerStack * stackBytes + (wasDeep ? heapAtLast / 2 : 0);

    private void Collect(bool isDeep, long allocated)
    {
        var began = Stopwatch.GetTimestamp();
        var hasOutgrown = respite > 0 || heapAtLast > (2 * aliveAtLastFull) + TinyHeap;
        if (respite > 0)
        {
            Release();
            respite = 0;
        }
        var isFull = isDeep || hasOutgrown || (aliveAtLastFull < TinyHeap && fullCollectionsDue-- > 0);
        var generation = isFull ? 2 : 1;
        var ballast = isDeep && (canHoldOff = TryCollectAndHoldOff()) ? 0 : CollectWithBallast(generation, Budget(guard.Stack.Bytes));
        var heap = GC.GetTotalMemory(forceFullCollection: false) - ballast;
        var hasGrown = heap - heapAtLast > nursery / 8;
        vainCollections = !isDeep && heap - heapAtLast > allocated / 2 ? vainCollections + 1 : 0;
        (heapAtLast, aliveAtLastFull) = (heap, isFull ? heap : aliveAtLastFull);
        fullCollectionsDue = hasGrown && !isFull ? FullCollectionsAfterLeak : fullCollectionsDue;

        // A larger nursery means fewer collections, but may take no more room than the live data warrant.
        var ended = Stopwatch.GetTimestamp();
        var latest = (double)(ended - began) / (ended - lastEnded);

        // One slow collection may be chance.
        var share = Math.Min(latest, lastShare);
        (lastEnded, lastShare) = (ended, latest);
        var wanted = share > DearShare ? nursery * 2 : share < CheapShare ? nursery / 4 * 3 : nursery;
        nursery = Math.Clamp(wanted, SmallestNursery, Math.Min(RoomyNursery + aliveAtLastFull, LargestNursery));
        if (vainCollections >= 2 && heap > LargestNursery)
        {
            TakeRespite(heap);
        }
    }

    private void TakeRespite(long heap)
    {
        var room = (Math.Min(guard.HeapCap, guard.MemoryLimit) - guard.InUse()) / 2;
        var wanted = Math.Min(Math.Min(heap / 2 * 3, LargestReprieve), room);

        // The running code polls only now and then.
        respite = wanted > nursery && TryHoldOff(wanted + SmallestNursery, SmallestNursery) ? wanted : 0;
        nursery = respite > 0 ? SmallestNursery : nursery;
    }

    // Fresh memory costs more in page faults than in use otherwise.
    private static unsafe void PreferHugePages(nuint heapBytes)
    {
        fixed (byte* young = new byte[1])
        {
            Circuits.Pages.PreferHuge((nuint)young, 2 * heapBytes);
        }
    }

    // Each collection scans the whole stack, so the collector's own rhythm would make deep recursion quadratic.
    private bool TryCollectAndHoldOff()
    {
        Release();
        var isGrowing = guard.Stack.Bytes > 2 * stackAtLast;
        if (wasDeep && !isGrowing && heapAtLast > 2 * aliveWhileDeep + GarbagePerStack * guard.Stack.Bytes)
        {
            // Holding off frees nothing by itself, and each reprieve is in proportion to the heap.
            GC.Collect(2, GCCollectionMode.Forced, blocking: true, compacting: true);
            heapAtLast = aliveWhileDeep = GC.GetTotalMemory(forceFullCollection: false);
        }

        // All that is set aside gets used in time, so there is room to grow only while the stack grows.
        var stack = guard.Stack.Bytes * (isGrowing ? ExpectedGrowth : 1);
        var reprieve = Math.Min(Budget(stack) + heapAtLast / 2 + SmallestNursery, LargestReprieve);

        // An exception notes each frame that it passes, in a large object. Asking for more than there is would get nothing.
        var room = Math.Max(SmallestNursery, (guard.HeapCap - GC.GetTotalMemory(forceFullCollection: false)) / 4 * 3);
        reprieve = Math.Min(reprieve, room);
        var traces = Math.Clamp(room - reprieve, 1, guard.MayUnwind ? 4 * stack : SmallestNursery);
        if (ownsProcess)
        {
            Circuits.Pages.PreferHuge(guard.Stack.Bottom, guard.Stack.Mark - guard.Stack.Bottom);
        }
        return TryHoldOff(reprieve, traces);
    }

    private bool TryHoldOff(long smallBytes, long largeBytes)
    {
        try
        {
            isHolding = GC.TryStartNoGCRegion(smallBytes + largeBytes, largeBytes);
            if (ownsProcess)
            {
                PreferHugePages((nuint)smallBytes);
            }
            return isHolding;
        }
        catch (Exception refused) when (refused is InvalidOperationException or ArgumentOutOfRangeException)
        {
            return false;
        }
    }
}
