namespace Fl.Runtime.State;

/// <summary>
/// Starts .NET's collections, in a process that a session has to itself. Left alone, the collector keeps every cell
/// of a lazy list: the thunk at the list's end is promoted, dies, and then holds all later cells from the older
/// generation. Collecting both young generations together ends that. The nursery stays small, to stay in the
/// processor's cache, and grows only when much survives or the stack, which each collection scans whole, is deep.
/// </summary>
internal sealed class CollectionPacer
{
    private const long SmallestNursery = 4 << 20;
    private const long LargestNursery = 64 << 20;

    private long nursery = SmallestNursery;
    private long allocatedAtLast = GC.GetAllocatedBytesForCurrentThread() + 4 * SmallestNursery;
    private long heapAtLast;
    private long fullAt = 2 * SmallestNursery;

    public void Pace(long allocated, long stackBytes)
    {
        if (allocated - allocatedAtLast < nursery + 2 * stackBytes)
        {
            return;
        }
        var full = heapAtLast > fullAt + stackBytes;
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
        (allocatedAtLast, heapAtLast) = (allocated, heap);
    }
}
