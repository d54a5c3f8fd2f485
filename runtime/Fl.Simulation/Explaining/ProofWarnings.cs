using Fl.Bdd;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Explaining;

/// <summary>Finds the ways in which a run proves less than it seems to.</summary>
internal static class ProofWarnings
{
    private const int FormulaWidth = 60;

    /// <summary>Whether -i excuses every assignment under which the consequent says anything.</summary>
    public static bool IsVacuous(Problem problem, Findings findings) => problem.Options.AllowAntecedentFailures
        && (findings.Overconstrained.IsTrue || (problem.Consequent.Length > 0 && !IsEverInForce(problem, findings.Overconstrained.Not())));

    /// <summary>The warning of a vacuous proof comes first.</summary>
    public static string[] Find(Problem problem, Findings findings)
    {
        var warnings = new List<string>();
        if (findings.Overconstrained.IsTrue)
        {
            warnings.Add("the antecedent cannot be met: some node is overconstrained under every assignment"
                + (problem.Options.AllowAntecedentFailures ? ", so with -i the proof is vacuous" : ""));
        }
        else if (problem.Consequent.Length == 0 && (problem.HadConsequent || problem.Traces.Length == 0))
        {
            warnings.Add(problem.HadConsequent
                ? "the consequent has only false guards or empty intervals, so nothing is proved"
                : "the consequent is empty, so nothing is proved");
        }
        else if (IsVacuous(problem, findings))
        {
            warnings.Add("the antecedent cannot be met wherever a guard of the consequent holds, so with -i the proof is vacuous");
        }
        else if (problem.Options.AllowAntecedentFailures && !findings.Overconstrained.IsFalse)
        {
            AddExcused(warnings, problem, findings);
        }
        if (problem.Untimed is { } untimed && problem.Consequent.Length > 0)
        {
            warnings.Add($"the consequent's entry for {Printable.Of(untimed)} ends as it starts, so it checks nothing; from, to and for bind tighter than and");
        }
        if (findings.CutShort && !findings.Aborted)
        {
            warnings.Add($"-m stopped the run after time {findings.End - 1}; times up to {problem.End - 1} were not checked");
        }
        if (findings.Unsettled is { } unsettled)
        {
            var node = problem.Circuit.NameOf(new GateOwners(problem.Circuit).NodeOf(unsettled.Gate));
            warnings.Add($"{Printable.Of(node)} was still changing at time {unsettled.Time}, after the STEP-LIMIT of {problem.Settings.StepLimit}, and was made X");
        }
        return warnings.ToArray();
    }

    private static void AddExcused(List<string> warnings, Problem problem, Findings findings)
    {
        var wording = new Wording(problem.Bdd, problem.Settings);
        if (problem.Settings.WarnsOfExcusedAntecedent)
        {
            warnings.Add($"the antecedent cannot be met{Printable.Of(wording.When(findings.Overconstrained, FormulaWidth))}, and -i lets that pass");
        }
        if (problem.Settings.WarnsOfExcusedConsequent && problem.Bdd.And(findings.Refuted, findings.Overconstrained) is { IsFalse: false } excused)
        {
            warnings.Add($"the consequent fails{Printable.Of(wording.When(excused, FormulaWidth))}, and -i lets that pass since the antecedent fails too");
        }
    }

    private static bool IsEverInForce(Problem problem, Edge consistent)
    {
        foreach (var entry in problem.Consequent)
        {
            if (!problem.Bdd.And(entry.Guard, consistent).IsFalse)
            {
                return true;
            }
        }
        return false;
    }
}
