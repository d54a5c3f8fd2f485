using Fl.Bdd;
using Fl.Circuits;

namespace Fl.Simulation;

/// <summary>Where <paramref name="Guard"/> holds, the node has the value from one time until just before another.</summary>
public readonly record struct Assertion(Edge Guard, string Node, Edge Value, long From, long To);

/// <summary>Where <paramref name="Guard"/> holds, the node is cut from its driver from one time until just before another.</summary>
public readonly record struct Weakening(Edge Guard, string Node, long From, long To);

/// <summary>Asks for a node's values from one time until just before another.</summary>
public readonly record struct TraceWindow(string Node, long From, long To);

/// <summary>A symbolic value: where the node may be 1, and where it may be 0. X is (T,T), and overconstrained is (F,F).</summary>
public readonly record struct NodeValue(Edge High, Edge Low)
{
    public static NodeValue X => new(Edge.True, Edge.True);
}

/// <summary>A trajectory assertion about a circuit, and what to record while checking it.</summary>
public sealed record SimulationRequest(Circuit Circuit)
{
    public SimulationOptions Options { get; init; } = new();

    public IReadOnlyList<Weakening> Weakenings { get; init; } = [];

    public IReadOnlyList<Assertion> Antecedent { get; init; } = [];

    public IReadOnlyList<Assertion> Consequent { get; init; } = [];

    public IReadOnlyList<TraceWindow> Traces { get; init; } = [];

    /// <summary>Takes the place of the three lists of BDDs.</summary>
    internal FormulaLists? Formulas { get; init; }
}

/// <summary>An <see cref="Assertion"/> whose BDDs need not have been built.</summary>
internal readonly record struct FormulaAssertion(Formula Guard, string Node, Formula Value, long From, long To)
{
    public static FormulaAssertion Of(Assertion entry) => new(Formula.Of(entry.Guard), entry.Node, Formula.Of(entry.Value), entry.From, entry.To);

    public static FormulaAssertion Of(Weakening entry) => new(Formula.Of(entry.Guard), entry.Node, default, entry.From, entry.To);

    public static FormulaAssertion Of(TraceWindow entry) => new(Formula.True, entry.Node, default, entry.From, entry.To);
}

/// <summary>The symbolic lists of a request.</summary>
internal sealed record FormulaLists(
    IReadOnlyList<FormulaAssertion> Weakenings, IReadOnlyList<FormulaAssertion> Antecedent, IReadOnlyList<FormulaAssertion> Consequent)
{
    public static FormulaLists Of(SimulationRequest request) => new(
        [.. request.Weakenings.Select(FormulaAssertion.Of)],
        [.. request.Antecedent.Select(FormulaAssertion.Of)],
        [.. request.Consequent.Select(FormulaAssertion.Of)]);
}
