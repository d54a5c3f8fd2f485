using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Builtins;

/// <summary>
/// Arithmetic on bit vectors whose bits are evaluated already, and constant. No bit is forced, so nobody can tell that
/// the result came early, and it takes one cell for a bit where the lazy definition takes several thunks.
/// </summary>
public static class ConstantVectors
{
    /// <summary>Wider vectors take the lazy way, so that the others' recursion is shallow.</summary>
    private const int Widest = 256;

    [Builtin("are_constants", "bool list -> bool list -> bool", "Whether two vectors have one width, and only bits that are T or F by now.", Hidden = true)]
    public static bool AreConstants(Machine m, Value a, Value b)
    {
        for (var width = 0; width < Widest && a.Word == Words.Cons && b.Word == Words.Cons && IsConstant(a.A) && IsConstant(b.A); width++)
        {
            a = a.B.Forced(m);
            b = b.B.Forced(m);
        }
        return a.Word == Words.Nil && b.Word == Words.Nil;
    }

    [Builtin("constant_sum", "bool -> bool list -> bool list -> bool list", "Given are_constants: the sum, or if T the difference.", Hidden = true)]
    public static Value Sum(Value subtracts, Value a, Value b) => Sum(Bit(subtracts), a, b, out _);

    [Builtin("constant_exceeds", "bool -> bool list -> bool list -> bool", "Given are_constants: whether the first is greater, or the tie.", Hidden = true)]
    public static bool Exceeds(Value tie, Value a, Value b)
    {
        while (a.Word == Words.Cons && a.A.Word == b.A.Word)
        {
            (a, b) = (a.B, b.B);
        }
        return (a.Word == Words.Cons ? a.A : tie).Word == Words.True;
    }

    [Builtin("constant_bitwise", "int -> bool list -> bool list -> bool list",
        "Given are_constants: bit 2x + y of the table, for each x and y.", Hidden = true)]
    public static Value Bitwise(Integer table, Value a, Value b) =>
        a.Word == Words.Nil ? a : Value.Cons(Value.Of(((table.Small >> ((2 * Bit(a.A)) + Bit(b.A))) & 1) != 0), Bitwise(table, a.B, b.B));

    private static bool IsConstant(Value bit) => bit.Word is Words.True or Words.False;

    private static int Bit(Value bit) => bit.Word == Words.True ? 1 : 0;

    private static Value Sum(int subtracts, Value a, Value b, out int carry)
    {
        if (a.Word == Words.Nil)
        {
            carry = subtracts;
            return a;
        }
        var lower = Sum(subtracts, a.B, b.B, out carry);
        var total = Bit(a.A) + (Bit(b.A) ^ subtracts) + carry;
        carry = total >> 1;
        return Value.Cons(Value.Of((total & 1) != 0), lower);
    }
}
