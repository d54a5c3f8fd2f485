using static Fl.Circuits.WordOperation;

namespace Fl.Circuits.Vhdl;

/// <summary>Makes word-level cells of GHDL's combinational gates. Each takes and gives the nets of vectors, lowest bit first.</summary>
internal sealed class GhdlGates(WordNetlist netlist)
{
    private const int WordBits = 32;

    // A gate whose name starts with s takes signed operands.
    private static readonly Dictionary<string, WordOperation> Dyadic = new()
    {
        ["$and"] = And,
        ["$or"] = Or,
        ["$xor"] = Xor,
        ["$xnor"] = Xnor,
        ["$add"] = Add,
        ["$sub"] = Subtract,
        ["$umul"] = Multiply,
        ["$smul"] = Multiply,
        ["$udiv"] = Divide,
        ["$sdiv"] = Divide,
        ["$umod"] = Remainder,
        ["$srem"] = Remainder,
        ["$smod"] = Modulo,
        ["$eq"] = Equal,
        ["$ne"] = NotEqual,
        ["$ult"] = Less,
        ["$slt"] = Less,
        ["$ule"] = AtMost,
        ["$sle"] = AtMost,
        ["$ugt"] = Greater,
        ["$sgt"] = Greater,
        ["$uge"] = AtLeast,
        ["$sge"] = AtLeast,
    };

    /// <summary>The bits of a constant, with z as <see cref="Bit.Floating"/>, or null for any other cell.</summary>
    public static int[]? Constant(RawCell cell)
    {
        var words = cell.Parameters;
        int Plain(int word, int bit) => word < words.Length && ((words[word] >> (bit % WordBits)) & 1) == 1 ? Bit.One : Bit.Zero;
        int Logic(int word, int bit) => Plain(word + 1, bit) == Bit.Zero ? Plain(word, bit) : Plain(word, bit) == Bit.One ? Bit.Unknown : Bit.Floating;
        Func<int, int>? bitAt = cell.Kind switch
        {
            RawNetlist.Literal or "$const_bit" => bit => Plain(bit / WordBits, bit),
            "$const_SB32" => bit => Plain(0, Math.Min(bit, WordBits - 1)),
            "$const_UL32" or "$const_log" => bit => Logic(2 * (bit / WordBits), bit),
            "$const_X" => _ => Bit.Unknown,
            "$const_Z" => _ => Bit.Floating,
            "$const_0" => _ => Bit.Zero,
            "$const_1" => _ => Bit.One,
            _ => null,
        };
        return bitAt is null || cell.Outputs is not [var output] ? null : [.. Enumerable.Range(0, output.Width).Select(bitAt)];
    }

    public static int[] Filled(int bit, int width) => [.. Enumerable.Repeat(bit, width)];

    /// <summary>A gate's output, or null if the gate or the widths of its inputs are not understood.</summary>
    public int[]? Compute(RawCell cell, int[][] inputs)
    {
        var width = cell.Outputs[0].Width;
        var bits = Constant(cell) is { } constant ? Array.ConvertAll(constant, bit => bit == Bit.Floating ? Bit.Unknown : bit)
            : Moved(cell, inputs, width) ?? Chosen(cell.Kind, inputs, width) ?? Computed(cell.Kind, inputs, width);
        return bits?.Length == width ? bits : null;
    }

    public int[] Operate(WordOperation operation, int width, int[] a, int[]? b = null, int[]? s = null, bool isSigned = false)
    {
        var output = netlist.NewNets(width);
        if (width > 0)
        {
            netlist.Cells.Add(new WordOperator(operation, output) { A = a, B = b ?? [], S = s ?? [], IsASigned = isSigned, IsBSigned = isSigned });
        }
        return output;
    }

    public int[] Either(int select, int[] then, int[] otherwise) =>
        select == Bit.One ? then : select == Bit.Zero ? otherwise : Operate(Choose, then.Length, otherwise, then, [select]);

