using System.Runtime.CompilerServices;

namespace Fl.Simulation.Packing;

/// <summary>The inner loops, which make no calls so that their state stays in registers. They are unchecked because the wiring made every index.</summary>
internal static unsafe class PackSweep
{
    /// <summary>Evaluates the packs in one word of those awake, up to the first of another kind, which it takes and gives; or else gives -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static int UntilOther(Pack* packs, Batch* batches, ulong* awake, nuint word, ulong* changed)
    {
        for (ulong bits; (bits = awake[word]) != 0;)
        {
            var pack = packs + (word << 6) + ulong.TrailingZeroCount(bits);
            awake[word] = bits & (bits - 1);
            ulong value;
            if (pack->Plainly == PackKind.Multiplexers)
            {
                value = pack->Multiplex();
            }
            else if (pack->Plainly == PackKind.Carries)
            {
                value = pack->Carry();
            }
            else
            {
                return (int)(pack - packs);
            }
            var flipped = value ^ pack->Value;
            if (flipped != 0)
            {
                changed[word] |= bits & (0 - bits);
                pack->Value = value;
                pack->Touched |= Pack.ColumnsOf(flipped);
                Batch.Send(batches + pack->Readers.First, pack->Readers.Batches, flipped, packs, awake);
            }
        }
        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Send(Fanout readers, ulong flipped, Pack* packs, Batch* batches, ulong* awake) =>
        Batch.Send(batches + readers.First, readers.Batches, flipped, packs, awake);
}
