using Fl.Bdd.Storage;

namespace Fl.Bdd.Ordering;

/// <summary>
/// A copy of the live nodes in which neighbouring variables can change places. It has the reference counts and the
/// table per variable that this needs and that the operations are faster without. Variables that have nodes are
/// numbered from 0 in their first order, and a node keeps its index and its function through every swap.
/// </summary>
internal sealed unsafe class SwappableGraph : IDisposable
{
    private const uint NoVariable = uint.MaxValue;

    private readonly Layer[] layers;
    private readonly long memoryLimit;
    private NativeArray<Cell> cells;
    private uint used;
    private uint free;

    /// <summary>Copies a compacted table, in which every node is reached from the given edges.</summary>
    public SwappableGraph(Node* nodes, uint count, List<uint> roots, int levels, long memoryLimit)
    {
        this.memoryLimit = memoryLimit;
        var widths = new int[levels];
        for (uint i = 1; i < count; i++)
        {
            widths[nodes[i].Level]++;
        }
        FirstLevels = [.. Enumerable.Range(0, levels).Where(level => widths[level] > 0).Select(level => (uint)level)];
        Order = [.. Enumerable.Range(0, FirstLevels.Length)];
        layers = [.. FirstLevels.Select(level => new Layer(widths[level]))];
        var variableAt = new uint[levels];
        foreach (var variable in Order)
        {
            variableAt[FirstLevels[variable]] = (uint)variable;
        }
        Interactions = new Interactions(nodes, count, variableAt, Order.Length);
        cells = new(count + (count / 4) + 64);
        cells[0].Variable = NoVariable;
        used = count;
        for (uint i = 1; i < count; i++)
        {
            cells[i] = new Cell { Variable = variableAt[nodes[i].Level], Low = nodes[i].Low, High = nodes[i].High };
            cells[nodes[i].Low >> 1].References++;
            cells[nodes[i].High >> 1].References++;
            Link(layers[cells[i].Variable], i);
        }
        foreach (var root in roots)
        {
            cells[root >> 1].References++;
        }
        Size = count - 1;
    }

    /// <summary>By variable, the level that it had in the table.</summary>
    public uint[] FirstLevels { get; }

    /// <summary>The variables, top first.</summary>
    public int[] Order { get; }

    public Interactions Interactions { get; }

    public long Size { get; private set; }

    /// <summary>The nodes that swaps have looked at.</summary>
    public long Work { get; private set; }

    public int Width(int variable) => layers[variable].Count;

    /// <summary>Exchanges the variables at a position and the next.</summary>
    public void Swap(int position)
    {
        uint x = (uint)Order[position], y = (uint)Order[position + 1];
        Layer upper = layers[x], lower = layers[y];
        Reserve(2L * upper.Count);
        (Order[position], Order[position + 1]) = ((int)y, (int)x);
        if (!Interactions.Between((int)x, (int)y))
        {
            Work++;
            return;
        }
        Work += 1 + (upper.Count / 4);
        var all = cells.Items;
        for (var moving = UnlinkParentsOf(upper, y); moving != 0;)
        {
            var cell = all + moving;
            var next = cell->Next;
            uint low = cell->Low, high = cell->High;
            Split(low, y, out var f00, out var f01);
            Split(high, y, out var f10, out var f11);
            cell->Low = Reference(upper, x, f00, f10);
            cell->High = Reference(upper, x, f01, f11);
            cell->Variable = y;
            Release(lower, low >> 1);
            Release(lower, high >> 1);
            Link(lower, moving);
            moving = next;
            Work++;
        }
        Refit(upper);
        Refit(lower);
    }

    /// <summary>Whether the variables at a position and the next can be exchanged, perhaps both negated, and change only their own literals.</summary>
    public bool AreSymmetric(int position)
    {
        var y = (uint)Order[position + 1];
        bool plain = true, negated = true;
        long arcs = 0, references = 0;
        foreach (var first in layers[Order[position]].Buckets)
        {
            for (var i = first; i != 0; i = cells[i].Next)
            {
                var cell = cells[i];
                Split(cell.Low, y, out var f00, out var f01);
                Split(cell.High, y, out var f10, out var f11);
                plain &= IsLiteral(cell) || f01 == f10;
                negated &= IsLiteral(cell) || f00 == f11;
                if (!plain && !negated)
                {
                    return false;
                }
                arcs += ArcTo(cell.Low, y) + ArcTo(cell.High, y);
            }
        }
        foreach (var first in layers[y].Buckets)
        {
            for (var i = first; i != 0; i = cells[i].Next)
            {
                references += IsLiteral(cells[i]) ? 0 : cells[i].References;
            }
        }
        return arcs > 0 && arcs == references;
    }

