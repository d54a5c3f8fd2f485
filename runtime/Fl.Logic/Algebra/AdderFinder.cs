using System.Runtime.Intrinsics;
using Fl.Logic.Formulas;
using Fl.Logic.Sat;
using Fl.Logic.Sweeping;

namespace Fl.Logic.Algebra;

/// <summary>
/// Defines each node over at most three others, so that the sum and the carry of a full adder share their leaves and
/// their products cancel. Where a half or full sum has no carry beside it, as in a parallel-prefix adder, simulation points to the node
/// that equals that carry and SAT proves it, which turns any such adder into a ripple one. Every definition is exact.
/// </summary>
internal sealed class AdderFinder
{
    private const int MostCandidates = 64, Nearby = 300, Conflicts = 5000, FirstWindow = 256, LastWindow = 1 << 16;

    private readonly GateNetwork network;
    private readonly Vector256<ulong>[] values;
    private readonly PairProver pairs;
    private readonly Wire[] outputs;
    private readonly Cut[][] cuts;
    private readonly bool[] isInAdder;

    /// <summary>By node. No carry depends on how a sum bit was made, so the proof of one looks no further.</summary>
    private readonly bool[] isSum;
    private readonly Dictionary<Leaves, List<int>> sums = [];

    public AdderFinder(GateNetwork network, Wire[] outputs, PairProver pairs)
    {
        (this.network, values, this.pairs) = (network, new Vector256<ulong>[network.Count], pairs);
        cuts = SmallCuts.Of(network, network.ConeOf(this.outputs = outputs));
        (isInAdder, isSum) = (new bool[cuts.Length], new bool[cuts.Length]);
        Definitions = Array.ConvertAll(cuts, PlainDefinition);
        for (var node = 1; node < cuts.Length; node++)
        {
            foreach (var cut in cuts[node])
            {
                if (cut.IsXor3 || (cut.IsXor2 && cut == Definitions[node]))
                {
                    (sums.GetValueOrDefault(cut.Leaves) ?? (sums[cut.Leaves] = [])).Add(node);
                }
            }
        }
    }

    /// <summary>By node. An input is defined as itself.</summary>
    public Cut[] Definitions { get; }

    /// <summary>Finds the full adders, with at most so many ticks spent in vain on carries that are not plain to see.</summary>
    /// <param name="isBelowTop">By node, whether a bit below the top reads it. The top column's carries are dropped, and not sought.</param>
    public void Find(bool[] isBelowTop, long ticksInVain)
    {
        for (var node = 1; node < cuts.Length; node++)
        {
            foreach (var cut in cuts[node])
            {
                if (cut.IsMajority && !isInAdder[node] && sums.ContainsKey(cut.Leaves))
                {
                    DefineAdder(node, cut);
                }
            }
        }
        SimulateWithFreeSums();
        var isLive = Live();
        var addends = AddendsByValues(isLive);
        var conjoined = Definitions.Where((definition, node) => isLive[node] && !definition.IsXor2).Select(definition => definition.Leaves).ToHashSet();
        var lacking = sums.Where(pair => !conjoined.Contains(pair.Key) && pair.Value.Exists(node => isLive[node])).ToList();
        for (var window = FirstWindow; window <= LastWindow; window *= 16)
        {
            foreach (var (leaves, nodes) in lacking)
            {
                if (ticksInVain > 0 && nodes.Exists(node => isBelowTop[node]) && !nodes.Exists(node => isInAdder[node]))
                {
                    var ticksBefore = pairs.Ticks;
                    ticksInVain -= FindCarry(leaves, addends, window) ? 0 : pairs.Ticks - ticksBefore;
                }
            }
        }
    }

    private static Cut PlainDefinition(Cut[] cuts) => Array.FindIndex(cuts, cut => cut.IsXor2 && cut.Leaves.Count == 2) is >= 0 and var xor
        ? cuts[xor]
        : cuts[Math.Min(1, cuts.Length - 1)];

    private static Vector256<ulong> Unsigned(Vector256<ulong> values) => (values[0] & 1) == 0 ? values : ~values;

    /// <summary>Rows of signed operands are so alike that true values would hardly tell one carry from the next.</summary>
    private void SimulateWithFreeSums()
    {
        var random = new RandomBits(1);
        for (var node = 1; node < values.Length; node++)
        {
            var gate = network[node];
            values[node] = gate.IsNone || isSum[node] ? random.NextVector() : Vector256.ConditionalSelect(Read(gate.Test), Read(gate.Then), Read(gate.Else));
        }

        Vector256<ulong> Read(uint code) => BitSimulation.Read(values, code);
    }

    private void DefineAdder(int carry, Cut majority)
    {
        (Definitions[carry], isInAdder[carry]) = (majority, true);
        foreach (var sum in sums[majority.Leaves].Where(sum => !isInAdder[sum]))
        {
            Definitions[sum] = Array.Find(cuts[sum], cut => cut.Leaves == majority.Leaves);
            isInAdder[sum] = isSum[sum] = true;
        }
    }

