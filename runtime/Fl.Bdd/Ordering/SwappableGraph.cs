using System.Runtime.CompilerServices;
using Fl.Bdd.Storage;

namespace Fl.Bdd.Ordering;

/// <summary>
/// A copy of the live nodes in which neighbouring variables can change places. It has the reference counts and the
/// list per variable that this needs and that the operations are faster without. Only the upper variable of a swap gets
/// nodes that may exist already, so only it is hashed, and only for that swap. Variables that have nodes are
/// numbered from 0 in their first order, and a node keeps its index and its function through every swap.
/// </summary>
internal sealed unsafe class SwappableGraph : IDisposable
{
    private const uint NoVariable = uint.MaxValue;

    private readonly Layer[] layers;
    private readonly long memoryLimit;
    private NativeArray<Cell> cells;
    private uint used;

    /// <summary>The first of the dead cells, which are linked through their low edges.</summary>
    private uint free;

    /// <summary>For the swap in hand: the nodes that go to the other variable, and an open hash table of those that do not.</summary>
    private uint[] moving = [], slots = [];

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
            var layer = layers[cells[i].Variable];
            layer.Nodes[layer.Count++] = i;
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
        var count = TakeParentsOf(upper, y);
        if (count > 0)
        {
            var before = upper.Count + lower.Count + count;
            Rebuild(upper, x, y, count);
            DropDead(lower);
            lower.Reserve(count);
            moving.AsSpan(0, count).CopyTo(lower.Nodes.AsSpan(lower.Count));
            lower.Count += count;
            Size += upper.Count + lower.Count - before;
            Work += count;
        }
    }

    /// <summary>Whether the variables at a position and the next can be exchanged, perhaps both negated, and change only their own literals.</summary>
    public bool AreSymmetric(int position)
    {
        var y = (uint)Order[position + 1];
        bool plain = true, negated = true;
        long arcs = 0, references = 0;
        foreach (var index in layers[Order[position]].Members)
        {
            var cell = cells[index];
            var (f00, f01) = Split(cells.Items, cell.Low, y);
            var (f10, f11) = Split(cells.Items, cell.High, y);
            plain &= IsLiteral(cell) || f01 == f10;
            negated &= IsLiteral(cell) || f00 == f11;
            if (!plain && !negated)
            {
                return false;
            }
            arcs += ArcTo(cell.Low, y) + ArcTo(cell.High, y);
        }
        foreach (var index in layers[y].Members)
        {
            references += IsLiteral(cells[index]) ? 0 : cells[index].References;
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
            if (length > memoryLimit / (sizeof(Cell) + (2 * sizeof(uint))) || length >= 1 << 30)
            {
                throw new BddMemoryException(memoryLimit);
            }
            cells.Grow(length);
        }
    }

    /// <summary>Moves a layer's parents of a variable to <see cref="moving"/>, and counts them. Which nodes those are is too random to branch on.</summary>
    private int TakeParentsOf(Layer layer, uint variable)
    {
        if (moving.Length < layer.Count)
        {
            moving = new uint[layer.Count + (layer.Count / 4)];
        }
        var all = cells.Items;
        var (nodes, parents, kept, taken) = (layer.Nodes, moving, 0, 0);
        foreach (var index in layer.Members)
        {
            var isParent = (all[all[index].Low >> 1].Variable == variable ? 1 : 0) | (all[all[index].High >> 1].Variable == variable ? 1 : 0);
            (nodes[kept], parents[taken]) = (index, index);
            (kept, taken) = (kept + 1 - isParent, taken + isParent);
        }
        layer.Count = kept;
        return taken;
    }

    /// <summary>Makes each moving node test y first, over nodes of x.</summary>
    private void Rebuild(Layer upper, uint x, uint y, int count)
    {
        upper.Reserve(2 * count);
        var bits = int.Log2(upper.Count + (2 * count)) + 2;
        if (slots.Length < 1 << bits)
        {
            slots = new uint[1 << bits];
        }
        Array.Clear(slots, 0, 1 << bits);
        var all = cells.Items;
        fixed (uint* table = slots)
        {
            foreach (var index in upper.Members)
            {
                *SlotOf(all, table, bits, all[index].Low, all[index].High) = index;
            }
            foreach (var index in moving.AsSpan(0, count))
            {
                var cell = all + index;
                var (f00, f01) = Split(all, cell->Low, y);
                var (f10, f11) = Split(all, cell->High, y);
                all[cell->Low >> 1].References--;
                all[cell->High >> 1].References--;
                cell->Low = Reference(all, table, bits, upper, x, f00, f10);
                cell->High = Reference(all, table, bits, upper, x, f01, f11);
                cell->Variable = y;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (uint Low, uint High) Split(Cell* all, uint edge, uint variable)
    {
        var cell = all + (edge >> 1);
        uint opens = 0 - (cell->Variable == variable ? 1u : 0), whole = edge & ~1u;
        return (edge ^ ((cell->Low ^ whole) & opens), edge ^ ((cell->High ^ whole) & opens));
    }

    /// <summary>The slot that holds a node, or the empty one where it belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint* SlotOf(Cell* all, uint* table, int bits, uint low, uint high)
    {
        var at = (((ulong)high << 32) | low) * 0x9E3779B97F4A7C15 >> (64 - bits);
        while (table[at] != 0 && ((all[table[at]].Low ^ low) | (all[table[at]].High ^ high)) != 0)
        {
            at = (at + 1) & ((1UL << bits) - 1);
        }
        return table + at;
    }

    /// <summary>Finds or makes a node, and counts one more reference to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Reference(Cell* all, uint* table, int bits, Layer layer, uint variable, uint low, uint high)
    {
        if (low == high)
        {
            all[low >> 1].References++;
            return low;
        }
        var sign = low & 1;
        low ^= sign;
        high ^= sign;
        var slot = SlotOf(all, table, bits, low, high);
        var index = *slot;
        if (index == 0)
        {
            index = free != 0 ? free : used++;
            free = free != 0 ? all[free].Low : 0;
            all[index] = new Cell { Variable = variable, Low = low, High = high };
            all[low >> 1].References++;
            all[high >> 1].References++;
            *slot = layer.Nodes[layer.Count++] = index;
        }
        all[index].References++;
        return (index << 1) | sign;
    }

    // Only a node of the lower variable can die in a swap: its children have just been given new parents.
    private void DropDead(Layer layer)
    {
        var all = cells.Items;
        var (nodes, kept, first) = (layer.Nodes, 0, free);
        foreach (var index in layer.Members)
        {
            var cell = all + index;
            uint isDead = cell->References == 0 ? 1u : 0, low = cell->Low;
            all[low >> 1].References -= isDead;
            all[cell->High >> 1].References -= isDead;
            cell->Low = low ^ ((low ^ first) & (0 - isDead));
            first ^= (first ^ index) & (0 - isDead);
            nodes[kept] = index;
            kept += 1 - (int)isDead;
        }
        (layer.Count, free) = (kept, first);
    }

    private struct Cell
    {
        public uint Variable;
        public uint Low;
        public uint High;
        public uint References;
    }

    /// <summary>The nodes of one variable.</summary>
    private sealed class Layer(int expected)
    {
        public uint[] Nodes { get; private set; } = new uint[expected];

        public int Count { get; set; }

        public Span<uint> Members => Nodes.AsSpan(0, Count);

        /// <summary>Makes room for more, and gives back what a variable took while it passed through a wide place.</summary>
        public void Reserve(int more)
        {
            var needed = Count + more;
            if (needed > Nodes.Length || needed < (Nodes.Length / 8) - 64)
            {
                var resized = GC.AllocateUninitializedArray<uint>(needed + (needed / 2));
                Members.CopyTo(resized);
                Nodes = resized;
            }
        }
    }
}
