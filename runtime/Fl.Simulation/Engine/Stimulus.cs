namespace Fl.Simulation.Engine;

/// <summary>The two lists that act on a circuit.</summary>
internal sealed record Stimulus(Timeline Antecedent, Timeline Weakenings)
{
    /// <summary>Whether what is in force now has no variables.</summary>
    public bool IsScalar => Antecedent.IsScalar && Weakenings.IsScalar;

    /// <summary>When the next entry with a variable starts.</summary>
    public long NextSymbolic => Math.Min(Antecedent.NextSymbolic, Weakenings.NextSymbolic);

    /// <summary>Only while the stimulus is scalar.</summary>
    public bool IsCut(int port) => Weakenings.GuardAt(port) == Formula.True;

    /// <summary>By port, whether an entry starts or ends in the present step, or later and before some time.</summary>
    public bool[] BusyPorts(long until)
    {
        var isBusy = new bool[Antecedent.Values.Length];
        Antecedent.MarkBusy(isBusy, until);
        Weakenings.MarkBusy(isBusy, until);
        return isBusy;
    }
}
