namespace Fl.Circuits.Vhdl;

/// <summary>
/// The logic of one instance at one kind of moment: at an edge of one clock, or between edges. There every edge is a constant,
/// so the multiplexers that edges select fall away, and plain logic is left. Only what is asked for is made.
/// </summary>
/// <param name="edge">Null between edges.</param>
internal sealed class GhdlMoment(GhdlInstance instance, GhdlGates gates, GhdlIndexing indexing, Control? edge)
{
    private readonly Dictionary<RawNet, int[]> values = [];

    // Depth first with a stack of its own, since an unrolled loop is as deep as it is long.
    public int[] ValueOf(RawNet root)
    {
        var stack = new Stack<RawNet>([root]);
        while (stack.TryPeek(out var net))
        {
            var missing = values.ContainsKey(net) ? [] : Needs(net.Driver).Where(input => !values.ContainsKey(input)).ToList();
            missing.ForEach(stack.Push);
            if (missing.Count == 0 && !values.ContainsKey(stack.Pop()))
            {
                values[net] = net.Driver is { IsBoundary: false } cell ? Compute(cell) ?? throw instance.Unknown(cell) : WithClock(instance.NetsOf(net));
            }
        }
        return values[root];
    }

    // At its edge, a clock has its new value already.
    private int[] WithClock(int[] nets) => edge is { Net: >= 0 } clock && nets.Contains(clock.Net)
        ? Array.ConvertAll(nets, net => net != clock.Net ? net : clock.IsActiveLow ? Bit.Zero : Bit.One)
        : nets;

    private IEnumerable<RawNet> Needs(RawCell? cell)
    {
        IEnumerable<RawNet?> inputs = cell switch
        {
            null or { IsBoundary: true } or { IsEdge: true } => [],
            { Kind: "$mux2", Inputs: [{ } select, ..] } when !values.ContainsKey(select) => [select],
            _ when Taken(cell) is { } taken => [taken],
            { Kind: "$dyn_extract" or "$dyn_insert", Inputs: [.. var others, var offset] } =>
                [.. others, .. GhdlIndexing.IndexesOf(offset)?.Select(index => index.Inputs[0]) ?? []],
            _ => cell.Inputs,
        };
        return inputs.Select(input => input ?? throw instance.Unknown(cell!));
    }

    private RawNet? Taken(RawCell cell) => cell is { Kind: "$mux2", Inputs: [{ } select, var otherwise, var then] }
        ? values[select] switch { [Bit.One] => then, [Bit.Zero] => otherwise, _ => null }
        : null;

    private int[]? Compute(RawCell cell)
    {
        if (cell.Outputs is not [var output])
        {
            return null;
        }
        if (cell.IsEdge)
        {
            return output.Width != 1 ? null : [edge == instance.EdgeOf(cell) ? Bit.One : Bit.Zero];
        }
        if (!cell.IsPulse && cell.Inputs.Skip(cell.Kind == "$mux2" ? 1 : 0).Any(input => input?.Driver is { IsPulse: true }))
        {
            throw instance.StrayEdge();
        }
        if (Taken(cell) is { } taken)
        {
            return taken.Width == output.Width ? values[taken] : null;
        }
        return cell switch
        {
            { IsPulse: true } => Array.ConvertAll([.. cell.Inputs], input => values[input!]) is [[var a], [var b]] && output.Width == 1
                ? [gates.Both(a, b)]
                : null,
            { Kind: "$dyn_extract" or "$dyn_insert" } => Indexed(cell, output.Width),
            { Kind: "$resolver", Inputs: [{ } a, { } b] } when a.Width == output.Width && b.Width == output.Width => Resolved(a, b),
            _ => gates.Compute(cell, [.. cell.Inputs.Select(input => values[input!])]),
        };
    }

    private int[]? Indexed(RawCell cell, int width)
    {
        if (cell is not { Parameters: [var offset], Inputs: [{ } whole, .., var place] } || GhdlIndexing.IndexesOf(place) is not { } cells)
        {
            return null;
        }
        GhdlIndex[] indexes = [.. cells.Select(index => new GhdlIndex(values[index.Inputs[0]!], index.Parameters[0], index.Parameters[1]))];
        if (GhdlIndexing.MayWrap(cells, whole.Width - (cell.Inputs is [_, { } part, _] ? part.Width : width), offset))
        {
            throw instance.NarrowSlice();
        }
        if (cell.Kind == "$dyn_extract")
        {
            return indexing.Read(values[whole], offset, width, indexes);
        }
        if (cell.Inputs is not [_, { } data, _] || whole.Width != width)
        {
            return null;
        }
        int[] vector = [.. values[whole]];
        indexing.Write(vector, offset, values[data], Bit.One, indexes);
        return vector;
    }

    // A driver that floats has the value X, and two that disagree give X.
    private int[] Resolved(RawNet first, RawNet second)
    {
        var (a, b) = (values[first], values[second]);
        int[] Where(RawNet driver, int[] then, int[] otherwise) =>
            gates.Operate(WordOperation.ChooseBits, then.Length, otherwise, then, instance.Drivers.IsActive(driver));
        return Where(first, Where(second, gates.Either(Bit.Unknown, a, b), a), b);
    }
}
