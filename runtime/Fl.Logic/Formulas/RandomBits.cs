using System.Runtime.Intrinsics;

namespace Fl.Logic.Formulas;

/// <summary>Words of random bits (SplitMix64) that are the same in every run and every version of .NET.</summary>
internal sealed class RandomBits(ulong seed)
{
    private ulong state = seed * 0xD1342543DE82EF95;

    public ulong Next()
    {
        var word = state += 0x9E3779B97F4A7C15;
        word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9;
        word = (word ^ (word >> 27)) * 0x94D049BB133111EB;
        return word ^ (word >> 31);
    }

    public Vector256<ulong> NextVector() => Vector256.Create(Next(), Next(), Next(), Next());

    public int Below(int bound) => (int)(Next() % (ulong)bound);

    /// <summary>A word in which each bit is set once in two to the given power.</summary>
    public ulong Sparse(int rarity)
    {
        var word = Next();
        for (var i = 1; i < rarity; i++)
        {
            word &= Next();
        }
        return word;
    }
}