    public int Both(int a, int b) => a == Bit.Zero || b == Bit.One ? a : b == Bit.Zero || a == Bit.One ? b : Operate(And, 1, [a], [b])[0];

    private static int[]? Moved(RawCell cell, int[][] inputs, int width) => (cell.Kind, inputs) switch
    {
        ("$port" or "$nop" or "$enable", [var a]) => a,
        (RawNetlist.Extract, [var a]) when cell.Parameters[0] + width <= a.Length => a.AsSpan((int)cell.Parameters[0], width).ToArray(),
        ("$utrunc" or "$strunc", [var a]) when width <= a.Length => a[..width],
        ("$uextend" or "$sextend", [var a]) when width >= a.Length =>
            [.. a, .. Filled(cell.Kind[1] == 's' && a.Length > 0 ? a[^1] : Bit.Zero, width - a.Length)],
        ("$concat2" or "$concat3" or "$concat4" or "$concatn", _) => [.. Enumerable.Reverse(inputs).SelectMany(part => part)],
        _ => null,
    };

    private int[]? Chosen(string kind, int[][] inputs, int width) => (kind, inputs) switch
    {
        ("$tri", [[var enable], var data]) => Either(enable, data, Filled(Bit.Unknown, data.Length)),
        _ when inputs.Skip(1).Any(choice => choice.Length != width) => null,
        ("$mux2", [[var select], var otherwise, var then]) => Either(select, then, otherwise),
        ("$mux4", [[var low, var high], var a, var b, var c, var d]) => Either(high, Either(low, d, c), Either(low, b, a)),
        ("$pmux", [var selects, var otherwise, .. var choices]) when choices.Length == selects.Length =>
            Operate(Choose, width, otherwise, [.. choices.SelectMany(choice => choice)], selects),
        _ => null,
    };

    private int[]? Computed(string kind, int[][] inputs, int width) => (kind, inputs) switch
    {
        ("$not", [var a]) => Operate(Not, width, a),
        ("$neg", [var a]) => Operate(Negate, width, a),
        ("$abs", [[.., var sign] a]) => Either(sign, Operate(Negate, a.Length, a), a),
        ("$red_and", [var a]) => Operate(All, width, a),
        ("$red_or", [var a]) => Operate(Any, width, a),
        ("$red_xor", [var a]) => Operate(Parity, width, a),
        ("$lsl", [var a, var b]) => Operate(ShiftLeft, width, a, b),
        ("$lsr", [var a, var b]) => Operate(ShiftRight, width, a, b),
        ("$asr", [var a, var b]) => Operate(ShiftRightWithSign, width, a, b, isSigned: true),
        ("$rol" or "$ror", [var a, var b]) => Rotated(a, b, kind == "$rol"),
        (_, [var a, var b]) when a.Length != b.Length && kind is not ("$umul" or "$smul") => null,
        ("$nand" or "$nor", [var a, var b]) => Operate(Not, width, Operate(kind == "$nand" ? And : Or, width, a, b)),
        ("$umin" or "$smin", [var a, var b]) => Either(Operate(Less, 1, a, b, isSigned: kind[1] == 's')[0], a, b),
        ("$umax" or "$smax", [var a, var b]) => Either(Operate(Less, 1, a, b, isSigned: kind[1] == 's')[0], b, a),
        (_, [var a, var b]) when Dyadic.TryGetValue(kind, out var operation) => Operate(operation, width, a, b, isSigned: kind[1] == 's'),
        _ => null,
    };

    private int[] Rotated(int[] bits, int[] amount, bool isLeft)
    {
        var distance = bits.Length > 1 ? 1 : 0;
        foreach (var select in amount)
        {
            var cut = isLeft ? bits.Length - distance : distance;
            bits = distance == 0 ? bits : Either(select, [.. bits[cut..], .. bits[..cut]], bits);
            distance = 2 * distance % Math.Max(1, bits.Length);
        }
        return bits;
    }
}
