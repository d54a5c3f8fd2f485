namespace Fl.Circuits;

/// <summary>Vectors of signals, lowest bit first: selection and shifts. Where a select is X, a result is what the choices agree on.</summary>
internal sealed class WordLogic(GateGraph graph)
{
    public static Signal[] Filled(Signal value, int width)
    {
        var bits = new Signal[width];
        Array.Fill(bits, value);
        return bits;
    }

    /// <summary>Cuts a vector to a width, or extends it.</summary>
    public static Signal[] Resize(Signal[] bits, int width, Signal fill)
    {
        if (bits.Length == width)
        {
            return bits;
        }
        var resized = Filled(fill, width);
        Array.Copy(bits, resized, Math.Min(width, bits.Length));
        return resized;
    }

    public static Signal SignOf(Signal[] bits, bool isSigned) => isSigned && bits.Length > 0 ? bits[^1] : Signal.Zero;

    public static Signal[] Map(int width, Func<int, Signal> bit)
    {
        var bits = new Signal[width];
        for (var at = 0; at < width; at++)
        {
            bits[at] = bit(at);
        }
        return bits;
    }

    public static Signal[] Not(Signal[] bits) => Map(bits.Length, at => !bits[at]);

    public Signal All(Signal[] bits) => !graph.Any(Not(bits));

    public Signal Parity(ReadOnlySpan<Signal> bits) => bits.Length switch
    {
        0 => Signal.Zero,
        1 => bits[0],
        _ => graph.Xor(Parity(bits[..(bits.Length / 2)]), Parity(bits[(bits.Length / 2)..])),
    };

    public Signal Equal(Signal[] a, Signal[] b) => !graph.Any(Map(a.Length, at => graph.Xor(a[at], b[at])));

    public Signal Choose(Signal condition, Signal then, Signal otherwise) =>
        then == otherwise ? then
        : then.IsBinaryConstant && otherwise.IsBinaryConstant ? condition.NegatedIf(then == Signal.Zero)
        : graph.Choose(condition, then, otherwise);

    public Signal[] Choose(Signal condition, Signal[] then, Signal[] otherwise) => Map(then.Length, at => Choose(condition, then[at], otherwise[at]));

    /// <summary>The selects exclude each other, so a choice that equals the default needs no gate.</summary>
    public Signal[] OneOf(Signal[] selects, Signal[] words, Signal[] otherwise) => Map(otherwise.Length, at =>
    {
        var value = otherwise[at];
        for (var word = 0; word < selects.Length; word++)
        {
            var choice = words[(word * otherwise.Length) + at];
            value = choice == otherwise[at] ? value : Choose(selects[word], choice, value);
        }
        return value;
    });

    /// <summary>A barrel shifter. The stages that would move everything out are one.</summary>
    public Signal[] Shift(Signal[] bits, Signal[] amount, bool isLeft, Signal fill)
    {
        var stages = 0;
        for (; stages < amount.Length && 1L << stages < bits.Length; stages++)
        {
            bits = Choose(amount[stages], Moved(bits, isLeft ? -(1 << stages) : 1 << stages, fill), bits);
        }
        return Choose(graph.Any(amount.AsSpan(stages)), Filled(fill, bits.Length), bits);
    }

    /// <summary>Shifts right. A negative amount moves the other way, by its complement and one more.</summary>
    public Signal[] ShiftEitherWay(Signal[] bits, Signal[] amount, bool isSigned, Signal fill, int width)
    {
        var isNegative = SignOf(amount, isSigned);
        var forward = Shift(bits, isSigned && amount.Length > 0 ? amount[..^1] : amount, isLeft: false, fill)[..width];
        if (isNegative == Signal.Zero)
        {
            return forward;
        }
        return Choose(isNegative, Shift(Moved(bits[..width], -1, fill), Not(amount[..^1]), isLeft: true, fill), forward);
    }

    private static Signal[] Moved(Signal[] bits, int right, Signal fill) =>
        Map(bits.Length, at => at + right >= 0 && at + right < bits.Length ? bits[at + right] : fill);
}
