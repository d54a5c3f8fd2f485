using Fl.Simulation.Engine;

namespace Fl.Simulation.Explaining;

/// <summary>A warning about one run.</summary>
/// <param name="SurvivesQuiet">Whether -w leaves it, because the pass that it puts in doubt looks like any other.</param>
/// <param name="IsDoubt">Whether the proof may say less than it seems to.</param>
internal sealed record ProofWarning(string Text, bool SurvivesQuiet = false, bool IsDoubt = true);

/// <summary>Finds the ways in which a run proves less than it seems to.</summary>
internal static class ProofWarnings
{
    private const int FormulaWidth = 60;
    private const string Unmeetable = "the antecedent cannot be met: some node is overconstrained under every assignment";

    /// <summary>Why the run can refute nothing: its consequent asks nothing, or -i excuses every case. Otherwise null.</summary>
    public static string? Vacuity(Problem problem, Findings findings)
    {
        var excuses = problem.Options.AllowAntecedentFailures;
        if (findings.Overconstrained == Formula.True)
        {
            return excuses ? Unmeetable + ", so with -i the proof is vacuous" : null;
        }
        if (problem.Consequent.Length == 0)
        {
            return $"the consequent {(problem.HadConsequent ? "has only false guards or empty intervals" : "is empty")}, so nothing is proved";
        }
        return excuses && !IsEverInForce(problem, findings)
            ? "the antecedent cannot be met wherever a guard of the consequent holds, so with -i the proof is vacuous"
            : null;
    }

    public static List<ProofWarning> Find(Problem problem, Findings findings, string? vacuity)
    {
        var warnings = new List<ProofWarning>();
        var excuses = problem.Options.AllowAntecedentFailures;
        var onlyTraces = !problem.HadConsequent && problem.Traces.Length > 0 && findings.Overconstrained != Formula.True;
        if (vacuity is not null && !onlyTraces)
        {
            var isExcused = findings.Overconstrained == Formula.True || problem.Consequent.Length > 0;
            warnings.Add(new(vacuity, SurvivesQuiet: isExcused || problem.Untimed is not null));
        }
        else if (findings.Overconstrained == Formula.True)
        {
            warnings.Add(new(Unmeetable, IsDoubt: false));
        }
        else if (excuses && findings.Overconstrained != Formula.False)
        {
            AddExcused(warnings, problem, findings);
        }
        if (problem.Untimed is { } untimed && problem.Consequent.Length > 0)
        {
            var slip = $"the consequent's entry for {Printable.Of(untimed)} ends as it starts, so it checks nothing";
            warnings.Add(new(slip + "; from, to and for bind tighter than and", SurvivesQuiet: true));
        }
        if (findings.CutShort && !findings.Aborted)
        {
            warnings.Add(new($"-m stopped the run after time {findings.End - 1}; times up to {problem.End - 1} were not checked"));
        }
        if (findings.Unsettled is { } unsettled)
        {
            var node = Printable.Of(problem.Circuit.NameOf(new GateOwners(problem.Circuit).NodeOf(unsettled.Gate)));
            var limit = problem.Settings.StepLimit;
            warnings.Add(new($"{node} was still changing at time {unsettled.Time}, after the STEP-LIMIT of {limit}, and was made X", IsDoubt: false));
        }
        return warnings;
    }

    private static void AddExcused(List<ProofWarning> warnings, Problem problem, Findings findings)
    {
        var wording = new Wording(problem.Bdd, problem.Settings);
        if (problem.Settings.WarnsOfExcusedAntecedent)
        {
            warnings.Add(new($"the antecedent cannot be met{When(findings.Overconstrained)}, and -i lets that pass"));
        }
        if (problem.Settings.WarnsOfExcusedConsequent && !problem.Prover.IsFalse(Excused()))
        {
            warnings.Add(new($"the consequent fails{When(Excused())}, and -i lets that pass since the antecedent fails too"));
        }

        Formula Excused() => problem.Graph.And(findings.Refuted, findings.Overconstrained);

        string When(Formula condition) => Printable.Of(wording.When(problem.Prover, condition, FormulaWidth));
    }

    private static bool IsEverInForce(Problem problem, Findings findings)
    {
        foreach (ref var entry in problem.Consequent.AsSpan())
        {
            if (!problem.Prover.IsFalse(problem.Graph.And(entry.Guard, !findings.Overconstrained)))
            {
                return true;
            }
        }
        return false;
    }
}
