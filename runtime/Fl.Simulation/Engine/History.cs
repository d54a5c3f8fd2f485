namespace Fl.Simulation.Engine;

/// <summary>Every change of every cell in a scalar run. An epoch is a step with the idle time after it.</summary>
internal sealed class History
{
    /// <summary>Bounds the memory, at eight bytes a change.</summary>
    private const int MostChanges = 40_000_000;

    private readonly List<long> epochTimes = [];
    private readonly List<int> epochStarts = [];

    /// <summary>A cell above two bits of value, in time order; after <see cref="Index"/>, an epoch above the value, cell by cell.</summary>
    private int[] changes = new int[256];
    private int count;
    private int[] cellStarts = [];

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

    public void Record(int cell, LogicValue value)
    {
        if (count == changes.Length)
        {
            if (count >= MostChanges)
            {
                Overflowed = true;
                return;
            }
            Array.Resize(ref changes, Math.Min(count * 2, MostChanges));
        }
        changes[count++] = (cell << 2) | (int)value;
    }

    /// <summary>Ends the recording and prepares for look-ups.</summary>
    public void Index(int cells)
    {
        cellStarts = new int[cells + 2];
        for (var i = 0; i < count; i++)
        {
            cellStarts[(changes[i] >> 2) + 2]++;
        }
        for (var i = 1; i < cellStarts.Length; i++)
        {
            cellStarts[i] += cellStarts[i - 1];
        }
        var byCell = new int[count];
        for (int i = 0, epoch = 0; i < count; i++)
        {
            while (epoch + 1 < epochStarts.Count && epochStarts[epoch + 1] <= i)
            {
                epoch++;
            }
            byCell[cellStarts[(changes[i] >> 2) + 1]++] = (epoch << 2) | (changes[i] & 3);
        }
        changes = byCell;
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
