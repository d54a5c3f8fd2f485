using Fl.Bdd;
using Fl.Logic.Formulas;

namespace Fl.Logic;

/// <summary>
/// Parametrises a condition over all its variables. The substitution is often small in any order, where the condition's
/// own BDD is not. So a condition that the session's order does not suit is built in a manager of its own, which may reorder.
/// </summary>
internal static class Constraint
{
    private const long CheapSteps = 1_000_000;

    /// <summary>This is a safe point, and the result must be held before the next.</summary>
    /// <param name="condition">It is not constant, and is held by a root that this reads again.</param>
    public static List<(Variable Variable, Formula Value)> Parametrise(Prover prover, Func<Formula> condition, long bytes)
    {
        prover.BuildCheaply(condition(), CheapSteps);
        if (!prover.Graph.Resolve(condition()).IsGate)
        {
            return InItsOrder(prover, condition());
        }
        var excerpt = new Excerpt(prover.Graph, [condition()]);
        using var manager = new BddManager(new BddOptions { MemoryLimit = bytes }) { Cancellation = prover.Bdd.Cancellation };
        var aside = new Prover(manager, new ProverOptions(ProofEngine.Auto) { MayReorder = true, TrialBytes = bytes });
        var twins = excerpt.Variables.ConvertAll(_ => manager.NewVariable());
        var originals = twins.Zip(excerpt.Variables).ToDictionary();
        var copy = new Root(aside.Graph.Import(excerpt.Network, Literals(manager, twins), excerpt.Outputs)[0]);
        aside.Graph.Collector.AddRoots(copy);
        var images = InItsOrder(aside, copy.Formula);
        var back = new Excerpt(aside.Graph, [.. images.Select(image => image.Value)]);
        var values = prover.Graph.Import(back.Network, Literals(prover.Bdd, back.Variables.ConvertAll(twin => originals[twin])), back.Outputs);
        return [.. images.Select(image => originals[image.Variable]).Zip(values)];
    }

    private static List<(Variable Variable, Formula Value)> InItsOrder(Prover prover, Formula condition)
    {
        var range = prover.BddOf(condition);
        return [.. prover.Bdd.Parametrise(prover.Bdd.Support([range]), range).Select(image => (image.Variable, Formula.Of(image.Value)))];
    }

    private static List<Formula> Literals(BddManager manager, List<Variable> variables) =>
        variables.ConvertAll(variable => Formula.Of(manager.Literal(variable)));

    private sealed class Root(Formula formula) : IFormulaRoots
    {
        public Formula Formula { get; private set; } = formula;

        public void VisitFormulas(FormulaVisitor visitor) => Formula = visitor.Visit(Formula);
    }
}
