namespace Fl.Circuits;

/// <summary>The constants that may stand where a net's number does. Nets are numbered from 0, and vectors list their lowest bit first.</summary>
internal static class Bit
{
    public const int Zero = -1, One = -2, Unknown = -3, Floating = -4;
}

/// <summary>
/// What an operator computes from A, B and S. Unless a member says otherwise, each operand is first extended, by its own sign,
/// to the widest of the operands and the result; and a truth value is extended with zeros.
/// </summary>
internal enum WordOperation
{
    Copy,
    Not,
    Negate,
    And,
    Or,
    Xor,
    Xnor,

    /// <summary>These three reduce A as it stands.</summary>
    All,
    Any,
    Parity,
    EvenParity,
    None,
    BothTrue,
    EitherTrue,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,

    /// <summary>Rounds toward zero. Any division by zero is X.</summary>
    Divide,

    /// <summary>Has the sign of A.</summary>
    Remainder,
    DivideDown,

    /// <summary>Has the sign of B.</summary>
    Modulo,
    Power,

    /// <summary>In these three, B is unsigned.</summary>
    ShiftLeft,
    ShiftRight,
    ShiftRightWithSign,

    /// <summary>Shifts right, or left if B is negative.</summary>
    Shift,

    /// <summary>The bits of A from B on, and X outside A.</summary>
    Slice,

    /// <summary>The word of B whose bit of S is 1, or A if none is. No two bits of S are ever 1 at once.</summary>
    Choose,

    /// <summary>Each bit from B or from A, by its own bit of S.</summary>
    ChooseBits,

    /// <summary>Word number S of A.</summary>
    Pick,

    /// <summary>A as word number S, among zeros.</summary>
    Spread,
}

/// <summary>A net that is active when it is 1, or when it is 0.</summary>
internal readonly record struct Control(int Net, bool IsActiveLow = false);

/// <summary>Something that drives a vector of nets.</summary>
internal abstract class WordCell(int[] output)
{
    public int[] Output { get; set; } = output;

    public SourceLine? Source { get; init; }
}

internal sealed class WordOperator(WordOperation operation, int[] output) : WordCell(output)
{
    public WordOperation Operation { get; } = operation;

    public int[] A { get; init; } = [];

    public int[] B { get; init; } = [];

    public int[] S { get; init; } = [];

    public bool IsASigned { get; init; }

    public bool IsBSigned { get; init; }
}

/// <summary>Drives its data while it is enabled. Several may share a net.</summary>
internal sealed class WordDriver(int[] output, int[] data, int enable) : WordCell(output)
{
    public int[] Data { get; } = data;

    public int Enable { get; } = enable;
}

/// <summary>A register or a latch. With no clock it is a delay of one step.</summary>
internal sealed class WordStorage(int[] output, int[] data) : WordCell(output)
{
    public int[] Data { get; } = data;

    public Control? Clock { get; init; }

    public bool IsLatch { get; init; }

    public Control Enable { get; init; } = new(Bit.One);

    /// <summary>For each bit, what loads <see cref="Loaded"/> at once.</summary>
    public Control[]? Load { get; init; }

    public int[] Loaded { get; init; } = [];

    /// <summary>For each bit, what clears it at once. It wins over <see cref="Load"/>.</summary>
    public Control[]? Clear { get; init; }
}

/// <summary>
/// What a process gives its signal: a value at each clock edge, which is read in the step before the edge, and one between edges,
/// which acts at once and wins. Where that one chooses the signal itself, the signal is stored.
/// </summary>
/// <param name="initial">Applies to the bits that are stored.</param>
internal sealed class WordProcess(int[] output, int[] idle, int[] initial) : WordCell(output)
{
    public int[] Idle { get; } = idle;

    public int[] Initial { get; } = initial;

    public List<(Control Clock, int[] Next)> Edges { get; } = [];
}

/// <summary>One bit that a table drives.</summary>
internal sealed class WordTable(int output, int[] inputs, TransitionTable table) : WordCell([output])
{
    public int[] Inputs { get; } = inputs;

    public TransitionTable Table { get; } = table;
}

internal sealed record WordAddress(int[] Bits, bool IsSigned);

/// <summary>A write on the edge of a clock, with an enable for each bit. One outside the memory does nothing.</summary>
/// <param name="Overrides">Whether it wins over each earlier write. If it does not, a bit that they write differently at once is X.</param>
internal sealed record WordWrite(Control Clock, WordAddress Address, int[] Data, int[] Enable, bool[] Overrides);

/// <summary>Its output is all of its words, from the lowest address up.</summary>
internal sealed class WordMemory(int[] output, int width, int lowest) : WordCell(output)
{
    public int Width { get; } = width;

    public int Lowest { get; } = lowest;

    public int Size => Output.Length / Width;

    public List<WordWrite> Writes { get; } = [];
}

/// <summary>The word at an address, with no delay. One outside the memory is X.</summary>
internal sealed class WordRead(int[] output, WordMemory memory, WordAddress address) : WordCell(output)
{
    public WordMemory Memory { get; } = memory;

    public WordAddress Address { get; } = address;
}
