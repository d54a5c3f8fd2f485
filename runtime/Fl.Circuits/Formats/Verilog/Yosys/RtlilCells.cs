using Fl.Diagnostics;
using static Fl.Circuits.WordOperation;

namespace Fl.Circuits.Verilog;

/// <summary>What each of Yosys's word-level cells means. One that is not here is an error.</summary>
internal static class RtlilCells
{
    public static WordCell Translate(RtlilCell cell) => Operator(cell) ?? Storage(cell) ?? cell.Type switch
    {
        "$tribuf" => (WordCell)new WordDriver(cell["Y"], cell["A"], cell["EN"][0]) { Source = cell.Source },
        "$_TBUF_" => new WordDriver(cell["Y"], cell["A"], cell["E"][0]) { Source = cell.Source },
        _ => throw Unsupported(cell),
    };

    public static DiagnosticException Unsupported(RtlilCell cell) =>
        DiagnosticException.Error($"this {cell.Type} cannot be made of gates", Place.Of(cell.Source)?.Location);

    public static Control ControlOf(RtlilCell cell, string port, int bit = 0) => new(cell[port][bit], !cell.IsSet($"{port}_POLARITY"));

    // No circuit can test for x, so === is ==.
    private static WordOperation? OperationOf(string type) => type switch
    {
        "$pos" => Copy,
        "$not" => Not,
        "$neg" => Negate,
        "$and" => And,
        "$or" => Or,
        "$xor" => Xor,
        "$xnor" => Xnor,
        "$reduce_and" => All,
        "$reduce_or" or "$reduce_bool" => Any,
        "$reduce_xor" => Parity,
        "$reduce_xnor" => EvenParity,
        "$logic_not" => None,
        "$logic_and" => BothTrue,
        "$logic_or" => EitherTrue,
        "$eq" or "$eqx" => Equal,
        "$ne" or "$nex" => NotEqual,
        "$lt" => Less,
        "$le" => AtMost,
        "$gt" => Greater,
        "$ge" => AtLeast,
        "$add" => Add,
        "$sub" => Subtract,
        "$mul" => Multiply,
        "$div" => Divide,
        "$mod" => Remainder,
        "$divfloor" => DivideDown,
        "$modfloor" => Modulo,
        "$pow" => Power,
        "$shl" or "$sshl" => ShiftLeft,
        "$shr" => ShiftRight,
        "$sshr" => ShiftRightWithSign,
        "$shift" => Shift,
        "$shiftx" => Slice,
        "$mux" or "$pmux" => Choose,
        "$bwmux" => ChooseBits,
        "$bmux" => Pick,
        "$demux" => Spread,
        _ => null,
    };

    private static WordOperator? Operator(RtlilCell cell)
    {
        if (OperationOf(cell.Type) is not { } operation)
        {
            return null;
        }

        // Where the operands are of one kind, they are signed only if both are.
        var (isASigned, isBSigned) = (cell.IsSet("A_SIGNED"), cell.IsSet("B_SIGNED"));
        var areAlike = cell.Ports.ContainsKey("B") && operation < Power;
        return new WordOperator(operation, cell["Y"])
        {
            A = cell["A"],
            B = cell.Ports.GetValueOrDefault("B", []),
            S = cell.Ports.GetValueOrDefault("S", []),
            IsASigned = isASigned && (isBSigned || !areAlike),
            IsBSigned = isBSigned && (isASigned || !areAlike),
            Source = cell.Source,
        };
    }

    private static WordStorage? Storage(RtlilCell cell)
    {
        var isLatch = cell.Type is "$dlatch" or "$adlatch" or "$dlatchsr";
        if (!isLatch && cell.Type is not ("$ff" or "$dff" or "$dffe" or "$adff" or "$adffe" or "$aldff" or "$aldffe" or "$dffsr" or "$dffsre"))
        {
            return null;
        }
        var width = cell["Q"].Length;
        Control[]? EachBit(string? port) => port is null || !cell.Ports.TryGetValue(port, out var bits) ? null
            : [.. Enumerable.Range(0, width).Select(bit => ControlOf(cell, port, bits.Length == 1 ? 0 : bit))];
        var load = Array.Find(["ARST", "ALOAD", "SET"], cell.Ports.ContainsKey);
        return new WordStorage(cell["Q"], cell["D"])
        {
            Clock = cell.Type == "$ff" ? null : ControlOf(cell, isLatch ? "EN" : "CLK"),
            IsLatch = isLatch,
            Enable = !isLatch && cell.Ports.ContainsKey("EN") ? ControlOf(cell, "EN") : new Control(Bit.One),
            Load = EachBit(load),
            Loaded = load switch
            {
                "ARST" => RtlilModule.Constant(cell.Parameters["ARST_VALUE"]),
                "ALOAD" => cell["AD"],
                _ => [.. Enumerable.Repeat(Bit.One, width)],
            },
            Clear = EachBit("CLR"),
            Source = cell.Source,
        };
    }
}
