using System.Numerics;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Builtins;

/// <summary>
/// The product of two bit vectors, as an array of full adders. Nothing asks whether its inner carries are constant,
/// which can be as hard as any proof, and it stays in the form that algebra takes apart most easily.
/// </summary>
public static class Products
{
    [Builtin("bit_product", "bool list -> bool list -> bool list", "The product of two vectors of one width, in that width.", Hidden = true)]
    public static Value Multiply(Machine m, Value multiplicand, Value multiplier)
    {
        // The multiplicand is evaluated at the first bit that needs it, which fixes the order of new variables.
        List<Value>? a = null;
        var b = new List<Value>();
        for (; multiplier.Word == Words.Cons; multiplier = multiplier.B.Forced(m))
        {
            b.Add(multiplier.A.Forced(m));
            a ??= b[^1].Word == Words.False ? null : multiplicand.Items(m);
        }
        a ??= b;
        var isSymbolic = a.Exists(bit => bit.Word == Words.Symbolic) || b.Exists(bit => bit.Word == Words.Symbolic);
        return Value.List(isSymbolic ? OfFormulas(m, a, b) : OfConstants(a, b), bit => bit);
    }

    private static List<Value> OfConstants(List<Value> a, List<Value> b)
    {
        if (a.Count <= 64)
        {
            var word = WordOf(a) * WordOf(b);
            return [.. Enumerable.Range(1, a.Count).Select(place => Value.Of(((word >> (a.Count - place)) & 1) != 0))];
        }
        var product = NumberOf(a) * NumberOf(b);
        return [.. Enumerable.Range(1, a.Count).Select(place => Value.Of(!(product >> (a.Count - place)).IsEven))];

        static ulong WordOf(List<Value> bits) => bits.Aggregate(0UL, (word, bit) => (word << 1) + (bit.Word == Words.True ? 1UL : 0));

        static BigInteger NumberOf(List<Value> bits) => bits.Aggregate(BigInteger.Zero, (number, bit) => (number << 1) + (bit.Word == Words.True ? 1 : 0));
    }

    private static List<Value> OfFormulas(Machine m, List<Value> a, List<Value> b)
    {
        var (store, graph) = (m.Booleans, m.Booleans.Graph);
        var sum = new Formula[a.Count];
        for (var row = 0; row < sum.Length; row++)
        {
            m.Cancellation.ThrowIfCancellationRequested();
            var carry = Formula.False;
            for (var column = row; column < sum.Length; column++)
            {
                var partial = graph.And(BooleanStore.FormulaOf(a[^(column - row + 1)]), BooleanStore.FormulaOf(b[^(row + 1)]));
                var differ = graph.Xor(sum[column], partial);
                (sum[column], carry) = (graph.Xor(differ, carry), graph.Ite(differ, carry, partial));
            }
        }
        var bits = sum.Select(store.Hold).ToList().ConvertAll(bit => store.Decide(bit));
        bits.Reverse();
        return bits;
    }
}
