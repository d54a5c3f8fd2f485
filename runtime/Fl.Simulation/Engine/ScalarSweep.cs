using System.Numerics;
using System.Runtime.CompilerServices;
using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>
/// The inner loop of a long run, on a cone sorted by depth. It takes 64 cells off the agenda at once, and does not
/// branch on whether one changed, so the processor overlaps their evaluations. A cell that it takes too early is put
/// back by its operand. It is unchecked because the cone and the agenda made every index that it follows.
/// </summary>
internal static unsafe class ScalarSweep
{
    private const ulong Both = DualRail.HighBit | DualRail.LowBit;

    /// <summary>Evaluates the agenda's gates that have scalar operands, up to the first other cell, which it takes and gives; or else gives the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int UntilOther(Network network, int start, int end)
    {
        var sensitivity = network.Sensitivity!;
        fixed (ulong* words = network.Agenda.Words, open = sensitivity.Open)
        fixed (int* starts = sensitivity.Starts)
        fixed (Wake* wakes = sensitivity.Wakes)
        fixed (Cell* cells = network.Cells)
        fixed (DualRail* rails = network.Values, asserted = network.Asserted)
        fixed (Formula* cut = network.Cuts)
        {
            var values = (ulong*)rails;
            for (nint word = start >> 6; word << 6 < end; word++)
            {
                var inRange = word == end >> 6 ? (1UL << end) - 1 : ulong.MaxValue;
                var filters = open + (Sensitivity.Group * word);
                for (ulong bits; (bits = words[word] & inRange) != 0;)
                {
                    ulong changed = 0;
                    network.Evaluations += BitOperations.PopCount(bits);
                    for (words[word] ^= bits; bits != 0; bits &= bits - 1)
                    {
                        var index = (word << 6) + BitOperations.TrailingZeroCount(bits);
                        var cell = cells + index;
                        var value = cell->Operation == Operation.Choose ? Choose(cell, values, filters, (int)index) : Evaluate(cell, values, asserted, cut);
                        if ((value & ~Both) != 0)
                        {
                            OpenAll(filters, (int)index);
                            break;
                        }
                        changed |= (values[index] != value ? 1UL : 0) << (int)index;
                        values[index] = value;
                    }
                    network.History?.Record((int)(word << 6), changed, network.Values);
                    for (; changed != 0; changed &= changed - 1)
                    {
                        var index = (word << 6) + BitOperations.TrailingZeroCount(changed);
                        WakeReaders(wakes + starts[index], starts[index + 1] - starts[index], words, open, isTop: values[index] == 0);
                    }

                    // What is left is another kind of cell, whose turn it is unless an earlier one has just been woken.
                    words[word] |= bits;
                    if (bits != 0 && BitOperations.TrailingZeroCount(words[word]) == BitOperations.TrailingZeroCount(bits))
                    {
                        words[word] &= words[word] - 1;
                        return (int)(word << 6) + BitOperations.TrailingZeroCount(bits);
                    }
                }
            }
        }
        return end;
    }

    /// <param name="isTop">Top passes every filter, since a test that is top changes a cell whose branches agree.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WakeReaders(Wake* wakes, int count, ulong* words, ulong* open, bool isTop)
    {
        var forced = 0 - (isTop ? 1UL : 0);
        words[wakes->Word] |= wakes->Readers & (open[wakes->Filter] | forced) & (0 - (count > 0 ? 1UL : 0));
        while (--count > 0)
        {
            words[wakes[count].Word] |= wakes[count].Readers & (open[wakes[count].Filter] | forced);
        }
    }

    /// <summary>The cell's value, or something that is not scalar. It notes what could change that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Choose(Cell* cell, ulong* values, ulong* filters, int index)
    {
        ulong test = Read(values, cell->A), then = Read(values, cell->B), otherwise = Read(values, cell->C);
        ulong mayBeOne = (test >> 32) & 1, mayBeZero = test & 1, others = ~(1UL << index);
        var differ = (then != otherwise ? 1UL : 0) | (test == 0 ? 1UL : 0);
        filters[Sensitivity.PassesThen] = (filters[Sensitivity.PassesThen] & others) | (mayBeOne << index);
        filters[Sensitivity.PassesElse] = (filters[Sensitivity.PassesElse] & others) | (mayBeZero << index);
        filters[Sensitivity.BranchesDiffer] = (filters[Sensitivity.BranchesDiffer] & others) | (differ << index);
        return (then & (0 - mayBeOne)) | (otherwise & (0 - mayBeZero)) | (test & ~Both);
    }

    private static void OpenAll(ulong* filters, int index)
    {
        for (var filter = 0; filter < Sensitivity.Group; filter++)
        {
            filters[filter] |= 1UL << index;
        }
    }

    /// <summary>The value of a cell that is no Choose, or something that is not scalar.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Evaluate(Cell* cell, ulong* values, DualRail* asserted, Formula* cut)
    {
        if (cell->Operation == Operation.And)
        {
            return And(Read(values, cell->A), Read(values, cell->B));
        }
        if (cell->Operation == Operation.Node && cell->B >= 0 && cut[cell->B].Code == 0)
        {
            ulong excitation = Read(values, cell->A), given = asserted[cell->B].Bits;
            return (excitation & given) | ((excitation | given) & ~Both);
        }
        if (cell->Operation != Operation.Select)
        {
            return ulong.MaxValue;
        }
        ulong test = Read(values, cell->A), then = Read(values, cell->B), otherwise = Read(values, cell->C);
        return Not(And(Not(And(test, then)), Not(And(Not(test), otherwise))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Read(ulong* values, int signal) => BitOperations.RotateLeft(values[signal >> 1], signal << 5);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Not(ulong value) => BitOperations.RotateLeft(value, 32);

    // The upper rail is a conjunction and the lower a disjunction. The bits of a symbolic operand show through.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong And(ulong a, ulong b) => (a & b) | ((a | b) & ~DualRail.HighBit);
}
