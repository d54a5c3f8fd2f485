namespace Fl.Runtime.State;

/// <summary>What a session has proved and refuted so far.</summary>
internal sealed class Ledger
{
    private readonly HashSet<string> suspectValues = [];
    private string[] reachable = [];
    private bool aborted;

    public List<CheckResult> Checks { get; } = [];

    public int SimulationCount { get; private set; }

    /// <summary>How many checks are evaluating their claims.</summary>
    public int OpenChecks { get; set; }

    /// <summary>Whether the last statement was T, or null if it was no Boolean.</summary>
    public bool? LastValue { get; set; }

    /// <summary>
    /// Whether the running statement may see the value of a simulation that was cut short. Such a value outlives its
    /// statement only inside a top-level value that can simulate, so those carry the suspicion to later statements.
    /// </summary>
    public bool IsSuspect { get; private set; }

    public Verdict Verdict =>
        aborted || Checks.Exists(check => !check.Passed) ? Verdict.Failed
        : Checks.Count > 0 ? Verdict.Passed
        : SimulationCount == 0 || LastValue is null ? Verdict.None
        : LastValue == false ? Verdict.Failed
        : IsSuspect ? Verdict.None : Verdict.Passed;

    public void BeginStatement(string simulating)
    {
        reachable = simulating.Length == 0 ? [] : simulating.Split(' ');
        IsSuspect = false;
        LastValue = null;
        if (suspectValues.Count > 0 && suspectValues.Overlaps(reachable))
        {
            Suspect();
        }
    }

    public void RecordSimulation(bool cutShort, bool abortedOnFailure)
    {
        SimulationCount++;
        aborted |= abortedOnFailure;
        if (cutShort || abortedOnFailure)
        {
            Suspect();
        }
    }

    private void Suspect()
    {
        IsSuspect = true;
        suspectValues.UnionWith(reachable);
    }
}
