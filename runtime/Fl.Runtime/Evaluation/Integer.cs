using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Fl.Runtime.Failures;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Fl.Runtime.Evaluation;

/// <summary>An integer in two registers: a machine word while it fits in 62 bits, and a boxed BigInteger only when it does not.</summary>
[method: MethodImpl(AggressiveInlining)]
public readonly struct Integer(long small, object? big)
{
    /// <summary>The widest integer, in bits.</summary>
    internal const int MaxBits = 1 << 24;

    private const long Bound = 1L << 61;

    public readonly long Small = small;
    public readonly object? Big = big;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Integer(int value) => new(value, null);

    public override string ToString() => Big is null ? Small.ToString(CultureInfo.InvariantCulture) : BigText();

    internal static Integer Of(long value) => Fits(value) ? new(value, null) : Widen(value);

    internal static Integer Of(BigInteger value) => value >= -Bound && value < Bound ? new((long)value, null) : new(0, value);

    internal BigInteger ToBig() => Big is null ? Small : (BigInteger)Big;

    [MethodImpl(AggressiveInlining)]
    internal static bool Fits(long value) => value << 2 >> 2 == value;

    // The slow paths stand apart, so that a run with small integers never loads the big ones' assembly.
    [MethodImpl(NoInlining)]
    private static Integer Widen(long value) => Of((BigInteger)value);

    [MethodImpl(NoInlining)]
    private string BigText() => ToBig().ToString(CultureInfo.InvariantCulture);

    [MethodImpl(NoInlining)]
    internal static Integer AddBig(Integer a, Integer b) => Of(a.ToBig() + b.ToBig());

    [MethodImpl(NoInlining)]
    internal static Integer SubtractBig(Integer a, Integer b) => Of(a.ToBig() - b.ToBig());

    [MethodImpl(NoInlining)]
    internal static Integer MultiplyBig(Integer a, Integer b) =>
        a.Big is null && b.Big is null && Math.BigMul(a.Small, b.Small, out var low) == low >> 63 ? Of(low) : MultiplyWide(a, b);

    [MethodImpl(NoInlining)]
    private static Integer MultiplyWide(Integer a, Integer b) =>
        a.ToBig().GetBitLength() + b.ToBig().GetBitLength() > MaxBits ? throw TooWide(null) : Of(a.ToBig() * b.ToBig());

    internal static Failure TooWide(string? site) => Failure.Limit($"the integer would be wider than the limit of {MaxBits} bits", site);

    [MethodImpl(NoInlining)]
    internal static int CompareBig(Integer a, Integer b) => a.ToBig().CompareTo(b.ToBig());

    [MethodImpl(NoInlining)]
    internal static Integer DivideBig(Integer a, Integer b, string? site, bool remainder)
    {
        if (b.Big is null && b.Small == 0)
        {
            throw new Failure("Division by zero", site);
        }
        if (a.Big is not null || b.Big is not null)
        {
            return DivideWide(a, b, remainder);
        }
        var (quotient, rest) = Math.DivRem(a.Small, b.Small);
        var roundedUp = rest != 0 && rest < 0 != b.Small < 0;
        return Of(remainder ? rest + (roundedUp ? b.Small : 0) : quotient - (roundedUp ? 1 : 0));
    }

    [MethodImpl(NoInlining)]
    private static Integer DivideWide(Integer a, Integer b, bool remainder)
    {
        var (quotient, rest) = BigInteger.DivRem(a.ToBig(), b.ToBig());
        var roundedUp = !rest.IsZero && rest.Sign != b.ToBig().Sign;
        return Of(remainder ? rest + (roundedUp ? b.ToBig() : 0) : quotient - (roundedUp ? 1 : 0));
    }
}
