using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Fl.Bdd.Storage;

/// <summary>A decision on the variable at a level. <see cref="Low"/> is never complemented, and both children are older than the node.</summary>
internal struct Node
{
    public uint Level;
    public uint Low;
    public uint High;
}

/// <summary>
/// All nodes, in order of creation, and the unique table that finds one by its contents. Node 0 is the constant false.
/// Most nodes are made straight after their younger child. Those are found by looking there and stay out of the
/// hash table, which saves a cache miss on each and most of the table.
/// </summary>
internal sealed unsafe class NodeTable : IDisposable
{
    public const uint ConstantLevel = int.MaxValue;

    /// <summary>Edges keep their top bit clear, and the cache uses the highest values as tags.</summary>
    private const uint MostNodes = (1u << 30) - 16;

    private const int Batch = 128;

    private readonly MemoryBudget budget;
    private NativeArray<Node> nodes;

    /// <summary>Open addressing: a slot has a node's index under <see cref="indexMask"/> and hash bits above, or is zero.</summary>
    private NativeArray<uint> slots;
    private uint mask;
    private uint indexMask;
    private int shift;
    private uint slotsLeft;
    private uint capacity;

    public NodeTable(int bits, MemoryBudget budget)
    {
        this.budget = budget;
        capacity = 1u << bits;
        nodes = new(capacity);
        nodes[0].Level = ConstantLevel;
        budget.Used += nodes.Bytes;
        Rehash(capacity);
    }

    /// <summary>Moves when a node is added: read it again after anything that may add one.</summary>
    public Node* Nodes => nodes.Items;

    /// <summary>Marks the edges that are given out. It is drawn at random, as managers share no state.</summary>
    public uint Owner { get; } = (uint)Random.Shared.NextInt64(1, 1L << 32);

    public uint Count { get; private set; } = 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint LevelOf(uint edge) => nodes.Items[edge >> 1].Level;

    public uint Low(uint edge) => nodes.Items[edge >> 1].Low ^ (edge & 1);

    public uint High(uint edge) => nodes.Items[edge >> 1].High ^ (edge & 1);

    /// <summary>The cofactors of an edge by the variable at a level that is not below the edge's own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Split(uint edge, uint level, out uint low, out uint high)
    {
        var node = nodes.Items + (edge >> 1);
        low = high = edge;
        if (node->Level == level)
        {
            low = node->Low ^ (edge & 1);
            high = node->High ^ (edge & 1);
        }
    }

    /// <summary>The edge for "if the variable at this level then high else low".</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Make(uint level, uint low, uint high)
    {
        if (low == high)
        {
            return low;
        }
        var sign = low & 1;
        low ^= sign;
        high ^= sign;
        var next = ((low > high ? low : high) >> 1) + 1;
        var node = nodes.Items + next;
        if (next == Count)
        {
            if (next == capacity)
            {
                GrowNodes();
                node = nodes.Items + next;
            }
            node->Level = level;
            node->Low = low;
            node->High = high;
            Count = next + 1;
        }
        else if (((node->Low ^ low) | (node->High ^ high) | (node->Level ^ level)) != 0)
        {
            next = FindOrAdd(level, low, high);
        }
        return (next << 1) | sign;
    }

    /// <summary>Takes the first nodes as the whole table, after a collector has moved the live ones there.</summary>
    public void Truncate(uint count)
    {
        Count = count;
        Rehash(slots.Length);
    }

    /// <summary>Makes room for a number of nodes, or throws and changes nothing.</summary>
    public void Reserve(uint count)
    {
        while (capacity < count)
        {
            GrowNodes();
        }
    }

    public void CheckInvariants()
    {
        var count = Count;
        for (uint i = 1; i < count; i++)
        {
            var node = nodes[i];
            if ((node.Low & 1) != 0 || node.Low >> 1 >= i || node.High >> 1 >= i || LevelOf(node.Low) <= node.Level
                || LevelOf(node.High) <= node.Level || Make(node.Level, node.Low, node.High) != i << 1)
            {
                throw new InvalidOperationException($"BDD node {i} is not canonical.");
            }
        }
    }

