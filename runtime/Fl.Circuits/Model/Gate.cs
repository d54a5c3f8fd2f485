using System.Runtime.CompilerServices;

namespace Fl.Circuits;

/// <summary>A named node of one circuit, numbered from 0.</summary>
public readonly record struct Node(int Index);

/// <summary>The output of a gate, or its negation, which swaps the rails.</summary>
internal readonly record struct Signal(int Code)
{
    public static Signal Zero => new(0);

    public static Signal One => new(1);

    public static Signal X => new(2);

    public int Gate => Code >> 1;

    public bool IsNegated => (Code & 1) != 0;

    public bool IsBinaryConstant => Code < 2;

    public static Signal Of(int gate) => new(gate << 1);

    public static Signal operator !(Signal signal) => new(signal.Code ^ 1);

    public Signal NegatedIf(bool negate) => negate ? !this : this;

    /// <summary>The same signal in a copy of its graph, given what each gate became.</summary>
    public Signal Under(Signal[] copies) => new(copies[Gate].Code ^ (Code & 1));
}

/// <summary>
/// What a gate computes. A value is two rails, H (may be 1) and L (may be 0): X is (T,T) and top is (F,F).
/// Every operation is monotone in its operands. The numbers are stored in .exe files.
/// </summary>
internal enum Operation
{
    /// <summary>The constant 0. Always gate 0, and no other.</summary>
    Zero = 0,

    /// <summary>The constant X. Always gate 1, and no other.</summary>
    Unknown = 1,

    /// <summary>A named node: its excitation A, joined with the antecedent. An input's excitation is X.</summary>
    Node = 2,

    /// <summary>H = A.H &amp; B.H and L = A.L + B.L.</summary>
    And = 3,

    /// <summary>A&amp;B + A'&amp;C as written: H = A.H&amp;B.H + A.L&amp;C.H and L = (A.L + B.L) &amp; (A.H + C.L).</summary>
    Select = 4,

    /// <summary>B if A else C, and what they share if A is X: H = A.H&amp;B.H + A.L&amp;C.H and L = A.H&amp;B.L + A.L&amp;C.L.</summary>
    Choose = 5,

    /// <summary>May be pulled up by A and down by B: H = A.H and L = B.H. Buses and transistor networks end in one.</summary>
    Rails = 6,

    /// <summary>A one step ago, and X at time 0.</summary>
    Previous = 7,

    /// <summary>The And of A over the last <see cref="Gate.Steps"/> steps (two or more), not the present one. Before time 0, A is X.</summary>
    Held = 8,

    /// <summary>1 where an antecedent entry for <see cref="Gate.Node"/> is in force now (the Or of their guards), else 0. Never X.</summary>
    Driven = 9,
}

/// <summary>One vertex of the expression graph. Only Node and Previous gates may read a gate with a higher index.</summary>
internal readonly record struct Gate(Operation Operation, Signal A, Signal B = default, Signal C = default)
{
    /// <summary>The node of a Node or Driven gate.</summary>
    public Node Node => new(B.Code);

    /// <summary>The length of a Held gate's window.</summary>
    public int Steps => B.Code;

    /// <summary>How many of A, B and C are signals.</summary>
    public int Arity
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Operation is Operation.And or Operation.Rails ? 2
            : Operation is Operation.Node or Operation.Previous or Operation.Held ? 1
            : Operation is Operation.Select or Operation.Choose ? 3 : 0;
    }

    public Signal this[int operand] => operand == 0 ? A : operand == 1 ? B : C;

    public static Gate ForNode(Node node, Signal excitation) => new(Operation.Node, excitation, new Signal(node.Index));
}
