using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>Finds, for an unnamed gate, a node whose excitation it is part of.</summary>
internal sealed class GateOwners
{
    /// <summary>By gate, one more than the node's index.</summary>
    private readonly int[] owners;

    public GateOwners(Circuit circuit)
    {
        var gates = circuit.Gates;
        owners = new int[gates.Length];
        var pending = new Stack<int>();
        for (var node = 0; node < circuit.NodeCount; node++)
        {
            pending.Push(circuit.GateOf(new Node(node)));
            while (pending.TryPop(out var index))
            {
                owners[index] = node + 1;
                for (var operand = 0; operand < gates[index].Arity; operand++)
                {
                    var below = gates[index][operand].Gate;
                    if (owners[below] == 0 && gates[below].Operation != Operation.Node)
                    {
                        pending.Push(below);
                    }
                }
            }
        }
    }

    public Node NodeOf(int gate) => new(owners[gate] - 1);
}
