using Fl.Bdd.Storage;

namespace Fl.Bdd.Algorithms;

/// <summary>
/// The nodes that some edges reach, numbered from 1 with children first; the constant is 0. Until disposal each
/// node's level field holds its number, which saves a hash table, so nothing else may use the table meanwhile.
/// </summary>
internal sealed unsafe class Subgraph : IDisposable
{
    private const uint Numbered = 1u << 31;

    private readonly Node* nodes;
    private NativeArray<Member> members = new(64);

    /// <summary>Stops as soon as it has found more than <paramref name="limit"/> nodes.</summary>
    public Subgraph(NodeTable table, ReadOnlySpan<Edge> roots, long limit = long.MaxValue)
    {
        nodes = table.Nodes;
        members[0] = new Member { Level = NodeTable.ConstantLevel };
        nodes[0].Level = Numbered;
        try
        {
            var path = new uint[32];
            foreach (var root in roots)
            {
                Walk(root.Bits >> 1, limit, ref path);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The number of nodes, without the constant.</summary>
    public uint Count { get; private set; }

    public uint Level(uint number) => members[number].Level;

    public uint Low(uint number) => Renumber(nodes[members[number].Index].Low);

    public uint High(uint number) => Renumber(nodes[members[number].Index].High);

    /// <summary>An edge with the node's number in place of its index.</summary>
    public uint Renumber(uint edge) => (nodes[edge >> 1].Level << 1) | (edge & 1);

    /// <summary>The levels in use, top first, with the number of nodes on each.</summary>
    public List<(int Level, int Nodes)> Widths(int levels)
    {
        var result = new List<(int Level, int Nodes)>();
        if (Count < levels / 16)
        {
            var sorted = new int[Count];
            for (uint i = 1; i <= Count; i++)
            {
                sorted[i - 1] = (int)Level(i);
            }
            Array.Sort(sorted);
            for (int start = 0, end = 0; start < sorted.Length; start = end)
            {
                while (end < sorted.Length && sorted[end] == sorted[start])
                {
                    end++;
                }
                result.Add((sorted[start], end - start));
            }
            return result;
        }
        var widths = new int[levels];
        for (uint i = 1; i <= Count; i++)
        {
            widths[Level(i)]++;
        }
        for (var level = 0; level < levels; level++)
        {
            if (widths[level] > 0)
            {
                result.Add((level, widths[level]));
            }
        }
        return result;
    }

    public void Dispose()
    {
        for (uint i = 0; i <= Count; i++)
        {
            nodes[members[i].Index].Level = members[i].Level;
        }
        members.Dispose();
    }

    private void Walk(uint root, long limit, ref uint[] path)
    {
        if (nodes[root].Level >= Numbered)
        {
            return;
        }
        path[0] = root;
        for (var depth = 0; depth >= 0 && Count <= limit;)
        {
            var node = nodes + path[depth];
            var child = nodes[node->Low >> 1].Level < Numbered ? node->Low : nodes[node->High >> 1].Level < Numbered ? node->High : 0;
            if (child != 0)
            {
                if (++depth == path.Length)
                {
                    Array.Resize(ref path, depth * 2);
                }
                path[depth] = child >> 1;
                continue;
            }
            if (Count + 1 == members.Length)
            {
                members.Grow(members.Length * 2);
            }
            members[++Count] = new Member { Index = path[depth--], Level = node->Level };
            node->Level = Numbered | Count;
        }
    }

    private struct Member
    {
        public uint Index;
        public uint Level;
    }
}
