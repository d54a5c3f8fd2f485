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

    /// <summary>The value that it gives, if it is a plain p-type from power or n-type from ground.</summary>
    public bool? Pull(Role source) => (Conduction, Channel, source) switch
    {
        (Conduction.Usual, Channel.P, Role.Power) => true,
        (Conduction.Usual, Channel.N, Role.Ground) => false,
        _ => null,
    };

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

/// <summary>A flat network with every role and size settled.</summary>
/// <param name="Ratio">How many times the better of two equally strong paths must conduct, to win.</param>
internal sealed record SwitchNetwork(Transistor[] Transistors, Role[] Roles, int[] Sizes, float Ratio)
{
    /// <summary>Whether its ports were guessed from labels, so that one of them may really be a storage node.</summary>
    public bool HasInferredPorts { get; init; }
}
