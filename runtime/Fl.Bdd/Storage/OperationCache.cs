using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Fl.Bdd.Storage;

/// <summary>Remembers recent results, one to a slot. A key is two words; an all-zero slot matches none, as no first operand is constant.</summary>
internal unsafe struct OperationCache : IDisposable
{
    private readonly MemoryBudget budget;
    private NativeArray<Entry> entries;
    private int shift;

    public OperationCache(int bits, MemoryBudget budget)
    {
        this.budget = budget;
        entries = new(1L << bits);
        shift = 64 - bits;
        budget.Used += entries.Bytes;
    }

    public readonly long Size => entries.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Pair(uint first, uint second) => ((ulong)first << 32) | second;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool TryGet(ulong pair, uint third, out uint result)
    {
        var entry = Slot(pair, third);
        result = entry->Result;
        return entry->Pair == pair && entry->Third == third;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly uint Put(ulong pair, uint third, uint result)
    {
        var entry = Slot(pair, third);
        entry->Pair = pair;
        entry->Third = third;
        entry->Result = result;
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Prefetch(ulong pair, uint third)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Slot(pair, third));
        }
    }

    /// <summary>Doubles the cache and keeps its contents, unless that would take over a quarter of the memory allowed.</summary>
    public void Grow()
    {
        if (entries.Bytes > budget.Limit / 8 || entries.Bytes > budget.Free / 2)
        {
            return;
        }
        var size = (uint)entries.Length;
        entries.Grow(size * 2L);
        budget.Used += entries.Bytes / 2;
        shift--;
        // One more bit of the hash sends slot i to 2i or 2i+1, so going down overwrites nothing unread.
        for (var i = size; i-- > 0;)
        {
            var entry = entries[i];
            entries[i] = default;
            if (entry.Pair != 0)
            {
                Put(entry.Pair, entry.Third, entry.Result);
            }
        }
    }

    public readonly void Clear() => entries.Clear();

    public void Dispose() => entries.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Entry* Slot(ulong pair, uint third) => entries.Items + (((pair * 0x9E3779B97F4A7C15) + (third * 0xD6E8FEB86659FD93)) >> shift);

    private struct Entry
    {
        public ulong Pair;
        public uint Third;
        public uint Result;
    }
}
