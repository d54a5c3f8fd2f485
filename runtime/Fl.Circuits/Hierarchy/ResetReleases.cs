namespace Fl.Circuits;

/// <summary>The set, reset or load of a flip-flop.</summary>
/// <param name="Loads">Whether an edge loads the flip-flop in this step.</param>
/// <param name="Acts">Whether the control is on.</param>
/// <param name="Forced">What the control left in the flip-flop, if it was on in the step before.</param>
internal readonly record struct AsynchronousControl(Node Node, Signal Loads, Signal Acts, Signal Forced);

/// <summary>
/// Within a step the inputs change first, then the edges come, and then the registers change. So a reset that a register ends is
/// still on at an edge of the same step, and the flip-flop must not load. The reset at the edge is a copy of its gates that reads
/// each register one step back. A flip-flop whose reset depends on no register is left as it is. Cells hide where their resets
/// come from, so this works on the flat module.
/// </summary>
internal sealed class ResetReleases(Module top)
{
    private readonly GateGraph graph = top.Graph;
    private readonly HashSet<int> registers = [.. top.Builder.Registers.Select(register => top[register.Node].Gate)];
    private readonly Dictionary<int, Signal> atEdge = [];
    private readonly HashSet<int> open = [];

    public void Apply()
    {
        var shared = graph.Shares;
        graph.Shares = true;
        foreach (var (node, loads, acts, forced) in top.Resets)
        {
            Copy(acts.Gate);
            if (AtEdge(acts) != acts)
            {
                // In this order no gate has the form of an edge, by which the clocks are found.
                var isHeld = graph.And(graph.And(graph.And(loads, graph.Previous(acts)), AtEdge(acts)), !acts);
                top.Builder.Excite(node, graph.Choose(isHeld, forced, top.Builder.ExcitationOf(node)));
            }
        }
        top.Resets.Clear();
        graph.Shares = shared;
    }

    // A node that is met again on its own path stores a value, as a register does.
    private Signal AtEdge(Signal signal) =>
        (atEdge.TryGetValue(signal.Gate, out var copy) ? copy : graph.Previous(Signal.Of(signal.Gate))).NegatedIf(signal.IsNegated);

    private void Copy(int root)
    {
        var pending = new Stack<(int Gate, bool HasOperands)>([(root, false)]);
        while (pending.TryPop(out var next))
        {
            var (gate, own) = (graph[next.Gate], Signal.Of(next.Gate));
            if (atEdge.ContainsKey(next.Gate))
            {
                continue;
            }
            if (next.HasOperands)
            {
                atEdge[next.Gate] = Rebuilt(gate, own);
            }
            else if (registers.Contains(next.Gate))
            {
                atEdge[next.Gate] = graph.Previous(own);
            }
            else if (gate.Operation is Operation.Previous or Operation.Held)
            {
                atEdge[next.Gate] = own;
            }
            else if (gate.Operation != Operation.Node || open.Add(next.Gate))
            {
                pending.Push((next.Gate, true));
                for (var operand = 0; operand < gate.Arity; operand++)
                {
                    pending.Push((gate[operand].Gate, false));
                }
            }
        }
    }

    private Signal Rebuilt(Gate gate, Signal own) => gate.Operation switch
    {
        _ when Enumerable.Range(0, gate.Arity).All(operand => AtEdge(gate[operand]) == gate[operand]) => own,
        Operation.Node => AtEdge(gate.A),
        Operation.And => graph.And(AtEdge(gate.A), AtEdge(gate.B)),
        Operation.Rails => graph.Rails(AtEdge(gate.A), AtEdge(gate.B)),
        Operation.Select => graph.Select(AtEdge(gate.A), AtEdge(gate.B), AtEdge(gate.C)),
        _ => graph.Choose(AtEdge(gate.A), AtEdge(gate.B), AtEdge(gate.C)),
    };
}
