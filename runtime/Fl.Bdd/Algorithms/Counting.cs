using System.Numerics;
using Fl.Bdd.Storage;

namespace Fl.Bdd.Algorithms;

/// <summary>Counts satisfying assignments. Over all the variables, a node is true half as often as its two children together.</summary>
internal static class Counting
{
    /// <summary>Counts over a number of variables that includes all in the subgraph.</summary>
    public static BigInteger Assignments(Subgraph graph, Edge root, int variables) =>
        variables < 63 ? InWords(graph, graph.Renumber(root.Bits), 1UL << variables) : InFractions(graph, graph.Renumber(root.Bits), variables);

    private static ulong InWords(Subgraph graph, uint root, ulong all)
    {
        using var counts = new NativeArray<ulong>(graph.Count + 1);
        for (uint i = 1; i <= graph.Count; i++)
        {
            counts[i] = (Of(graph.Low(i)) + Of(graph.High(i))) >> 1;
        }
        return Of(root);

        ulong Of(uint edge) => (edge & 1) == 0 ? counts[edge >> 1] : all - counts[edge >> 1];
    }

    // A whole count for each node would take memory in the square of the variables. A node's share of all assignments,
    // as an odd number over a power of two, is mostly short, and is dropped once its last parent has read it.
    private static BigInteger InFractions(Subgraph graph, uint root, int variables)
    {
        var (numerators, powers, lastParents) = (new BigInteger[graph.Count + 1], new int[graph.Count + 1], new uint[graph.Count + 1]);
        for (uint i = 1; i <= graph.Count; i++)
        {
            lastParents[graph.Low(i) >> 1] = lastParents[graph.High(i) >> 1] = i;
        }
        for (uint i = 1; i <= graph.Count; i++)
        {
            uint low = graph.Low(i), high = graph.High(i);
            var power = Math.Max(powers[low >> 1], powers[high >> 1]);
            var sum = Over(low, power) + Over(high, power);
            var twos = (int)BigInteger.TrailingZeroCount(sum);
            (numerators[i], powers[i]) = (sum >> twos, power + 1 - twos);
            Release(low >> 1, i);
            Release(high >> 1, i);
        }
        return Over(root, variables);

        BigInteger Over(uint edge, int power) =>
            ((edge & 1) == 0 ? numerators[edge >> 1] : (BigInteger.One << powers[edge >> 1]) - numerators[edge >> 1]) << (power - powers[edge >> 1]);

        void Release(uint child, uint parent) => numerators[child] = lastParents[child] == parent ? default : numerators[child];
    }
}
