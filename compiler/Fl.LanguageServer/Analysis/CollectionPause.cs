using System.Runtime;

namespace Fl.LanguageServer.Analysis;

/// <summary>
/// An analysis lives until the next edit, so a collection in the midst of one copies it for nothing, which doubles its
/// time. So the heap is collected just before, when the last analysis is dead, and then not until the new one is made.
/// </summary>
internal sealed class CollectionPause
{
    private const long SmallestWorthwhile = 8 << 20;
    private const long LargestRoom = 256 << 20;
    private const long LargeObjectRoom = 8 << 20;

    private long lastAllocated;

    public T During<T>(Func<T> work)
    {
        if (lastAllocated > SmallestWorthwhile)
        {
            Begin(Math.Min(lastAllocated / 2 * 3, LargestRoom));
        }
        var before = GC.GetAllocatedBytesForCurrentThread();
        var result = work();
        lastAllocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return result;
    }

    private static void Begin(long room)
    {
        try
        {
            if (GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
            {
                GC.EndNoGCRegion();
            }

            // The large tables of a dead analysis count as old, and would keep all the rest from a young collection.
            GC.Collect();
            GC.TryStartNoGCRegion(room + LargeObjectRoom, LargeObjectRoom);
        }
        catch (Exception refused) when (refused is InvalidOperationException or ArgumentOutOfRangeException)
        {
            // Another thread's allocation ended the pause first, or there is no such room. Either costs only time.
        }
    }
}
