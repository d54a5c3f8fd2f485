namespace Fl.Circuits;

/// <summary>Which nodes read which, through the unnamed gates between them.</summary>
internal sealed class Connectivity
{
    private readonly Circuit circuit;

    // The readers of gate g are readers[starts[g]..starts[g + 1]].
    private readonly int[] starts;
    private readonly int[] readers;

    public Connectivity(Circuit circuit)
    {
        this.circuit = circuit;
        var gates = circuit.Gates;
        starts = new int[gates.Length + 1];
        foreach (var gate in gates)
        {
            for (var operand = 0; operand < gate.Arity; operand++)
            {
                starts[gate[operand].Gate]++;
            }
        }
        for (var index = 1; index < starts.Length; index++)
        {
            starts[index] += starts[index - 1];
        }
        readers = new int[starts[^1]];
        for (var index = 0; index < gates.Length; index++)
        {
            for (var operand = 0; operand < gates[index].Arity; operand++)
            {
                readers[--starts[gates[index][operand].Gate]] = index;
            }
        }
    }

    public static Node[] Fanin(Circuit circuit, Node node) => NearestNodes(circuit, circuit.GateOf(node), (index, pending) =>
    {
        var gate = circuit.Gates[index];
        for (var operand = 0; operand < gate.Arity; operand++)
        {
            pending.Push(gate[operand].Gate);
        }
    });

    public Node[] Fanout(Node node) => NearestNodes(circuit, circuit.GateOf(node), (index, pending) =>
    {
        for (var at = starts[index]; at < starts[index + 1]; at++)
        {
            pending.Push(readers[at]);
        }
    });

    private static Node[] NearestNodes(Circuit circuit, int start, Action<int, Stack<int>> pushNeighbours)
    {
        var (pending, seen, found) = (new Stack<int>(), new HashSet<int>(), new List<int>());
        pushNeighbours(start, pending);
        while (pending.TryPop(out var index))
        {
            if (!seen.Add(index))
            {
                continue;
            }
            if (circuit.Gates[index].Operation == Operation.Node)
            {
                found.Add(circuit.Gates[index].Node.Index);
            }
            else
            {
                pushNeighbours(index, pending);
            }
        }
        found.Sort();
        return [.. found.Select(index => new Node(index))];
    }
}
