using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Simulation.Explaining;

namespace Fl.Runtime.Verdicts;

/// <summary>Evaluates one check, takes the ledger's ruling on it, and explains a failure.</summary>
/// <param name="publishPath">Gives the line about waveforms, if a path through a model shows the failure and no simulation does.</param>
internal sealed class CheckRunner(Machine m, string name, Func<string>? publishPath = null)
{
    /// <summary>What settled the check, for --stats, if it was not the prover alone.</summary>
    public string? Method { get; set; }

    /// <summary>Says how far the check had come, if it runs out of time.</summary>
    public Func<string>? Progress { get; set; }

    public void Run(Value claim) => Announce(() => Judge(claim));

    /// <summary>Runs a check that is no Boolean, and that makes its own report.</summary>
    public void Run(Func<CheckResult> decide) => Announce(() =>
    {
        var check = m.Ledger.BeginCheck(name);
        try
        {
            var result = decide();
            return result.Passed && m.Ledger.Objection(check, Value.True) is { } objection ? result with { Passed = false, Report = Line(objection) } : result;
        }
        finally
        {
            m.Ledger.EndCheck();
        }
    });

    private void Announce(Func<CheckResult> judge)
    {
        var start = Environment.TickCount64;
        m.BooleansIfUsed?.Prover.Dearest = default;
        var result = TimedCheck.Run(m, name, judge, Progress);
        m.Ledger.Record(result);
        m.Options.Output.Write($"{(result.Passed ? "PASS" : result.ReachedLimit ? "LIMIT" : "FAIL")} {name}\n");
        m.Options.Messages.Write(result.Report);
        if (m.Options.ShowsMethods && !result.ReachedLimit)
        {
            var method = Method ?? (m.BooleansIfUsed is { } store ? Activity.WordFor(store.Prover.Dearest) : "evaluation");
            m.Options.Messages.Write($"check {name}: settled by {method}, in {Environment.TickCount64 - start} ms\n");
        }
        m.Options.Checked?.Invoke(result);
    }

    private static string Line(string? text) => string.IsNullOrEmpty(text) ? "" : $"  {text}\n";

    private static string Line(Failure? refusal) => Line(refusal?.Message) + Line(refusal?.Cause.Hint is { } hint ? $"hint: {hint}" : null);

    private CheckResult Judge(Value claim)
    {
        var check = m.Ledger.BeginCheck(name);
        Value? evaluated = null;
        Failure? refusal;
        string? objection;
        try
        {
            refusal = m.Try(claim, completely: false, failure => failure.IsRefusal);
            evaluated = claim = refusal is null ? claim : Value.Wrapping(Words.False, new Reason(""));
            objection = m.Ledger.Objection(check, claim);
        }
        finally
        {
            m.Ledger.EndCheck();
            m.Ledger.Exports?.Write(m.Booleans, name, evaluated);
        }
        var passes = claim.Word == Words.True && objection is null;
        return passes ? new CheckResult(name, Passed: true) : Explain(claim, check, Line(refusal) + Line(objection));
    }

    private CheckResult Explain(Value claim, OpenCheck check, string preface)
    {
        var isSuspect = m.Ledger.Provenance.IsSuspect;
        var failed = new CheckResult(name, Passed: false);
        if (claim.Word == Words.True && !isSuspect)
        {
            return failed with { Report = preface };
        }
        failed = isSuspect ? failed
            : claim.Word == Words.False ? failed with { Report = Line(claim.Payload is Reason reason ? reason.Text : "it is F") }
            : WithExample(failed, claim);
        failed = publishPath is null ? WithRun(failed, claim, check) : failed with { Report = failed.Report + publishPath() };
        return failed with { Report = preface + failed.Report };
    }

    private CheckResult WithRun(CheckResult failed, Value claim, OpenCheck check) =>
        m.SimulationsIfUsed?.Blame(claim, check.SimulationsBefore) is not { Explanation: { } explanation } run ? failed : failed with
        {
            Node = explanation.Node,
            Time = explanation.Time,
            Counterexample = explanation.Variables.ToDictionary(m.Booleans.NameOf, explanation.TrueVariables.Contains),
            Report = (m.Simulations.Describe(run) ?? failed.Report) + m.Simulations.Publish(run, name),
        };

    private CheckResult WithExample(CheckResult failed, Value claim)
    {
        var (store, prover) = (m.Booleans, m.Booleans.Prover);

        // A condition reads better than one example, if its BDD comes cheaply.
        prover.BuildCheaply(BooleanStore.FormulaOf(claim), Logic.Prover.CheapSteps);
        var example = prover.Satisfy(!BooleanStore.FormulaOf(claim))!;
        var failing = !store.IdentityOf(claim);
        var wording = new Wording(store.Manager, m.Simulations.Simulator.Settings);
        return failed with
        {
            Counterexample = example.Literals.ToDictionary(step => store.NameOf(step.Variable), step => step.Value),
            Report = failing.IsGate ? wording.Refutation(store.Graph.VariablesOf([failing]), example) : wording.Refutation(failing.Edge),
        };
    }
}
