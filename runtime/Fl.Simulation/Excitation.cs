using System.Runtime.CompilerServices;
using Fl.Bdd;
using Fl.Circuits;

namespace Fl.Simulation;

/// <summary>A node's excitation as a function of the nodes that it reads.</summary>
public sealed class Excitation
{
    /// <summary>Unnamed state feeds back through delays without end, so what is older than this counts as X.</summary>
    private const int OldestAge = 4;

    private readonly Circuit circuit;
    private readonly BddManager bdd;
    private readonly Func<Node, int, Edge> valueOf;
    private readonly Dictionary<(int Gate, int Age), NodeValue> known = [];

    private Excitation(Circuit circuit, BddManager bdd, Func<Node, int, Edge> valueOf) => (this.circuit, this.bdd, this.valueOf) = (circuit, bdd, valueOf);

    /// <summary>The excitation for binary values of the nodes read. The length of a delay is ignored.</summary>
    /// <param name="valueOf">Gives a node's value so many delays before the latest that the excitation reads. It must not reach a safe point.</param>
    public static NodeValue Of(Circuit circuit, Node node, BddManager bdd, Func<Node, int, Edge> valueOf)
    {
        var latest = OldestAge;
        new Excitation(circuit, bdd, (_, age) => Edge.Constant((latest = Math.Min(latest, age)) == 0)).Read(circuit.ExcitationOf(node), 0);
        return new Excitation(circuit, bdd, (read, age) => valueOf(read, age - latest)).Read(circuit.ExcitationOf(node), 0);
    }

    private static NodeValue Not(NodeValue value) => new(value.Low, value.High);

    private static NodeValue Binary(Edge value) => new(value, value.Not());

    private NodeValue And(NodeValue a, NodeValue b) => new(bdd.And(a.High, b.High), bdd.Or(a.Low, b.Low));

    private NodeValue Read(Signal signal, int age)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (!known.TryGetValue((signal.Gate, age), out var value))
        {
            known[(signal.Gate, age)] = value = Evaluate(circuit.Gates[signal.Gate], age);
        }
        return signal.IsNegated ? Not(value) : value;
    }

    private NodeValue Evaluate(Gate gate, int age) => gate.Operation switch
    {
        Operation.Zero or Operation.Driven => Binary(Edge.False),
        Operation.Node => Binary(valueOf(gate.Node, age)),
        Operation.And => And(Read(gate.A, age), Read(gate.B, age)),
        Operation.Select or Operation.Choose => Multiplex(gate.Operation, Read(gate.A, age), Read(gate.B, age), Read(gate.C, age)),
        Operation.Rails => new(Read(gate.A, age).High, Read(gate.B, age).High),
        Operation.Previous or Operation.Held when age < OldestAge => Read(gate.A, age + 1),
        _ => NodeValue.X,
    };

    private NodeValue Multiplex(Operation operation, NodeValue test, NodeValue then, NodeValue otherwise)
    {
        var selected = Not(And(Not(And(test, then)), Not(And(Not(test), otherwise))));
        return operation == Operation.Select ? selected : selected with { Low = bdd.Or(bdd.And(test.High, then.Low), bdd.And(test.Low, otherwise.Low)) };
    }
}
