using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Verdicts;
using Fl.Simulation.Explaining;

namespace Fl.Runtime.Builtins;

/// <summary>Proof obligations.</summary>
public static class Checks
{
    [Builtin("check", "string -> bool -> void", "Prints PASS and the name if the Boolean is T; otherwise FAIL, with a counterexample. The run goes on.")]
    public static void Check(Machine m, string name, [Lazy] Value claim)
    {
        var simulationsBefore = m.Ledger.SimulationCount;
        Failure? refusal;
        m.Ledger.OpenChecks++;
        try
        {
            refusal = m.Try(claim, completely: false, failure => failure.IsRefusal);
            claim = refusal is null ? claim : Value.Wrapping(Words.False, new Reason(""));
        }
        finally
        {
            m.Ledger.OpenChecks--;
        }
        var result = claim.Word == Words.True && !m.Ledger.IsSuspect ? new CheckResult(name, Passed: true) : Refute(m, name, claim, simulationsBefore);
        if (refusal is not null)
        {
            result = result with { Report = $"  {refusal.Message}\n{(refusal.Cause.Hint is { } hint ? $"  hint: {hint}\n" : "")}{result.Report}" };
        }
        m.Ledger.Checks.Add(result);
        m.Options.Output.Write((result.Passed ? "PASS " : "FAIL ") + name + "\n");
        if (!result.Passed)
        {
            m.Options.Messages.Write(result.Report);
        }
        m.Options.Checked?.Invoke(result);
    }

    [Builtin("caution", "string -> void", "Warns, once for each message, that the running statement may prove less than it seems to.", Hidden = true)]
    public static void Caution(Machine m, string message)
    {
        if (m.Ledger.Cautions.Add(message))
        {
            Locator.Warn(m, message, m.Statement);
        }
    }

    /// <summary>Warns of a top-level simulation or check that a run, which has refuted nothing, never came to evaluate.</summary>
    public static void Audit(Machine m, Value obligation, string site)
    {
        if ((obligation.Word & 1) == 0 && m.Ledger.Verdict != Verdict.Failed)
        {
            Locator.Warn(m, $"\"{Site.Decode(site).Function}\" holds a simulation or check that never ran, because nothing needed its value", site);
        }
    }

    private static CheckResult Refute(Machine m, string name, Value claim, int simulationsBefore)
    {
        var failed = m.Ledger.IsSuspect ? new CheckResult(name, Passed: false)
            : claim.Word == Words.False ? new CheckResult(name, Passed: false) { Report = WhyFalse(claim) } : WithExample(m, name, claim);
        if (m.SimulationsIfUsed?.Blame(claim, simulationsBefore) is { Explanation: { } explanation } run)
        {
            failed = failed with
            {
                Node = explanation.Node,
                Time = explanation.Time,
                Counterexample = explanation.Variables.ToDictionary(m.Booleans.NameOf, explanation.TrueVariables.Contains),
                Report = (m.Simulations.Describe(run) ?? failed.Report) + m.Simulations.Publish(run, name),
            };
        }
        return m.Ledger.IsSuspect ? failed with { Report = "  it may rest on a simulation that -a or -m cut short, which proves nothing\n" + failed.Report } : failed;
    }

    private static string WhyFalse(Value claim) => claim.Payload switch
    {
        Reason { Text: "" } => "",
        Reason reason => $"  {reason.Text}\n",
        _ => "  it is F\n",
    };

    private static CheckResult WithExample(Machine m, string name, Value claim)
    {
        var failing = BooleanStore.EdgeOf(claim).Not();
        var wording = new Wording(m.Booleans.Manager, m.Simulations.Simulator.Settings);
        return new CheckResult(name, Passed: false)
        {
            Counterexample = m.Booleans.Manager.Example(failing, prefer: false).ToDictionary(step => m.Booleans.NameOf(step.Variable), step => step.Value),
            Report = wording.Refutation(failing),
        };
    }
}
