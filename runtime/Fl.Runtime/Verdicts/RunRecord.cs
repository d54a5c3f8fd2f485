using Fl.Circuits;

namespace Fl.Runtime.Verdicts;

/// <summary>What a verdict needs to know of one simulation. It holds no node values, and so may outlive them.</summary>
/// <param name="number">From 1, in the order of the session's simulations.</param>
internal sealed class RunRecord(Circuit circuit, int number)
{
    public Circuit Circuit => circuit;

    public int Number => number;

    /// <summary>Why it could not have refuted anything, or null if it could.</summary>
    public string? Vacuity { get; init; }

    /// <summary>Whether it failed, and had no -w.</summary>
    public bool IsRefutedAloud { get; init; }

    /// <summary>Whether -a stopped it at a failure.</summary>
    public bool WasAborted { get; init; }

    /// <summary>Whether -a or -m stopped it.</summary>
    public bool WasCutShort { get; init; }

    /// <summary>Whether a node's value has been read from it, which is what a run with no consequent is for.</summary>
    public bool WasProbed { get; set; }
}

/// <summary>Some simulations, as far as they decide whether a claim is vacuous.</summary>
internal sealed class Evidence
{
    private readonly List<RunRecord> vacuous = [];
    private bool hasSubstance;

    /// <summary>The reason, if no run could refute anything and one of them served no other end. A run that was probed counts neither way.</summary>
    public string? Vacuity => hasSubstance ? null : vacuous.Find(run => !run.WasProbed)?.Vacuity;

    public void Add(RunRecord run)
    {
        hasSubstance |= run.Vacuity is null;
        if (!hasSubstance)
        {
            vacuous.Add(run);
        }
    }

    public void Add(Evidence other)
    {
        hasSubstance |= other.hasSubstance;
        if (!hasSubstance)
        {
            vacuous.AddRange(other.vacuous);
        }
    }
}
