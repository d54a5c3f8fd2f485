using Fl.Bdd.Storage;

namespace Fl.Bdd.Ordering;

/// <summary>
/// Which pairs of variables some one function depends on. Other pairs change places without any node changing,
/// whatever the order. With too many variables to tabulate, all pairs count.
/// </summary>
internal sealed unsafe class Interactions
{
    private const int MostVariables = 4096;

    private readonly ulong[]? partners;
    private readonly int words;

    /// <summary>Takes a compacted table, and the variable at each level.</summary>
    public Interactions(Node* nodes, uint count, uint[] variableAt, int variables)
    {
        if (variables > MostVariables)
        {
            return;
        }
        words = (variables + 63) / 64;
        partners = new ulong[variables * words];
        using var sets = new NativeArray<ulong>(count);
        for (var word = 0; word < words; word++)
        {
            // Up, a node's set is its support; down again, it gains the support of all that reach it.
            sets[0] = 0;
            for (uint i = 1; i < count; i++)
            {
                var variable = (int)variableAt[nodes[i].Level];
                sets[i] = sets[nodes[i].Low >> 1] | sets[nodes[i].High >> 1] | (variable >> 6 == word ? 1UL << variable : 0);
            }
            for (var i = count - 1; i > 0; i--)
            {
                sets[nodes[i].Low >> 1] |= sets[i];
                sets[nodes[i].High >> 1] |= sets[i];
                partners[(variableAt[nodes[i].Level] * words) + word] |= sets[i];
            }
        }
    }

    /// <summary>Whether a variable occurs only as a literal by itself, so that it may be put anywhere.</summary>
    public bool IsAlone(int variable)
    {
        for (var word = 0; partners is not null && word < words; word++)
        {
            if (partners[(variable * words) + word] != (variable >> 6 == word ? 1UL << variable : 0))
            {
                return false;
            }
        }
        return partners is not null;
    }

    public bool Between(int x, int y) => partners is null || (partners[(x * words) + (y >> 6)] & (1UL << y)) != 0;
}
