using Fl.Circuits;

namespace Fl.Simulation.Safety;

/// <summary>A run of a system as one of its circuits sees it, which the simulator can replay.</summary>
internal sealed class CycleRun
{
    private const int MostTracedRegisters = 512;

    private readonly List<Dictionary<Wire, bool>> cycles = [];

    /// <param name="watched">Nodes of the model, each with a step of the cycle.</param>
    public CycleRun(CycleModel model, TransitionSystem system, CycleTrace trace, IReadOnlyList<(Node Node, int Step)> watched)
    {
        (Model, Watched) = (model, watched);
        List<Wire> wires = [.. model.Inputs.Values.Union(watched.Select(watch => model.ValueOf(watch.Node, watch.Step)))];
        foreach (var values in system.Replay(trace))
        {
            var wanted = cycles.Count == 0 ? wires.Union(model.Registers.Select(register => register.Shown)) : wires;
            cycles.Add(wanted.ToDictionary(wire => wire, wire => BitSimulation.Read(values, wire.Code) != 0));
        }
    }

    public CycleModel Model { get; }

    public IReadOnlyList<(Node Node, int Step)> Watched { get; }

    public int LastCycle => cycles.Count - 1;

    public bool ValueOf(Wire wire, int cycle) => cycles[cycle][wire];

    public bool ValueOf((Node Node, int Step) watch, int cycle) => cycles[cycle][Model.ValueOf(watch.Node, watch.Step)];

    public long TimeOf(int cycle, int step = 0) => ((long)cycle * Model.Clock.Period) + step;

    public string NameOf(Node node) => StateCone.NameOf(Model.Circuit, node);

    /// <summary>The scalar simulation of this run, which traces the inputs, the watched nodes and some registers.</summary>
    /// <param name="blamed">A watched node that the consequent wants otherwise in the last cycle, so that its value is explained.</param>
    public SimulationRequest ToRequest((Node Node, int Step)? blamed)
    {
        var start = Model.Registers.ConvertAll(register => Entry(register.Node, ValueOf(register.Shown, 0), 0, steps: 1));
        var stimulus = Enumerable.Range(0, cycles.Count).SelectMany(cycle => Model.Clock.StartingAt(TimeOf(cycle))
            .Concat(Model.Inputs.Select(input => Entry(input.Key, ValueOf(input.Value, cycle), TimeOf(cycle), Model.Clock.Period))));
        FormulaAssertion[] consequent = blamed is { } watch ? [Entry(watch.Node, !ValueOf(watch, LastCycle), TimeOf(LastCycle, watch.Step), steps: 1)] : [];
        var traced = Model.Clock.NodesIn(Model.Circuit).Union(Model.Inputs.Keys).Union(Watched.Select(watch => watch.Node))
            .Union(Model.Registers.Take(MostTracedRegisters).Select(register => register.Node));
        return new SimulationRequest(Model.Circuit)
        {
            Formulas = new FormulaLists(Weakenings: start, [.. start, .. stimulus], consequent),
            Traces = [.. traced.Select(node => new TraceWindow(NameOf(node), 0, TimeOf(cycles.Count)))],
        };
    }

    private FormulaAssertion Entry(Node node, bool value, long time, int steps) => new(Formula.True, NameOf(node), Formula.Of(value), time, time + steps);
}
