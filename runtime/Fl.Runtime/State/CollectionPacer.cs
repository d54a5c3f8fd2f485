using System.Runtime;

namespace Fl.Runtime.State;

/// <summary>
/// Starts .NET's collections, in a process that a session has to itself. Left alone, the collector keeps every cell
/// of a lazy list: the thunk at the list's end is promoted, dies, and then holds all later cells from the older
/// generation. So the young generations are collected together, and the old one too where that is seen to pay. The
/// nursery stays small, to stay in the processor's cache, and grows only when much is alive.
/// </summary>
internal sealed class CollectionPacer(ResourceGuard guard)
{
    private const long SmallestNursery = 4 << 20;
    private const long LargestNursery = 32 << 20;
    private const long TinyHeap = 1 << 20;
    private const long LargestReprieve = 4L << 30;
    private const int NurseryPerStack = 2;
    private const int FullCollectionsAfterLeak = 256;

    private long nursery = SmallestNursery;
    private long allocatedAtLast = 3 * SmallestNursery;
    private long heapAtLast;
    private long aliveAtLastFull = TinyHeap;
    private int fullCollectionsDue;
    private bool wasDeep;

    public void Pace(long allocated)
    {
        var isDeep = guard.Stack.IsDeep;
        if ((isDeep && !wasDeep) || allocated - allocatedAtLast > nursery + NurseryPerStack * guard.Stack.Bytes + (wasDeep ? heapAtLast / 2 : 0))
        {
            Collect(isDeep);
            (allocatedAtLast, wasDeep) = (allocated, isDeep);
        }
    }

    private void Collect(bool isDeep)
    {
        var isFull = isDeep || heapAtLast > 3 * aliveAtLastFull || (aliveAtLastFull < TinyHeap && fullCollectionsDue-- > 0);
        if (!isDeep || !TryCollectAndHoldOff())
        {
            GC.Collect(isFull ? 2 : 1, GCCollectionMode.Forced, blocking: true, compacting: true);
        }
        var heap = GC.GetTotalMemory(forceFullCollection: false);
        var hasGrown = heap - heapAtLast > nursery / 8;
        (heapAtLast, aliveAtLastFull) = (heap, isFull ? heap : aliveAtLastFull);
        fullCollectionsDue = hasGrown && !isFull ? FullCollectionsAfterLeak : fullCollectionsDue;
        nursery = Math.Clamp(aliveAtLastFull <= TinyHeap ? 0 : hasGrown ? nursery * 2 : nursery / 8 * 7, SmallestNursery, LargestNursery);
    }

    // Each collection scans the whole stack, so the collector's own rhythm would make deep recursion quadratic.
    private bool TryCollectAndHoldOff()
    {
        try
        {
            if (GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
            {
                GC.EndNoGCRegion();
            }
            return GC.TryStartNoGCRegion(Math.Min(guard.MemoryLimit, LargestReprieve) + LargestNursery, LargestNursery);
        }
        catch (Exception refused) when (refused is InvalidOperationException or ArgumentOutOfRangeException)
        {
            return false;
        }
    }
}