    /// <summary>By node, whether the outputs are defined through it, which the gates inside an adder are not.</summary>
    private bool[] Live()
    {
        var isLive = new bool[cuts.Length];
        Array.ForEach(outputs, output => isLive[output.Node] = true);
        for (var node = cuts.Length - 1; node > 0; node--)
        {
            var (first, second, third) = isLive[node] ? Definitions[node].Leaves : default;
            isLive[first] = isLive[second] = isLive[third] = true;
        }
        return isLive;
    }

    /// <summary>The gates that may be carries, since they are outputs or an exclusive or reads them. Those of plain adders are left as they are.</summary>
    private ILookup<Vector256<ulong>, int> AddendsByValues(bool[] isLive)
    {
        var isAdded = new bool[cuts.Length];
        Array.ForEach(outputs, output => isAdded[output.Node] = true);
        foreach (var definition in Definitions.Where((definition, node) => isLive[node] && (definition.IsXor2 || definition.IsXor3)))
        {
            var (first, second, third) = definition.Leaves;
            isAdded[first] = isAdded[second] = isAdded[third] = true;
        }
        var isPastAdder = new bool[cuts.Length];
        for (var node = 1; node < cuts.Length; node++)
        {
            var (first, second, third) = Definitions[node].Leaves;
            isPastAdder[node] = isInAdder[node] || isPastAdder[first] || isPastAdder[second] || isPastAdder[third];
        }
        var gates = Enumerable.Range(1, cuts.Length - 1).Where(node => isPastAdder[node] && !isInAdder[node]);
        var halfAdders = Definitions.Where(definition => definition.IsXor2).Select(definition => definition.Leaves).ToHashSet();
        return gates.Where(node => isAdded[node] && !halfAdders.Contains(Definitions[node].Leaves))
            .ToLookup(node => Unsigned(values[node]));
    }

    /// <summary>A carry that is seldom 1 looks like many others, but only the right ones read the column's bits through no other adder.</summary>
    private bool IsJustAbove(Leaves leaves, int node)
    {
        var reached = new List<int> { node };
        for (var next = 0; next < reached.Count && next < Nearby; next++)
        {
            var gate = network[reached[next]];
            if (leaves.With(reached[next]) == leaves)
            {
                return true;
            }
            foreach (var operand in (ReadOnlySpan<int>)[(int)(gate.Test >> 1), (int)(gate.Then >> 1), (int)(gate.Else >> 1)])
            {
                if (operand >= leaves.First && !isSum[reached[next]] && !reached.Contains(operand))
                {
                    reached.Add(operand);
                }
            }
        }
        return false;
    }

    /// <summary>Whether some leaves are defined through a node, which then cannot be defined by them.</summary>
    private bool Reads(Leaves leaves, int node)
    {
        var (seen, pending) = (new HashSet<int>(), new Stack<Leaves>([leaves]));
        while (pending.TryPop(out var next) && !seen.Contains(node))
        {
            for (var place = 0; place < next.Count; place++)
            {
                if (seen.Add(next[place]))
                {
                    pending.Push(Definitions[next[place]].Leaves);
                }
            }
        }
        return seen.Contains(node);
    }

    private bool FindCarry(Leaves leaves, ILookup<Vector256<ulong>, int> addends, int window)
    {
        for (var negated = -1; negated < 3; negated++)
        {
            var (a, b, c) = (Wire.Of(leaves.First, negated == 0), Wire.Of(leaves.Second, negated == 1), Wire.Of(leaves.Third, negated == 2));
            var (x, y, z) = (BitSimulation.Read(values, a.Code), BitSimulation.Read(values, b.Code), BitSimulation.Read(values, c.Code));
            var shown = (x & y) | (z & (x | y));
            var alike = addends[Unsigned(shown)].Where(node => !isInAdder[node] && leaves.With(node) != leaves);
            var near = alike.Skip(1).Any() ? alike.Where(node => IsJustAbove(leaves, node)) : alike;
            foreach (var node in near.Take(MostCandidates))
            {
                var carry = Wire.Of(node, values[node] != shown);
                if (pairs.DifferNearby(carry, network.Ite(network.Xor(a, b), c, a), window, Conflicts, isSum) == Answer.Unsatisfiable && !Reads(leaves, node))
                {
                    var (p, q, r) = (Column(Cut.FirstLeaf, a), Column(Cut.SecondLeaf, b), Column(Cut.ThirdLeaf, c));
                    DefineAdder(node, new Cut(leaves, (byte)Column((p & q) | (r & (p | q)), carry)));
                    return true;
                }
            }
        }
        return false;

        static int Column(int table, Wire wire) => wire.IsNegated ? ~table : table;
    }
}
