namespace Fl.Runtime.Verdicts;

/// <summary>What a session has proved and refuted so far.</summary>
internal sealed class Ledger
{
    private readonly HashSet<string> suspectValues = [];
    private string[] reachable = [];
    private bool aborted;
    private int firstCheck;

    public List<CheckResult> Checks { get; } = [];

    public List<CheckResult> ChecksOfRun => Checks[firstCheck..];

    /// <summary>The warnings that the libraries have given.</summary>
    public HashSet<string> Cautions { get; } = [];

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

    /// <summary>Whether a check has failed in this run, or -a has stopped a simulation.</summary>
    public bool HasRefutation => aborted || Checks.FindIndex(firstCheck, check => !check.Passed) >= 0;

    public Verdict Verdict =>
        HasRefutation ? Verdict.Failed
        : Checks.Count > firstCheck ? Verdict.Passed
        : SimulationCount == 0 || LastValue is null ? Verdict.None
        : LastValue == false ? Verdict.Failed
        : IsSuspect ? Verdict.None : Verdict.Passed;

    /// <summary>Makes the verdict speak only of what follows.</summary>
    public void BeginRun() => (firstCheck, aborted, LastValue) = (Checks.Count, false, null);

    /// <param name="continues">Whether it runs inside the statement before, and so may see all that that can.</param>
    public void BeginStatement(string simulating, bool continues = false)
    {
        var own = simulating.Length == 0 ? [] : simulating.Split(' ');
        reachable = continues ? [.. reachable, .. own] : own;
        IsSuspect &= continues;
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

    /// <summary>Notes that the running statement has seen a simulation that was cut short.</summary>
    public void Suspect()
    {
        IsSuspect = true;
        suspectValues.UnionWith(reachable);
    }
}
