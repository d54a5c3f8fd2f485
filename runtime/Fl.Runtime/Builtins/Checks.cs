using Fl.Runtime.Evaluation;
using Fl.Runtime.Printing;
using Fl.Runtime.State;

namespace Fl.Runtime.Builtins;

/// <summary>Proof obligations.</summary>
public static class Checks
{
    [Builtin("check", "string -> bool -> void", "Prints PASS and the name if the Boolean is T; otherwise FAIL, with a counterexample. The run goes on.")]
    public static void Check(Machine m, string name, Value claim)
    {
        var result = claim.Word == Words.True && !m.Ledger.IsSuspect ? new CheckResult(name, Passed: true) : Refute(m, name, claim);
        m.Ledger.Checks.Add(result);
        m.Options.Output.Write((result.Passed ? "PASS " : "FAIL ") + name + "\n");
        if (!result.Passed)
        {
            m.Options.Messages.Write(result.Report);
        }
        m.Options.Checked?.Invoke(result);
    }

    /// <summary>Warns of a top-level simulation or check that a run, which has refuted nothing, never came to evaluate.</summary>
    public static void Audit(Machine m, Value obligation, string site)
    {
        if ((obligation.Word & 1) == 0 && m.Ledger.Verdict != Verdict.Failed)
        {
            var message = $"\"{Site.Decode(site).Function}\" holds a simulation or check that never ran, because nothing needed its value";
            m.Options.Messages.Write(FailureReport.Locate(m, new Diagnostics.Diagnostic(Diagnostics.Severity.Warning, message), site) + "\n");
        }
    }

    private static CheckResult Refute(Machine m, string name, Value claim)
    {
        var failed = new CheckResult(name, Passed: false);
        if (m.Ledger.IsSuspect)
        {
            return failed with { Report = "  it may rest on a simulation that -a or -m cut short, which proves nothing\n" };
        }
        if (claim.Word == Words.False)
        {
            return failed with { Report = "  it is F\n" };
        }
        var failing = BooleanStore.EdgeOf(claim).Not();
        var example = m.Booleans.Manager.Example(failing, prefer: false).ToDictionary(step => m.Booleans.NameOf(step.Variable), step => step.Value);
        return failed with
        {
            Counterexample = example,
            Report = $"  it fails when {BooleanPrinter.Print(m, failing)}\n  for example: {string.Join(", ", example.Select(step => $"{step.Key} = {(step.Value ? 1 : 0)}"))}\n",
        };
    }
}
