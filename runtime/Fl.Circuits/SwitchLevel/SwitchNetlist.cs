namespace Fl.Circuits;

/// <summary>What turns a transistor on. The numbers are stored in .exe files.</summary>
internal enum Channel : byte
{
    N = 0,
    P = 1,

    /// <summary>Always on, and as good for 0 as for 1. A resistor is one too.</summary>
    Depletion = 2,
}

[Flags]
internal enum Conduction : byte
{
    Usual = 0,
    ZeroDelay = 1,
    OnlyToDrain = 2,
    OnlyToSource = 4,
}

/// <summary>
/// A greater strength always wins a fight. Between equal strengths the conductances decide, if they differ enough:
/// a square n-type channel has conductance 1, and 0 means that it is not known.
/// </summary>
internal readonly record struct Transistor(Node Gate, Node Source, Node Drain, float Conductance, short Strength, Channel Channel, Conduction Conduction)
{
    /// <summary>The strength of a device that has geometry, with room for an override on either side.</summary>
    public const short UsualStrength = 2;

    public const short GreatestStrength = 1000;

    public bool IsSwitched => Channel != Channel.Depletion;

    public bool IsOneWay => (Conduction & (Conduction.OnlyToDrain | Conduction.OnlyToSource)) != 0;

    /// <summary>The other end of the channel.</summary>
    public Node Across(Node end) => end == Source ? Drain : Source;

    public bool CarriesTo(Node end) => (Conduction & (end == Drain ? Conduction.OnlyToSource : Conduction.OnlyToDrain)) == 0;
}

/// <summary>What a node is to the transistors. The numbers are stored in .exe files.</summary>
internal enum Role : byte
{
    Storage = 0,

    /// <summary>A storage node, except while the antecedent drives it.</summary>
    Port = 1,
    Input = 2,
    Power = 3,
    Ground = 4,
}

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
        Transistors.Add(transistor with { Conductance = Conductances.Clamp(width / length * (transistor.Channel == Channel.P ? Conductances.HoleMobility : 1)) });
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
        Transistors.Add(new Transistor(one, one, other, Conductances.Clamp(Conductances.OhmsPerSquare / ohms), Transistor.UsualStrength, Channel.Depletion, Conduction.Usual));
    }

    /// <summary>Adds an instance of a cell, given the node that each of the cell's nodes became.</summary>
    public void Import(SwitchNetlist cell, Node[] nodes)
    {
        foreach (var transistor in cell.Transistors)
        {
            Transistors.Add(transistor with { Gate = nodes[transistor.Gate.Index], Source = nodes[transistor.Source.Index], Drain = nodes[transistor.Drain.Index] });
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

/// <summary>A flat network with every role and size settled.</summary>
/// <param name="Ratio">How many times the better of two equally strong paths must conduct, to win.</param>
internal sealed record SwitchNetwork(Transistor[] Transistors, Role[] Roles, int[] Sizes, float Ratio);
