using static Fl.Circuits.WordLogic;
using static Fl.Circuits.WordOperation;

namespace Fl.Circuits;

/// <summary>The gates of each operator.</summary>
internal sealed class WordOperators
{
    private const int GatesToAnAdder = 7;

    private readonly GateGraph graph;
    private readonly WordLogic logic;
    private readonly WordArithmetic arithmetic;

    public WordOperators(GateGraph graph, WordLogic logic) => (this.graph, this.logic, arithmetic) = (graph, logic, new WordArithmetic(graph, logic));

    /// <summary>About the most gates that an operator takes whose size is not linear, and 0 for the others.</summary>
    public static double Cost(WordOperator cell)
    {
        double Variable(int[] bits) => bits.Count(bit => bit != Bit.Zero);
        double width = Math.Max(cell.Output.Length, cell.A.Length);
        return cell.Operation switch
        {
            Multiply => GatesToAnAdder * cell.Output.Length * Math.Min(Variable(cell.A), Variable(cell.B)) / 2,
            Divide or Remainder or DivideDown or Modulo => GatesToAnAdder * width * width / 2,
            Power when Array.Exists(cell.A, bit => bit >= 0) => GatesToAnAdder * width * width * Variable(cell.B),
            _ => 0,
        };
    }

    public Signal[] Expand(WordOperator cell, Signal[] a, Signal[] b, Signal[] s)
    {
        var width = cell.Output.Length;
        var result = Truth(cell, a, b) is { } truth ? [truth] : Selected(cell, a, b, s) ?? Shifted(cell, a, b) ?? Computed(cell, a, b);
        return Resize(result, width, Signal.Zero);
    }

    private static (Signal[] A, Signal[] B) Extended(WordOperator cell, Signal[] a, Signal[] b, int width) =>
        (Resize(a, width, SignOf(a, cell.IsASigned)), Resize(b, width, SignOf(b, cell.IsBSigned)));

    private Signal? Truth(WordOperator cell, Signal[] a, Signal[] b)
    {
        if (cell.Operation is >= Equal and <= AtLeast)
        {
            (a, b) = Extended(cell, a, b, Math.Max(a.Length, b.Length));
        }
        var isSigned = cell.IsASigned && cell.IsBSigned;
        return cell.Operation switch
        {
            All => logic.All(a),
            Any or None => graph.Any(a).NegatedIf(cell.Operation == None),
            Parity or EvenParity => logic.Parity(a).NegatedIf(cell.Operation == EvenParity),
            BothTrue => graph.And(graph.Any(a), graph.Any(b)),
            EitherTrue => graph.Or(graph.Any(a), graph.Any(b)),
            Equal or NotEqual => logic.Equal(a, b).NegatedIf(cell.Operation == NotEqual),
            Less or AtLeast => arithmetic.Less(a, b, isSigned).NegatedIf(cell.Operation == AtLeast),
            Greater or AtMost => arithmetic.Less(b, a, isSigned).NegatedIf(cell.Operation == AtMost),
            _ => null,
        };
    }

    private Signal[]? Selected(WordOperator cell, Signal[] a, Signal[] b, Signal[] s)
    {
        switch (cell.Operation)
        {
            case Choose:
                return logic.OneOf(s, b, a);
            case ChooseBits:
                return Map(a.Length, at => logic.Choose(s[at], b[at], a[at]));
            case Pick:
                var width = cell.Output.Length;
                return new WordDecoder(graph, logic, s, isSigned: false, 0, 1 << s.Length).Read(width, (word, bit) => a[(word * width) + bit]);
            case Spread:
                var selects = new WordDecoder(graph, logic, s, isSigned: false, 0, 1 << s.Length).Selects();
                return Map(cell.Output.Length, at => graph.And(selects[at / a.Length], a[at % a.Length]));
            default:
                return null;
        }
    }

    private Signal[]? Shifted(WordOperator cell, Signal[] a, Signal[] b)
    {
        var (width, sign) = (Math.Max(a.Length, cell.Output.Length), SignOf(a, cell.IsASigned));
        return cell.Operation switch
        {
            ShiftLeft => logic.Shift(Resize(a, cell.Output.Length, sign), b, isLeft: true, Signal.Zero),
            ShiftRight => logic.Shift(Resize(a, width, sign), b, isLeft: false, Signal.Zero),
            ShiftRightWithSign => logic.Shift(Resize(a, width, sign), b, isLeft: false, sign),
            Shift => logic.ShiftEitherWay(Resize(a, width, sign), b, cell.IsBSigned, Signal.Zero, cell.Output.Length),
            Slice => logic.ShiftEitherWay(Resize(a, width, Signal.X), b, cell.IsBSigned, Signal.X, cell.Output.Length),
            _ => null,
        };
    }

    private Signal[] Computed(WordOperator cell, Signal[] left, Signal[] right)
    {
        // Only in these does a high bit of an operand reach a low bit of the result.
        var isDivision = cell.Operation is Divide or Remainder or DivideDown or Modulo;
        var width = Math.Max(cell.Output.Length, isDivision ? Math.Max(left.Length, right.Length) : cell.Operation == Power ? left.Length : 0);
        var (a, b) = Extended(cell, left, right, width);
        var isSigned = cell.IsASigned && cell.IsBSigned;
        return cell.Operation switch
        {
            Copy => a,
            WordOperation.Not => WordLogic.Not(a),
            Negate => arithmetic.Negate(a),
            And => Map(width, at => graph.And(a[at], b[at])),
            Or => Map(width, at => graph.Or(a[at], b[at])),
            Xor or Xnor => Map(width, at => graph.Xor(a[at], b[at]).NegatedIf(cell.Operation == Xnor)),
            Add => arithmetic.Add(a, b, Signal.Zero),
            Subtract => arithmetic.Subtract(a, b),
            Multiply => arithmetic.Multiply(a, b),
            Divide or DivideDown => arithmetic.Divide(a, b, isSigned, cell.Operation == DivideDown).Quotient,
            Remainder or Modulo => arithmetic.Divide(a, b, isSigned, cell.Operation == Modulo).Remainder,
            Power => arithmetic.Power(a, cell.IsASigned, right, cell.IsBSigned),
            _ => throw new ArgumentOutOfRangeException(nameof(cell)),
        };
    }
}
