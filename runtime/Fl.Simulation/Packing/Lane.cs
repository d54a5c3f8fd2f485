namespace Fl.Simulation.Packing;

/// <summary>A lane's value or its negation, now or one step ago. Lanes 0 and 1 are the constants 0 and X.</summary>
internal readonly record struct Tap(int Code)
{
    public static Tap Zero => new(0);

    public static Tap One => new(1);

    public static Tap X => Of(1);

    public int Lane => Code >> 2;

    public bool IsNegated => (Code & 1) != 0;

    public bool IsDelayed => (Code & 2) != 0;

    public bool IsConstant => Lane < 2;

    /// <summary>Whether it must be computed before its reader, within a step.</summary>
    public bool IsImmediate => !IsConstant && !IsDelayed;

    /// <summary>A constant's value, in column 0 of a word.</summary>
    public ulong Constant => Lane == X.Lane ? Pack.Column : IsNegated ? Pack.Not(1) : 1;

    public Tap Delayed => new(Code | 2);

    public static Tap Of(int lane) => new(lane << 2);

    public static Tap operator !(Tap tap) => new(tap.Code ^ 1);

    public Tap NegatedIf(bool negate) => negate ? !this : this;
}

internal enum LaneKind : byte
{
    /// <summary>A constant, or a lane that nothing needs. It gets no place.</summary>
    Absent,

    /// <summary>A and B. C is 0, which makes it a Select.</summary>
    And,

    Select,

    Choose,

    /// <summary>B, unless it is cut, joined with a value from outside. A is 1 and C is X, which makes it a Choose.</summary>
    Forced,

    Rails,

    /// <summary>A or (B and C), where C is the lane before it in its pack if it <see cref="Lane.Follows"/> one.</summary>
    Carry,

    /// <summary>The Choose at the root of a <see cref="Tree"/>.</summary>
    Lookup,

    /// <summary>B one step ago, while a graph is being built.</summary>
    Delay,
}

/// <summary>One gate of a <see cref="LaneGraph"/>, which will be one bit of a <see cref="Pack"/>.</summary>
internal struct Lane
{
    public const int Operands = 3;

    public LaneKind Kind;
    public Tap A;
    public Tap B;
    public Tap C;

    /// <summary>Its gate's place in the circuit. An operator's bits were made one after another, from the lowest.</summary>
    public int Order;

    /// <summary>For a stored bit or an input, a number for the vector that its name says it is in, or 0; and its index there.</summary>
    public int Vector;

    public int Index;

    /// <summary>The zero-delay loop that it is in, counted from 1, or else 0.</summary>
    public int Loop;

    /// <summary>How many lanes read it, and one more if it is read from outside.</summary>
    public int Readers;

    /// <summary>Its operands are on lower levels, except in a loop or a chain, which is all on one.</summary>
    public int Level;

    /// <summary>Whether its pack holds its negation.</summary>
    public bool IsInverted;

    /// <summary>Whether it is a carry that takes C from its neighbour.</summary>
    public bool Follows;

    /// <summary>The carry that follows it, or 0.</summary>
    public int Next;

    /// <summary>Its pack times the width of a pack, plus its column; -1 until it has one.</summary>
    public int Place;

    public readonly int Pack => Place / Packing.Pack.Width;

    public readonly int Column => Place % Packing.Pack.Width;

    public readonly Tap this[int operand] => operand == 0 ? A : operand == 1 ? B : C;
}
