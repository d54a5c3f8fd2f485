using System.Runtime;

namespace Fl.Runtime.State;

/// <summary>
/// Starts .NET's collections, in a process that a session has to itself. Left alone, the collector keeps every cell
/// of a lazy list: the thunk at the list's end is promoted, dies, and then holds all later cells from the older
/// generation. Collecting both young generations together ends that. The nursery stays small, to stay in the
/// processor's cache, and grows only when much survives or the stack, which each collection scans whole, is deep.
/// </summary>
internal sealed class CollectionPacer(ResourceGuard guard)
{
    private const long SmallestNursery = 4 << 20;
    private const long LargestNursery = 64 << 20;
    private const long LargestReprieve = 4L << 30;
    private const int NurseryPerStack = 4;

    private long nursery = SmallestNursery;
    private long allocatedAtLast = 4 * SmallestNursery;
    private long heapAtLast;
    private long fullAt = 2 * SmallestNursery;
    private bool isHeldOff;

    public void Pace(long allocated)
    {
        if (guard.Stack.IsDeep)
        {
            if (!isHeldOff || allocated - allocatedAtLast > nursery + heapAtLast + NurseryPerStack * guard.Stack.Bytes)
            {
                CollectAndHoldOff();
                (allocatedAtLast, heapAtLast) = (allocated, GC.GetTotalMemory(forceFullCollection: false));
            }
        }
        else if (allocated - allocatedAtLast > nursery + NurseryPerStack * guard.Stack.Bytes + (isHeldOff ? heapAtLast : 0))
        {
            Collect();
            allocatedAtLast = allocated;
        }
    }

    private void Collect()
    {
        var full = heapAtLast > fullAt;
        GC.Collect(full ? 2 : 1, GCCollectionMode.Forced, blocking: true, compacting: true);
        var heap = GC.GetTotalMemory(forceFullCollection: false);
        if (full)
        {
            fullAt = 3 * heap + SmallestNursery;
        }
        else
        {
            nursery = Math.Clamp(heap - heapAtLast > nursery / 8 ? nursery * 2 : nursery / 4 * 3, SmallestNursery, LargestNursery);
        }
        (heapAtLast, isHeldOff) = (heap, false);
    }

    // The collector's own rhythm would make deep recursion quadratic, and only an environment variable sets it.
    private void CollectAndHoldOff()
    {
        isHeldOff = true;
        try
        {
            if (GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
            {
                GC.EndNoGCRegion();
            }
            GC.TryStartNoGCRegion(Math.Min(guard.MemoryLimit, LargestReprieve) + LargestNursery, LargestNursery);
        }
        catch (Exception refused) when (refused is InvalidOperationException or ArgumentOutOfRangeException)
        {
            // The collector keeps its own rhythm, which is only slower.
        }
    }
}
