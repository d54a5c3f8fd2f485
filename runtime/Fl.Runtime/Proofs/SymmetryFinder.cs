using Fl.Circuits;

namespace Fl.Runtime.Proofs;

/// <summary>
/// Guesses which inner nodes swap when some ports do. It colours each node by what lies behind it, once as the circuit
/// stands and once with the ports swapped, and pairs equal colours. It is not trusted, and where there is no symmetry it
/// still pairs what it can, so that the kernel's refusal names the gate that breaks it.
/// </summary>
internal sealed class SymmetryFinder
{
    /// <summary>What lies further behind a node than this is told apart by walking back from the outputs.</summary>
    private const int MostRounds = 32;

    private const int Unpaired = -1;

    private readonly Circuit circuit;
    private readonly int[] partner;
    private readonly ulong[] before, after;
    private readonly Queue<int> pending = [];

    private SymmetryFinder(Circuit circuit, IReadOnlyDictionary<Node, Node> swaps)
    {
        this.circuit = circuit;
        (partner, before, after) = (new int[circuit.NodeCount], new ulong[circuit.NodeCount], new ulong[circuit.NodeCount]);
        Array.Fill(partner, Unpaired);
        // A transistor port is listed among the inputs, but the circuit drives it too, so its partner can be found.
        foreach (var port in swaps.Keys.Concat(circuit.Inputs.Select(circuit.Find).Where(input => circuit.ExcitationOf(input).Gate == Signal.X.Gate)))
        {
            var other = swaps.GetValueOrDefault(port, port);
            before[port.Index] = after[other.Index] = Mix((ulong)port.Index + 1);
            Pair(port.Index, other.Index);
        }
    }

    /// <summary>The given swaps and those that follow from them, in both directions.</summary>
    public static Dictionary<Node, Node> Complete(Circuit circuit, IReadOnlyDictionary<Node, Node> swaps)
    {
        var finder = new SymmetryFinder(circuit, swaps);
        finder.Colour();
        finder.WalkBack();
        finder.PairTheRest();
        var moved = Enumerable.Range(0, circuit.NodeCount).Where(node => finder.partner[node] != node);
        return moved.ToDictionary(node => new Node(node), node => new Node(finder.partner[node]));
    }

    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 31) ^ 0x2545F4914F6CDD1D) * 0x9E3779B97F4A7C15;
        return (x ^ (x >> 29)) * 0xBF58476D1CE4E5B9;
    }

    private void Colour()
    {
        var sums = new ulong[circuit.Gates.Length];
        for (int round = 0, known = 0; round < MostRounds; round++)
        {
            Refine(before, sums);
            Refine(after, sums);
            var distinct = new HashSet<ulong>(before).Count;
            if (distinct == known)
            {
                return;
            }
            known = distinct;
        }
    }

    /// <summary>An And's colour is the sum of its operands', so that their order and grouping do not count.</summary>
    private void Refine(ulong[] colours, ulong[] sums)
    {
        var gates = circuit.Gates;
        for (var node = 0; node < colours.Length; node++)
        {
            sums[circuit.GateOf(new Node(node))] = Mix(colours[node]);
        }
        for (var index = 0; index < gates.Length; index++)
        {
            var gate = gates[index];
            sums[index] = gate.Operation switch
            {
                Operation.Node => sums[index],
                Operation.And => Of(gate.A) + Of(gate.B),
                Operation.Select => Mix(Mix(Of(gate.A) + Of(gate.B)) + Mix(Of(!gate.A) + Of(gate.C))),
                _ when gate.Arity == 0 || (gate.A.Gate >= index && gates[gate.A.Gate].Operation != Operation.Node) => Mix((ulong)gate.Operation),
                _ => Mix(Mix(Mix((ulong)gate.Operation + Of(gate.A)) + (gate.Arity > 1 ? Of(gate.B) : 0)) + (gate.Arity > 2 ? Of(gate.C) : 0)),
            };
        }
        for (var node = 0; node < colours.Length; node++)
        {
            colours[node] = Mix(colours[node]) + Of(circuit.ExcitationOf(new Node(node)));
        }

        ulong Of(Signal signal) => signal.IsNegated ? Mix(sums[signal.Gate]) : sums[signal.Gate];
    }

    private void WalkBack()
    {
        while (pending.TryDequeue(out var node))
        {
            var (left, right) = (UnpairedFanin(node), UnpairedFanin(partner[node]));
            PairByColour(left, right);
            // What is left has no match. Nodes that both sides read stay, and the others pair up in order.
            foreach (var shared in left.Intersect(right))
            {
                Pair(shared, shared);
            }
            foreach (var (one, other) in left.FindAll(IsUnpaired).Zip(right.FindAll(IsUnpaired)))
            {
                Pair(one, other);
            }
        }
    }

    private void PairTheRest()
    {
        var all = Enumerable.Range(0, partner.Length).ToList();
        PairByColour(all, all);
        all.ForEach(node => Pair(node, node));
    }

    private void PairByColour(List<int> left, List<int> right)
    {
        foreach (var shared in left.Intersect(right).Where(node => before[node] == after[node]))
        {
            Pair(shared, shared);
        }
        var candidates = right.Where(IsUnpaired).GroupBy(node => after[node]).ToDictionary(nodes => nodes.Key, nodes => new Queue<int>(nodes));
        foreach (var node in left)
        {
            while (IsUnpaired(node) && candidates.TryGetValue(before[node], out var alike) && alike.TryDequeue(out var other))
            {
                Pair(node, other);
            }
        }
    }

    private List<int> UnpairedFanin(int node) => [.. circuit.Fanin(new Node(node)).Select(read => read.Index).Where(IsUnpaired)];

    private bool IsUnpaired(int node) => partner[node] == Unpaired;

    private void Pair(int one, int other)
    {
        if (IsUnpaired(one) && IsUnpaired(other))
        {
            (partner[one], partner[other]) = (other, one);
            pending.Enqueue(one);
        }
    }
}
