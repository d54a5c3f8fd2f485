namespace Fl.Circuits.Vhdl;

/// <summary>
/// Follows z through multiplexers, signals and ports. A bit that cannot be followed counts as driven, which is safe:
/// if it floats its value is X, and so is that of the bus.
/// </summary>
internal sealed class GhdlDrivers(GhdlInstance instance, GhdlGates gates, GhdlMoment idle)
{
    private readonly Dictionary<RawNet, int[]> known = [];

    /// <summary>For each bit, whether it is other than z.</summary>
    public int[] IsActive(RawNet net, int depth = 0)
    {
        if (known.TryAdd(net, GhdlGates.Filled(Bit.One, net.Width)) && depth < Limits.Nesting && net.Driver is { IsClocked: false } cell
            && Follow(net, cell, depth + 1) is { } active && active.Length == net.Width)
        {
            known[net] = active;
        }
        return known[net];
    }

    private int[]? Follow(RawNet net, RawCell cell, int depth)
    {
        if (cell.IsInstance)
        {
            return instance.SourceOf(net) is var (inner, source) ? inner.Drivers.IsActive(source, depth) : null;
        }
        if (cell.Inputs.Contains(null))
        {
            return null;
        }
        int[] Input(int at) => IsActive(cell.Inputs[at]!, depth);
        int[][] Inputs(int selectors) => [.. cell.Inputs.Select((input, at) => at < selectors ? idle.ValueOf(input!) : Input(at))];
        return cell switch
        {
            { IsWire: true, Inputs.Count: > 0 } => Input(0),
            { Kind: "$port" or RawNetlist.Extract or "$concat2" or "$concat3" or "$concat4" or "$concatn" } => gates.Compute(cell, Inputs(0)),
            { Kind: "$mux2" or "$mux4" or "$pmux" } => gates.Compute(cell, Inputs(1)),
            { Kind: "$tri" } when Inputs(1) is [[var enable], var data] => gates.Either(enable, data, GhdlGates.Filled(Bit.Zero, data.Length)),
            { Kind: "$resolver", Inputs.Count: 2 } => gates.Operate(WordOperation.Or, net.Width, Input(0), Input(1)),
            _ => GhdlGates.Constant(cell)?.Select(bit => bit == Bit.Floating ? Bit.Zero : Bit.One).ToArray(),
        };
    }
}
