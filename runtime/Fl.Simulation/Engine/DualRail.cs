using System.Runtime.CompilerServices;

namespace Fl.Simulation.Engine;

/// <summary>A four-valued value: where it may be 1 in the upper half, and where it may be 0 in the lower.</summary>
internal readonly record struct DualRail(ulong Bits)
{
    public const ulong HighBit = 1UL << 32, LowBit = 1;

    public DualRail(Formula high, Formula low) : this(((ulong)high.Code << 32) | low.Code)
    {
    }

    public static DualRail X => new(HighBit | LowBit);

    public static DualRail One => new(HighBit);

    public Formula High => new((uint)(Bits >> 32));

    public Formula Low => new((uint)Bits);

    public bool IsScalar => (Bits & ~(HighBit | LowBit)) == 0;

    /// <summary>Whether it is plainly 0 or 1 everywhere.</summary>
    public bool IsBinary => High == !Low;

    public LogicValue Scalar => (LogicValue)(((Bits >> 31) & 2) | (Bits & 1));

    /// <summary>Whether both rails are BDDs.</summary>
    public bool IsBuilt => !High.IsGate && !Low.IsGate;

    public NodeValue Edges => new(High.Edge, Low.Edge);

    public static DualRail Binary(Formula value) => new(value, !value);

    /// <summary>Swaps the rails if a signal's code says that it is negated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DualRail NegatedBy(int signal) => new((Bits << (signal << 5)) | (Bits >> (64 - (signal << 5))));

    public bool Equals(DualRail other) => Bits == other.Bits;

    public override int GetHashCode() => (int)(Bits ^ (Bits >> 31));
}

/// <summary>Shows a collection the formulas of four-valued values.</summary>
internal static class RailVisits
{
    public static DualRail Visit(this FormulaVisitor visitor, DualRail value) =>
        value.IsScalar ? value : new(visitor.Visit(value.High), visitor.Visit(value.Low));

    public static void Visit(this FormulaVisitor visitor, Span<DualRail> values)
    {
        foreach (ref var value in values)
        {
            value = visitor.Visit(value);
        }
    }
}
