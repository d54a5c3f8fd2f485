using Fl.Circuits;
using Fl.Logic;

namespace Fl.Simulation.Engine;

/// <summary>
/// Looks at a node when it, or what is asked of it, has changed: for overconstraint, against the consequent, and for the
/// trace. Each way to fail is a suspect until its BDD clears or confirms it. Once BDDs stop being cheap the suspects wait,
/// and are put to the prover together.
/// </summary>
internal sealed class Observer(Problem problem, bool proves, RailLogic logic, Findings findings)
{
    private readonly List<RawFailure> suspects = [];
    private readonly ComparedWords words = new(problem);

    /// <summary>What is being looked at, kept where a collection finds it.</summary>
    private DualRail actual, expected;
    private Formula union;

    /// <summary>The node last looked at.</summary>
    public Node Node { get; private set; }

    private Prover Prover => problem.Prover;

    public void Observe(Node node, long time, DualRail value, DualRail wanted, bool isDriven, bool isTraced)
    {
        (Node, actual, expected) = (node, value, wanted);

        // Gates make top only from top, so it is first seen where the antecedent is joined in.
        if (proves && (isDriven || problem.Circuit.UsesTop))
        {
            Suspect(time, logic.And(!actual.High, !actual.Low), isAntecedent: true);
        }
        if (expected != DualRail.X)
        {
            words.Add(node, actual, expected);
            Suspect(time, Disagreement(), isAntecedent: false);
        }
        if (isTraced)
        {
            logic.TryBuild(in actual);
            findings.Trace(node, time, Prover.Graph.Retention == Retention.Bdd ? logic.Resolve(actual) : actual);
        }
    }

    public void EndStep(long time) => words.EndStep(keeps: suspects.Count > 0 && suspects[^1].Time == time);

    /// <summary>Settles every suspect, and says whether the assertion has failed so far.</summary>
    public bool Conclude()
    {
        if (suspects.Count > 0)
        {
            ClearOrConfirm();
        }
        findings.Overconstrained = Prover.Decide(findings.Overconstrained);
        findings.Failure = problem.Options.AllowAntecedentFailures
            ? logic.And(findings.Refuted, !findings.Overconstrained)
            : logic.Or(findings.Refuted, findings.Overconstrained);
        logic.TryBuild(findings.Failure);
        findings.Failure = Prover.Decide(findings.Failure, findings.Failure.IsGate ? words.Copy() : null);
        return findings.Failure != Formula.False;
    }

    public void VisitFormulas(FormulaVisitor visitor)
    {
        (actual, expected, union) = (visitor.Visit(actual), visitor.Visit(expected), visitor.Visit(union));
        words.VisitFormulas(visitor);
        for (var i = 0; i < suspects.Count; i++)
        {
            suspects[i] = suspects[i].Visited(visitor);
        }
    }

    private Formula Disagreement() => actual.IsBinary && expected.IsBinary
        ? logic.Ite(actual.High, expected.Low, expected.High)
        : logic.Or(logic.And(!expected.High, actual.High), logic.And(!expected.Low, actual.Low));

    private void Suspect(long time, Formula condition, bool isAntecedent)
    {
        if (condition == Formula.False)
        {
            return;
        }

        // An overconstrained node's rails may be large where they are of no interest.
        suspects.Add(isAntecedent
            ? new RawFailure(Node, time, condition, DualRail.X, default, IsAntecedent: true)
            : new RawFailure(Node, time, condition, expected, actual, IsAntecedent: false));
        if (suspects.Count == 1)
        {
            ListByBdds();
        }
    }

    private void ClearOrConfirm()
    {
        var hasBdds = ClearIfFalse(isAntecedent: true) & ClearIfFalse(isAntecedent: false);

        // A report reads better from BDDs, so a failure is worth another try at them.
        logic.Allow(Prover.Options.Engine == ProofEngine.Sat ? 0 : hasBdds ? 100 * Prover.CheapSteps : Prover.CheapSteps);
        ListByBdds();
        findings.HasUnlisted |= suspects.Count > 0;
        findings.Overconstrained = logic.Or(findings.Overconstrained, UnionOf(isAntecedent: true));
        findings.Refuted = logic.Or(findings.Refuted, UnionOf(isAntecedent: false));
        suspects.Clear();
    }

    /// <summary>Says whether the suspects of a kind were cleared, or else whether their union has its BDD.</summary>
    private bool ClearIfFalse(bool isAntecedent)
    {
        union = UnionOf(isAntecedent);
        if (Prover.IsFalse(union, isAntecedent ? null : words.Copy()))
        {
            suspects.RemoveAll(suspect => suspect.IsAntecedent == isAntecedent);
        }
        return !Prover.Graph.Resolve(union).IsGate;
    }

    private Formula UnionOf(bool isAntecedent)
    {
        var any = Formula.False;
        foreach (var suspect in suspects)
        {
            any = suspect.IsAntecedent == isAntecedent ? logic.Or(any, suspect.Condition) : any;
        }
        return any;
    }

    /// <summary>Clears or lists the suspects in order, for as long as their BDDs come cheaply.</summary>
    private void ListByBdds()
    {
        var done = 0;
        while (done < suspects.Count && TryList(done))
        {
            done++;
        }
        suspects.RemoveRange(0, done);
    }

    /// <summary>Building moves formulas, so the suspect is read again after each step.</summary>
    private bool TryList(int index)
    {
        var condition = logic.TryBuild(suspects[index].Condition);
        if (condition.IsGate || condition == Formula.False)
        {
            return !condition.IsGate;
        }
        var isAntecedent = suspects[index].IsAntecedent;
        union = logic.Or(isAntecedent ? findings.Overconstrained : findings.Refuted, suspects[index].Condition);
        if (logic.TryBuild(union).IsGate)
        {
            return false;
        }
        if (!(isAntecedent && problem.Options.AllowAntecedentFailures) && findings.CountFailure(suspects[index].Node))
        {
            if (!TryBuildValues(index))
            {
                return false;
            }
            var suspect = suspects[index];
            condition = logic.TryBuild(suspect.Condition);
            findings.Failures.Add(suspect with { Condition = condition, Expected = logic.Resolve(suspect.Expected), Actual = logic.Resolve(suspect.Actual) });
        }
        (findings.Overconstrained, findings.Refuted) = isAntecedent ? (union, findings.Refuted) : (findings.Overconstrained, union);
        return true;
    }

    private bool TryBuildValues(int index) =>
        !logic.TryBuild(suspects[index].Actual.High).IsGate && !logic.TryBuild(suspects[index].Actual.Low).IsGate
        && !logic.TryBuild(suspects[index].Expected.High).IsGate && !logic.TryBuild(suspects[index].Expected.Low).IsGate;
}
