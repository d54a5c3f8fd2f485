namespace Fl.Circuits;

/// <summary>The transistors of one cell, as a reader found them.</summary>
internal sealed class SwitchNetlist
{
    public List<Transistor> Transistors { get; } = [];

    /// <summary>In femtofarads. Those of one node add up.</summary>
    public List<NodeFact<float>> Capacitances { get; } = [];

    /// <summary>The capacitance of each end of each channel.</summary>
    public List<NodeFact<float>> Diffusions { get; } = [];

    /// <summary>Pairs of nodes that are one net.</summary>
    public List<NodeFact<Node>> Shorts { get; } = [];

    public List<NodeFact<int>> Sizes { get; } = [];

    public List<NodeFact<Role>> Roles { get; } = [];

    /// <summary>Nodes that are the same net in every cell, with their names at the top.</summary>
    public List<NodeFact<string>> Globals { get; } = [];

    /// <summary>Whether the file states every role and size itself, so that nothing is to be inferred.</summary>
    public bool IsExplicit { get; init; }

    /// <summary>The margin that the file asks for, if it does.</summary>
    public float? Ratio { get; set; }

    /// <summary>Adds a transistor, and the capacitance of its gate and diffusions. Lengths are in microns.</summary>
    public void Add(Transistor transistor, double width, double length)
    {
        const double GatePerArea = 2, GatePerWidth = 0.7, DiffusionPerWidth = 0.5;
        var mobility = transistor.Channel == Channel.P ? Conductances.HoleMobility : 1;
        Transistors.Add(transistor with { Conductance = Conductances.Clamp(width / length * (mobility)) });
        Capacitances.Add(new(transistor.Gate, (float)(width * (GatePerWidth + (GatePerArea * length)))));
        Diffusions.Add(new(transistor.Source, (float)(width * DiffusionPerWidth)));
        Diffusions.Add(new(transistor.Drain, (float)(width * DiffusionPerWidth)));
    }

    /// <summary>Adds a short, or a channel that is always on.</summary>
    public void AddResistor(Node one, Node other, double ohms)
    {
        const double GreatestShort = 100;
        if (ohms <= GreatestShort)
        {
            Shorts.Add(new(one, other));
            return;
        }
        var conductance = Conductances.Clamp(Conductances.OhmsPerSquare / ohms);
        Transistors.Add(new Transistor(one, one, other, conductance, Transistor.UsualStrength, Channel.Depletion, Conduction.Usual));
    }

    /// <summary>Adds an instance of a cell, given the node that each of the cell's nodes became.</summary>
    public void Import(SwitchNetlist cell, Node[] nodes)
    {
        foreach (var transistor in cell.Transistors)
        {
            var gate = nodes[transistor.Gate.Index];
            Transistors.Add(transistor with { Gate = gate, Source = nodes[transistor.Source.Index], Drain = nodes[transistor.Drain.Index] });
        }
        Capacitances.Import(cell.Capacitances, nodes);
        Diffusions.Import(cell.Diffusions, nodes);
        Sizes.Import(cell.Sizes, nodes);
        foreach (var (one, other) in cell.Shorts)
        {
            Shorts.Add(new(nodes[one.Index], nodes[other.Index]));
        }
        foreach (var (node, role) in cell.Roles)
        {
            if (role >= Role.Power)
            {
                Roles.Add(new(nodes[node.Index], role));
            }
        }
    }
}
