using Fl.Bdd;
using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>Looks at a node when it, or what is asked of it, has changed: for overconstraint, against the consequent, and for the trace.</summary>
internal sealed class Observer(Problem problem, bool proves, DeferredLogic logic, Findings findings)
{
    /// <summary>What is being looked at, kept where a collection finds it.</summary>
    private DualRail actual, expected;
    private Term condition;

    /// <summary>Where some node has been overconstrained, and where some consequent entry has failed.</summary>
    private Term overconstrained, refuted;

    /// <summary>The node last looked at.</summary>
    public Node Node { get; private set; }

    public bool HasFailed => problem.Options.AllowAntecedentFailures ? !findings.RefutedInEarnest.IsFalse : refuted != Term.False || overconstrained != Term.False;

    public void Observe(Node node, long time, DualRail value, DualRail wanted, bool isDriven, bool isTraced)
    {
        (Node, actual, expected) = (node, value, wanted);
        // Gates make top only from top, so it is first seen where the antecedent is joined in.
        if (proves && (isDriven || problem.Circuit.UsesTop) && Holds(logic.And(!actual.High, !actual.Low)))
        {
            overconstrained = logic.Force(logic.Or(overconstrained, condition));
            Record(isAntecedent: true, time);
        }
        if (expected != DualRail.X && Holds(logic.Or(logic.And(!expected.High, actual.High), logic.And(!expected.Low, actual.Low))))
        {
            refuted = logic.Force(logic.Or(refuted, condition));
            Record(isAntecedent: false, time);
        }
        if (isTraced)
        {
            logic.Force(ref actual);
            findings.Trace(node, time, Known(actual));
        }
    }

    public void VisitTerms(TermVisitor visitor)
    {
        (actual, expected, condition) = (visitor.Visit(actual), visitor.Visit(expected), visitor.Visit(condition));
        (overconstrained, refuted) = (visitor.Visit(overconstrained), visitor.Visit(refuted));
    }

    private static NodeValue Known(DualRail value) => new(value.High.Edge, value.Low.Edge);

    private bool Holds(Term term) => (condition = logic.Force(term)) != Term.False;

    private void Record(bool isAntecedent, long time)
    {
        findings.RefutedInEarnest = logic.Force(logic.And(refuted, !overconstrained)).Edge;
        (findings.Overconstrained, findings.Refuted) = (overconstrained.Edge, refuted.Edge);
        if (isAntecedent && problem.Options.AllowAntecedentFailures)
        {
            return;
        }
        if (findings.CountFailure(Node))
        {
            // An overconstrained node's rails may be large where they are of no interest.
            if (!isAntecedent)
            {
                logic.Force(ref actual);
                logic.Force(ref expected);
            }
            findings.Failures.Add(isAntecedent
                ? new RawFailure(Node, time, condition.Edge, NodeValue.X, new NodeValue(Edge.False, Edge.False), IsAntecedent: true)
                : new RawFailure(Node, time, condition.Edge, Known(expected), Known(actual), IsAntecedent: false));
        }
    }
}
