using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>A node's value at a time, met on the walk back from a failure.</summary>
internal sealed class Step(Node node, long time, LogicValue value, Step? effect)
{
    public Node Node { get; } = node;

    public long Time { get; } = time;

    public LogicValue Value { get; } = value;

    public Step? Effect { get; } = effect;

    public Origin Origin { get; set; }
}

/// <summary>Walks back through gates and time, nearest first, along only the operands that decide each value.</summary>
internal sealed class CauseFinder
{
    /// <summary>After this many gates the walk goes deep instead of wide, and ends at the first source.</summary>
    private const int BreadthForX = 400_000, BreadthForValue = 20_000;

    private readonly Replay replay;
    private readonly Circuit circuit;
    private readonly HashSet<long> seen = [];
    private readonly List<Visit> visits = [];
    private bool hasSource;

    public CauseFinder(Replay replay, Node node, long time)
    {
        (this.replay, circuit) = (replay, replay.Problem.Circuit);
        var breadth = replay.ValueOf(node, time) == LogicValue.X ? BreadthForX : BreadthForValue;
        Follow(Signal.Of(circuit.GateOf(node)), time, null);
        var next = 0;
        for (; next < visits.Count && next < breadth; next++)
        {
            Expand(visits[next]);
        }
        while (!hasSource && visits.Count > next)
        {
            var last = visits[^1];
            visits.RemoveAt(visits.Count - 1);
            Expand(last);
        }
        if (!hasSource && Steps[^1].Value == LogicValue.X)
        {
            Steps[^1].Origin = Origin.Loop;
        }
    }

    /// <summary>The failing node first; a step comes after its effect.</summary>
    public List<Step> Steps { get; } = [];

    private bool Follow(Signal signal, long time, Step? effect)
    {
        var epoch = replay.History.EpochAt(time);
        var isNew = signal.Gate <= Signal.X.Gate || seen.Add(unchecked((((long)epoch << 32) | (uint)signal.Gate) * 0x1E3779B97F4A7C15));
        if (isNew)
        {
            visits.Add(new Visit(signal.Gate, time, epoch, effect));
        }
        return isNew;
    }

    private void End(Step step, Origin origin)
    {
        step.Origin = step.Origin == Origin.None ? origin : step.Origin;
        hasSource = true;
    }

    private void Expand(Visit visit)
    {
        var gate = circuit.Gates[visit.Gate];
        var value = replay.ValueOf(Signal.Of(visit.Gate), visit.Epoch);
        switch (gate.Operation)
        {
            case Operation.Node:
                ExpandNode(gate, visit, value);
                break;
            case Operation.Unknown:
                End(visit.Effect!, Origin.NoDriver);
                break;
            case Operation.Previous or Operation.Held:
                ExpandDelay(gate, visit, value);
                break;
            case Operation.And or Operation.Select or Operation.Choose or Operation.Rails:
                var deciding = Deciding(gate, visit.Epoch, value);
                deciding.ForEach(operand => Follow(operand, visit.Time, visit.Effect));
                if (deciding.Count == 0)
                {
                    End(visit.Effect!, Origin.Fight);
                }
                break;
        }
    }

    private List<Signal> Deciding(Gate gate, int epoch, LogicValue value)
    {
        var operands = gate.Arity == 2 ? new List<Signal> { gate.A, gate.B } : [gate.A, gate.B, gate.C];
        if (gate.Arity == 3 && replay.ValueOf(gate.A, epoch) is (LogicValue.One or LogicValue.Zero) and var test)
        {
            operands = [test == LogicValue.One ? gate.B : gate.C, gate.A];
        }
        if (value == LogicValue.X || gate.Operation == Operation.And)
        {
            var alike = operands.FindAll(operand => replay.ValueOf(operand, epoch) == value);
            return value == LogicValue.Zero && alike.Count > 1 ? alike[..1] : value == LogicValue.X || alike.Count > 0 ? alike : operands;
        }
        return operands.FindAll(operand => replay.ValueOf(operand, epoch) != LogicValue.X);
    }

    private void ExpandNode(Gate gate, Visit visit, LogicValue value)
    {
        var step = new Step(gate.Node, visit.Time, value, visit.Effect);
        Steps.Add(step);
        var asserted = value == LogicValue.X ? value : replay.Asserted(gate.Node, visit.Time);
        if (asserted == LogicValue.Top)
        {
            End(step, Origin.Contradiction);
        }
        else if (asserted != LogicValue.X && asserted == value)
        {
            End(step, Origin.Antecedent);
        }
        else if (gate.A.Gate == Signal.X.Gate)
        {
            End(step, Origin.UndrivenInput);
        }
        else if (replay.IsCut(gate.Node, visit.Time))
        {
            End(step, Origin.Weakened);
        }
        else
        {
            Follow(gate.A, visit.Time, step);
        }
    }

    private void ExpandDelay(Gate gate, Visit visit, LogicValue value)
    {
        var earliest = visit.Time - (gate.Operation == Operation.Held ? gate.Steps : 1);
        for (var time = visit.Time - 1; time >= Math.Max(0, earliest);)
        {
            var epoch = replay.History.EpochAt(time);
            var start = replay.History.StartOf(epoch);
            if (replay.ValueOf(gate.A, epoch) == value)
            {
                // A value that goes round and round in idle time came from before it.
                if (!Follow(gate.A, time, visit.Effect) && epoch == visit.Epoch)
                {
                    ExpandDelay(gate, visit with { Time = start }, value);
                }
                return;
            }
            time = start - 1;
        }
        if (value == LogicValue.X)
        {
            End(visit.Effect!, earliest < 0 ? Origin.UnsetState : Origin.Unsettled);
        }
    }

    private readonly record struct Visit(int Gate, long Time, int Epoch, Step? Effect);
}
