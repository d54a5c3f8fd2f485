using System.Text;

namespace Fl.Circuits;

/// <summary>Nodes, names and gates while a circuit is being put together.</summary>
internal sealed class CircuitBuilder(int expectedNodes = 8)
{
    private int[] nodeGates = new int[expectedNodes];

    public GateGraph Graph { get; } = new(expectedNodes * 3);

    public NameTable Names { get; } = new(expectedNodes);

    public int NodeCount { get; private set; }

    public List<string> Inputs { get; } = [];

    public List<string> Outputs { get; } = [];

    public List<InitialValue> InitialValues { get; } = [];

    public List<NodeDelay> Delays { get; } = [];

    public List<Register> Registers { get; } = [];

    public SourceLines Sources { get; } = new();

    /// <summary>The node of a name. A new node's excitation is X.</summary>
    public Node Node(ReadOnlySpan<byte> name)
    {
        var node = new Node(Names.GetOrAdd(name, NodeCount));
        if (node.Index == NodeCount)
        {
            if (NodeCount == nodeGates.Length)
            {
                Array.Resize(ref nodeGates, NodeCount * 2 + 8);
            }
            nodeGates[NodeCount++] = Graph.Add(Gate.ForNode(node, Signal.X)).Gate;
        }
        return node;
    }

    public Node Node(string name) => Node(Encoding.UTF8.GetBytes(name));

    public Signal ValueOf(Node node) => Signal.Of(nodeGates[node.Index]);

    public Signal ExcitationOf(Node node) => Graph[nodeGates[node.Index]].A;

    public void Excite(Node node, Signal excitation) => Graph[nodeGates[node.Index]] = Gate.ForNode(node, excitation);

    /// <summary>The finished circuit, which takes over the builder's arrays.</summary>
    public Circuit Build(string name, bool usesTop = false) => new(new CircuitParts(name, Graph.Storage, nodeGates[..NodeCount], Names)
    {
        Inputs = [.. Inputs],
        Outputs = [.. Outputs],
        InitialValues = InitialValues.Count == 0 ? [] : [.. InitialValues],
        Delays = Delays.Count == 0 ? [] : [.. Delays],
        Registers = Registers.Count == 0 ? [] : [.. Registers],
        UsesTop = usesTop,
        Sources = Sources,
    });
}
