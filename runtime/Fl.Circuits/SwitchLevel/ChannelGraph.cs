namespace Fl.Circuits;

/// <summary>The transistors whose channels end on each node.</summary>
internal sealed class ChannelGraph
{
    private readonly int[] starts, incident;

    public ChannelGraph(Transistor[] transistors, int nodeCount)
    {
        Transistors = transistors;
        starts = new int[nodeCount + 1];
        foreach (var transistor in transistors)
        {
            if (transistor.Source != transistor.Drain)
            {
                starts[transistor.Source.Index]++;
                starts[transistor.Drain.Index]++;
            }
        }
        for (var index = 1; index < starts.Length; index++)
        {
            starts[index] += starts[index - 1];
        }
        incident = new int[starts[^1]];
        for (var index = transistors.Length - 1; index >= 0; index--)
        {
            if (transistors[index].Source != transistors[index].Drain)
            {
                incident[--starts[transistors[index].Source.Index]] = index;
                incident[--starts[transistors[index].Drain.Index]] = index;
            }
        }
    }

    public Transistor[] Transistors { get; }

    /// <summary>Indexes of transistors, in the netlist's order.</summary>
    public ReadOnlySpan<int> At(Node node) => incident.AsSpan(starts[node.Index], starts[node.Index + 1] - starts[node.Index]);
}
