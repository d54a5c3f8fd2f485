namespace Fl.Logic.Tests;

public enum Partials { Unsigned, Signed, Booth }

public enum FinalAdder { Ripple, KoggeStone, Sklansky }

/// <summary>Multipliers of many architectures. Bits are least significant first.</summary>
internal sealed class Multipliers(GateNetwork network)
{
    public Wire[] Inputs(int width) => [.. Enumerable.Range(0, width).Select(_ => network.AddInput())];

    /// <summary>The schoolbook product of operands that are first extended to the width.</summary>
    public Wire[] Reference(Wire[] a, Wire[] b, bool isSigned, int width, Wire[] addend)
    {
        var sum = new Wire[width];
        for (var row = 0; row < width; row++)
        {
            var partial = Enumerable.Range(0, width).Select(bit => bit < row ? Wire.False : network.And(Bit(a, bit - row, isSigned), Bit(b, row, isSigned)));
            sum = Add(sum, [.. partial], FinalAdder.Ripple);
        }
        return Add(sum, [.. Enumerable.Range(0, width).Select(bit => Bit(addend, bit, isSigned: false))], FinalAdder.Ripple);
    }

    /// <param name="isTree">Whether a column's oldest bits are added first, as in a Wallace tree, or its newest, as in an array.</param>
    public Wire[] Build(Wire[] a, Wire[] b, Partials partials, bool isTree, FinalAdder adder, int width, Wire[] addend)
    {
        var columns = Enumerable.Range(0, width).Select(bit => addend.Skip(bit).Take(1).ToList()).ToArray();
        foreach (var (column, bit) in PartialsOf(a, b, partials, width).Where(partial => partial.Column < width && partial.Bit != Wire.False))
        {
            columns[column].Add(bit);
        }
        for (var column = 0; column < width; column++)
        {
            for (var bits = columns[column]; bits.Count > 2;)
            {
                var (x, y, z) = (bits[0], bits[1], bits[2]);
                bits.RemoveRange(0, 3);
                bits.Insert(isTree ? bits.Count : 0, network.Xor(network.Xor(x, y), z));
                columns.ElementAtOrDefault(column + 1)?.Add(network.Or(network.And(x, y), network.And(z, network.Or(x, y))));
            }
        }
        return Add([.. columns.Select(bits => bits.ElementAtOrDefault(0))], [.. columns.Select(bits => bits.ElementAtOrDefault(1))], adder);
    }

    private static Wire Bit(Wire[] word, int place, bool isSigned) => place < 0 ? Wire.False : place < word.Length ? word[place] : isSigned ? word[^1] : Wire.False;

    private IEnumerable<(int Column, Wire Bit)> PartialsOf(Wire[] a, Wire[] b, Partials partials, int width)
    {
        for (var row = 0; row < b.Length; row += partials == Partials.Booth ? 2 : 1)
        {
            var (high, middle, low) = (Bit(b, row + 1, true), b[row], Bit(b, row - 1, true));
            var once = partials == Partials.Booth ? network.Xor(middle, low) : middle;
            var twice = partials == Partials.Booth ? network.And(!once, network.Xor(high, middle)) : Wire.False;
            var negates = partials == Partials.Booth ? high : partials == Partials.Signed && row == b.Length - 1 ? middle : Wire.False;
            yield return (row, negates);
            for (var bit = 0; row + bit < width; bit++)
            {
                var isSigned = partials != Partials.Unsigned;
                yield return (row + bit, network.Xor(negates, network.Or(network.And(once, Bit(a, bit, isSigned)), network.And(twice, Bit(a, bit - 1, isSigned)))));
            }
        }
    }

    private Wire[] Add(Wire[] x, Wire[] y, FinalAdder adder)
    {
        Wire[] halves = [.. x.Zip(y, network.Xor)];
        Wire[] passes = [.. halves], makes = [.. x.Zip(y, network.And)];
        for (var span = 1; span < x.Length; span = adder == FinalAdder.Ripple ? span + 1 : span * 2)
        {
            for (var bit = x.Length - 1; bit >= span; bit--)
            {
                var lower = adder switch
                {
                    FinalAdder.Ripple => bit == span ? bit - 1 : -1,
                    FinalAdder.KoggeStone => bit - span,
                    _ => (bit & span) != 0 ? (bit & -span) - 1 : -1,
                };
                if (lower >= 0)
                {
                    (makes[bit], passes[bit]) = (network.Or(makes[bit], network.And(passes[bit], makes[lower])), network.And(passes[bit], passes[lower]));
                }
            }
        }
        return [.. halves.Select((half, bit) => bit == 0 ? half : network.Xor(half, makes[bit - 1]))];
    }
}
