using Fl.Logic.Formulas;

namespace Fl.Logic.Algebra;

/// <summary>Up to three nodes in ascending order, padded with node 0.</summary>
internal readonly record struct Leaves(int First, int Second, int Third)
{
    public int Count => Third != 0 ? 3 : Second != 0 ? 2 : First != 0 ? 1 : 0;

    public int this[int place] => place == 0 ? First : place == 1 ? Second : Third;

    /// <summary>These and one more node, or null if that makes four.</summary>
    public Leaves? With(int node) => node == 0 || node == First || node == Second || node == Third ? this
        : Third != 0 ? null
        : First == 0 || node < First ? new Leaves(node, First, Second)
        : Second == 0 || node < Second ? new Leaves(First, node, Second)
        : new Leaves(First, Second, node);

    public Leaves? With(Leaves other) => With(other.First)?.With(other.Second)?.With(other.Third);
}

/// <summary>A node as a function of some leaves. Bit i of the table is its value where the leaves spell i, the first lowest.</summary>
internal readonly record struct Cut(Leaves Leaves, byte Table)
{
    public const byte FirstLeaf = 0xAA, SecondLeaf = 0xCC, ThirdLeaf = 0xF0;

    public bool IsXor2 => Table is 0x66 or 0x99;

    public bool IsXor3 => Table is 0x96 or 0x69;

    /// <summary>Whether it is the majority of its leaves, of which any may be negated.</summary>
    public bool IsMajority => Table is 0xE8 or 0xD4 or 0xB2 or 0x8E or 0x17 or 0x2B or 0x4D or 0x71;

    /// <summary>The table over more leaves.</summary>
    public int TableOver(Leaves wider)
    {
        var (first, second, third) = (Column(Leaves.First), Column(Leaves.Second), Column(Leaves.Third));
        var table = 0;
        for (var row = 0; row < 8; row++)
        {
            if (((Table >> row) & 1) != 0)
            {
                table |= ((row & 1) != 0 ? first : ~first) & ((row & 2) != 0 ? second : ~second) & ((row & 4) != 0 ? third : ~third);
            }
        }
        return table & 0xFF;

        int Column(int node) => node == 0 ? 0 : node == wider.First ? FirstLeaf : node == wider.Second ? SecondLeaf : ThirdLeaf;
    }
}

/// <summary>Each node's cuts of up to three leaves. The first is the node itself, and a gate's second is its own operands.</summary>
internal static class SmallCuts
{
    private const int MostPerNode = 24;

    public static Cut[][] Of(GateNetwork network, bool[] isNeeded)
    {
        var cuts = new Cut[network.Count][];
        var found = new List<Cut>();
        cuts[0] = [default];
        for (var node = 1; node < cuts.Length; node++)
        {
            found.Clear();
            found.Add(new Cut(new Leaves(node, 0, 0), Cut.FirstLeaf));
            if (isNeeded[node] && network[node] is { IsNone: false } gate)
            {
                Combine(gate, cuts, found);
            }
            cuts[node] = [.. found];
        }
        return cuts;
    }

    private static void Combine(Ite gate, Cut[][] cuts, List<Cut> found)
    {
        foreach (var test in cuts[gate.Test >> 1])
        {
            foreach (var then in cuts[gate.Then >> 1])
            {
                if (test.Leaves.With(then.Leaves) is not { } shared)
                {
                    continue;
                }
                foreach (var otherwise in gate.IsXor ? new ReadOnlySpan<Cut>(in then) : cuts[gate.Else >> 1])
                {
                    if (shared.With(otherwise.Leaves) is { } leaves && found.Count < MostPerNode && !Has(found, leaves))
                    {
                        var chooser = Read(test, gate.Test, leaves);
                        found.Add(new Cut(leaves, (byte)((chooser & Read(then, gate.Then, leaves)) | (~chooser & Read(otherwise, gate.Else, leaves)))));
                    }
                }
            }
        }
    }

    private static bool Has(List<Cut> cuts, Leaves leaves)
    {
        foreach (var cut in cuts)
        {
            if (cut.Leaves == leaves)
            {
                return true;
            }
        }
        return false;
    }

    private static int Read(Cut cut, uint code, Leaves leaves) => cut.TableOver(leaves) ^ -(int)(code & 1);
}
