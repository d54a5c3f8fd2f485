using System.Numerics;

namespace Fl.Compiler.Tests.Random;

/// <summary>A Boolean function of three variables, as its truth table.</summary>
internal sealed record Truth(byte Rows)
{
    public static Truth True { get; } = new(255);

    public static Truth False { get; } = new(0);

    public static Truth Of(bool constant) => constant ? True : False;
}

/// <summary>A list cell, a pair, or with no fields the empty list.</summary>
internal sealed record Cell(Lazy<object>? First, Lazy<object>? Second)
{
    public static Cell Nil { get; } = new(null, null);
}

internal sealed class NaiveFailure(string message) : Exception(message);

/// <summary>The meaning of FL's operations on values, written straight from the language's description.</summary>
internal static class NaiveValues
{
    public const string Unmergeable = "cannot choose";

    public static ThreadLocal<int> StepsLeft { get; } = new();

    /// <summary>How many conditionals are evaluating both their branches.</summary>
    public static ThreadLocal<int> SymbolicBranches { get; } = new();

    public static Lazy<object> Later(Func<object> compute) => StepsLeft.Value-- > 0 ? new(compute, LazyThreadSafetyMode.None) : throw new TimeoutException();

    public static object Choose(object condition, Func<object> then, Func<object> otherwise) =>
        condition.Equals(Truth.True) ? then() : condition.Equals(Truth.False) ? otherwise() : MergeBoth((Truth)condition, then, otherwise);

    public static object Complete(object value)
    {
        if (value is Cell { First: { } first, Second: { } second })
        {
            Complete(first.Value);
            Complete(second.Value);
        }
        return value;
    }

    public static BigInteger Divide(BigInteger a, BigInteger b) => b.IsZero ? throw new NaiveFailure("Division by zero") : (a - ((a % b) + b) % b) / b;

    public static object Fold(Func<Lazy<object>, Lazy<object>, object> step, Lazy<object> list, Lazy<object> end) =>
        list.Value is Cell { First: { } head, Second: { } tail } ? step(head, Later(() => Fold(step, tail, end))) : end.Value;

    public static object Append(Lazy<object> a, Lazy<object> b) => Fold((head, rest) => new Cell(head, rest), a, b);

    public static object Range(BigInteger from, BigInteger to) => from > to ? Cell.Nil : new Cell(new(from), Later(() => Range(from + 1, to)));

    public static IEnumerable<Lazy<object>> Items(object list)
    {
        for (; list is Cell { First: { } head, Second: { } tail }; list = tail.Value)
        {
            yield return head;
        }
    }

    private static Lazy<object> MergeLater(Truth condition, Lazy<object> a, Lazy<object> b) => Later(() => MergeBoth(condition, () => a.Value, () => b.Value));

    private static object MergeBoth(Truth condition, Func<object> then, Func<object> otherwise)
    {
        SymbolicBranches.Value++;
        try
        {
            return Merge(condition, then(), otherwise());
        }
        finally
        {
            SymbolicBranches.Value--;
        }
    }

    private static object Merge(Truth condition, object a, object b) => (a, b) switch
    {
        (Truth x, Truth y) => new Truth((byte)((condition.Rows & x.Rows) | (~condition.Rows & y.Rows))),
        (Cell { First: not null } x, Cell { First: not null } y) =>
            new Cell(MergeLater(condition, x.First, y.First), MergeLater(condition, x.Second!, y.Second!)),
        _ => a.Equals(b) ? a : throw new NaiveFailure(Unmergeable),
    };
}
