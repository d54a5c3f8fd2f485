namespace Fl.Circuits;

/// <summary>Which of a node's stated delays a simulation uses: the DELAY-MODEL setting.</summary>
public enum DelayModel
{
    Unit,
    Minimum,
    Maximum,
    Average,

    /// <summary>A node is X between its least and its greatest delay.</summary>
    Bounded,
}

/// <summary>Bounds on the time that a node takes to rise and to fall.</summary>
internal readonly record struct Delay(int MinRise, int MaxRise, int MinFall, int MaxFall)
{
    public static Delay Exactly(int rise, int fall) => new(rise, rise, fall, fall);
}

internal readonly record struct NodeDelay(Node Node, Delay Delay);

/// <summary>A node that keeps its value while <paramref name="Idle"/> holds. A delay must not lose a load that lasts one step.</summary>
internal readonly record struct Register(Node Node, Signal Idle);
