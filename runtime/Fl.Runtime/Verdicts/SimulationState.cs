using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Simulation;

namespace Fl.Runtime.Verdicts;

/// <summary>
/// A session's simulator, and the results that FL can still ask about. A run that fails inside a check is explained
/// only if the check then fails, since a spec may well expect the failure; any other is explained at once.
/// </summary>
internal sealed class SimulationState(Machine machine) : IDisposable
{
    public const string HowToSeeWaveforms = "  to see the waveforms, run with --report DIR\n";

    private const int MostFailuresKept = 32;
    private const int FewHandles = 64;

    private readonly Dictionary<Circuit, KeptRun> lastRuns = [];
    private readonly List<KeptRun> held = [];

    /// <summary>Oldest first.</summary>
    private readonly List<KeptRun> failures = [];
    private ReportFolder? folder;
    private int collectAt = FewHandles;

    public Simulator Simulator { get; } = new(machine.Booleans.Prover, SettingsOf(machine));

    public void RereadSettings() => Simulator.Settings = SettingsOf(machine);

    public KeptRun? LastRunOf(Circuit circuit) => lastRuns.GetValueOrDefault(circuit);

    /// <summary>Simulates, prints the traces, and gives the condition under which the assertion holds.</summary>
    public Value Run(SimulationRequest request, string? site) => Conclude(Start(request), site, printsTraces: true);

    /// <summary>Simulates, and gives a handle. Its traces are there to be read, so -w keeps them from being printed.</summary>
    public RunHandle Hold(SimulationRequest request, string? site)
    {
        var run = Start(request);
        var handle = new RunHandle(run, Conclude(run, site, printsTraces: !request.Options.Quiet));
        run.Handle = new WeakReference<RunHandle>(handle);
        held.Add(run);
        return handle;
    }

    /// <summary>The run that explains a failed check: one of those since it began, or else the latest whose value the claim is.</summary>
    public SimulationResult? Blame(Value claim, int simulationsBefore)
    {
        return (failures.Find(run => run.Record.Number > simulationsBefore && Explains(run))
            ?? failures.FindLast(run => run.Gave(machine.Booleans, claim) && Explains(run)))?.Result;

        bool Explains(KeptRun run) => run.Result.FocusOn(machine.Ledger.Provenance.IsSuspect ? Formula.True : !BooleanStore.FormulaOf(claim));
    }

    /// <summary>The explanation of a run, unless the options or the settings silence it.</summary>
    public string? Describe(SimulationResult result)
    {
        var settings = machine.Options.Settings;
        if (result.Options.Quiet || result.Explanation is not { } explanation)
        {
            return null;
        }
        var isWanted = explanation.Kind == FailureKind.Overconstrained ? settings.NotifyTrajectoryFailures : settings.NotifyCheckFailures;
        return isWanted ? explanation.Report : null;
    }

    /// <summary>Writes a run's page and dump if the host asked for them, and gives a line that says where the waveforms are.</summary>
    public string Publish(SimulationResult result, string title) =>
        machine.Options.ReportFolder is { } path ? (folder ??= new ReportFolder(path)).Write(result, title)
        : result.Options.WaveformFile is { } file ? $"  waveforms: {file}\n"
        : HowToSeeWaveforms;

    /// <summary>Frees every run that the spec does not hold, since its BDDs may be huge in the next variable order.</summary>
    public void ForgetRuns()
    {
        List<KeptRun> runs = [.. failures.Union(lastRuns.Values)];
        failures.Clear();
        lastRuns.Clear();
        runs.ForEach(Release);
    }

    public void Dispose()
    {
        foreach (var run in (KeptRun[])[.. failures, .. held, .. lastRuns.Values])
        {
            run.Result.Dispose();
        }
    }

    private static SimulatorSettings SettingsOf(Machine machine) => new()
    {
        NameOf = machine.Booleans.NameOf,
        StepLimit = machine.Options.Settings.StepLimit,
        MaxProducts = machine.Options.Settings.MaxProducts,
        ShowsAliases = machine.Options.Settings.PrintAliases,
        ShowsFormulas = machine.Options.Settings.PrintFailureFormula,
        WarnsOfExcusedAntecedent = machine.Options.Settings.NotifyOkAFailures,
        WarnsOfExcusedConsequent = machine.Options.Settings.NotifyOkCFailures,
    };

    private KeptRun Start(SimulationRequest request)
    {
        ReleaseDropped();
        var result = Simulator.Run(request);
        var record = new RunRecord(request.Circuit, machine.Ledger.SimulationCount + 1)
        {
            Vacuity = result.Vacuity,
            IsRefutedAloud = result.Failed && !request.Options.Quiet,
            WasAborted = result.Aborted,
            WasCutShort = result.CutShort || result.Aborted,
        };
        machine.Ledger.Record(record);
        var previous = LastRunOf(request.Circuit);
        var run = lastRuns[request.Circuit] = new KeptRun(result, record) { ReplacedAnother = previous is not null };
        Release(previous);
        return run;
    }

    private Value Conclude(KeptRun run, string? site, bool printsTraces)
    {
        var result = run.Result;
        machine.Options.Messages.Write(printsTraces ? result.TraceText() : "");
        foreach (var warning in result.ShownWarnings)
        {
            if (warning.IsDoubt)
            {
                machine.Ledger.Doubt(warning.Text, site);
            }
            else
            {
                Locator.Warn(machine, new Diagnostic(Severity.Warning, warning.Text), site);
            }
        }
        var value = machine.Booleans.Hold(result.Claim);
        if (result.Failed)
        {
            KeepFailure(run);
        }

        // A constant has no identity of its own, so this one carries the run in its unused field.
        return value.Word == Words.Symbolic ? value : Value.Wrapping(value.Word, run.Record);
    }

    private void KeepFailure(KeptRun run)
    {
        failures.Add(run);
        if (failures.Count > MostFailuresKept)
        {
            var oldest = failures[0];
            failures.RemoveAt(0);
            Release(oldest);
        }
        if (!machine.Ledger.IsInsideCheck && Describe(run.Result) is { } report)
        {
            var place = machine.Statement is { } statement ? $" at {Site.Decode(statement).File}:{Site.Decode(statement).Line}" : "";
            machine.Options.Messages.Write($"the simulation{place} fails\n{report}{Publish(run.Result, $"simulation {run.Record.Number}")}");
        }
    }

    /// <summary>Frees the runs whose handles .NET has collected. A handle is small and its run is not, so many of them ask for a collection.</summary>
    private void ReleaseDropped()
    {
        if (held.Count >= collectAt)
        {
            GC.Collect();
        }
        var dropped = held.FindAll(run => !run.IsHeld);
        var wasCollected = held.Count >= collectAt;
        held.RemoveAll(dropped.Contains);
        dropped.ForEach(Release);
        collectAt = wasCollected ? Math.Max(FewHandles, 2 * held.Count) : collectAt;
    }

    private void Release(KeptRun? run)
    {
        if (run is { IsHeld: false } && LastRunOf(run.Record.Circuit) != run && !failures.Contains(run))
        {
            run.Result.Dispose();
        }
    }
}
