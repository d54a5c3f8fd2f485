namespace Fl.Circuits.Vhdl;

/// <summary>One index of a read or a write: how many bits a step of it moves, and its highest value.</summary>
internal sealed record GhdlIndex(int[] Bits, long Step, long Highest);

/// <summary>Reads and writes at a place that is computed. A read outside its vector is X, and such a write does nothing.</summary>
internal sealed class GhdlIndexing(GhdlGates gates, WordBudget budget)
{
    /// <summary>The cells of the indexes that add up to an offset, or null if it is made in another way.</summary>
    public static List<RawCell>? IndexesOf(RawNet? offset, int depth = 0) => offset?.Driver switch
    {
        { Kind: "$memidx", Inputs: [not null], Parameters: [> 0, _] } index => [index],
        { Kind: "$addidx", Inputs: [var a, var b] } when depth < Limits.Nesting && IndexesOf(a, depth + 1) is { } first
            && IndexesOf(b, depth + 1) is { } second && first.Count + second.Count < Limits.Nesting => [.. first, .. second],
        _ => null,
    };

    /// <summary>
    /// GHDL 2.0 adds the constant of a slice's bound at the width of its variable. If the vector has more places than that width
    /// can count, the sum may have wrapped round, and the netlist no longer says.
    /// </summary>
    public static bool MayWrap(List<RawCell> indexes, long room, long offset)
    {
        var places = room - offset;
        foreach (var index in indexes.OrderByDescending(index => index.Parameters[0]))
        {
            var (step, input) = (index.Parameters[0], index.Inputs[0]!);
            var count = 1L << Math.Min(input.Width, 32);
            if (input.Driver is { Kind: "$add" or "$sub" } && places / step >= count && index.Parameters[1] >= count - 1)
            {
                return true;
            }
            places = Math.Min(places, step - 1);
        }
        return false;
    }

    public int[] Read(int[] vector, long offset, int width, ReadOnlySpan<GhdlIndex> indexes)
    {
        if (offset + width > vector.Length)
        {
            return GhdlGates.Filled(Bit.Unknown, width);
        }
        if (indexes is not [var index, .. var inner])
        {
            return vector.AsSpan((int)offset, width).ToArray();
        }
        var (bits, fits, count) = Cut(index, vector.Length - width - offset);
        budget.SpendNets((long)width << bits.Length);
        var words = GhdlGates.Filled(Bit.Unknown, width << bits.Length);
        for (var word = 0; word < count; word++)
        {
            Read(vector, offset + (word * index.Step), width, inner).CopyTo(words, word * width);
        }
        return gates.Either(fits, gates.Operate(WordOperation.Pick, width, words, s: bits), GhdlGates.Filled(Bit.Unknown, width));
    }

    /// <summary>Changes a vector in place.</summary>
    public void Write(int[] vector, long offset, int[] data, int enable, ReadOnlySpan<GhdlIndex> indexes)
    {
        if (offset + data.Length > vector.Length)
        {
            return;
        }
        if (indexes is not [var index, .. var inner])
        {
            gates.Either(enable, data, vector.AsSpan((int)offset, data.Length).ToArray()).CopyTo(vector, offset);
            return;
        }
        var (bits, fits, count) = Cut(index, vector.Length - data.Length - offset);
        var selects = gates.Operate(WordOperation.Spread, 1 << bits.Length, [gates.Both(enable, fits)], s: bits);
        for (var word = 0; word < count; word++)
        {
            Write(vector, offset + (word * index.Step), data, selects[word], inner);
        }
    }

    /// <summary>The bits of an index that tell its places apart, whether the others are 0, and how many places there are.</summary>
    private (int[] Bits, int Fits, int Count) Cut(GhdlIndex index, long room)
    {
        var highest = Math.Min(index.Highest, room / index.Step);
        var used = Math.Min(index.Bits.Length, VhdlScalar.BitsFor(highest));
        var fits = used == index.Bits.Length ? Bit.One : gates.Operate(WordOperation.None, 1, index.Bits[used..])[0];
        return (index.Bits[..used], fits, (int)Math.Min(highest + 1, 1L << used));
    }
}
