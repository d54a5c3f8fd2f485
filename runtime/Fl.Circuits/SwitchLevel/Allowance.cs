namespace Fl.Circuits;

/// <summary>
/// What is left to a winning path that is traced back from its fight: the resistance that it may still have, and the current that the fight draws.
/// Voltages are in units of that at the fight, measured from the loser's rail. Both figures are steps of a geometric scale.
/// </summary>
/// <param name="HasLeaked">Whether it has passed a leak, and so used the slack that fights in a row are given.</param>
internal readonly record struct Allowance(int ResistanceStep, int CurrentStep, bool HasLeaked)
{
    public const int StepsInOctave = 64;

    public double Resistance => FromStep(ResistanceStep);

    /// <summary>The step at or below a figure.</summary>
    public static int StepOf(double figure) => (int)Math.Floor(Math.Log2(figure) * StepsInOctave);

    /// <summary>That of a fight which a path of at most some resistance wins by the ratio.</summary>
    public static Allowance ToWin(double resistance, float ratio, Grain grain) =>
        new(StepOf(resistance), StepOf(1 / (resistance * ratio)) & -grain.CurrentSteps, HasLeaked: false);

    /// <summary>What is left further back, or null if nothing is. It always shrinks, so that a search ends.</summary>
    public Allowance? Less(double resistance, Grain grain) =>
        Resistance - resistance is > 0 and var left ? AtMost(Math.Min(ResistanceStep - 1, StepOf(left)), grain) : null;

    /// <summary>
    /// What is left if the path must also feed a leak here, or null if nothing is. All its fights together must be won by
    /// the square root of the ratio.
    /// </summary>
    public Allowance? Feeding(double conductance, float ratio, Grain grain)
    {
        var (least, most, rail) = (FromStep(CurrentStep), FromStep(CurrentStep + grain.CurrentSteps), 1 + (1 / Math.Sqrt(ratio)));
        var (drop, slack) = (Resistance * least, HasLeaked ? 0 : rail - 1 - (1.0 / ratio));
        var leaked = (rail - drop - slack) * conductance;
        var left = (drop / (least + leaked)) + (slack / (most + leaked));
        return left > 0 ? (this with { HasLeaked = true }).AtMost(Math.Min(ResistanceStep, StepOf(left)), grain) : null;
    }

    private static double FromStep(int step) => double.Exp2((double)step / StepsInOctave);

    private Allowance AtMost(int step, Grain grain) => this with { ResistanceStep = HasLeaked ? step & -grain.LeakedSteps : step };
}

/// <summary>How finely fights in a row are worked out. A mesh has too many paths to afford what a tree can.</summary>
/// <param name="CurrentSteps">How many steps of a fight's current count as one: a power of 2.</param>
/// <param name="LeakedSteps">The same for the resistance that is left after a leak.</param>
/// <param name="BranchLinks">How far a branch is followed in search of a leak.</param>
/// <param name="SizesInOctave">How many sizes of leak are kept apart.</param>
internal sealed record Grain(int CurrentSteps, int LeakedSteps, int BranchLinks, int SizesInOctave)
{
    private const int FewLoops = 16;

    private static readonly Grain Fine = new(8, 4, 5, 3), Coarse = new(128, 64, 2, 1);

    /// <param name="joined">Each pair of storage nodes that channels join.</param>
    public static Grain For(int joined, int nodes) => joined - nodes < FewLoops ? Fine : Coarse;
}
