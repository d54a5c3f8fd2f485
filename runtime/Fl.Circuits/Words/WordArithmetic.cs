using static Fl.Circuits.WordLogic;

namespace Fl.Circuits;

/// <summary>
/// Arithmetic on vectors of one width, by ripples of full adders. A carry is the majority of its three inputs, so a sum
/// or a comparison is X only in the bits that an unknown input can change.
/// </summary>
internal sealed class WordArithmetic(GateGraph graph, WordLogic logic)
{
    public Signal[] Add(Signal[] a, Signal[] b, Signal carry) => Add(a, b, ref carry);

    public Signal[] Subtract(Signal[] a, Signal[] b) => Add(a, Not(b), Signal.One);

    public Signal[] Negate(Signal[] a) => Subtract(Filled(Signal.Zero, a.Length), a);

    public Signal Less(Signal[] a, Signal[] b, bool isSigned)
    {
        var isLess = Signal.Zero;
        for (var at = 0; at < a.Length; at++)
        {
            var isSign = isSigned && at == a.Length - 1;
            isLess = Majority(a[at].NegatedIf(!isSign), b[at].NegatedIf(isSign), isLess);
        }
        return isLess;
    }

    public Signal[] Multiply(Signal[] a, Signal[] b)
    {
        // A constant has rows of zeros, which cost nothing.
        if (Array.TrueForAll(a, bit => bit.IsBinaryConstant))
        {
            (a, b) = (b, a);
        }
        var product = Filled(Signal.Zero, a.Length);
        for (var row = 0; row < b.Length; row++)
        {
            if (b[row] != Signal.Zero)
            {
                var factor = b[row];
                Add(product[row..], Map(a.Length - row, at => graph.And(a[at], factor)), Signal.Zero).CopyTo(product, row);
            }
        }
        return product;
    }

    /// <param name="roundsDown">Toward minus infinity, and not toward zero.</param>
    public (Signal[] Quotient, Signal[] Remainder) Divide(Signal[] a, Signal[] b, bool isSigned, bool roundsDown)
    {
        var (isANegative, isBNegative) = (SignOf(a, isSigned), SignOf(b, isSigned));
        var signsDiffer = graph.Xor(isANegative, isBNegative);
        var (quotient, remainder) = DivideUnsigned(NegatedIf(isANegative, a), NegatedIf(isBNegative, b));
        (quotient, remainder) = (NegatedIf(signsDiffer, quotient), NegatedIf(isANegative, remainder));
        if (roundsDown)
        {
            var wasRoundedUp = graph.And(signsDiffer, graph.Any(remainder));
            quotient = Add(quotient, Filled(wasRoundedUp, a.Length), Signal.Zero);
            remainder = logic.Choose(wasRoundedUp, Add(remainder, b, Signal.Zero), remainder);
        }
        var (isDefined, unknown) = (graph.Any(b), Filled(Signal.X, a.Length));
        return (logic.Choose(isDefined, quotient, unknown), logic.Choose(isDefined, remainder, unknown));
    }

    /// <summary>By squaring. A negative power is 0, but X of 0, and 1 or -1 of those.</summary>
    public Signal[] Power(Signal[] a, bool isASigned, Signal[] exponent, bool isExponentSigned)
    {
        var one = Resize([Signal.One], a.Length, Signal.Zero);
        var (result, square) = (one, a);
        var last = Array.FindLastIndex(exponent, bit => bit != Signal.Zero);
        for (var at = 0; at <= last; at++)
        {
            result = exponent[at] == Signal.Zero ? result : logic.Choose(exponent[at], Multiply(result, square), result);
            square = at < last ? Multiply(square, square) : square;
        }
        var isUnit = graph.Or(logic.Equal(a, one), isASigned ? logic.All(a) : Signal.Zero);
        var fraction = Filled(logic.Choose(graph.Any(a), Signal.Zero, Signal.X), a.Length);
        return logic.Choose(graph.And(SignOf(exponent, isExponentSigned), !isUnit), fraction, result);
    }

    private Signal[] Add(Signal[] a, Signal[] b, ref Signal carry)
    {
        var sum = new Signal[a.Length];
        for (var at = 0; at < sum.Length; at++)
        {
            sum[at] = graph.Xor(graph.Xor(a[at], b[at]), carry);
            carry = Majority(a[at], b[at], carry);
        }
        return sum;
    }

    private Signal Majority(Signal a, Signal b, Signal c) =>
        a.IsBinaryConstant ? (a == Signal.One ? graph.Or(b, c) : graph.And(b, c))
        : b.IsBinaryConstant ? Majority(b, a, c)
        : c.IsBinaryConstant ? Majority(c, a, b)
        : graph.Or(graph.And(a, b), graph.And(c, graph.Or(a, b)));

    private Signal[] NegatedIf(Signal condition, Signal[] a) => condition == Signal.Zero ? a : logic.Choose(condition, Negate(a), a);

    // Long division. The remainder so far has only as many bits as have been brought down.
    private (Signal[] Quotient, Signal[] Remainder) DivideUnsigned(Signal[] a, Signal[] b)
    {
        var (quotient, remainder) = (new Signal[a.Length], Array.Empty<Signal>());
        for (var at = a.Length - 1; at >= 0; at--)
        {
            remainder = [a[at], .. remainder];
            var fits = Signal.One;
            var difference = Add(remainder, Not(b[..remainder.Length]), ref fits);
            quotient[at] = graph.And(fits, !graph.Any(b.AsSpan(remainder.Length)));
            remainder = logic.Choose(quotient[at], difference, remainder);
        }
        return (quotient, remainder);
    }
}
