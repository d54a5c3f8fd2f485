using System.Numerics;
using System.Runtime.CompilerServices;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Fl.Runtime.Builtins;

/// <summary>Arithmetic and comparison.</summary>
public static class Integers
{
    [Builtin("+", "int -> int -> int", "The sum.", Fixity = "infix 7", Total = true), MethodImpl(AggressiveInlining)]
    public static Integer Add(Integer a, Integer b) =>
        a.Big is null && b.Big is null && Integer.Fits(a.Small + b.Small) ? new(a.Small + b.Small, null) : Integer.AddBig(a, b);

    [Builtin("-", "int -> int -> int", "The difference. Where an operand is expected, it negates.", Fixity = "infix 7", Total = true)]
    [MethodImpl(AggressiveInlining)]
    public static Integer Subtract(Integer a, Integer b) =>
        a.Big is null && b.Big is null && Integer.Fits(a.Small - b.Small) ? new(a.Small - b.Small, null) : Integer.SubtractBig(a, b);

    [Builtin("*", "int -> int -> int", "The product.", Fixity = "infix 8", Total = true), MethodImpl(AggressiveInlining)]
    public static Integer Multiply(Integer a, Integer b) =>
        a.Big is null && b.Big is null && a.Small == (int)a.Small && b.Small == (int)b.Small && Integer.Fits(a.Small * b.Small)
            ? new(a.Small * b.Small, null) : Integer.MultiplyBig(a, b);

    [Builtin("/", "int -> int -> int", "The quotient, rounded down.", Fixity = "infix 8"), MethodImpl(AggressiveInlining)]
    public static Integer Divide(Integer a, Integer b, string? site) => a.Big is null && b.Big is null && a.Small >= 0 && b.Small > 0
        ? new((long)((ulong)a.Small / (ulong)b.Small), null) : Integer.DivideBig(a, b, site, remainder: false);

    [Builtin("%", "int -> int -> int", "The remainder, with the sign of the divisor.", Fixity = "infix 8"), MethodImpl(AggressiveInlining)]
    public static Integer Modulo(Integer a, Integer b, string? site) => a.Big is null && b.Big is null && a.Small >= 0 && b.Small > 0
        ? new((long)((ulong)a.Small % (ulong)b.Small), null) : Integer.DivideBig(a, b, site, remainder: true);

    [Builtin("**", "int -> int -> int", "The power. The exponent may not be negative.", Fixity = "infixr 9")]
    public static Integer Power(Integer a, Integer b, string? site) =>
        a is { Big: null, Small: 2 } && b is { Big: null, Small: >= 0 and < 61 } ? new(1L << (int)b.Small, null) : PowerBig(a.ToBig(), b.ToBig(), site);

    [Builtin("<", "int -> int -> bool", "Less than.", Fixity = "infix 5", Total = true), MethodImpl(AggressiveInlining)]
    public static bool Less(Integer a, Integer b) => a.Big is null && b.Big is null ? a.Small < b.Small : Integer.CompareBig(a, b) < 0;

    [Builtin("<=", "int -> int -> bool", "Less than or equal.", Fixity = "infix 5", Total = true), MethodImpl(AggressiveInlining)]
    public static bool AtMost(Integer a, Integer b) => a.Big is null && b.Big is null ? a.Small <= b.Small : Integer.CompareBig(a, b) <= 0;

    [Builtin(">", "int -> int -> bool", "Greater than.", Fixity = "infix 5", Total = true), MethodImpl(AggressiveInlining)]
    public static bool Greater(Integer a, Integer b) => a.Big is null && b.Big is null ? a.Small > b.Small : Integer.CompareBig(a, b) > 0;

    [Builtin(">=", "int -> int -> bool", "Greater than or equal.", Fixity = "infix 5", Total = true), MethodImpl(AggressiveInlining)]
    public static bool AtLeast(Integer a, Integer b) => a.Big is null && b.Big is null ? a.Small >= b.Small : Integer.CompareBig(a, b) >= 0;

    [Builtin("int_equal", "int -> int -> bool", "Equality at a known type.", Total = true, Hidden = true), MethodImpl(AggressiveInlining)]
    public static bool Equal(Integer a, Integer b) => a.Big is null && b.Big is null ? a.Small == b.Small : Integer.CompareBig(a, b) == 0;

    [MethodImpl(NoInlining)]
    private static Integer PowerBig(BigInteger a, BigInteger b, string? site) =>
        b.Sign < 0 ? throw new Failure($"the exponent {b} is negative", site)
        : BigInteger.Abs(a) <= 1 ? Integer.Of(b.IsZero ? 1 : b.IsEven ? a * a : a)
        : (double)b * BigInteger.Log(BigInteger.Abs(a), 2) > Integer.MaxBits ? throw Integer.TooWide(site)
        : Integer.Of(BigInteger.Pow(a, (int)b));
}
