using System.Runtime.InteropServices;

namespace Fl.Circuits;

/// <summary>A node as a component sees it. Whatever only gates it, or feeds it from outside, has the role of an input.</summary>
/// <param name="IsInferred">Whether its size comes from its capacitance. A stated size always decides.</param>
/// <param name="Threatens">A bit for each size that it may outweigh, together with all the nodes of less capacitance.</param>
internal readonly record struct Terminal(short Size, Role Role, Part Part, bool IsInferred = false, byte Threatens = 0);

/// <summary>
/// One channel-connected component at a time, renumbered so that copies of a structure look alike:
/// ground is 0, power 1, then come its storage nodes, then the nodes outside it that it reads.
/// </summary>
internal sealed class Component(ChannelGraph channels, Role[] roles, Part[] parts)
{
    public const int Ground = 0, Power = 1, FirstStored = 2;

    private readonly int[] numbers = new int[roles.Length];
    private readonly bool[] taken = new bool[roles.Length];

    public List<Node> Nodes { get; } = [];

    public List<Terminal> Terminals { get; } = [];

    public List<Transistor> Transistors { get; } = [];

    /// <summary>The number after the last storage node.</summary>
    public int EndOfStored { get; private set; }

    /// <summary>Moves to the component of a storage node, unless it has been visited.</summary>
    public bool MoveTo(Node start)
    {
        if (taken[start.Index])
        {
            return false;
        }
        Nodes.ForEach(node => numbers[node.Index] = 0);
        Nodes.Clear();
        Terminals.Clear();
        Transistors.Clear();
        Nodes.AddRange(start, start);
        Terminals.AddRange(new Terminal(0, Role.Ground, Part.None), new Terminal(0, Role.Power, Part.None));
        Number(start, isStored: true);
        for (var next = FirstStored; next < Nodes.Count; next++)
        {
            foreach (var index in channels.At(Nodes[next]))
            {
                var far = channels.Transistors[index].Across(Nodes[next]);
                if (roles[far.Index] > Role.Port || Number(far, isStored: true).Index > next)
                {
                    Transistors.Add(channels.Transistors[index]);
                }
            }
        }
        EndOfStored = Nodes.Count;
        foreach (ref var transistor in CollectionsMarshal.AsSpan(Transistors))
        {
            var gate = transistor.IsSwitched ? Number(transistor.Gate) : new Node(Power);
            transistor = transistor with { Gate = gate, Source = Number(transistor.Source), Drain = Number(transistor.Drain) };
        }
        return true;
    }

    /// <summary>The number of a node that is no supply, or -1 if the component does not know it.</summary>
    public int NumberOf(Node node) => numbers[node.Index] > 0 ? numbers[node.Index] : -1;

    /// <summary>Bytes that are equal for two components exactly when one analysis serves both.</summary>
    public byte[] Signature() =>
    [
        .. BitConverter.GetBytes(Terminals.Count),
        .. BitConverter.GetBytes(Transistors.Count),
        .. MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(Terminals)),
        .. MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(Transistors)),
    ];

    private Node Number(Node node, bool isStored = false)
    {
        if (roles[node.Index] >= Role.Power)
        {
            return new Node(roles[node.Index] == Role.Power ? Power : Ground);
        }
        if (numbers[node.Index] == 0)
        {
            numbers[node.Index] = Nodes.Count;
            Nodes.Add(node);
            Terminals.Add(isStored ? new Terminal(0, roles[node.Index], parts[node.Index]) : new Terminal(0, Role.Input, Part.None));
            taken[node.Index] |= isStored;
        }
        return new Node(numbers[node.Index]);
    }
}
