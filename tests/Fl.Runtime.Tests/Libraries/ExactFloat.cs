using System.Numerics;

namespace Fl.Runtime.Tests;

/// <summary>A result's bits and its flags.</summary>
internal readonly record struct Flagged(long Bits, int Flags)
{
    public const int Invalid = 16, Overflow = 4, Underflow = 2, Inexact = 1;

    public override string ToString() => $"({Bits},{Flags})";
}

/// <summary>IEEE 754 in a small format, by exact arithmetic: every finite value is a whole multiple of 2^-Scale.</summary>
internal sealed record ExactFloat(int ExponentBits, int FractionBits)
{
    private const int Scale = 64;

    public int Width => 1 + ExponentBits + FractionBits;

    private long SignBit => 1L << (Width - 1);

    private long Infinity => SignBit - (1L << FractionBits);

    private long QuietBit => 1L << (FractionBits - 1);

    private int LeastExponent => 2 - (1 << (ExponentBits - 1));

    public Flagged Add(int mode, long a, long b)
    {
        var isInvalid = IsInfinite(a) && b == (a ^ SignBit);
        return NotANumber(isInvalid, a, b) ?? (IsInfinite(a) ? new(a, 0) : IsInfinite(b) ? new(b, 0) : Sum(mode, Value(a), IsNegative(a), b));
    }

    public Flagged Subtract(int mode, long a, long b) => Add(mode, a, b ^ SignBit);

    public Flagged Multiply(int mode, long a, long b) => NotANumber(IsZeroTimesInfinity(a, b), a, b)
        ?? (IsInfinite(a) || IsInfinite(b) ? new(Infinity | ((a ^ b) & SignBit), 0) : Round(mode, Product(a, b), IsNegative(a ^ b)));

    public Flagged MultiplyAdd(int mode, long a, long b, long c)
    {
        var infinity = (IsInfinite(a) || IsInfinite(b)) && !IsNan(a) && !IsNan(b) ? Infinity | ((a ^ b) & SignBit) : 0;
        var isInvalid = IsZeroTimesInfinity(a, b) || (infinity != 0 && c == (infinity ^ SignBit));
        return NotANumber(isInvalid, a, b, c)
            ?? (infinity != 0 ? new(infinity, 0) : IsInfinite(c) ? new(c, 0) : Sum(mode, Product(a, b), IsNegative(a ^ b), c));
    }

    public Flagged Compare(long a, long b, bool isQuiet, Func<int, bool> holds) => NotANumber(isInvalid: false, a, b) is { } nan
        ? new(0, isQuiet ? nan.Flags : Flagged.Invalid)
        : new(holds(Value(a).CompareTo(Value(b))) ? 1 : 0, 0);

    public Flagged Convert(ExactFloat target, int mode, long a) =>
        NotANumber(isInvalid: false, a) is { } nan ? nan with { Bits = target.Infinity | target.QuietBit }
        : IsInfinite(a) ? new(target.Infinity | (IsNegative(a) ? target.SignBit : 0), 0)
        : target.Round(mode, Value(a), IsNegative(a));

    public Flagged FromInteger(int mode, long n) => Round(mode, new BigInteger(n) << Scale, isZeroNegative: false);

    public Flagged ToInteger(int mode, long a, long least, long greatest)
    {
        var exact = Value(a);
        var rounded = ToMultiple(mode, exact, Scale);
        var n = (long)(rounded >> Scale);
        var isOutside = IsNan(a) || IsInfinite(a) || n < least || n > greatest;
        var bits = !isOutside ? n : IsNegative(a) && !IsNan(a) ? least : greatest;
        return new(bits & (greatest - least), isOutside ? Flagged.Invalid : rounded != exact ? Flagged.Inexact : 0);
    }

    /// <summary>The mask of RISC-V's FCLASS.</summary>
    public Flagged Classify(long a)
    {
        var size = IsInfinite(a) ? 3 : Magnitude(a) >> FractionBits > 0 ? 2 : Magnitude(a) > 0 ? 1 : 0;
        var place = IsNan(a) ? ((a & QuietBit) != 0 ? 9 : 8) : IsNegative(a) ? 3 - size : 4 + size;
        return new(1L << place, 0);
    }

    private static BigInteger ToMultiple(int mode, BigInteger value, int unitPower)
    {
        var below = value >> unitPower << unitPower;
        var above = below == value ? value : below + (BigInteger.One << unitPower);
        var (inward, outward) = value.Sign < 0 ? (above, below) : (below, above);
        var nearer = (value - below).CompareTo(above - value) switch
        {
            < 0 => below,
            > 0 => above,
            _ => mode == 4 ? outward : (below >> unitPower).IsEven ? below : above,
        };
        return mode switch { 1 => inward, 2 => below, 3 => above, _ => nearer };
    }

    private long Magnitude(long a) => a & (SignBit - 1);

    private bool IsNegative(long a) => (a & SignBit) != 0;

    private bool IsNan(long a) => Magnitude(a) > Infinity;

    private bool IsInfinite(long a) => Magnitude(a) == Infinity;

    private bool IsZeroTimesInfinity(long a, long b) => (Magnitude(a) == 0 && IsInfinite(b)) || (IsInfinite(a) && Magnitude(b) == 0);

    private Flagged? NotANumber(bool isInvalid, params long[] operands)
    {
        var signals = isInvalid || operands.Any(a => IsNan(a) && (a & QuietBit) == 0);
        return signals || operands.Any(IsNan) ? new(Infinity | QuietBit, signals ? Flagged.Invalid : 0) : null;
    }

    private BigInteger Value(long a)
    {
        var steps = Math.Max(0, (int)(Magnitude(a) >> FractionBits) - 1);
        var significand = new BigInteger(Magnitude(a) - ((long)steps << FractionBits));
        return (IsNegative(a) ? -significand : significand) << (Scale + LeastExponent + steps - FractionBits);
    }

    private BigInteger Product(long a, long b) => (Value(a) * Value(b)) >> Scale;

    private Flagged Sum(int mode, BigInteger term, bool isNegative, long b) =>
        Round(mode, term + Value(b), isNegative == IsNegative(b) ? isNegative : mode == 2);

    private Flagged Round(int mode, BigInteger exact, bool isZeroNegative)
    {
        var isNegative = exact.IsZero ? isZeroNegative : exact.Sign < 0;
        var sign = isNegative ? SignBit : 0;
        var unitPower = (int)BigInteger.Abs(exact).GetBitLength() - 1 - FractionBits;
        var unbounded = BigInteger.Abs(ToMultiple(mode, exact, Math.Max(unitPower, 0)));
        if (unbounded > Value(Infinity - 1))
        {
            var staysFinite = mode == 1 || mode == (isNegative ? 3 : 2);
            return new(sign | (staysFinite ? Infinity - 1 : Infinity), Flagged.Overflow | Flagged.Inexact);
        }
        var rounded = ToMultiple(mode, exact, Math.Max(unitPower, Scale + LeastExponent - FractionBits));
        var bits = Enumerable.Range(0, (int)Infinity).First(candidate => Value(candidate) == BigInteger.Abs(rounded));
        var isTiny = unbounded < Value(1L << FractionBits);
        return new(sign + bits, rounded == exact ? 0 : Flagged.Inexact | (isTiny ? Flagged.Underflow : 0));
    }
}
