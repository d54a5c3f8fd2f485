using Fl.Bdd;
using Fl.Circuits;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Explaining;

/// <summary>A problem run again under one assignment, up to a time, with the value of every gate that some nodes depend on.</summary>
internal sealed class Replay
{
    private readonly Cone cone;
    private readonly Findings findings = new();
    private readonly Dictionary<int, List<int>> antecedent, consequent, weakenings;

    public Replay(Problem symbolic, IReadOnlySet<Variable> trueVariables, IEnumerable<Node> nodes, long lastTime)
    {
        Problem = symbolic.Under(trueVariables.Contains);
        var watched = nodes.Select(node => Entry.Window(node, lastTime, lastTime + 1));
        using var run = new Run(Problem.StimulusUntil(lastTime + 1) with { Traces = [.. watched] }, Purpose.Explain, findings);
        run.Execute();
        (cone, History) = (run.Cone, run.History!);
        antecedent = Entry.IndicesByNode(Problem.Antecedent);
        consequent = Entry.IndicesByNode(Problem.Consequent);
        weakenings = Entry.IndicesByNode(Problem.Weakenings);
    }

    public Problem Problem { get; }

    public History History { get; }

    public bool Covers(int gate) => cone.Contains(gate);

    /// <summary>The last value of one of the nodes asked for, which is known even if the history overflowed.</summary>
    public LogicValue LastValueOf(Node node) => findings.TraceOf(node)[^1].Value.Scalar;

    public LogicValue ValueOf(Signal signal, int epoch)
    {
        var carrier = cone.SignalOf(signal);
        var value = History.ValueAt(carrier.Gate, epoch);
        return carrier.IsNegated && value is LogicValue.Zero or LogicValue.One ? value ^ LogicValue.X : value;
    }

    /// <summary>X for a node that the run did not need.</summary>
    public LogicValue ValueOf(Node node, long time) =>
        Problem.Circuit.GateOf(node) is var gate && Covers(gate) ? ValueOf(Signal.Of(gate), History.EpochAt(time)) : LogicValue.X;

    public LogicValue Asserted(Node node, long time) => Join(Problem.Antecedent, antecedent, node, time);

    public LogicValue Expected(Node node, long time) => Join(Problem.Consequent, consequent, node, time);

    public bool IsCut(Node node, long time) => Join(Problem.Weakenings, weakenings, node, time) != LogicValue.X;

    /// <summary>The antecedent's entries for a node, even those whose guard is false here.</summary>
    public List<int> EntriesFor(Node node) => antecedent.GetValueOrDefault(node.Index) ?? [];

    private static LogicValue Join(Entry[] entries, Dictionary<int, List<int>> byNode, Node node, long time)
    {
        var value = LogicValue.X;
        if (byNode.TryGetValue(node.Index, out var indices))
        {
            foreach (var i in indices)
            {
                var isInForce = entries[i].Covers(time) && entries[i].Guard != Formula.False;
                value &= isInForce ? DualRail.Binary(entries[i].Value).Scalar : LogicValue.X;
            }
        }
        return value;
    }
}
