using Fl.Bdd;

namespace Fl.Logic.Formulas;

/// <summary>Some formulas, copied into a network of their own. A BDD among their operands becomes a multiplexer for each node.</summary>
internal sealed class Excerpt
{
    private readonly FormulaGraph graph;

    /// <summary>By the code of a formula that is not negated.</summary>
    private readonly Dictionary<uint, Wire> wires = new() { [0] = Wire.False };
    private readonly Dictionary<int, Wire> inputs = [];

    public Excerpt(FormulaGraph graph, ReadOnlySpan<Formula> formulas)
    {
        this.graph = graph;
        var cone = graph.ConeOf(formulas);
        wires.EnsureCapacity(cone.Count);
        foreach (var index in cone)
        {
            var (test, then, otherwise) = graph.OperandsOf(index);
            var gate = Formula.OfGate(index);
            wires[gate.Code] = graph.Gates[index].IsNone ? WireOf(graph.Resolve(gate)) : Network.Ite(WireOf(test), WireOf(then), WireOf(otherwise));
        }
        Outputs = new Wire[formulas.Length];
        for (var i = 0; i < Outputs.Length; i++)
        {
            Outputs[i] = WireOf(formulas[i]);
        }
    }

    public GateNetwork Network { get; } = new();

    /// <summary>The variable of each input of the network.</summary>
    public List<Variable> Variables { get; } = [];

    /// <summary>The wire of each formula.</summary>
    public Wire[] Outputs { get; }

    private Wire WireOf(Formula formula)
    {
        if (!TryFind(formula, out var wire))
        {
            AddBdd(formula);
            TryFind(formula, out wire);
        }
        return wire;
    }

    private bool TryFind(Formula formula, out Wire wire)
    {
        var isKnown = wires.TryGetValue(formula.Code & ~1u, out wire);
        wire = wire.NegatedIf(formula.IsNegated);
        return isKnown;
    }

    private void AddBdd(Formula root)
    {
        var path = new Stack<Formula>([root]);
        while (path.TryPeek(out var formula))
        {
            var (variable, high, low) = graph.Bdd.Expand(formula.Edge);
            if (!TryFind(Formula.Of(high), out var then))
            {
                path.Push(Formula.Of(high));
            }
            else if (!TryFind(Formula.Of(low), out var otherwise))
            {
                path.Push(Formula.Of(low));
            }
            else
            {
                wires[path.Pop().Code & ~1u] = Network.Ite(InputOf(variable), then, otherwise).NegatedIf(formula.IsNegated);
            }
        }
    }

    private Wire InputOf(Variable variable)
    {
        if (!inputs.TryGetValue(variable.Index, out var wire))
        {
            inputs[variable.Index] = wire = Network.AddInput();
            Variables.Add(variable);
        }
        return wire;
    }
}
