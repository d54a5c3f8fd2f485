using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fl.Simulation.Engine;

/// <summary>
/// What must be looked at again because a cell changed, as one set of bits: first the cells, then the delays, then the ports.
/// Taking the lowest bit first evaluates cells in order, each once.
/// </summary>
internal sealed class Agenda
{
    private readonly Cone cone;
    private int[] readersStart;
    private int[] readers;

    public Agenda(Cone cone, List<Port> ports, Scratch scratch)
    {
        this.cone = cone;
        FirstDelay = WholeWords(cone.Count);
        FirstPort = FirstDelay + WholeWords(cone.Delays.Count);
        End = FirstPort + WholeWords(ports.Count);
        Words = new ulong[End / 64];
        readersStart = scratch.ReadersStart.Take(cone.Count + 2);
        Array.Clear(readersStart, 0, cone.Count + 2);
        readers = [];
        ListReaders(ports, counting: true);
        for (var i = 1; i < cone.Count + 2; i++)
        {
            readersStart[i] += readersStart[i - 1];
        }
        readers = scratch.Readers.Take(readersStart[cone.Count + 1]);
        ListReaders(ports, counting: false);
        AddCellsAndDelays();
    }

    public ulong[] Words { get; }

    public int FirstDelay { get; }

    public int FirstPort { get; }

    public int End { get; }

    /// <summary>In rising order.</summary>
    public ReadOnlySpan<int> ReadersOf(int cell) => readers.AsSpan(readersStart[cell]..readersStart[cell + 1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int item) => Words[item >> 6] |= 1UL << item;

    public void AddCellsAndDelays()
    {
        for (var i = 0; i < cone.Count; i++)
        {
            Add(i);
        }
        for (var i = 0; i < cone.Delays.Count; i++)
        {
            Add(FirstDelay + i);
        }
    }

    public void RemovePorts() => Words.AsSpan(FirstPort / 64).Clear();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Remove(int item) => Words[item >> 6] &= ~(1UL << item);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddReadersOf(int cell)
    {
        var (words, all) = (Words, readers);
        for (int i = readersStart[cell], end = readersStart[cell + 1]; i < end; i++)
        {
            var reader = all[i];
            words[reader >> 6] |= 1UL << reader;
        }
    }

    /// <summary>Removes and gives the first item in a range, or gives -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Take(int from, int to)
    {
        for (var mask = ulong.MaxValue << from; from < to; from = (from | 63) + 1, mask = ulong.MaxValue)
        {
            var bits = Words[from >> 6] & mask;
            if (bits != 0)
            {
                var item = (from & ~63) + BitOperations.TrailingZeroCount(bits);
                if (item >= to)
                {
                    break;
                }
                Remove(item);
                return item;
            }
        }
        return -1;
    }

    public void ReturnArrays(Scratch scratch)
    {
        scratch.ReadersStart.Return(ref readersStart);
        scratch.Readers.Return(ref readers);
    }

    private static int WholeWords(int items) => (items + 63) & ~63;

    private void ListReaders(List<Port> ports, bool counting)
    {
        for (var cell = 0; cell < cone.Count; cell++)
        {
            ref var gate = ref cone.Cells[cell];
            for (var operand = gate.Arity - 1; operand >= 0; operand--)
            {
                ListReader(gate[operand], cell, counting);
            }
        }
        for (var i = 0; i < cone.Delays.Count; i++)
        {
            ListReader(cone.Cells[cone.Delays[i]].A, FirstDelay + i, counting);
        }
        foreach (var port in ports)
        {
            ListReader(port.Signal.Code, FirstPort + port.Number, counting);
        }
    }

    // The counts go two places up, so that filling moves each start into its own place.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ListReader(int signal, int reader, bool counting)
    {
        if (counting)
        {
            readersStart[(signal >> 1) + 2]++;
        }
        else
        {
            readers[readersStart[(signal >> 1) + 1]++] = reader;
        }
    }
}
