using Fl.Bdd;

namespace Fl.Simulation;

/// <summary>How a node fails.</summary>
public enum FailureKind
{
    /// <summary>For some assignment it is 0 where 1 is expected, or the reverse: a strong disagreement.</summary>
    WrongValue,

    /// <summary>It is X where a value is expected, and never the wrong value: a weak disagreement.</summary>
    Unknown,

    /// <summary>The antecedent contradicts itself or the circuit.</summary>
    Overconstrained,
}

/// <summary>A node that fails from a time on, where <paramref name="Condition"/> holds. Its edges are valid until the next safe point.</summary>
public sealed record NodeFailure(FailureKind Kind, string Node, long Time, Edge Condition, NodeValue Expected, NodeValue Actual);

/// <summary>A value without variables. Bit 1 says that it may be 1, and bit 0 that it may be 0.</summary>
public enum LogicValue
{
    /// <summary>Overconstrained.</summary>
    Top = 0,
    Zero = 1,
    One = 2,
    X = 3,
}
