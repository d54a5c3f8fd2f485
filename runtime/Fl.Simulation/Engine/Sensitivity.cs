using System.Runtime.CompilerServices;
using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>Some readers of a cell that share a word of the agenda, and the word of <see cref="Sensitivity.Open"/> that filters them.</summary>
internal readonly record struct Wake(ulong Readers, int Word, int Filter);

/// <summary>
/// Wakes only the readers that a scalar change can affect, many at a time. A multiplexer sleeps through a change of the
/// branch that it does not pass. A flip-flop sleeps through its clock while it would load what it holds. Invariant: each
/// filter rests on operands that wake the cell unfiltered, so it is up to date whenever the cell is not on the agenda.
/// </summary>
internal sealed class Sensitivity
{
    /// <summary>The places in each group of <see cref="Open"/>, of which there is one for each word of the agenda.</summary>
    public const int Always = 0, PassesThen = 1, PassesElse = 2, BranchesDiffer = 3, Group = 4;

    public Sensitivity(Cone cone, Agenda agenda)
    {
        Open = new ulong[Group * agenda.Words.Length];
        Array.Fill(Open, ulong.MaxValue);
        Starts = new int[cone.Count + 1];
        var wakes = new List<Wake>();
        for (var cell = 0; cell < cone.Count; cell++)
        {
            foreach (var reader in agenda.ReadersOf(cell))
            {
                var filter = (Group * (reader >> 6)) + (reader < cone.Count ? FilterOf(cone.Cells, reader, cell) : Always);
                Add(wakes, Starts[cell], new Wake(1UL << reader, reader >> 6, filter));
            }
            Starts[cell + 1] = wakes.Count;
        }
        Wakes = [.. wakes, default];
    }

    /// <summary>A bit for each cell, set unless its last evaluation was scalar and showed that filter closed.</summary>
    public ulong[] Open { get; }

    /// <summary>By cell, where its part of <see cref="Wakes"/> starts.</summary>
    public int[] Starts { get; }

    /// <summary>It ends with one that wakes nothing, so that any cell's first may be read.</summary>
    public Wake[] Wakes { get; }

    /// <summary>Wakes the readers of a cell that has become 0, 1 or X.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WakeReaders(int cell, ulong[] agenda)
    {
        foreach (ref var wake in Wakes.AsSpan(Starts[cell], Starts[cell + 1] - Starts[cell]))
        {
            agenda[wake.Word] |= wake.Readers & Open[wake.Filter];
        }
    }

    /// <summary>Readers come in rising order, so only the last few can share a word with a new one.</summary>
    private static void Add(List<Wake> wakes, int first, Wake added)
    {
        for (var at = wakes.Count - 1; at >= first && wakes[at].Word == added.Word; at--)
        {
            if (wakes[at].Filter == added.Filter)
            {
                wakes[at] = wakes[at] with { Readers = wakes[at].Readers | added.Readers };
                return;
            }
        }
        wakes.Add(added);
    }

    private static int FilterOf(Cell[] cells, int reader, int operand)
    {
        var cell = cells[reader];
        var (isTest, isThen, isElse) = (cell.A >> 1 == operand, cell.B >> 1 == operand, cell.C >> 1 == operand);
        return cell.Operation != Operation.Choose ? Always
            : IsClockEdge(cells, cells[cell.A >> 1]) ? (isThen || isElse ? Always : BranchesDiffer)
            : isTest || (isThen && isElse) ? Always
            : isThen ? PassesThen : PassesElse;
    }

    private static bool IsClockEdge(Cell[] cells, Cell test)
    {
        return test.Operation == Operation.And && (Delays(test.A, test.B) || Delays(test.B, test.A));

        bool Delays(int earlier, int now) => cells[earlier >> 1] is { Operation: Operation.Previous } delay && delay.A >> 1 == now >> 1;
    }
}
