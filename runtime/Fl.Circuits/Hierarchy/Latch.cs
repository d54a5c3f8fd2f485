namespace Fl.Circuits;

/// <summary>A storage element of the zero-delay formats. Every control is active high; negate one that is not.</summary>
internal struct Latch(Signal data, Signal clock, bool onEdge)
{
    public Signal Enable { get; set; } = Signal.One;

    public Signal Set { get; set; } = Signal.Zero;

    /// <summary>Wins over <see cref="Set"/>.</summary>
    public Signal Reset { get; set; } = Signal.Zero;

    /// <summary>What <see cref="Set"/> loads.</summary>
    public Signal SetValue { get; set; } = Signal.One;

    /// <summary>
    /// Makes a node the latch's output. An edge between two steps loads the data and the enable of the earlier one;
    /// a level, a set and a reset act within the step. <see cref="ResetReleases"/> adds what happens when one ends with an edge.
    /// </summary>
    public readonly void Drive(Module module, Node output, int offset)
    {
        var graph = module.Graph;
        var shared = graph.Shares;
        graph.Shares = true;
        Signal Edge(Signal level) => level.IsBinaryConstant ? Signal.Zero : graph.And(graph.Previous(!level), level);
        var loads = onEdge
            ? graph.And(Edge(clock), Enable.IsBinaryConstant ? Enable : graph.Previous(Enable))
            : graph.And(clock, Enable);
        var acts = graph.Or(Set, Reset);
        var idle = graph.And(!loads, !acts);
        graph.Shares = shared;
        var (taken, kept) = (onEdge ? graph.Previous(data) : data, graph.Previous(module[output]));
        var stored = graph.Choose(loads, taken, kept);
        module.Assign(output, graph.Choose(Reset, Signal.Zero, graph.Choose(Set, SetValue, stored)), offset);
        module.Builder.Registers.Add(new Register(output, idle));
        if (onEdge && !acts.IsBinaryConstant && !loads.IsBinaryConstant)
        {
            var forced = Set == Signal.Zero ? Signal.Zero : Reset == Signal.Zero && SetValue.IsBinaryConstant ? SetValue : kept;
            module.Resets.Add(new AsynchronousControl(output, loads, acts, forced));
        }
    }
}
