namespace Fl.Circuits;

/// <summary>Bounds on how well a channel carries a value. An n-type is poor at 1, and a p-type at 0.</summary>
internal static class Conductances
{
    public const float HoleMobility = 0.5f;

    /// <summary>The resistance of a square n-type channel, which is the unit of conductance.</summary>
    public const float OhmsPerSquare = 4000;

    /// <summary>A divider of this ratio leaves its node within a third of the winner's rail.</summary>
    public const float UsualRatio = 2.1f;

    public const float LeastRatio = 1.1f, GreatestRatio = 1e6f;

    public static float Clamp(double conductance) => (float)Math.Clamp(conductance, 1e-9, 1e9);

    /// <summary>What the path that is to win a fight can count on.</summary>
    public static double Least(Transistor transistor, bool value) => transistor.Conductance * (IsPoorAt(transistor, value) ? 0.25 : 1);

    /// <summary>What the path that is to lose may have. It is never so little that a path could defeat another through the very same channels.</summary>
    public static double Most(Transistor transistor, bool value, float ratio) =>
        transistor.Conductance * (IsPoorAt(transistor, value) ? Math.Max(0.5, 1.04 / ratio) : 1);

    private static bool IsPoorAt(Transistor transistor, bool value) => transistor.Channel == (value ? Channel.N : Channel.P);
}
