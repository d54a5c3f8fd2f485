using Fl.Bdd;

namespace Fl.Logic.Formulas;

/// <summary>
/// Frees the gates and BDDs that no root reaches. A BDD is kept only where it may be asked for next: at a root, or
/// under gates that have none. Deeper ones can be built again from the structure. Structure is dropped instead where
/// it leads to a BDD that is not a plain variable, so that a fixed-point loop does not keep its history.
/// </summary>
internal sealed class GraphCollector(FormulaGraph graph) : IBddRoots
{
    /// <summary>Fewer gates than this are not worth collecting.</summary>
    private const int LeastToCompact = 1 << 17;

    /// <summary>Past so many gates, those that have a BDD give up their operands.</summary>
    private const int MostStructure = 1 << 20;

    private readonly List<IFormulaRoots> rootSets = [];
    private readonly List<IFormulaRoots> lasting = [];
    private long compactAt = LeastToCompact;

    /// <summary>By gate, whether its BDD should replace its structure. It is found before BDD nodes move.</summary>
    private bool[] isOpaque = [];

    private enum Need : byte { Nothing, Structure, Bdd }

    public bool IsDue => graph.Gates.Count >= compactAt;

    /// <summary>Counts the times that gates were renumbered.</summary>
    public int Compactions { get; private set; }

    /// <summary>Whether collections keep only the BDDs of roots, as they should before a wholly new variable order.</summary>
    public bool KeepsOnlyRoots { get; set; }

    /// <summary>Adds roots that are empty whenever there are no others, and so need not keep the graph registered with its manager.</summary>
    public void AddLastingRoots(IFormulaRoots roots) => lasting.Add(roots);

    public void AddRoots(IFormulaRoots roots)
    {
        rootSets.Add(roots);
        graph.Bdd.AddRoots(this);
    }

    public void RemoveRoots(IFormulaRoots roots)
    {
        if (rootSets.Remove(roots) && rootSets.Count == 0)
        {
            graph.Bdd.RemoveRoots(this);
            graph.Gates.Reindex(0);
            Compactions++;
        }
    }

    /// <summary>Drops the gates that are dead, or are only their BDDs, and renumbers the rest.</summary>
    public void Compact()
    {
        FindOpaque();
        Mark(edge => edge, seeksDeadBdds: false);
        var gates = graph.Gates;
        var moved = new int[gates.Count];
        var kept = 0;
        for (var i = 0; i < gates.Count; i++)
        {
            if (!gates[i].IsNone)
            {
                moved[i] = kept++;
                var (test, then, otherwise) = graph.OperandsOf(i);
                (test, then, otherwise) = (Forward(test), Forward(then), Forward(otherwise));

                // A test of false would read as no gate.
                gates[i] = test == Formula.False ? new Ite(Formula.True.Code, otherwise.Code, then.Code) : new Ite(test.Code, then.Code, otherwise.Code);
            }
        }
        VisitAll(new FormulaVisitor(Forward));
        for (var i = 0; i < gates.Count; i++)
        {
            if (!gates[i].IsNone)
            {
                graph.Move(i, moved[i]);
            }
        }
        gates.Reindex(kept);
        compactAt = (2L * kept) + LeastToCompact;
        Compactions++;

        Formula Forward(Formula formula) => !formula.IsGate ? formula
            : gates[formula.Index].IsNone ? graph.Resolve(formula)
            : Formula.OfGate(moved[formula.Index]).SignedLike(formula);
    }

    public void VisitRoots(RootVisitor visitor)
    {
        if (!visitor.IsRewriting)
        {
            FindOpaque();
        }
        Mark(VisitEdge, seeksDeadBdds: !visitor.IsRewriting);
        if (visitor.IsRewriting)
        {
            graph.Gates.Reindex(graph.Gates.Count);
        }

        Formula VisitEdge(Formula formula)
        {
            var edge = formula.Edge;
            visitor.Visit(ref edge);
            return Formula.Of(edge);
        }
    }

    private void VisitAll(FormulaVisitor visitor)
    {
        rootSets.ForEach(roots => roots.VisitFormulas(visitor));
        lasting.ForEach(roots => roots.VisitFormulas(visitor));
    }

    /// <summary>Passes each BDD that is kept through a map, and empties the gates whose operands are not kept.</summary>
    private void Mark(Func<Formula, Formula> mapEdge, bool seeksDeadBdds)
    {
        var gates = graph.Gates;
        var needs = new Need[gates.Count];
        VisitAll(new FormulaVisitor(root => Reach(root, Need.Bdd), seeksDeadBdds));
        for (var i = gates.Count - 1; i >= 0; i--)
        {
            var need = KeepsOnlyRoots && !graph.HasBdd(i) ? (Need)Math.Min((int)needs[i], (int)Need.Structure) : needs[i];
            var isOnlyBdd = graph.HasBdd(i) && isOpaque[i];
            if (need == Need.Nothing || (need == Need.Structure && !isOnlyBdd))
            {
                graph.ForgetBdd(i);
            }
            else if (graph.HasBdd(i))
            {
                var gate = Formula.OfGate(i);
                graph.Learn(gate, mapEdge(graph.Resolve(gate)).Edge);
                need = isOnlyBdd ? Need.Nothing : Need.Structure;
            }
            var (test, then, otherwise) = graph.OperandsOf(i);
            gates[i] = need == Need.Nothing ? default : new Ite(Reach(test, need).Code, Reach(then, need).Code, Reach(otherwise, need).Code);
        }

        Formula Reach(Formula formula, Need need)
        {
            if (!formula.IsGate)
            {
                return formula.IsConstant ? formula : mapEdge(formula);
            }
            needs[formula.Index] = need > needs[formula.Index] ? need : needs[formula.Index];
            return formula;
        }
    }

    private void FindOpaque()
    {
        var gates = graph.Gates;
        var dropsAll = graph.Retention == Retention.Bdd || (graph.Retention == Retention.Structure && gates.Count > MostStructure);
        isOpaque = new bool[gates.Count];
        for (var i = 0; i < isOpaque.Length; i++)
        {
            var (test, then, otherwise) = graph.OperandsOf(i);
            var mayDrop = graph.Retention == Retention.Structure;
            isOpaque[i] = dropsAll || gates[i].IsNone || (mayDrop && (IsOpaque(test) || IsOpaque(then) || IsOpaque(otherwise)));
        }

        bool IsOpaque(Formula formula) => formula.IsGate ? isOpaque[formula.Index] : !formula.IsConstant && !graph.Bdd.IsLiteral(formula.Edge);
    }
}
