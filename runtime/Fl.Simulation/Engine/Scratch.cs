using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>What a simulator lends to each run: arrays as long as a circuit, and a clock.</summary>
internal sealed class Scratch
{
    private int[] byGate = [], byNode = [];

    /// <summary>The time that a run has reached, or -1 between runs. Another thread may read it, to show progress.</summary>
    public long Time { get; set; } = -1;

    /// <summary>The run that is under way, for the same purpose.</summary>
    public Run? Running { get; set; }

    /// <summary>What the last run was computing, if it was cancelled.</summary>
    public string? Interrupted { get; set; }

    /// <summary>How many steps all runs have taken on packed gates.</summary>
    public long PackedSteps { get; set; }

    public Spare<Cell> Cells { get; } = new();

    public Spare<int> GatesOfCells { get; } = new();

    public Spare<int> ReachedGates { get; } = new();

    public Spare<int> ReadersStart { get; } = new();

    public Spare<int> Readers { get; } = new();

    public Spare<DualRail> Values { get; } = new();

    /// <summary>All zero between runs.</summary>
    public int[] ByGate(Circuit circuit) => byGate.Length >= circuit.Gates.Length ? byGate : byGate = new int[circuit.Gates.Length];

    /// <summary>All zero between runs.</summary>
    public int[] ByNode(Circuit circuit) => byNode.Length >= circuit.NodeCount ? byNode : byNode = new int[circuit.NodeCount];
}

/// <summary>An array that one run leaves for the next, since fresh memory costs more than the work done in it.</summary>
internal sealed class Spare<T>
{
    private T[] kept = [];

    /// <summary>An array of at least this length, with any contents.</summary>
    public T[] Take(int length)
    {
        (var array, kept) = (kept, []);
        return array.Length >= length ? array : new T[length + (length / 8)];
    }

    /// <summary>Takes an array back and empties the variable, so that no two runs ever share one.</summary>
    public void Return(ref T[] array) => (kept, array) = (array.Length > kept.Length ? array : kept, []);
}
