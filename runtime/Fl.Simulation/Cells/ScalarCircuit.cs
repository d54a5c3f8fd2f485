using Fl.Circuits;

namespace Fl.Simulation.Cells;

/// <summary>Where a small circuit has come to rest.</summary>
/// <param name="Delays">The values of its delays, which with the stimulus decide all else.</param>
/// <param name="Nodes">The value of each node.</param>
internal sealed record Rest(LogicValue[] Delays, LogicValue[] Nodes, int Steps)
{
    public LogicValue this[Node node] => Nodes[node.Index];
}

/// <summary>Runs a small circuit on 0, 1 and X from any state, which the simulator cannot: its runs all start from X.</summary>
internal sealed class ScalarCircuit
{
    private readonly Circuit circuit;
    private readonly int stepLimit;
    private readonly int[] delays, logic;

    // By signal, so that a negation is a look-up.
    private readonly LogicValue[] values;

    public ScalarCircuit(Circuit circuit, int stepLimit)
    {
        (this.circuit, this.stepLimit, values) = (circuit, stepLimit, new LogicValue[2 * circuit.Gates.Length]);
        var gates = Enumerable.Range(0, circuit.Gates.Length).ToLookup(index => circuit.Gates[index].Operation == Operation.Previous);
        (delays, logic) = ([.. gates[true]], [.. gates[false]]);
    }

    public bool HasDelays => delays.Length > 0;

    /// <summary>Steps until nothing changes. What still changes at the step limit becomes X.</summary>
    /// <param name="from">Null for the state in which all is X.</param>
    /// <param name="driven">By node, what drives it from outside, or X.</param>
    /// <param name="cut">Nodes that are X whatever the circuit gives them.</param>
    public Rest Settle(Rest? from, LogicValue[] driven, List<Node> cut)
    {
        var state = from is null ? Array.ConvertAll(delays, _ => LogicValue.X) : [.. from.Delays];
        for (var step = 1; ; step++)
        {
            Evaluate(state, driven, cut);
            var hasChanged = false;
            for (var at = 0; at < delays.Length; at++)
            {
                var next = values[circuit.Gates[delays[at]].A.Code] | (step > stepLimit ? state[at] : 0);
                hasChanged |= next != state[at];
                state[at] = next;
            }
            if (!hasChanged)
            {
                return new Rest(state, Array.ConvertAll(circuit.Parts.NodeGates, gate => values[Signal.Of(gate).Code]), step);
            }
        }
    }

    private static LogicValue And(LogicValue a, LogicValue b) => (a & b & LogicValue.One) | ((a | b) & LogicValue.Zero);

    private static LogicValue Not(LogicValue value) => value is LogicValue.Zero or LogicValue.One ? value ^ LogicValue.X : value;

    private static LogicValue Where(LogicValue condition, LogicValue value) => (condition & LogicValue.One) != 0 ? value : LogicValue.Top;

    private void Set(int gate, LogicValue value) => (values[2 * gate], values[(2 * gate) + 1]) = (value, Not(value));

    // The least fixed point, from X. Only a node reads a gate that comes after it, so the sweeps end when no node would change.
    private void Evaluate(LogicValue[] state, LogicValue[] driven, List<Node> cut)
    {
        var gates = circuit.Gates;
        Array.Fill(values, LogicValue.X);
        for (var at = 0; at < delays.Length; at++)
        {
            Set(delays[at], state[at]);
        }
        for (var isDue = true; isDue;)
        {
            foreach (var index in logic)
            {
                Set(index, Compute(gates[index], driven, cut));
            }
            isDue = false;
            foreach (var index in circuit.Parts.NodeGates)
            {
                isDue |= Compute(gates[index], driven, cut) != values[2 * index];
            }
        }
    }

    private LogicValue Compute(in Gate gate, LogicValue[] driven, List<Node> cut) => gate.Operation switch
    {
        Operation.And => And(values[gate.A.Code], values[gate.B.Code]),
        Operation.Node => driven[gate.Node.Index] & (cut.Contains(gate.Node) ? LogicValue.X : values[gate.A.Code]),
        Operation.Rails => (values[gate.A.Code] & LogicValue.One) | Where(values[gate.B.Code], LogicValue.Zero),
        Operation.Choose => Where(values[gate.A.Code], values[gate.B.Code]) | Where(values[(!gate.A).Code], values[gate.C.Code]),
        Operation.Select => Not(And(Not(And(values[gate.A.Code], values[gate.B.Code])), Not(And(values[(!gate.A).Code], values[gate.C.Code])))),
        Operation.Driven => driven[gate.Node.Index] == LogicValue.X ? LogicValue.Zero : LogicValue.One,
        Operation.Zero => LogicValue.Zero,
        _ => LogicValue.X,
    };
}
