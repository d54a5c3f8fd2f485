using System.Runtime.CompilerServices;
using Fl.Runtime.Evaluation;
using static Fl.Runtime.Evaluation.BooleanStore;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Fl.Runtime.Builtins;

/// <summary>The connectives. T and F never reach the BDD manager.</summary>
public static class Booleans
{
    [Builtin("AND", "bool -> bool -> bool", "Conjunction. It skips the right operand when the left is F.", Fixity = "infix 4")]
    public static Value And(Machine m, Value a, [Lazy] Value b) =>
        a.Word == Words.False ? a : b.Forced(m).Word == Words.True ? a : a.Word == Words.True || b.Word == Words.False ? b : AndSymbolic(m, a, b);

    [Builtin("OR", "bool -> bool -> bool", "Disjunction. It skips the right operand when the left is T.", Fixity = "infix 3")]
    public static Value Or(Machine m, Value a, [Lazy] Value b) =>
        a.Word == Words.True ? a : b.Forced(m).Word == Words.False ? a : a.Word == Words.False || b.Word == Words.True ? b : OrSymbolic(m, a, b);

    [Builtin("XOR", "bool -> bool -> bool", "Exclusive or.", Fixity = "infix 3", Total = true)]
    public static Value Xor(Machine m, Value a, Value b) =>
        a.Word != Words.Symbolic && b.Word != Words.Symbolic ? Value.Of(a.Word != b.Word) : XorSymbolic(m, a, b);

    [Builtin("NOT", "bool -> bool", "Negation.", Total = true), MethodImpl(AggressiveInlining)]
    public static Value Not(Machine m, Value a) => a.Word == Words.Symbolic ? NotSymbolic(m, a) : Value.Of(a.Word == Words.False);

    [Builtin("bool_equal", "bool -> bool -> bool", "Equality at a known type.", Total = true, Hidden = true)]
    public static Value Equal(Machine m, Value a, Value b) =>
        a.Word != Words.Symbolic && b.Word != Words.Symbolic ? Value.Of(a.Word == b.Word) : EqualSymbolic(m, a, b);

    [Builtin("variable", "string -> bool", "The Boolean variable of that name. Its first evaluation puts it last in the variable order.")]
    public static Value Variable(Machine m, string name) => m.Booleans.Literal(name);

    [Builtin("vector_bit", "string -> int -> bool", "The variable of a vector's bit. It warns if another vector has a bit of that name.", Hidden = true)]
    public static Value VectorBit(Machine m, string vector, Integer bit)
    {
        var name = vector + bit;
        var other = m.Booleans.VectorOf.TryAdd(name, vector) ? vector : m.Booleans.VectorOf[name];
        if (other != vector && m.Booleans.SharingVectors.Add($"{other}\0{vector}"))
        {
            var warning = $"the vectors \"{other}\" and \"{vector}\" share the variable {name}, so they are not independent";
            m.Ledger.Doubt(warning, hint: "end each vector's name with _");
        }
        return Variable(m, name);
    }

    [MethodImpl(NoInlining)]
    internal static Value Choose(Machine m, Value condition, Value a, Value b) =>
        m.Booleans.Ite(FormulaOf(condition), FormulaOf(a), FormulaOf(b));

    [MethodImpl(NoInlining)]
    internal static bool IsSame(Machine m, Value a, Value b) => m.Booleans.Prover.AreEqual(FormulaOf(a), FormulaOf(b));

    [MethodImpl(NoInlining)]
    private static Value AndSymbolic(Machine m, Value a, Value b) => m.Booleans.And(a, b);

    [MethodImpl(NoInlining)]
    private static Value OrSymbolic(Machine m, Value a, Value b) => m.Booleans.Or(a, b);

    [MethodImpl(NoInlining)]
    private static Value XorSymbolic(Machine m, Value a, Value b) => m.Booleans.Ite(FormulaOf(a), !FormulaOf(b), FormulaOf(b));

    [MethodImpl(NoInlining)]
    private static Value EqualSymbolic(Machine m, Value a, Value b) => m.Booleans.Ite(FormulaOf(a), FormulaOf(b), !FormulaOf(b));

    [MethodImpl(NoInlining)]
    private static Value NotSymbolic(Machine m, Value a) => m.Booleans.Not(a);
}
