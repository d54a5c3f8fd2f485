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
}
