using Fl.Logic.Formulas;

namespace Fl.Logic;

/// <summary>
/// The formulas that a prover has found false. What was built afterwards has F in their place, so another tool
/// confirms a claim only if it refutes these too.
/// </summary>
internal sealed class Lemmas : IFormulaRoots
{
    private readonly FormulaGraph graph;
    private Formula anyFails;
    private Formula asked;

    public Lemmas(Prover prover)
    {
        graph = prover.Graph;
        graph.Collector.AddLastingRoots(this);
        prover.Asking = formula => asked = formula;
        prover.Answered = isFalse => (anyFails, asked) = (isFalse ? graph.Or(anyFails, asked) : anyFails, Formula.False);
    }

    public bool IsAsking => asked != Formula.False;

    /// <summary>Where a lemma since the last call fails, or the question holds that was left unanswered.</summary>
    public Formula Take()
    {
        var taken = graph.Or(anyFails, asked);
        (anyFails, asked) = (Formula.False, Formula.False);
        return taken;
    }

    public void VisitFormulas(FormulaVisitor visitor) => (anyFails, asked) = (visitor.Visit(anyFails), visitor.Visit(asked));
}
