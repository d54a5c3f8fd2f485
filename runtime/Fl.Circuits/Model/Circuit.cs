using System.Runtime.InteropServices;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>The value that a netlist gives a node at the start. It holds only where a specification asserts it.</summary>
public readonly record struct InitialValue(Node Node, bool Value);

/// <summary>Named nodes, each with an excitation over one expression graph. It never changes, and threads may share it.</summary>
public sealed class Circuit
{
    private NameIndex? nameIndex;
    private Connectivity? connectivity;
    private object? sensesDrive;

    internal Circuit(CircuitParts parts) => Parts = parts;

    /// <summary>The name of the top model, entity or module.</summary>
    public string Name => Parts.Name;

    public int NodeCount => Parts.NodeGates.Length;

    /// <summary>The input ports in the order declared, then the nets that are read and never driven.</summary>
    public IReadOnlyList<string> Inputs => Parts.Inputs;

    /// <summary>The output ports in the order declared.</summary>
    public IReadOnlyList<string> Outputs => Parts.Outputs;

    public IReadOnlyList<InitialValue> InitialValues => Parts.InitialValues;

    /// <summary>Every name, aliases too.</summary>
    public IEnumerable<string> AllNames
    {
        get
        {
            for (var number = 0; number < Parts.Names.Count; number++)
            {
                yield return Parts.Names.StringAt(number);
            }
        }
    }

    internal CircuitParts Parts { get; }

    internal ReadOnlySpan<Gate> Gates => Parts.Gates.Span;

    /// <summary>Whether the circuit can make top by itself, so that a node which no antecedent names may be overconstrained.</summary>
    internal bool UsesTop => Parts.UsesTop;

    /// <summary>Whether it came from transistors, so that STEP-LIMIT applies and the laws of gates do not.</summary>
    internal bool IsSwitchLevel => Parts.Network is not null;

    /// <summary>Whether some gate asks if the antecedent drives a node.</summary>
    internal bool SensesDrive => (bool)(sensesDrive ??= MemoryMarshal.ToEnumerable(Parts.Gates).Any(gate => gate.Operation == Operation.Driven));

    public bool TryFind(string name, out Node node)
    {
        node = new Node(Parts.Names.Find(name));
        return node.Index >= 0;
    }

    /// <summary>The node of a name. An unknown name is an error that suggests the nearest ones.</summary>
    public Node Find(string name) => TryFind(name, out var node)
        ? node
        : throw DiagnosticException.Error($"the circuit has no node \"{name}\"", hint: BusNames.HintFor(this, name));

    /// <summary>A node's first name, which is the one highest in the hierarchy.</summary>
    public string NameOf(Node node) => Parts.Names.StringAt(Names.First[node.Index]);

    /// <summary>A node's first name, then its aliases.</summary>
    public IReadOnlyList<string> NamesOf(Node node)
    {
        var names = new List<string>();
        for (var number = Names.First[node.Index]; number >= 0; number = Names.Next[number])
        {
            names.Add(Parts.Names.StringAt(number));
        }
        return names;
    }

    /// <summary>The nodes that a node's excitation reads, now or earlier.</summary>
    public IReadOnlyList<Node> Fanin(Node node) => Connectivity.Fanin(this, node);

    /// <summary>The nodes whose excitation reads a node.</summary>
    public IReadOnlyList<Node> Fanout(Node node) => (connectivity ??= new Connectivity(this)).Fanout(node);

    /// <summary>The ports and every node's excitation, as text.</summary>
    public string Dump() => CircuitDump.Write(this, new StringBuilder()).ToString();

    /// <summary>The index of a node's Node gate.</summary>
    internal int GateOf(Node node) => Parts.NodeGates[node.Index];

    /// <summary>The line that drives a node, or else declares it, if that is known.</summary>
    internal SourceLine? SourceOf(Node node) => Parts.Sources[node];

    internal Signal ExcitationOf(Node node) => Gates[GateOf(node)].A;

    private NameIndex Names => nameIndex ??= new NameIndex(Parts.Names, NodeCount);

    private sealed class NameIndex
    {
        public NameIndex(NameTable names, int nodeCount)
        {
            First = new int[nodeCount];
            Next = new int[names.Count];
            Array.Fill(First, -1);
            for (var number = names.Count - 1; number >= 0; number--)
            {
                Next[number] = First[names.Values[number]];
                First[names.Values[number]] = number;
            }
        }

        public int[] First { get; }

        public int[] Next { get; }
    }
}

/// <summary>The arrays of a circuit. Every node has a name, and the value of a name is its node's index.</summary>
internal sealed record CircuitParts(string Name, ReadOnlyMemory<Gate> Gates, int[] NodeGates, NameTable Names)
{
    public string[] Inputs { get; init; } = [];

    public string[] Outputs { get; init; } = [];

    public InitialValue[] InitialValues { get; init; } = [];

    /// <summary>Stated delays. The gates ignore them until a delay model is applied.</summary>
    public NodeDelay[] Delays { get; init; } = [];

    public Register[] Registers { get; init; } = [];

    public bool UsesTop { get; init; }

    public SourceLines Sources { get; init; } = new();

    /// <summary>The transistors that the gates were compiled from, if any.</summary>
    public SwitchNetwork? Network { get; init; }
}
