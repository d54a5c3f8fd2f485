using System.Runtime.CompilerServices;
using Fl.Bdd;

namespace Fl.Simulation.Engine;

/// <summary>A Boolean function: a BDD edge, or with the top bit set a gate of <see cref="DeferredLogic"/>. The low bit negates either.</summary>
internal readonly record struct Term(uint Code)
{
    private const uint Deferred = 1u << 31;

    public static Term False => default;

    public static Term True => new(1);

    public bool IsConstant => Code <= 1;

    public bool IsDeferred => Code >= Deferred;

    public int Index => (int)((Code & ~Deferred) >> 1);

    public Edge Edge => new(Code);

    public static Term Of(Edge edge) => new(edge.Bits);

    public static Term OfDeferred(int index) => new(Deferred | ((uint)index << 1));

    public static Term operator !(Term term) => new(term.Code ^ 1);

    public Term SignedLike(Term other) => new(Code ^ (other.Code & 1));

    public bool Equals(Term other) => Code == other.Code;

    public override int GetHashCode() => (int)Code;
}

/// <summary>A four-valued value: where it may be 1 in the upper half, and where it may be 0 in the lower.</summary>
internal readonly record struct DualRail(ulong Bits)
{
    public const ulong HighBit = 1UL << 32, LowBit = 1;

    public DualRail(Term high, Term low) : this(((ulong)high.Code << 32) | low.Code)
    {
    }

    public static DualRail X => new(HighBit | LowBit);

    public static DualRail One => new(HighBit);

    public Term High => new((uint)(Bits >> 32));

    public Term Low => new((uint)Bits);

    public bool IsScalar => (Bits & ~(HighBit | LowBit)) == 0;

    /// <summary>Whether it is plainly 0 or 1 everywhere.</summary>
    public bool IsBinary => High == !Low;

    public LogicValue Scalar => (LogicValue)(((Bits >> 31) & 2) | (Bits & 1));

    public static DualRail Binary(Term value) => new(value, !value);

    /// <summary>Swaps the rails if a signal's code says that it is negated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DualRail NegatedBy(int signal) => new((Bits << (signal << 5)) | (Bits >> (64 - (signal << 5))));

    public bool Equals(DualRail other) => Bits == other.Bits;

    public override int GetHashCode() => (int)(Bits ^ (Bits >> 31));
}

/// <summary>Applied to every stored term by a collection, which stores what it returns.</summary>
internal sealed class TermVisitor(Func<Term, Term> map)
{
    public Term Visit(Term term) => term.IsConstant ? term : map(term);

    public DualRail Visit(DualRail value) => value.IsScalar ? value : new(Visit(value.High), Visit(value.Low));

    public void Visit(DualRail[] values) => Visit(values, values.Length);

    public void Visit(DualRail[] values, int count)
    {
        for (var i = 0; i < count; i++)
        {
            values[i] = Visit(values[i]);
        }
    }
}
