using Fl.Bdd;
using Fl.Circuits;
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
    private const int MostFailuresKept = 32;

    private readonly Dictionary<Circuit, SimulationResult> lastRuns = [];

    /// <summary>Oldest first.</summary>
    private readonly List<FailedRun> failures = [];
    private ReportFolder? folder;

    public Simulator Simulator { get; } = new(machine.Booleans.Manager, new SimulatorSettings
    {
        NameOf = machine.Booleans.NameOf,
        StepLimit = machine.Options.Settings.StepLimit,
        MaxProducts = machine.Options.Settings.MaxProducts,
        ShowsAliases = machine.Options.Settings.PrintAliases,
        ShowsFormulas = machine.Options.Settings.PrintFailureFormula,
        WarnsOfExcusedAntecedent = machine.Options.Settings.NotifyOkAFailures,
        WarnsOfExcusedConsequent = machine.Options.Settings.NotifyOkCFailures,
    });

    public SimulationResult? LastRunOf(Circuit circuit) => lastRuns.GetValueOrDefault(circuit);

    public Value Run(SimulationRequest request, string? site)
    {
        var result = Simulator.Run(request);
        machine.Ledger.RecordSimulation(result.CutShort, result.Aborted);
        var previous = LastRunOf(request.Circuit);
        lastRuns[request.Circuit] = result;
        Release(previous);
        machine.Options.Messages.Write(result.TraceText());
        for (var i = 0; i < result.WarningsToShow.Count; i++)
        {
            Locator.Warn(machine, result.WarningsToShow[i], site ?? machine.Statement);
        }
        var value = machine.Booleans.Hold(result.Value);
        return result.Failed ? Keep(new FailedRun(result, request.Circuit, machine.Ledger.SimulationCount), value) : value;
    }

    /// <summary>The run that explains a failed check: one of those since it began, or else the latest whose value the claim is.</summary>
    public SimulationResult? Blame(Value claim, int simulationsBefore)
    {
        var failing = machine.Ledger.IsSuspect ? Edge.True : BooleanStore.EdgeOf(claim).Not();
        return (failures.Find(run => run.Number > simulationsBefore && run.Result.FocusOn(failing))
            ?? failures.FindLast(run => run.Gave(claim) && run.Result.FocusOn(failing)))?.Result;
    }

    /// <summary>The explanation of a run, unless the options or the settings silence it.</summary>
    public string? Describe(SimulationResult result)
    {
        var settings = machine.Options.Settings;
        return result.Options.Quiet || result.Explanation is not { } explanation
            || !(explanation.Kind == FailureKind.Overconstrained ? settings.NotifyTrajectoryFailures : settings.NotifyCheckFailures) ? null : explanation.Report;
    }

    /// <summary>Writes a run's page and dump if the host asked for them, and gives a line that says where the waveforms are.</summary>
    public string Publish(SimulationResult result, string title) =>
        machine.Options.ReportFolder is { } path ? (folder ??= new ReportFolder(path)).Write(result, title)
        : result.Options.WaveformFile is { } file ? $"  waveforms: {file}\n"
        : "  to see the waveforms, run with --report DIR\n";

    public void Dispose()
    {
        failures.ForEach(run => run.Result.Dispose());
        foreach (var result in lastRuns.Values)
        {
            result.Dispose();
        }
    }

    private Value Keep(FailedRun run, Value value)
    {
        failures.Add(run);
        if (failures.Count > MostFailuresKept)
        {
            var oldest = failures[0];
            failures.RemoveAt(0);
            if (LastRunOf(oldest.Circuit) != oldest.Result)
            {
                Release(oldest.Result);
            }
        }
        if (machine.Ledger.OpenChecks == 0 && !run.Result.Options.Quiet && Describe(run.Result) is { } report)
        {
            var place = machine.Statement is { } statement ? $" at {Site.Decode(statement).File}:{Site.Decode(statement).Line}" : "";
            machine.Options.Messages.Write($"the simulation{place} fails\n{report}{Publish(run.Result, $"simulation {run.Number}")}");
        }
        // A constant has no identity of its own, so this one carries the run in its unused field.
        return value.Word == Words.Symbolic ? value : Value.Wrapping(value.Word, run.Mark);
    }

    private void Release(SimulationResult? result)
    {
        if (result is not null && !failures.Exists(run => run.Result == result))
        {
            result.Dispose();
        }
    }

    private sealed record FailedRun(SimulationResult Result, Circuit Circuit, int Number)
    {
        public object Mark { get; } = new();

        public bool Gave(Value claim) => claim.Word == Words.Symbolic ? BooleanStore.EdgeOf(claim) == Result.Value : claim.Payload == Mark;
    }
}
