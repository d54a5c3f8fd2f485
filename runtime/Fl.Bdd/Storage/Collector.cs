using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fl.Bdd.Storage;

/// <summary>
/// One mark-and-compact collection. Children are older than their parents, so marking is a single sweep from the
/// youngest node down, and a survivor's new index is the number of survivors before it.
/// </summary>
internal sealed unsafe class Collector : IDisposable
{
    private readonly NodeTable table;
    private readonly uint words;
    private NativeArray<ulong> marks;
    private NativeArray<uint> marksBefore;

    public Collector(NodeTable table)
    {
        this.table = table;
        words = (table.Count + 63) / 64;
        marks = new(words);
        marksBefore = new(words);
        marks[0] = 1;
    }

    /// <summary>How many edges the root sets showed.</summary>
    public long Roots { get; private set; }

    /// <summary>Finds the live nodes and moves them to the front, leaving the roots and the unique table to the caller.</summary>
    public uint Compact(IEnumerable<IBddRoots> rootSets)
    {
        var marker = new Marker(this);
        foreach (var roots in rootSets)
        {
            roots.VisitRoots(marker);
        }
        MarkDescendants();
        return Slide();
    }

    /// <summary>Where <see cref="Compact"/> put the node of an edge that was live.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Forward(uint edge)
    {
        var index = edge >> 1;
        var below = marks[index >> 6] & ((1UL << (int)index) - 1);
        return ((marksBefore[index >> 6] + (uint)BitOperations.PopCount(below)) << 1) | (edge & 1);
    }

    /// <summary>Forwards the roots; after a reordering, through its map from compacted index to new edge as well.</summary>
    public void Rewrite(IEnumerable<IBddRoots> rootSets, uint[]? reordered)
    {
        var rewriter = new Rewriter(this, reordered);
        foreach (var roots in rootSets)
        {
            roots.VisitRoots(rewriter);
        }
    }

    /// <summary>The root edges as they were before compaction; collected only if set beforehand.</summary>
    public List<uint>? RootEdges { get; init; }

    public void Dispose()
    {
        marks.Dispose();
        marksBefore.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Mark(uint edge) => marks.Items[edge >> 7] |= 1UL << (int)(edge >> 1);

    private bool IsMarked(uint edge) => edge >> 7 < words && (marks.Items[edge >> 7] & (1UL << (int)(edge >> 1))) != 0;

    private void MarkDescendants()
    {
        var nodes = table.Nodes;
        for (var word = words; word-- > 0;)
        {
            for (var left = marks[word]; left != 0;)
            {
                var bit = BitOperations.Log2(left);
                var node = nodes + ((word * 64) + bit);
                Mark(node->Low);
                Mark(node->High);
                left = marks[word] & ((1UL << bit) - 1);
            }
        }
    }

    private uint Slide()
    {
        var nodes = table.Nodes;
        uint live = 0;
        for (uint word = 0; word < words; word++)
        {
            marksBefore[word] = live;
            for (var left = marks[word]; left != 0; left &= left - 1)
            {
                var node = nodes[(word * 64) + BitOperations.TrailingZeroCount(left)];
                nodes[live++] = new Node { Level = node.Level, Low = Forward(node.Low), High = Forward(node.High) };
            }
        }
        return live;
    }

    private sealed class Marker(Collector collector) : RootVisitor(isRewriting: false, collector.table.Owner)
    {
        private protected override uint Map(uint edge)
        {
            if (edge >> 1 >= collector.table.Count)
            {
                throw new InvalidOperationException("A root holds an edge that missed an earlier collection.");
            }
            collector.Mark(edge);
            collector.Roots++;
            collector.RootEdges?.Add(edge);
            return edge;
        }
    }

    private sealed class Rewriter(Collector collector, uint[]? reordered) : RootVisitor(isRewriting: true, collector.table.Owner)
    {
        private protected override uint Map(uint edge)
        {
            if (!collector.IsMarked(edge))
            {
                throw new InvalidOperationException("A root appeared, or was visited twice, during a collection.");
            }
            var moved = collector.Forward(edge);
            return reordered is null ? moved : reordered[moved >> 1] ^ (moved & 1);
        }
    }
}
