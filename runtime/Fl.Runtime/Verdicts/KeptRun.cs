using Fl.Runtime.Evaluation;
using Fl.Simulation;

namespace Fl.Runtime.Verdicts;

/// <summary>A simulation whose node values can still be asked for.</summary>
internal sealed class KeptRun(SimulationResult result, RunRecord record)
{
    public SimulationResult Result => result;

    public RunRecord Record => record;

    /// <summary>Whether it took the place of another as its circuit's last run.</summary>
    public bool ReplacedAnother { get; init; }

    /// <summary>The FL value that stands for it, if the spec asked for one.</summary>
    public WeakReference<RunHandle>? Handle { get; set; }

    public bool IsHeld => Handle?.TryGetTarget(out _) == true;

    public bool Gave(BooleanStore store, Value claim) =>
        claim.Word == Words.Symbolic ? store.IdentityOf(claim) == store.Graph.Resolve(Result.Claim) : claim.Payload == Record;
}

/// <summary>The payload of an FL value of type simulation. Its run is kept for as long as it lives.</summary>
internal sealed class RunHandle(KeptRun run, Value verdict)
{
    public KeptRun Run => run;

    public Value Verdict => verdict;
}
