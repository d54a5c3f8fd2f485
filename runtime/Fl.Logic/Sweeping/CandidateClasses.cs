using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Fl.Logic.Formulas;

namespace Fl.Logic.Sweeping;

/// <summary>
/// The nodes that simulation has not told apart, up to negation. Each class is led by its earliest node, so the class
/// of node 0 holds those that have looked constant. Classes only ever split.
/// </summary>
internal sealed class CandidateClasses
{
    private readonly GateNetwork network;
    private readonly int[] leaders;

    /// <summary>By node, its value when all inputs are 0, which says whether it is the negation of its leader.</summary>
    private readonly bool[] phases;
    private readonly Dictionary<(int Leader, ulong Values), int> splits = [];

    /// <summary>The nodes that have a leader other than themselves, in order.</summary>
    private readonly int[] followers;
    private int followerCount;

    public CandidateClasses(GateNetwork network)
    {
        this.network = network;
        Values = new ulong[network.Count];
        BitSimulation.Run(network, Values);
        phases = Array.ConvertAll(Values, value => value != 0);
        leaders = new int[network.Count];
        followers = [.. Enumerable.Range(1, network.Count - 1)];
        followerCount = followers.Length;
    }

    /// <summary>By node, a word of values. The caller sets the inputs' before <see cref="SimulateAndSplit"/>.</summary>
    public ulong[] Values { get; }

    /// <summary>The wire of the leader that a node has always equalled.</summary>
    public Wire LeaderOf(int node) => Wire.Of(leaders[node], phases[node] != phases[leaders[node]]);

    /// <summary>Adds simulated values to a digest of each node's, for <see cref="Split"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Digest(Vector256<ulong>[] values, ulong[] digests)
    {
        for (var node = 0; node < digests.Length; node++)
        {
            var normal = phases[node] ? ~values[node] : values[node];
            var digest = digests[node];
            for (var lane = 0; lane < Vector256<ulong>.Count; lane++)
            {
                digest = (digest ^ normal[lane]) * 0x9E3779B97F4A7C15;
                digest ^= digest >> 32;
            }
            digests[node] = digest;
        }
    }

    /// <summary>Simulates the inputs in <see cref="Values"/>, and splits the classes.</summary>
    public void SimulateAndSplit()
    {
        BitSimulation.Run(network, Values);
        Split(Values, isSigned: true);
    }

    /// <param name="isSigned">Whether a node's word is still negated as its phase says.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Split(ulong[] words, bool isSigned)
    {
        splits.Clear();
        var kept = 0;
        foreach (var node in followers.AsSpan(0, followerCount))
        {
            var leader = leaders[node];
            var word = isSigned && phases[node] ? ~words[node] : words[node];
            if (word != (isSigned && phases[leader] ? ~words[leader] : words[leader]))
            {
                leaders[node] = splits.TryAdd((leader, word), node) ? node : splits[(leader, word)];
            }
            followers[kept] = node;
            kept += leaders[node] == node ? 0 : 1;
        }
        followerCount = kept;
    }
}
