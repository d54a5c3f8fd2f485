namespace Fl.Circuits;

/// <summary>Bounds on how well a channel carries a value. An n-type is poor at 1, and a p-type at 0.</summary>
internal static class Conductances
{
    public const float HoleMobility = 0.5f;
    public const float UsualRatio = 2.5f;

    /// <summary>Below this a path could defeat another through the very same transistors.</summary>
    public const float LeastRatio = 1.25f;

    /// <summary>What the path that is to win a fight can count on.</summary>
    public static float Least(Transistor transistor, bool value) => transistor.Conductance * (IsPoorAt(transistor, value) ? 0.25f : 1);

    /// <summary>What the path that is to lose may have.</summary>
    public static float Most(Transistor transistor, bool value, float ratio) =>
        transistor.Conductance * (IsPoorAt(transistor, value) ? Math.Max(0.5f, LeastRatio / ratio) : 1);

    private static bool IsPoorAt(Transistor transistor, bool value) => transistor.Channel != Channel.Resistor && (transistor.Channel == Channel.P) != value;
}
