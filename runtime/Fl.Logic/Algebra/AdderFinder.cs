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
    private const int MostCandidates = 4, Conflicts = 5000, FirstWindow = 256, LastWindow = 1 << 16;

    private readonly GateNetwork network;
    private readonly Vector256<ulong>[] values;
    private readonly PairProver pairs;
    private readonly Cut[][] cuts;
    private readonly bool[] isInAdder;

    /// <summary>By node. No carry depends on how a sum bit was made, so the proof of one looks no further.</summary>
    private readonly bool[] isSum;
    private readonly Dictionary<Leaves, List<int>> sums = [];

    /// <param name="values">By node, its values under random assignments.</param>
    public AdderFinder(GateNetwork network, bool[] isNeeded, Vector256<ulong>[] values, PairProver pairs)
    {
        (this.network, this.values, this.pairs) = (network, values, pairs);
        cuts = SmallCuts.Of(network, isNeeded);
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
    /// <param name="isBelowTop">By node, whether a bit below the top reads it. The top column's carries are dropped, so a node that equals one is not it.</param>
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
        var addends = AddendsByValues();
        for (var window = FirstWindow; window <= LastWindow; window *= 16)
        {
            foreach (var (leaves, nodes) in sums)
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

    private void DefineAdder(int carry, Cut majority)
    {
        (Definitions[carry], isInAdder[carry]) = (majority, true);
        foreach (var sum in sums[majority.Leaves].Where(sum => !isInAdder[sum]))
        {
            Definitions[sum] = Array.Find(cuts[sum], cut => cut.Leaves == majority.Leaves);
            isInAdder[sum] = isSum[sum] = true;
        }
    }

    /// <summary>The gates that may be carries, since an exclusive or reads them or nothing does, the latest first. Those of half adders are left as they are.</summary>
    private ILookup<Vector256<ulong>, int> AddendsByValues()
    {
        var (isAdded, isRead) = (new bool[cuts.Length], new bool[cuts.Length]);
        foreach (var definition in Definitions.Where(definition => definition.Leaves.Count > 1))
        {
            for (var place = 0; place < definition.Leaves.Count; place++)
            {
                isRead[definition.Leaves[place]] = true;
                isAdded[definition.Leaves[place]] |= definition.IsXor2 || definition.IsXor3;
            }
        }
        var gates = Enumerable.Range(1, cuts.Length - 1).Reverse().Where(node => cuts[node].Length > 1 && !isInAdder[node]);
        var halfAdders = Definitions.Where(definition => definition.IsXor2).Select(definition => definition.Leaves).ToHashSet();
        return gates.Where(node => (isAdded[node] || !isRead[node]) && !halfAdders.Contains(Definitions[node].Leaves))
            .ToLookup(node => Unsigned(values[node]));
    }

    private bool FindCarry(Leaves leaves, ILookup<Vector256<ulong>, int> addends, int window)
    {
        for (var negated = -1; negated < 3; negated++)
        {
            var (a, b, c) = (Wire.Of(leaves.First, negated == 0), Wire.Of(leaves.Second, negated == 1), Wire.Of(leaves.Third, negated == 2));
            var (x, y, z) = (BitSimulation.Read(values, a.Code), BitSimulation.Read(values, b.Code), BitSimulation.Read(values, c.Code));
            var shown = (x & y) | (z & (x | y));
            foreach (var node in addends[Unsigned(shown)].Where(node => !isInAdder[node] && leaves.With(node) != leaves).Take(MostCandidates))
            {
                var carry = Wire.Of(node, values[node] != shown);
                if (pairs.DifferNearby(carry, network.Ite(network.Xor(a, b), c, a), window, Conflicts, isSum) == Answer.Unsatisfiable)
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
