using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fl.Simulation.Engine;

/// <summary>Every change of every cell in a scalar run. An epoch is a step with the idle time after it.</summary>
internal sealed class History(int cellCount)
{
    /// <summary>Bounds the memory, at eight bytes a change.</summary>
    private const int MostChanges = 40_000_000;

    private const int PieceLength = 1 << 15;

    private readonly List<long> epochTimes = [];
    private readonly List<int> epochStarts = [];

    /// <summary>While recording: a cell above two bits of value, in time order.</summary>
    private readonly List<int[]> pieces = [];
    private readonly int[] cellStarts = new int[cellCount + 2];
    private int[] piece = [];
    private int count;

    /// <summary>After <see cref="Index"/>: an epoch above the value, cell by cell.</summary>
    private int[] changes = [];

    /// <summary>Whether the run was too long to keep.</summary>
    public bool Overflowed { get; private set; }

    public void BeginStep(long time)
    {
        Overflowed |= epochTimes.Count == MostChanges;
        if (!Overflowed)
        {
            epochTimes.Add(time);
            epochStarts.Add(count);
        }
    }

    /// <summary>Records the cells of a set of bits that starts at some cell.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Record(int first, ulong cells, DualRail[] values)
    {
        for (; cells != 0; cells &= cells - 1)
        {
            var cell = first + BitOperations.TrailingZeroCount(cells);
            Record(cell, values[cell].Scalar);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(int cell, LogicValue value)
    {
        if (count % PieceLength == 0)
        {
            if (Overflowed |= count >= MostChanges)
            {
                return;
            }
            pieces.Add(piece = new int[PieceLength]);
        }
        piece[count++ % PieceLength] = (cell << 2) | (int)value;
        cellStarts[cell + 2]++;
    }

    /// <summary>Ends the recording and prepares for look-ups.</summary>
    public void Index()
    {
        for (var i = 1; i < cellStarts.Length; i++)
        {
            cellStarts[i] += cellStarts[i - 1];
        }
        changes = new int[count];
        for (int epoch = 0, i = 0; epoch < epochStarts.Count; epoch++)
        {
            for (var end = epoch + 1 < epochStarts.Count ? epochStarts[epoch + 1] : count; i < end; i++)
            {
                piece = i % PieceLength == 0 ? pieces[i / PieceLength] : piece;
                var change = piece[i % PieceLength];
                changes[cellStarts[(change >> 2) + 1]++] = (epoch << 2) | (change & 3);
            }
        }
        pieces.Clear();
    }

    public int EpochAt(long time) => epochTimes.BinarySearch(time) is var found && found >= 0 ? found : ~found - 1;

    public long StartOf(int epoch) => epochTimes[epoch];

    public LogicValue ValueAt(int cell, int epoch)
    {
        var (low, high) = (cellStarts[cell], cellStarts[cell + 1]);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = changes[middle] >> 2 <= epoch ? (middle + 1, high) : (low, middle);
        }
        return low == cellStarts[cell] ? LogicValue.X : (LogicValue)(changes[low - 1] & 3);
    }
}
