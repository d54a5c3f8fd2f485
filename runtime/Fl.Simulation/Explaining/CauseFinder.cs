using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>A node's value at a time, met on the walk back from a failure.</summary>
internal sealed class CauseStep(Node node, long time, LogicValue value, CauseStep? effect)
{
    public Node Node { get; } = node;

    public long Time { get; } = time;

    public LogicValue Value { get; } = value;

    public CauseStep? Effect { get; } = effect;

    public Origin Origin { get; set; }

    /// <summary>Whether it is known to be the source to show first.</summary>
    public bool IsCulprit { get; set; }

    /// <summary>Its index in <see cref="CauseFinder.Visits"/>.</summary>
    public int Visit { get; init; }
}

/// <summary>A gate in an epoch, and the nearest node that it helped to decide.</summary>
internal readonly record struct Visit(int Gate, long Time, int Epoch, CauseStep? Effect, int Index);

/// <summary>
/// Walks back from a failing node through gates and time, nearest first, along only the operands that decide each value.
/// A gate is visited once in each epoch, a stretch of time in which nothing changes, so idle time costs nothing. A loop
/// that only holds its value would then end the walk, and is left by going on from before the epoch began.
/// </summary>
internal sealed class CauseFinder
{
    /// <summary>After this many gates the walk goes deep instead of wide, and ends at the first source.</summary>
    private const int BreadthForX = 400_000, BreadthForValue = 20_000;

    private const int LongestHoldLoop = 16;

    private readonly Replay replay;
    private readonly Circuit circuit;
    private readonly Dictionary<long, int> seen = [];

    /// <summary>Delays met within an epoch, moved to its start: the way out if the walk only goes round a loop of gates there.</summary>
    private readonly Stack<Visit> exits = [];

    /// <summary>The same for a 0 or a 1, by the node that the delay feeds. These are taken as soon as that node is seen to hold itself.</summary>
    private readonly Dictionary<CauseStep, Visit> exitsOfValues = [];
    private bool hasSource;

    public CauseFinder(Replay replay, Node node, long time)
    {
        (this.replay, circuit) = (replay, replay.Problem.Circuit);
        var breadth = replay.ValueOf(node, time) == LogicValue.X ? BreadthForX : BreadthForValue;
        Follow(Signal.Of(circuit.GateOf(node)), time, null);
        var next = 0;
        for (; next < Visits.Count && next < breadth; next++)
        {
            Expand(Visits[next]);
        }
        var pending = new Stack<int>(Enumerable.Range(next, Visits.Count - next));
        while (!hasSource && pending.Count + exits.Count > 0)
        {
            next = Visits.Count;
            for (Expand(pending.TryPop(out var last) ? Visits[last] : exits.Pop()); next < Visits.Count; next++)
            {
                pending.Push(next);
            }
        }
        if (!hasSource && Steps[^1].Value == LogicValue.X)
        {
            Steps[^1].Origin = Origin.Loop;
        }
    }

    /// <summary>The failing node first; a step comes after its effect.</summary>
    public List<CauseStep> Steps { get; } = [];

    /// <summary>The failing node's gate first.</summary>
    public List<Visit> Visits { get; } = [];

    /// <summary>The index of a visit, or -1.</summary>
    public int IndexOf(int gate, int epoch) => seen.GetValueOrDefault(Key(gate, epoch), -1);

    // Scrambled, since a long's hash would fold the epoch onto the gate.
    private static long Key(int gate, int epoch) => unchecked((((long)epoch << 32) | (uint)gate) * 0x1E3779B97F4A7C15);

    private bool Follow(Signal signal, long time, CauseStep? effect)
    {
        var epoch = replay.History.EpochAt(time);
        var isNew = signal.Gate <= Signal.X.Gate || seen.TryAdd(Key(signal.Gate, epoch), Visits.Count);
        if (isNew)
        {
            Visits.Add(new Visit(signal.Gate, time, epoch, effect, Visits.Count));
        }
        else if (exitsOfValues.Count > 0 && circuit.Gates[signal.Gate] is { Operation: Operation.Node } gate)
        {
            LeaveHoldLoop(gate.Node, replay.History.StartOf(epoch), effect);
        }
        return isNew;
    }

    /// <summary>If the walk has come round to a node within idle time, goes on from before that time.</summary>
    private void LeaveHoldLoop(Node node, long idleSince, CauseStep? effect)
    {
        var (step, left) = (effect, LongestHoldLoop);
        while (step is not null && step.Time >= idleSince && step.Node != node && --left > 0)
        {
            step = step.Effect;
        }
        if (step?.Node == node && exitsOfValues.Remove(step, out var exit))
        {
            Expand(exit);
        }
    }

    private void End(CauseStep step, Origin origin)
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
        var step = new CauseStep(gate.Node, visit.Time, value, visit.Effect) { Visit = visit.Index };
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
                else if (epoch == visit.Epoch)
                {
                    exits.Push(visit with { Time = start });
                    if (value != LogicValue.X)
                    {
                        exitsOfValues.TryAdd(visit.Effect!, exits.Peek());
                    }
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
}
