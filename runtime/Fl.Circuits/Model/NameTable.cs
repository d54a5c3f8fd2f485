using System.Buffers.Binary;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Distinct UTF-8 names, numbered from 0 in one arena, each with an integer value.</summary>
internal sealed class NameTable
{
    private byte[] text;
    private int[] ends;
    private int[] values;

    // Open addressing. A slot is 0, or the name's number plus one under the hash bits that the slot's position does not use.
    private int[]? slots;

    public NameTable(int expected = 8)
    {
        text = GC.AllocateUninitializedArray<byte>(expected * 8);
        ends = new int[expected];
        values = new int[expected];
    }

    /// <summary>Adopts stored arrays. The index is built by the first look-up.</summary>
    public NameTable(byte[] text, int[] ends, int[] values) => (this.text, this.ends, this.values, Count) = (text, ends, values, ends.Length);

    public int Count { get; private set; }

    public ReadOnlySpan<byte> Text => text.AsSpan(0, StartOf(Count));

    public ReadOnlySpan<int> Ends => ends.AsSpan(0, Count);

    public Span<int> Values => values.AsSpan(0, Count);

    public ReadOnlySpan<byte> this[int number] => text.AsSpan(StartOf(number), ends[number] - StartOf(number));

    public string StringAt(int number) => Encoding.UTF8.GetString(this[number]);

    /// <summary>The value of a name, or -1.</summary>
    public int Find(ReadOnlySpan<byte> name)
    {
        var index = slots ?? Reindex(ends.Length);
        var entry = index[Probe(index, name, Hash(name))];
        return entry == 0 ? -1 : values[(entry & (index.Length - 1)) - 1];
    }

    public int Find(string name) => Find(Encoding.UTF8.GetBytes(name));

    /// <summary>The value of a name. A new name takes the one given.</summary>
    public int GetOrAdd(ReadOnlySpan<byte> name, int value)
    {
        var index = slots is null || Count * 2 >= slots.Length ? Reindex(Math.Max(ends.Length, Count * 2)) : slots;
        var hash = Hash(name);
        var slot = Probe(index, name, hash);
        if (index[slot] != 0)
        {
            return values[(index[slot] & (index.Length - 1)) - 1];
        }
        Append(name, value);
        index[slot] = (hash & -index.Length) | Count;
        return value;
    }

    /// <summary>Whether stored arrays fit together, and give each of some nodes a name.</summary>
    public bool IsWellFormed(int nodeCount)
    {
        var (named, start, unnamed) = (new bool[nodeCount], 0, nodeCount);
        for (var number = 0; number < Count; start = ends[number++])
        {
            if (values.Length != Count || ends[number] < start || (uint)values[number] >= nodeCount)
            {
                return false;
            }
            unnamed -= named[values[number]] ? 0 : 1;
            named[values[number]] = true;
        }
        return start == text.Length && unnamed == 0;
    }

    private int StartOf(int number) => number == 0 ? 0 : ends[number - 1];

    private int Probe(int[] index, ReadOnlySpan<byte> name, int hash)
    {
        var mask = index.Length - 1;
        for (var slot = hash & mask; ; slot = (slot + 1) & mask)
        {
            var entry = index[slot];
            if (entry == 0 || (((entry ^ hash) & ~mask) == 0 && name.SequenceEqual(this[(entry & mask) - 1])))
            {
                return slot;
            }
        }
    }

    private void Append(ReadOnlySpan<byte> name, int value)
    {
        var start = StartOf(Count);
        if (name.Length > text.Length - start)
        {
            if (name.Length > Limits.NameBytes - start)
            {
                throw DiagnosticException.Limit($"the circuit's node names take more than {Limits.NameBytes:N0} bytes");
            }
            Array.Resize(ref text, (int)Math.Min(Limits.NameBytes, 2L * (start + name.Length)));
        }
        if (Count == ends.Length)
        {
            Array.Resize(ref ends, Count * 2 + 8);
            Array.Resize(ref values, ends.Length);
        }
        name.CopyTo(text.AsSpan(start));
        ends[Count] = start + name.Length;
        values[Count++] = value;
    }

    private int[] Reindex(int capacity)
    {
        var index = new int[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Max(8, capacity * 2))];
        var mask = index.Length - 1;
        Pages.Populate(index, (long)index.Length * sizeof(int));
        for (var number = 0; number < Count; number++)
        {
            var hash = Hash(this[number]);
            var slot = hash & mask;
            while (index[slot] != 0)
            {
                slot = (slot + 1) & mask;
            }
            index[slot] = (hash & ~mask) | (number + 1);
        }
        Volatile.Write(ref slots, index);
        return index;
    }

    private static int Hash(ReadOnlySpan<byte> name)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        var hash = (ulong)name.Length * Odd;
        for (; name.Length > 8; name = name[8..])
        {
            hash = (hash ^ BinaryPrimitives.ReadUInt64LittleEndian(name)) * Odd;
            hash ^= hash >> 29;
        }
        var tail = name.Length >= 4
            ? BinaryPrimitives.ReadUInt32LittleEndian(name) | ((ulong)BinaryPrimitives.ReadUInt32LittleEndian(name[^4..]) << 32)
            : name.IsEmpty ? 0 : (ulong)(name[0] | (name[name.Length / 2] << 8) | (name[^1] << 16));
        hash = (hash ^ tail) * Odd;
        return (int)(((hash ^ (hash >> 32)) * Odd) >> 32);
    }
}
