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
    public static int UntilOther(Agenda agenda, Cell[] allCells, DualRail[] allValues, DualRail[] antecedent, Formula[] cuts, History? history, int start, int end)
    {
        fixed (ulong* words = agenda.Words)
        fixed (int* starts = agenda.ReadersStart, readers = agenda.Readers)
        fixed (Cell* cells = allCells)
        fixed (DualRail* rails = allValues, asserted = antecedent)
        fixed (Formula* cut = cuts)
        {
            var values = (ulong*)rails;
            for (nint word = start >> 6; word << 6 < end; word++)
            {
                var inRange = word == end >> 6 ? (1UL << end) - 1 : ulong.MaxValue;
                for (ulong bits; (bits = words[word] & inRange) != 0;)
                {
                    ulong changed = 0;
                    for (words[word] ^= bits; bits != 0; bits &= bits - 1)
                    {
                        var index = (word << 6) + BitOperations.TrailingZeroCount(bits);
                        var value = Evaluate(cells + index, values, asserted, cut);
                        if ((value & ~Both) != 0)
                        {
                            break;
                        }
                        changed |= (values[index] != value ? 1UL : 0) << (int)index;
                        values[index] = value;
                    }
                    history?.Record((int)(word << 6), changed, allValues);
                    for (; changed != 0; changed &= changed - 1)
                    {
                        var index = (word << 6) + BitOperations.TrailingZeroCount(changed);
                        var first = readers + starts[index];
                        var count = starts[index + 1] - starts[index];
                        words[first[0] >> 6] |= (count > 0 ? 1UL : 0) << first[0];
                        words[first[1] >> 6] |= (count > 1 ? 1UL : 0) << first[1];
                        while (--count >= Agenda.Padding)
                        {
                            words[first[count] >> 6] |= 1UL << first[count];
                        }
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

    /// <summary>The cell's value, or something that is not scalar.</summary>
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
        if (cell->Operation is not (Operation.Select or Operation.Choose))
        {
            return ulong.MaxValue;
        }
        ulong test = Read(values, cell->A), then = Read(values, cell->B), otherwise = Read(values, cell->C);
        return cell->Operation == Operation.Select
            ? Not(And(Not(And(test, then)), Not(And(Not(test), otherwise))))
            : (then & (0 - ((test >> 32) & 1))) | (otherwise & (0 - (test & 1))) | (test & ~Both);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Read(ulong* values, int signal) => BitOperations.RotateLeft(values[signal >> 1], signal << 5);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Not(ulong value) => BitOperations.RotateLeft(value, 32);

    // The upper rail is a conjunction and the lower a disjunction. The bits of a symbolic operand show through.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong And(ulong a, ulong b) => (a & b) | ((a | b) & ~DualRail.HighBit);
}
