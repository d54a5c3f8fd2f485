namespace Fl.Circuits;

/// <summary>
/// Builds a delay model into the gates. Delays are inertial: a node rises once its excitation has been 1 for the whole
/// rise delay, falls once it has been 0 for the whole fall delay, and otherwise keeps its value.
/// </summary>
internal static class DelayExpansion
{
    public static Circuit Apply(Circuit circuit, DelayModel model)
    {
        if (circuit.Parts.Delays.Length == 0)
        {
            return circuit;
        }
        var graph = new GateGraph(circuit.Gates.Length + (8 * circuit.Parts.Delays.Length));
        foreach (var gate in circuit.Gates[2..])
        {
            graph.Add(gate);
        }
        var idleOf = circuit.Parts.Registers.ToDictionary(register => register.Node.Index, register => register.Idle);
        foreach (var stated in circuit.Parts.Delays.GroupBy(delay => delay.Node.Index, delay => delay.Delay))
        {
            var node = new Node(stated.Key);
            var delay = Under(model, new Delay(stated.Min(d => d.MinRise), stated.Max(d => d.MaxRise), stated.Min(d => d.MinFall), stated.Max(d => d.MaxFall)));
            var excitation = circuit.ExcitationOf(node);

            // A transistor port's excitation stands aside at once when the antecedent drives it.
            var outermost = circuit.Gates[excitation.Gate];
            var isPort = outermost.Operation == Operation.Choose && circuit.Gates[outermost.A.Gate].Operation == Operation.Driven;
            var port = isPort ? outermost : (Gate?)null;
            var target = port?.C ?? excitation;
            if (circuit.Gates[target.Gate] is { Operation: Operation.Previous } unit)
            {
                target = unit.A.NegatedIf(target.IsNegated);
            }
            if (idleOf.TryGetValue(node.Index, out var idle))
            {
                target = Stretched(graph, target, idle, Math.Max(delay.MaxRise, delay.MaxFall));
            }
            var delayed = Inertial(graph, target, graph.Previous(Signal.Of(circuit.GateOf(node))), delay);
            var finished = port is { } source ? graph.Choose(source.A, Signal.X, delayed) : delayed;
            graph.Gates[circuit.GateOf(node)] = Gate.ForNode(node, finished);
        }
        return new Circuit(circuit.Parts with { Gates = graph.Storage, Delays = [], Registers = [] });
    }

    private static Delay Under(DelayModel model, Delay stated)
    {
        var delay = model switch
        {
            DelayModel.Minimum => Delay.Exactly(stated.MinRise, stated.MinFall),
            DelayModel.Maximum => Delay.Exactly(stated.MaxRise, stated.MaxFall),
            DelayModel.Average => Delay.Exactly((stated.MinRise + stated.MaxRise) / 2, (stated.MinFall + stated.MaxFall) / 2),
            _ => stated,
        };
        return new Delay(Math.Max(1, delay.MinRise), Math.Max(1, delay.MaxRise), Math.Max(1, delay.MinFall), Math.Max(1, delay.MaxFall));
    }

    // What a register loaded stays its target until the node has had time to follow.
    private static Signal Stretched(GateGraph graph, Signal target, Signal idle, int steps)
    {
        var earlier = graph.Add(new Gate(Operation.Previous, Signal.X));
        var stretched = graph.Choose(graph.And(idle, !graph.Held(idle, steps)), earlier, target);
        graph.Gates[earlier.Gate] = new Gate(Operation.Previous, stretched);
        return stretched;
    }

    // The node is highest with the quickest rise and the slowest fall, and lowest the other way round; every other choice lies between.
    private static Signal Inertial(GateGraph graph, Signal target, Signal before, Delay delay)
    {
        Signal Follow(int rise, int fall) => graph.Or(graph.Held(target, rise), graph.And(before, !graph.Held(!target, fall)));
        return delay == Delay.Exactly(1, 1)
            ? graph.Previous(target)
            : graph.Rails(Follow(delay.MinRise, delay.MaxFall), !Follow(delay.MaxRise, delay.MinFall));
    }
}
