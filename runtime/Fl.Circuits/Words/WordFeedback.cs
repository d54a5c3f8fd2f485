namespace Fl.Circuits;

/// <summary>Finds where multiplexers choose the node that they drive, which is how a process says that it keeps a value.</summary>
internal sealed class WordFeedback(Module module, WordLogic logic)
{
    private GateGraph Graph => module.Graph;

    /// <summary>A value, with a node's stored value wherever multiplexers choose that node, so that they make no loop.</summary>
    public Signal Without(Signal value, Node node) => Without(value, node, 0, null);

    /// <summary>Gives a node its value between edges and its value at each. False if it never keeps a value.</summary>
    public bool Drive(Node node, Signal idle, List<(Signal Clock, Signal Next)> edges)
    {
        var value = Without(idle, node);
        if (value == idle || edges.Count == 0)
        {
            module.Assign(node, value, Place.Nowhere);
            return value != idle;
        }
        var acts = Acts(idle, node, 0, []);
        if (edges is [var only])
        {
            new Latch(only.Next, only.Clock, onEdge: true) { Set = acts, SetValue = value }.Drive(module, node, Place.Nowhere);
            return true;
        }

        // Each edge's value holds only if no other edge comes with it.
        var (stored, loads) = (Graph.Previous(module[node]), Signal.Zero);
        foreach (var (clock, next) in edges)
        {
            var fires = clock.IsBinaryConstant ? Signal.Zero : Graph.And(Graph.Previous(!clock), clock);
            stored = Graph.Choose(fires, Graph.Choose(loads, Signal.X, Graph.Previous(next)), stored);
            loads = Graph.Or(loads, fires);
        }
        module.Assign(node, Graph.Choose(acts, value, stored), Place.Nowhere);
        module.Builder.Registers.Add(new Register(node, Graph.And(!loads, !acts)));
        return true;
    }

    private Gate? Multiplexer(Signal value, int depth) =>
        !value.IsNegated && depth <= Limits.Nesting && Graph[value.Gate] is { Operation: Operation.Choose } gate ? gate : null;

    private Signal Without(Signal value, Node node, int depth, Dictionary<int, Signal>? known)
    {
        if (Multiplexer(value, depth) is not { } gate)
        {
            return value == module[node] ? Graph.Previous(value) : value;
        }
        known ??= [];
        if (!known.TryGetValue(value.Gate, out var result))
        {
            var (then, otherwise) = (Without(gate.B, node, depth + 1, known), Without(gate.C, node, depth + 1, known));
            known[value.Gate] = result = then == gate.B && otherwise == gate.C ? value : Graph.Choose(gate.A, then, otherwise);
        }
        return result;
    }

    /// <summary>Whether the multiplexers choose anything but the node.</summary>
    private Signal Acts(Signal value, Node node, int depth, Dictionary<int, Signal> known)
    {
        if (Multiplexer(value, depth) is not { } gate)
        {
            return Signal.One.NegatedIf(value == module[node]);
        }
        if (!known.TryGetValue(value.Gate, out var result))
        {
            known[value.Gate] = result = logic.Choose(gate.A, Acts(gate.B, node, depth + 1, known), Acts(gate.C, node, depth + 1, known));
        }
        return result;
    }
}