    public void Dispose()
    {
        nodes.Dispose();
        slots.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hash(uint level, uint low, uint high)
    {
        var mixed = ((((ulong)high << 32) | low) + (level * 0xD6E8FEB86659FD93)) * 0x9E3779B97F4A7C15;
        return (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool FollowsItsChild(Node* node, uint index) => ((node->Low > node->High ? node->Low : node->High) >> 1) + 1 == index;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint FindOrAdd(uint level, uint low, uint high)
    {
        var hash = Hash(level, low, high);
        var tag = (uint)hash & ~indexMask;
        var position = (uint)(hash >> shift);
        for (uint slot; (slot = slots.Items[position]) != 0; position = (position + 1) & mask)
        {
            var found = slot ^ tag;
            if (found <= indexMask)
            {
                var other = nodes.Items + found;
                if (other->Low == low && other->High == high && other->Level == level)
                {
                    return found;
                }
            }
        }
        var index = Count;
        if (index == capacity || slotsLeft == 0)
        {
            MakeRoom();
            return FindOrAdd(level, low, high);
        }
        var node = nodes.Items + index;
        node->Level = level;
        node->Low = low;
        node->High = high;
        slots.Items[position] = tag | index;
        slotsLeft--;
        Count = index + 1;
        return index;
    }

    private void MakeRoom()
    {
        if (Count == capacity)
        {
            GrowNodes();
        }
        else if (budget.Free < slots.Bytes)
        {
            throw new BddMemoryException(budget.Limit);
        }
        else
        {
            Rehash(slots.Length * 2);
        }
    }

    private void GrowNodes()
    {
        // Near the limit, leave some of what is free to the hash table.
        var more = Math.Min(Math.Min(capacity, MostNodes - capacity), budget.Free / 2 / sizeof(Node));
        if (more <= capacity / 64)
        {
            throw new BddMemoryException(Math.Min(budget.Limit, budget.Used * 2));
        }
        nodes.Grow(capacity + more);
        capacity += (uint)more;
        budget.Used += more * sizeof(Node);
        WidenIndices();
    }

    private void WidenIndices()
    {
        var wider = indexMask;
        while (wider < capacity - 1)
        {
            wider = (wider << 1) | 1;
        }
        var lostTagBits = wider & ~indexMask;
        indexMask = wider;
        for (uint i = 0; lostTagBits != 0 && i < slots.Length; i++)
        {
            slots.Items[i] &= ~lostTagBits;
        }
    }

    private void Rehash(long size)
    {
        uint hashed = 0;
        for (uint i = 1; i < Count; i++)
        {
            hashed += FollowsItsChild(nodes.Items + i, i) ? 0u : 1u;
        }
        while (hashed >= size / 4 * 3)
        {
            size *= 2;
        }
        WidenIndices();
        if (size == slots.Length)
        {
            slots.Clear();
        }
        else
        {
            var larger = new NativeArray<uint>(size);
            budget.Used += larger.Bytes - slots.Bytes;
            slots.Dispose();
            slots = larger;
        }
        mask = (uint)(size - 1);
        shift = 64 - (int)long.Log2(size);
        slotsLeft = (uint)(size / 4 * 3) - hashed;
        for (uint first = 1; first < Count; first += Batch)
        {
            Enter(first, Math.Min(first + Batch, Count));
        }
    }

    /// <summary>Asks for all the slots of a batch before it needs any, so that their cache misses overlap.</summary>
    [SkipLocalsInit]
    private void Enter(uint first, uint end)
    {
        var positions = stackalloc uint[Batch];
        var entries = stackalloc uint[Batch];
        var count = 0;
        for (var i = first; i < end; i++)
        {
            var node = nodes.Items + i;
            var hash = Hash(node->Level, node->Low, node->High);
            (positions[count], entries[count]) = ((uint)(hash >> shift), ((uint)hash & ~indexMask) | i);
            count += FollowsItsChild(node, i) ? 0 : 1;
        }
        for (var i = 0; Sse.IsSupported && i < count; i++)
        {
            Sse.Prefetch0(slots.Items + positions[i]);
        }
        for (var i = 0; i < count; i++)
        {
            var position = positions[i];
            while (slots.Items[position] != 0)
            {
                position = (position + 1) & mask;
            }
            slots.Items[position] = entries[i];
        }
    }
}
