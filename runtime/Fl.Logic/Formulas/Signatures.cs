using Fl.Bdd;

namespace Fl.Logic.Formulas;

/// <summary>
/// Each formula's values under 192 assignments, computed when first asked for: 64 even ones, 64 that are mostly ones
/// or mostly zeros, and the last 64 witnesses that a solver found. A formula that shows a 1 is not false, at no cost.
/// </summary>
internal sealed class Signatures(FormulaGraph graph)
{
    private readonly List<Signature> variables = [];
    private readonly Dictionary<uint, Signature> bdds = [];
    private readonly Stack<int> path = new();
    private Signature[] gates = [];

    /// <summary>By gate, the epoch in which its signature was computed. A new witness or a compaction starts another.</summary>
    private int[] computedIn = [];
    private int epoch = 1;
    private int witnesses;
    private int compactions;
    private int collections;

    public bool ShowsTrue(Formula formula) => Of(formula) != default;

    public int Fingerprint(Formula formula) => (Of(formula) with { Found = 0 }).GetHashCode();

    /// <summary>An assignment that shows a formula true.</summary>
    public Witness WitnessOf(Formula formula)
    {
        var shown = Of(formula);

        // Of the skewed assignments those with few ones come first, and they are the easiest to read.
        var lane = shown.Skewed != 0 ? shown with { Even = 0, Found = 0 } : shown.Even != 0 ? shown with { Found = 0 } : shown;
        var one = new Signature(Lowest(lane.Even), Lowest(lane.Skewed), Lowest(lane.Found));
        return new Witness(new Excerpt(graph, [formula]).Variables.ConvertAll(variable => (variable, (Of(variable) & one) != default)));

        static ulong Lowest(ulong word) => word & (0 - word);
    }

    public void Add(Witness witness)
    {
        var bit = 1UL << (witnesses++ % 64);
        foreach (var (variable, value) in witness.Literals)
        {
            var old = Of(variable);
            variables[variable.Index] = old with { Found = value ? old.Found | bit : old.Found & ~bit };
        }
        epoch++;
        bdds.Clear();
    }

    private Signature Of(Formula formula)
    {
        if (compactions != graph.Collector.Compactions)
        {
            (compactions, epoch) = (graph.Collector.Compactions, epoch + 1);
        }
        if (collections != graph.Bdd.Collections)
        {
            collections = graph.Bdd.Collections;
            bdds.Clear();
        }
        if (gates.Length < graph.Gates.Count)
        {
            Array.Resize(ref gates, graph.Gates.Capacity);
            Array.Resize(ref computedIn, graph.Gates.Capacity);
        }
        Defer(formula);
        while (path.TryPeek(out var index))
        {
            var (test, then, otherwise) = graph.OperandsOf(index);
            if (!Defer(test) && !Defer(then) && !Defer(otherwise))
            {
                var isOnlyBdd = graph.Gates[index].IsNone;
                gates[index] = isOnlyBdd ? Known(graph.Resolve(Formula.OfGate(index))) : Select(Known(test), Known(then), Known(otherwise));
                computedIn[path.Pop()] = epoch;
            }
        }
        return Known(formula);
    }

    private static Signature Select(Signature test, Signature then, Signature otherwise) => (test & then) | (~test & otherwise);

    private bool Defer(Formula formula)
    {
        var isMissing = formula.IsGate && computedIn[formula.Index] != epoch;
        if (isMissing)
        {
            path.Push(formula.Index);
        }
        return isMissing;
    }

    private Signature Known(Formula formula)
    {
        var plain = formula.IsGate ? gates[formula.Index] : formula.IsConstant ? default : OfBdd(formula.SignedLike(formula).Edge);
        return formula.IsNegated ? ~plain : plain;
    }

    private Signature OfBdd(Edge root)
    {
        if (bdds.TryGetValue(root.Bits, out var signature))
        {
            return signature;
        }

        // Each assignment follows one path, so the cost does not depend on the BDD's size.
        var paths = new Stack<(Edge Edge, Signature Followers)>([(root, ~default(Signature))]);
        while (paths.TryPop(out var step))
        {
            if (step.Edge.IsTrue)
            {
                signature |= step.Followers;
            }
            else if (!step.Edge.IsFalse && step.Followers != default)
            {
                var (variable, high, low) = graph.Bdd.Expand(step.Edge);
                paths.Push((high, step.Followers & Of(variable)));
                paths.Push((low, step.Followers & ~Of(variable)));
            }
        }
        return bdds[root.Bits] = signature;
    }

    private Signature Of(Variable variable)
    {
        while (variables.Count <= variable.Index)
        {
            var random = new RandomBits((ulong)variables.Count + 1);
            var sparse = (random.Sparse(3) & 0x7FFF_0000_7FFF_0000) | (random.Sparse(5) & 0x0000_FFFF_0000_FFFE);
            variables.Add(new Signature(random.Next(), sparse ^ 0xFFFF_FFFF_0000_0000, random.Next()));
        }
        return variables[variable.Index];
    }

    private readonly record struct Signature(ulong Even, ulong Skewed, ulong Found)
    {
        public static Signature operator &(Signature a, Signature b) => new(a.Even & b.Even, a.Skewed & b.Skewed, a.Found & b.Found);

        public static Signature operator |(Signature a, Signature b) => new(a.Even | b.Even, a.Skewed | b.Skewed, a.Found | b.Found);

        public static Signature operator ~(Signature a) => new(~a.Even, ~a.Skewed, ~a.Found);
    }
}
