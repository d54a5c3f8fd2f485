namespace Fl.Simulation.Safety;

/// <summary>A bit of state: the input of the network that shows it, what it takes next, and its value at the start, if it has one.</summary>
internal sealed record StateBit(int Input, Wire Next, bool? Initial);

/// <summary>Values of a system's inputs in each cycle. Only the first cycle's values of the state matter.</summary>
internal sealed record CycleTrace(List<bool[]> Cycles);

/// <summary>One cycle of a machine as a network, whose other inputs are free in each cycle. Only runs that keep the constraint count.</summary>
internal sealed record TransitionSystem(GateNetwork Network, IReadOnlyList<StateBit> State, Wire Constraint)
{
    public Wire WireOf(StateBit bit) => Wire.Of(Network.Inputs[bit.Input]);

    /// <summary>The same system with only the state that the constraint and some wires depend on.</summary>
    public TransitionSystem CutTo(IEnumerable<Wire> wires)
    {
        var byNode = State.ToDictionary(bit => Network.Inputs[bit.Input]);
        var isNeeded = new bool[Network.Count];
        var pending = new Stack<int>(wires.Append(Constraint).Select(wire => wire.Node));
        while (pending.TryPop(out var node))
        {
            if (!isNeeded[node])
            {
                isNeeded[node] = true;
                var gate = Network[node];
                pending.Push(byNode.TryGetValue(node, out var bit) ? bit.Next.Node : (int)(gate.Test >> 1));
                pending.Push((int)(gate.Then >> 1));
                pending.Push((int)(gate.Else >> 1));
            }
        }
        return this with { State = [.. State.Where(bit => isNeeded[Network.Inputs[bit.Input]])] };
    }

    /// <summary>By cycle, every node's value in a run, as a word of all ones or all zeros. A bit with an initial value starts there.</summary>
    public IEnumerable<ulong[]> Replay(CycleTrace trace)
    {
        ulong[]? before = null;
        foreach (var inputs in trace.Cycles)
        {
            var values = new ulong[Network.Count];
            for (var input = 0; input < inputs.Length; input++)
            {
                values[Network.Inputs[input]] = inputs[input] ? ulong.MaxValue : 0;
            }
            foreach (var bit in State.Where(bit => before is not null || bit.Initial is not null))
            {
                values[Network.Inputs[bit.Input]] = before is not null ? BitSimulation.Read(before, bit.Next.Code) : bit.Initial == true ? ulong.MaxValue : 0;
            }
            BitSimulation.Run(Network, values);
            yield return before = values;
        }
    }

    /// <summary>A run up to its first cycle in which a wire is true, or null if the constraint fails first or there is none.</summary>
    public CycleTrace? UpTo(Wire bad, CycleTrace trace)
    {
        foreach (var (cycle, values) in Replay(trace).TakeWhile(values => BitSimulation.Read(values, Constraint.Code) != 0).Index())
        {
            if (BitSimulation.Read(values, bad.Code) != 0)
            {
                return new CycleTrace(trace.Cycles[..(cycle + 1)]);
            }
        }
        return null;
    }

    /// <summary>
    /// An equal question in the form that every AIGER tool takes: all state starts at 0, and there is no constraint. The
    /// first inputs are this system's own, and that of a bit with no initial value gives its value in the first cycle.
    /// </summary>
    public (TransitionSystem System, Wire Bad) Plain(Wire bad)
    {
        var plain = new GateNetwork();
        var copies = new Wire[Network.Count];
        Network.Inputs.ForEach(node => copies[node] = plain.AddInput());
        var (started, broken) = (plain.AddInput(), plain.AddInput());
        foreach (var bit in State)
        {
            var stored = plain.AddInput();
            ref var shown = ref copies[Network.Inputs[bit.Input]];
            shown = bit.Initial is { } initial ? stored.NegatedIf(initial) : plain.Ite(started, stored, shown);
        }
        var isNeeded = Network.ConeOf([bad, Constraint, .. State.Select(bit => bit.Next)]);
        for (var node = 1; node < copies.Length; node++)
        {
            copies[node] = isNeeded[node] && !Network[node].IsNone ? plain.Copy(Network[node], copies) : copies[node];
        }
        var first = Network.Inputs.Count;
        var counts = Constraint == Wire.True ? Wire.True : plain.And(!broken, Constraint.In(copies));
        StateBit[] state =
        [
            new(first, Wire.True, false),
            new(first + 1, !counts, false),
            .. State.Select((bit, i) => new StateBit(first + 2 + i, bit.Next.In(copies).NegatedIf(bit.Initial == true), false)),
        ];
        return (new TransitionSystem(plain, state, Wire.True), plain.And(counts, bad.In(copies)));
    }

    public Latches AsLatches() => new([.. State.Select(bit => (bit.Input, bit.Next))]);
}