    /// <summary>
    /// Writes what the roots reach to a table, children first, and gives each written node's new edge by its index here.
    /// The graph is of no further use.
    /// </summary>
    public uint[] WriteTo(Node* nodes, List<uint> roots, uint[] levelOfVariable)
    {
        var edges = new uint[used];
        var path = new uint[Order.Length + 1];
        uint count = 1;
        foreach (var root in roots)
        {
            path[0] = root >> 1;
            for (var depth = edges[root >> 1] == 0 ? 0 : -1; depth >= 0;)
            {
                var cell = cells[path[depth]];
                uint low = cell.Low >> 1, high = cell.High >> 1;
                var child = low != 0 && edges[low] == 0 ? low : high != 0 && edges[high] == 0 ? high : 0;
                if (child != 0)
                {
                    path[++depth] = child;
                    continue;
                }
                nodes[count] = new Node { Level = levelOfVariable[cell.Variable], Low = edges[low], High = edges[high] | (cell.High & 1) };
                edges[path[depth--]] = count++ << 1;
            }
        }
        return edges;
    }

    public void Dispose() => cells.Dispose();

    private static bool IsLiteral(Cell cell) => cell.Low == 0 && cell.High == 1;

    private int ArcTo(uint edge, uint variable) => cells[edge >> 1].Variable == variable && !IsLiteral(cells[edge >> 1]) ? 1 : 0;

    private void Reserve(long more)
    {
        if (Size + 1 + more > cells.Length)
        {
            var length = Size + 1 + more + (Size / 4);
            if (length > memoryLimit / (sizeof(Cell) + sizeof(uint)) || length >= 1 << 30)
            {
                throw new BddMemoryException(memoryLimit);
            }
            cells.Grow(length);
        }
    }

    private uint UnlinkParentsOf(Layer layer, uint variable)
    {
        var all = cells.Items;
        uint list = 0;
        foreach (ref var bucket in layer.Buckets.AsSpan())
        {
            ref var link = ref bucket;
            while (link != 0)
            {
                var index = link;
                var cell = all + index;
                if (all[cell->Low >> 1].Variable == variable || all[cell->High >> 1].Variable == variable)
                {
                    link = cell->Next;
                    cell->Next = list;
                    list = index;
                    layer.Count--;
                }
                else
                {
                    link = ref cell->Next;
                }
            }
        }
        return list;
    }

    private void Split(uint edge, uint variable, out uint low, out uint high)
    {
        var cell = cells.Items + (edge >> 1);
        low = high = edge;
        if (cell->Variable == variable)
        {
            low = cell->Low ^ (edge & 1);
            high = cell->High ^ (edge & 1);
        }
    }

    /// <summary>Finds or makes a node, and counts one more reference to it.</summary>
    private uint Reference(Layer layer, uint variable, uint low, uint high)
    {
        var all = cells.Items;
        if (low == high)
        {
            all[low >> 1].References++;
            return low;
        }
        var sign = low & 1;
        low ^= sign;
        high ^= sign;
        ref var bucket = ref layer.Bucket(low, high);
        var index = bucket;
        while (index != 0 && (all[index].Low != low || all[index].High != high))
        {
            index = all[index].Next;
        }
        if (index == 0)
        {
            index = free != 0 ? free : used++;
            free = free != 0 ? all[free].Next : 0;
            all[index] = new Cell { Variable = variable, Low = low, High = high, Next = bucket };
            bucket = index;
            all[low >> 1].References++;
            all[high >> 1].References++;
            layer.Count++;
            Size++;
        }
        all[index].References++;
        return (index << 1) | sign;
    }

    // Only a node of the lower variable can die in a swap: its children have just been given new parents.
    private void Release(Layer layer, uint index)
    {
        var all = cells.Items;
        var cell = all + index;
        if (--cell->References != 0 || index == 0)
        {
            return;
        }
        ref var link = ref layer.Bucket(cell->Low, cell->High);
        while (link != index)
        {
            link = ref all[link].Next;
        }
        link = cell->Next;
        all[cell->Low >> 1].References--;
        all[cell->High >> 1].References--;
        cell->Next = free;
        free = index;
        layer.Count--;
        Size--;
    }

    private void Link(Layer layer, uint index)
    {
        var cell = cells.Items + index;
        ref var bucket = ref layer.Bucket(cell->Low, cell->High);
        cell->Next = bucket;
        bucket = index;
        if (++layer.Count > layer.Buckets.Length * 2)
        {
            Refit(layer);
        }
    }

    private void Refit(Layer layer)
    {
        var old = layer.Buckets;
        if (layer.Count <= old.Length * 2 && (layer.Count >= old.Length / 8 || old.Length <= 8))
        {
            return;
        }
        layer.Empty(layer.Count);
        foreach (var first in old)
        {
            for (uint index = first, next; index != 0; index = next)
            {
                next = cells[index].Next;
                Link(layer, index);
            }
        }
    }

    private struct Cell
    {
        public uint Variable;
        public uint Low;
        public uint High;
        public uint References;
        public uint Next;
    }

    /// <summary>The chained hash table of one variable's nodes.</summary>
    private sealed class Layer
    {
        private int shift;

        public Layer(int expected) => Empty(expected);

        public uint[] Buckets { get; private set; } = [];

        public int Count { get; set; }

        public ref uint Bucket(uint low, uint high) => ref Buckets[(((ulong)high << 32) | low) * 0x9E3779B97F4A7C15 >> shift];

        public void Empty(int expected)
        {
            var bits = int.Log2(expected) + 1;
            Buckets = new uint[1 << bits];
            shift = 64 - bits;
            Count = 0;
        }
    }
}
