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

/// <summary>Rise and fall times that each grow with the load on the node.</summary>
internal sealed record LoadedDelay(double Rise, double RisePerLoad, double Fall, double FallPerLoad)
{
    /// <summary>A time that is not whole lies between the whole times on either side.</summary>
    public Delay Under(double load)
    {
        static double Time(double time) => Math.Round(Math.Min(time, Limits.Delay), 6);
        var (rise, fall) = (Time(Rise + (RisePerLoad * load)), Time(Fall + (FallPerLoad * load)));
        return new Delay((int)rise, (int)Math.Ceiling(rise), (int)fall, (int)Math.Ceiling(fall));
    }
}

internal readonly record struct NodeDelay(Node Node, Delay Delay);

/// <summary>A node that keeps its value while <paramref name="Idle"/> holds. A delay must not lose a load that lasts one step.</summary>
internal readonly record struct Register(Node Node, Signal Idle);
