using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>A node that a run drives, cuts or looks at.</summary>
internal sealed class Port(int number, Node node)
{
    public int Number { get; } = number;

    public Node Node { get; } = node;

    /// <summary>Whether the antecedent or the weakening list names it, so that it is more than a wire.</summary>
    public bool IsForced { get; set; }

    /// <summary>Whether the transistors must not take it for a source while it is forced.</summary>
    public bool IsStored { get; set; }

    /// <summary>The time from which nobody looks at it; zero if nobody ever does.</summary>
    public long WatchedUntil { get; set; }

    /// <summary>Its value in the network, if it is watched.</summary>
    public Signal Signal { get; set; }

    /// <summary>The cells that read its antecedent, or 0: its own, and the one that says whether it is driven.</summary>
    public int Cell { get; set; }

    public int DrivenCell { get; set; }
}

/// <summary>The ports of a run being set up. It borrows a scratch array until it is disposed.</summary>
internal sealed class PortTable(int[] numberByNode) : IDisposable
{
    public List<Port> All { get; } = [];

    public Port? Find(Node node) => numberByNode[node.Index] == 0 ? null : All[numberByNode[node.Index] - 1];

    public Port Add(Node node, bool forces, long watchedUntil)
    {
        if (Find(node) is not { } port)
        {
            All.Add(port = new Port(All.Count, node));
            numberByNode[node.Index] = All.Count;
        }
        port.IsForced |= forces;
        port.WatchedUntil = Math.Max(port.WatchedUntil, watchedUntil);
        return port;
    }

    /// <summary>The port number of each entry.</summary>
    public int[] Add(Entry[] entries, bool forces, bool watches)
    {
        var numbers = new int[entries.Length];
        for (var i = 0; i < entries.Length; i++)
        {
            numbers[i] = Add(entries[i].Node, forces, watches ? entries[i].To : 0).Number;
        }
        return numbers;
    }

    public void Dispose()
    {
        foreach (var port in All)
        {
            numberByNode[port.Node.Index] = 0;
        }
    }
}
