using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Runtime.Verdicts;

/// <summary>
/// Decides PASS, FAIL and the status, and nothing else does. A pass says that something was checked and that nothing
/// was refuted. The table of verdicts in docs/command.md states the rules.
/// </summary>
internal sealed class Ledger(Machine machine)
{
    private const string CutShort = "it may rest on a simulation that -a or -m cut short, which proves nothing";
    private const string Doubted = "it drew a warning, which STRICT does not let pass";

    private readonly HashSet<string> cautions = [];
    private readonly List<OpenCheck> openChecks = [];
    private int firstCheck;
    private bool refuted;
    private bool doubted;

    // Of the running statement, or else the last.
    private Evidence evidence = new();
    private bool ranRefuted;
    private bool ranRefutedOutsideChecks;
    private bool? lastValue;

    public Provenance Provenance { get; } = new(machine);

    public ExportFolder? Exports { get; } = machine.Options.ExportFolder is { } path ? new ExportFolder(path) : null;

    public List<CheckResult> Checks { get; } = [];

    public List<CheckResult> ChecksOfRun => Checks[firstCheck..];

    public int SimulationCount { get; private set; }

    /// <summary>The name of the innermost open check. Any thread may ask.</summary>
    public string? RunningCheck { get; private set; }

    public bool IsInsideCheck => openChecks.Count > 0;

    /// <summary>Whether this run has failed, whatever follows.</summary>
    public bool HasFailed => refuted || (doubted && Settings.Strict);

    /// <summary>Whether this run has refuted something, which is reason enough for other proofs not to have run.</summary>
    public bool HasRefutation => refuted || EndsFalse;

    public Verdict Verdict =>
        Checks.FindIndex(firstCheck, check => check.ReachedLimit) >= 0 ? Verdict.Unfinished
        : HasFailed || EndsFalse ? Verdict.Failed
        : Checks.Count > firstCheck || EndsProved ? Verdict.Passed
        : Verdict.None;

    private Settings Settings => machine.Options.Settings;

    private bool EndsFalse => Checks.Count == firstCheck && SimulationCount > 0 && lastValue == false;

    private bool EndsProved =>
        SimulationCount > 0 && lastValue == true && !Provenance.IsSuspect && (Settings.OnlyWarnsOfVacuity || VacuityOf(evidence, null) is null);

    /// <summary>Makes the verdict speak only of what follows.</summary>
    public void BeginRun() => (firstCheck, refuted, doubted, lastValue) = (Checks.Count, false, false, null);

    /// <param name="simulating">Names the top-level values that the statement can reach and that may run a simulation.</param>
    /// <param name="continues">Whether it runs inside the statement before, and so may see all that that can.</param>
    public void BeginStatement(string simulating, bool continues = false)
    {
        Provenance.BeginStatement(simulating, continues);
        lastValue = null;
        if (!continues)
        {
            (evidence, ranRefuted, ranRefutedOutsideChecks) = (new Evidence(), false, false);
        }
    }

    public void EndStatement(Value value)
    {
        lastValue = value.Kind == Words.BooleanKind ? value.Word == Words.True : null;
        refuted |= ranRefuted && lastValue == false;

        // The failure has been explained already, so only STRICT has more to say.
        if (ranRefutedOutsideChecks && lastValue is null && Settings.Strict)
        {
            Doubt("a simulation was refuted, and neither a check nor this statement's value accounts for it");
        }
    }

    public void Record(RunRecord run)
    {
        SimulationCount++;
        refuted |= run.WasAborted;
        ranRefuted |= run.IsRefutedAloud;
        ranRefutedOutsideChecks |= run.IsRefutedAloud && !IsInsideCheck;
        evidence.Add(run);
        openChecks.ForEach(check => check.Evidence.Add(run));
        Provenance.Record(run);
    }

    /// <summary>Warns that a proof may say less than it seems to.</summary>
    /// <param name="site">Null for the running statement.</param>
    /// <param name="once">Whether a repeat, which still counts, is left unsaid.</param>
    public void Doubt(string message, string? site = null, string? hint = null, bool once = false)
    {
        doubted = true;
        openChecks.ForEach(check => check.IsDoubted = true);
        if (!once || cautions.Add(message))
        {
            var notes = Settings.Strict ? new[] { "STRICT makes this a failure" } : [];
            Locator.Warn(machine, new Diagnostic(Severity.Warning, message, null, hint) { Notes = notes }, site);
        }
    }

    /// <summary>Notes that the compiler has warned of the spec.</summary>
    public void DoubtSource()
    {
        doubted = true;
        machine.Options.Messages.Write(Settings.Strict ? "STRICT makes the compiler's warnings a failure\n" : "");
    }

    public OpenCheck BeginCheck(string name)
    {
        openChecks.Add(new OpenCheck(name, SimulationCount));
        RunningCheck = name;
        return openChecks[^1];
    }

    /// <summary>Why a check cannot pass whatever its claim is, or null. The claim has been evaluated, and the check is still open.</summary>
    public string? Objection(OpenCheck check, Value claim)
    {
        if (Provenance.IsSuspect)
        {
            return CutShort;
        }
        if (claim.Word != Words.True)
        {
            return null;
        }
        if (VacuityOf(check.Evidence, claim.Payload as RunRecord) is { } vacuity)
        {
            if (!Settings.OnlyWarnsOfVacuity)
            {
                return $"every simulation of this check was vacuous: {vacuity}";
            }
            Doubt($"every simulation of this check was vacuous: {vacuity}");
        }
        return check.IsDoubted && Settings.Strict ? Doubted : null;
    }

    public void EndCheck()
    {
        openChecks.RemoveAt(openChecks.Count - 1);
        RunningCheck = IsInsideCheck ? openChecks[^1].Name : null;
    }

    public void Record(CheckResult result)
    {
        Checks.Add(result);
        refuted |= !result.Passed && !result.ReachedLimit;
    }

    /// <summary>A claim rests on the runs that it made, on those of the top-level values that it can reach, and on the one whose value it is.</summary>
    private string? VacuityOf(Evidence own, RunRecord? source)
    {
        var all = new Evidence();
        all.Add(own);
        all.Add(Provenance.Inherited);
        if (source is not null)
        {
            all.Add(source);
        }
        return all.Vacuity;
    }
}

/// <summary>A check whose claim is being evaluated.</summary>
internal sealed class OpenCheck(string name, int simulationsBefore)
{
    public string Name => name;

    public int SimulationsBefore => simulationsBefore;

    public Evidence Evidence { get; } = new();

    public bool IsDoubted { get; set; }
}
