namespace Fl.Circuits;

/// <summary>The analysed behaviour of one structure, which is copied for each component that has it.</summary>
internal sealed class ComponentFunction
{
    private const int Readings = 3;

    private readonly Gate[] gates;
    private readonly Signal[] next;
    private readonly bool hasZeroDelay;

    /// <summary>Keeps only the gates that the storage nodes' next values depend on.</summary>
    public ComponentFunction(ReadOnlySpan<Gate> all, Signal[] next, bool hasZeroDelay)
    {
        var live = new bool[all.Length];
        live[Signal.Zero.Gate] = live[Signal.X.Gate] = true;
        Array.ForEach(next, signal => live[signal.Gate] = true);
        for (var index = all.Length - 1; index > 0; index--)
        {
            for (var operand = 0; live[index] && operand < all[index].Arity; operand++)
            {
                live[all[index][operand].Gate] = true;
            }
        }
        var (kept, copies) = (new List<Gate>(), new Signal[all.Length]);
        for (var index = 0; index < all.Length; index++)
        {
            if (live[index])
            {
                copies[index] = Signal.Of(kept.Count);
                kept.Add(all[index].Arity == 2 ? all[index] with { A = all[index].A.Under(copies), B = all[index].B.Under(copies) } : all[index]);
            }
        }
        (gates, this.next, this.hasZeroDelay) = ([.. kept], Array.ConvertAll(next, signal => signal.Under(copies)), hasZeroDelay);
    }

    public static int Variable(int terminal, Reading reading) => (terminal * Readings) + (int)reading;

    /// <summary>Gives the storage nodes of one component their excitations.</summary>
    public void Excite(Module top, Component component)
    {
        // The one step of delay stands after the function, unless part of it must be bypassed.
        var graph = top.Graph;
        Signal Bind(Node variable)
        {
            var (node, reading) = (component.Nodes[variable.Index / Readings], (Reading)(variable.Index % Readings));
            var now = reading == Reading.Driven ? graph.Driven(node) : top[node];
            return hasZeroDelay && reading != Reading.Immediate ? graph.Previous(now) : now;
        }
        var copies = graph.Import(gates, Bind, node => node);
        for (var at = 0; at < next.Length; at++)
        {
            var (node, isPort) = (component.Nodes[Component.FirstStored + at], component.Terminals[Component.FirstStored + at].Role == Role.Port);
            var excitation = hasZeroDelay ? next[at].Under(copies) : graph.Previous(next[at].Under(copies));
            top.Settle(node, isPort ? graph.Choose(graph.Driven(node), Signal.X, excitation) : excitation);
        }
    }
}
