namespace Fl.Circuits;

/// <summary>
/// Finds a word by its address. The address is cut to the bits that tell the words apart, with a sign on top, and one more
/// signal says that the bits cut off only repeat that sign. Reading and selecting then walk one tree of those bits, from the top.
/// No offset is subtracted, so an unknown bit of the address brings in only the words that it could reach.
/// </summary>
internal sealed class WordDecoder
{
    private readonly GateGraph graph;
    private readonly WordLogic logic;
    private readonly Signal[] bits;
    private readonly Signal fits;
    private readonly long lowest, size;

    public WordDecoder(GateGraph graph, WordLogic logic, Signal[] address, bool isSigned, long lowest, int size)
    {
        (this.graph, this.logic, this.lowest, this.size) = (graph, logic, lowest, size);
        var magnitude = 64 - (int)long.LeadingZeroCount(Math.Max(Math.Max(lowest + size - 1, ~lowest), 0));
        var sign = WordLogic.SignOf(address, isSigned);
        bits = [.. WordLogic.Resize(address, magnitude, sign), sign];
        fits = !graph.Any(WordLogic.Map(Math.Max(0, address.Length - magnitude), at =>
            address[magnitude + at] == sign ? Signal.Zero : graph.Xor(address[magnitude + at], sign)));
    }

    /// <summary>The addressed word, or X, given each bit of each word counted from the lowest.</summary>
    public Signal[] Read(int width, Func<int, int, Signal> bitOf)
    {
        Signal Tree(int level, long first, int bit)
        {
            if (IsOutside(level, first))
            {
                return Signal.X;
            }
            if (level == 0)
            {
                return bitOf((int)(first - lowest), bit);
            }
            var (test, (ifOne, ifZero)) = (bits[level - 1], Halves(level, first));
            return test.IsBinaryConstant ? Tree(level - 1, test == Signal.One ? ifOne : ifZero, bit)
                : logic.Choose(test, Tree(level - 1, ifOne, bit), Tree(level - 1, ifZero, bit));
        }
        return WordLogic.Map(width, bit => logic.Choose(fits, Tree(bits.Length, Start, bit), Signal.X));
    }

    /// <summary>For each word, whether it is addressed.</summary>
    public Signal[] Selects()
    {
        var selects = WordLogic.Filled(Signal.Zero, (int)size);
        void Walk(int level, long first, Signal path)
        {
            if (path == Signal.Zero || IsOutside(level, first))
            {
                return;
            }
            if (level == 0)
            {
                selects[first - lowest] = path;
                return;
            }
            var (ifOne, ifZero) = Halves(level, first);
            Walk(level - 1, ifOne, graph.And(path, bits[level - 1]));
            Walk(level - 1, ifZero, graph.And(path, !bits[level - 1]));
        }
        Walk(bits.Length, Start, fits);
        return selects;
    }

    private long Start => -(1L << (bits.Length - 1));

    private bool IsOutside(int level, long first) => first >= lowest + size || first + (1L << level) <= lowest;

    // A sign of 1 leads to the lower half, and any other bit to the upper.
    private (long IfOne, long IfZero) Halves(int level, long first)
    {
        var middle = first + (1L << (level - 1));
        return level == bits.Length ? (first, middle) : (middle, first);
    }
}
