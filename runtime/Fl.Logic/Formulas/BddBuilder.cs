namespace Fl.Logic.Formulas;

/// <summary>
/// Builds the BDD of a formula, and of no more of its gates than it must. It works in rounds, each with a larger cap
/// on one operation. A gate that passes the cap stalls, and the walk turns to the other operand of any conjunction above
/// it: if that is false, the dear one is never built. Every method is a safe point.
/// </summary>
internal sealed class BddBuilder(FormulaGraph graph) : IFormulaRoots
{
    public const long Unlimited = long.MaxValue / 4;

    private const int FirstCap = 1 << 14, CapGrowth = 8;

    private readonly HashSet<int> stalled = [];
    private int[] path = new int[16];
    private Formula building;

    /// <summary>Where the gate comes from that was last built, or was being built when a limit was reached.</summary>
    public GateOrigin Culprit { get; private set; } = GateOrigin.None;

    /// <summary>Builds for at most so many steps, and gives the formula, which resolves to its BDD if that was enough.</summary>
    public Formula Build(Formula formula, long steps)
    {
        var lastStep = graph.Bdd.Steps + steps;
        for (long cap = FirstCap; graph.Resolve(formula).IsGate && graph.Bdd.Steps < lastStep; cap = Math.Min(cap * CapGrowth, int.MaxValue))
        {
            formula = Walk(formula, new Caps((int)cap, lastStep, CountsWholeSize: false));
        }
        return formula;
    }

    /// <summary>As <see cref="Build"/>, but it gives up at any gate whose BDD has more than so many nodes.</summary>
    public Formula BuildIfSmall(Formula formula, int nodes) =>
        graph.Resolve(formula).IsGate ? Walk(formula, new Caps(nodes, Unlimited, CountsWholeSize: true)) : formula;

    /// <summary>Builds the BDD of a gate whose operands have theirs, unless it takes more than so many new nodes.</summary>
    public void BuildOne(Formula gate, int nodes)
    {
        building = gate;
        try
        {
            TryApply(gate.Index, new Caps(nodes, Unlimited, CountsWholeSize: false));
        }
        finally
        {
            building = Formula.False;
        }
    }

    public void VisitFormulas(FormulaVisitor visitor) => building = visitor.Visit(building);

    private Formula Walk(Formula formula, Caps caps)
    {
        stalled.Clear();
        building = formula;
        path[0] = formula.Index;
        try
        {
            for (var depth = 0; depth >= 0 && graph.Bdd.Steps < caps.LastStep;)
            {
                if (NextOperand(path[depth]) is { IsGate: true } operand && !stalled.Contains(operand.Index))
                {
                    if (++depth == path.Length)
                    {
                        Array.Resize(ref path, depth * 2);
                    }
                    path[depth] = operand.Index;
                    continue;
                }
                if (!TryApply(path[depth], caps))
                {
                    stalled.Add(path[depth]);
                }
                depth--;
                if (graph.Bdd.WantsSafePoint)
                {
                    graph.Bdd.SafePoint();
                }
            }
            return formula;
        }
        finally
        {
            building = Formula.False;
        }
    }

    private (Formula Test, Formula Then, Formula Else) ResolvedOperands(int index)
    {
        var (test, then, otherwise) = graph.OperandsOf(index);
        (test, then, otherwise) = (graph.Resolve(test), graph.Resolve(then), graph.Resolve(otherwise));

        // What decides the gate alone stands in for the operands that it hides.
        return test.IsConstant ? (Formula.True, test == Formula.True ? then : otherwise, Formula.False)
            : then == otherwise ? (Formula.True, then, Formula.False)
            : (test, then, otherwise);
    }

    private Formula NextOperand(int index)
    {
        var (test, then, otherwise) = ResolvedOperands(index);
        if (!test.IsGate)
        {
            return then.IsGate && !(otherwise.IsGate && stalled.Contains(then.Index)) ? then : otherwise;
        }
        return otherwise.IsConstant && stalled.Contains(test.Index) ? then : test;
    }

    private bool TryApply(int index, Caps caps)
    {
        var (test, then, otherwise) = ResolvedOperands(index);
        if (test.IsGate || then.IsGate || otherwise.IsGate)
        {
            return false;
        }
        Culprit = graph.OriginOf(index);
        var fits = caps.CountsWholeSize && !test.IsConstant
            ? graph.Bdd.TryIte(test.Edge, then.Edge, otherwise.Edge, caps.Nodes, out var result)
            : graph.Bdd.TryIteAtSafePoint(test.Edge, then.Edge, otherwise.Edge, caps.Nodes, caps.LastStep, out result);
        if (fits)
        {
            graph.Learn(Formula.OfGate(index), result);
        }
        return fits;
    }

    private readonly record struct Caps(int Nodes, long LastStep, bool CountsWholeSize);
}
