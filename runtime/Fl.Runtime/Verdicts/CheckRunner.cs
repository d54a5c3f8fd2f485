using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Simulation.Explaining;

namespace Fl.Runtime.Verdicts;

/// <summary>Evaluates one check, takes the ledger's ruling on it, and explains a failure.</summary>
/// <param name="publishPath">Gives the line about waveforms, if a path through a model shows the failure and no simulation does.</param>
internal sealed class CheckRunner(Machine m, string name, Func<string>? publishPath = null)
{
    public void Run(Value claim)
    {
        var check = m.Ledger.BeginCheck();
        Failure? refusal;
        string? objection;
        try
        {
            refusal = m.Try(claim, completely: false, failure => failure.IsRefusal);
            claim = refusal is null ? claim : Value.Wrapping(Words.False, new Reason(""));
            objection = m.Ledger.Objection(check, claim);
        }
        finally
        {
            m.Ledger.EndCheck();
        }
        var passes = claim.Word == Words.True && objection is null;
        var result = passes ? new CheckResult(name, Passed: true) : Explain(claim, check, Line(refusal) + Line(objection));
        m.Ledger.Record(result);
        m.Options.Output.Write((passes ? "PASS " : "FAIL ") + name + "\n");
        m.Options.Messages.Write(result.Report);
        m.Options.Checked?.Invoke(result);
    }

    private static string Line(string? text) => string.IsNullOrEmpty(text) ? "" : $"  {text}\n";

    private static string Line(Failure? refusal) => Line(refusal?.Message) + Line(refusal?.Cause.Hint is { } hint ? $"hint: {hint}" : null);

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
        var failing = BooleanStore.EdgeOf(claim).Not();
        var example = m.Booleans.Manager.Example(failing, prefer: false);
        return failed with
        {
            Counterexample = example.ToDictionary(step => m.Booleans.NameOf(step.Variable), step => step.Value),
            Report = new Wording(m.Booleans.Manager, m.Simulations.Simulator.Settings).Refutation(failing),
        };
    }
}
