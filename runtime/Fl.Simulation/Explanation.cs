using Fl.Bdd;

namespace Fl.Simulation;

/// <summary>Why a value goes back no further. Those that can make an X come in the order in which they are worth reading.</summary>
public enum Origin
{
    /// <summary>It has causes of its own.</summary>
    None,

    /// <summary>The weakening list cuts the node, or -weaken gave it up.</summary>
    Weakened,

    /// <summary>It is pulled both up and down.</summary>
    Fight,

    /// <summary>It was still changing at the step limit.</summary>
    Unsettled,

    /// <summary>An input that the antecedent does not drive then.</summary>
    UndrivenInput,

    /// <summary>The circuit itself gives X, as on a bus with no active driver.</summary>
    NoDriver,

    /// <summary>A zero-delay loop that nothing sets.</summary>
    Loop,

    /// <summary>Stored or delayed, and not set at time 0.</summary>
    UnsetState,

    /// <summary>The antecedent gives it its value.</summary>
    Antecedent,

    /// <summary>The antecedent gives it both values.</summary>
    Contradiction,
}

/// <summary>A node's value that helped to decide the cause at index <paramref name="Effect"/>, which is -1 for the failing node.</summary>
/// <param name="IsIndirect">Whether nodes between the two were left out.</param>
public sealed record Cause(string Node, long Time, LogicValue Value, int Effect, Origin Origin, bool IsIndirect);

/// <summary>A node where the walk back from a failure ended, at times from one until just before another.</summary>
public sealed record Source(string Node, Origin Origin, LogicValue Value, long From, long To);

/// <summary>A failure under one assignment, as a scalar run showed it.</summary>
public sealed record Explanation(FailureKind Kind, string Node, long Time, LogicValue Expected, LogicValue Actual)
{
    /// <summary>The variables that are 1 in the counterexample. All others are 0.</summary>
    public IReadOnlySet<Variable> TrueVariables { get; init; } = new HashSet<Variable>();

    /// <summary>The variables that the counterexample speaks of.</summary>
    public IReadOnlyList<Variable> Variables { get; init; } = [];

    /// <summary>The counterexample, with variables grouped into vectors.</summary>
    public string Counterexample { get; init; } = "";

    /// <summary>A small tree from the failing node toward the sources. A cause comes after its effect.</summary>
    public IReadOnlyList<Cause> Causes { get; init; } = [];

    /// <summary>The likeliest first.</summary>
    public IReadOnlyList<Source> Sources { get; init; } = [];

    /// <summary>Whether the scalar run, which -weaken does not affect, fails too.</summary>
    public bool IsReproduced { get; init; }

    /// <summary>All of this in a screenful of indented lines.</summary>
    public string Report { get; init; } = "";
}
