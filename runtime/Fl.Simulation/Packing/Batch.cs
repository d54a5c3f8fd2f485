using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Fl.Simulation.Packing;

/// <summary>Where the routes from one pack lie among all batches. There is at least one batch, which may be empty.</summary>
internal readonly record struct Fanout(int First, int Batches);

/// <summary>Routes from one pack. Few of them read any one column, so two vector comparisons pick out those that a change takes.</summary>
internal unsafe struct Batch
{
    public const int Size = 16;

    private fixed uint columns[Size];
    private fixed uint spreads[Size];
    private fixed uint targets[Size];

    public void Set(int at, Route route) => (columns[at], spreads[at], targets[at]) = (route.Columns, route.Spread, route.Target);

    /// <summary>Flips in the operands of a pack's readers the bits that have flipped in its value, and wakes them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Send(Batch* batch, nint count, ulong flipped, Pack* packs, ulong* awake)
    {
        var wanted = Vector256.Create(Pack.ColumnsOf(flipped));
        do
        {
            var idle = Idle(batch->columns, wanted) | (Idle(batch->columns + (Size / 2), wanted) << (Size / 2));
            for (ulong busy = (ushort)~idle; busy != 0; busy &= busy - 1)
            {
                var at = (nuint)ulong.TrailingZeroCount(busy);
                nuint target = batch->targets[at];
                ((ulong*)packs)[target >> 6] ^= BitOperations.RotateLeft(flipped & (batch->columns[at] * Pack.Column), (int)target) * batch->spreads[at];
                var pack = target / (64 * Pack.Words);
                awake[pack >> 6] |= 1UL << (int)pack;
            }
            batch++;
        }
        while (--count > 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Idle(uint* columns, Vector256<uint> wanted) =>
        Vector256.Equals(Vector256.Load(columns) & wanted, Vector256<uint>.Zero).ExtractMostSignificantBits();
}
