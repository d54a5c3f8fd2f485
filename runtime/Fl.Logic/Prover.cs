using Fl.Bdd;
using Fl.Logic.Formulas;
using Fl.Logic.Sat;

namespace Fl.Logic;

/// <summary>The methods that may settle a question. All give the same answers.</summary>
internal enum ProofEngine { Auto, Bdd, Sat }

/// <summary>How a <see cref="Prover"/> works.</summary>
internal sealed record ProverOptions(ProofEngine Engine)
{
    /// <summary>Whether a separate checker confirms what the solver learns.</summary>
    public bool ChecksProofs { get; init; }

    /// <summary>Whether the variable order may change.</summary>
    public bool MayReorder { get; init; }

    /// <summary>Whether formulas stay as they were built, so that another tool can judge them afresh.</summary>
    public bool KeepsEverything { get; init; }

    /// <summary>What a trial of another variable order may take.</summary>
    public long TrialBytes { get; init; } = 1L << 30;

    /// <summary>Looks for another solver, when a question first turns out hard.</summary>
    public Func<OutsideSolver?>? FindOutsideSolver { get; init; }
}

/// <summary>Two words that a question compares, bit for bit. It is only a hint, for algebra.</summary>
internal sealed record WordPair(Formula[] Left, Formula[] Right);

/// <summary>
/// The front door, which settles whether a formula can be true. It goes from cheap to dear: hashing, simulation, and then
/// BDDs and <see cref="Search"/> in turns, under budgets that grow and that count steps, so that a run repeats exactly.
/// Every method that takes a formula is a safe point; a gate that is passed in stays valid, and learns what was found.
/// </summary>
internal sealed class Prover : IFormulaRoots
{
    /// <summary>BDD steps that are worth taking unasked. A declared order says that the spec was written for BDDs.</summary>
    public const long CheapSteps = 100_000;
    private const long CheapStepsInDeclaredOrder = 4_000_000, LeastSteps = 2000, StepsWorthSifting = 2_000_000;

    /// <summary>The nodes that one FL operator may make at once.</summary>
    private const int CheapNodes = 2000, CheapNodesInDeclaredOrder = 1_000_000;

    private const int SmallBdd = 32;

    /// <summary>What a BDD step costs, and what copying one BDD node for a solver does.</summary>
    private const int TicksPerStep = 8, StepsPerCopiedNode = 100;

    private readonly Signatures signatures;

    /// <summary>The cheap steps, less while BDDs keep running out of them.</summary>
    private long trustedSteps = CheapSteps;

    /// <summary>Only a first order is guessed. Moving the BDDs that were built in it to a second can cost more than any proof.</summary>
    private bool hasGuessedOrder;
    private Formula question;
    private IReadOnlyList<WordPair> words = [];
    private Search? search;

    public Prover(BddManager bdd, ProverOptions options)
    {
        Options = options;
        var retention = options.KeepsEverything ? Retention.Everything : options.Engine == ProofEngine.Bdd ? Retention.Bdd : Retention.Structure;
        Graph = new FormulaGraph(bdd, retention);
        Builder = new BddBuilder(Graph);
        signatures = new Signatures(Graph);
        Graph.Collector.AddLastingRoots(this);
    }

    public ProverOptions Options { get; private set; }

    public FormulaGraph Graph { get; }

    public BddBuilder Builder { get; }

    public BddManager Bdd => Graph.Bdd;

    /// <summary>Whether the spec has chosen a variable order, so that none is guessed.</summary>
    public bool IsOrderDeclared { get; set; }

    /// <summary>The dearest method that has settled a question since this was last reset.</summary>
    public Method Dearest { get; set; }

    /// <summary>Told of each question whose answer is not plain to see, before any work on it.</summary>
    public Action<Formula>? Asking { get; set; }

    /// <summary>Told of the answer to that question: whether the formula is false.</summary>
    public Action<bool>? Answered { get; set; }

    /// <summary>The method at work on a hard question and the gates that it has left, or null. Any thread may ask.</summary>
    public (Method Method, int Gates)? Effort => search is { } running ? (running.Method, running.GatesLeft) : null;

    /// <summary>The BDD steps that one simulation may take as it goes, before it leaves its questions for the end.</summary>
    public long StepsUnasked => Options.KeepsEverything ? 0 : Options.Engine switch
    {
        ProofEngine.Bdd => BddBuilder.Unlimited,
        ProofEngine.Sat => 0,
        _ => IsOrderDeclared ? CheapStepsInDeclaredOrder : trustedSteps,
    };

    public SolverOptions SolverOptions => new(Options.ChecksProofs, Bdd.Cancellation);

    public void AllowReordering(bool isAllowed) => (Options, Bdd.IsOrderDynamic) = (Options with { MayReorder = isAllowed }, isAllowed);

    /// <summary>Records if-then-else, with its BDD if the operands have theirs and it comes cheaply.</summary>
    public Formula Ite(Formula test, Formula then, Formula otherwise)
    {
        var (f, g, h) = (Graph.Resolve(test), Graph.Resolve(then), Graph.Resolve(otherwise));
        if (f.IsGate || g.IsGate || h.IsGate || StepsUnasked == 0)
        {
            return Graph.Ite(test, then, otherwise);
        }
        if (Options.Engine == ProofEngine.Bdd || IsLargeBdd(test) || IsLargeBdd(then) || IsLargeBdd(otherwise))
        {
            Note(Method.Bdds);
            return Formula.Of(Bdd.IteAtSafePoint(f.Edge, g.Edge, h.Edge));
        }
        var result = Graph.Ite(test, then, otherwise);
        if (!result.IsGate || Graph.HasBdd(result.Index))
        {
            return result;
        }
        Note(Method.Bdds);
        Builder.BuildOne(result, IsOrderDeclared ? CheapNodesInDeclaredOrder : CheapNodes);
        return result;
    }

    /// <summary>T or F if the formula is constant, and otherwise the formula.</summary>
    public Formula Decide(Formula formula, IReadOnlyList<WordPair>? compared = null)
    {
        if (Graph.Resolve(formula) is { IsGate: false } known && !(known.IsConstant && Options.KeepsEverything))
        {
            return known.IsConstant ? known : formula;
        }
        return IsFalse(formula, compared) ? Formula.False : IsFalse(!formula, compared) ? Formula.True : formula;
    }

    /// <summary>Whether simulation alone shows that a formula can be true.</summary>
    public bool IsPlainlySatisfiable(Formula formula) => Graph.Resolve(formula) is { IsGate: false } known
        ? known != Formula.False
        : Options.Engine != ProofEngine.Bdd && signatures.ShowsTrue(formula);

    /// <summary>A hash of a formula's function, from its values under fixed assignments.</summary>
    public int Fingerprint(Formula formula) => signatures.Fingerprint(formula);

    public bool IsFalse(Formula formula, IReadOnlyList<WordPair>? compared = null)
    {
        if (IsPlainlySatisfiable(formula))
        {
            Note(Graph.Resolve(formula).IsGate ? Method.Simulation : Method.Hashing);
            return false;
        }
        if (!formula.IsGate)
        {
            return true;
        }
        Asking?.Invoke(formula);
        Settle(formula, compared ?? []);
        var isFalse = Graph.Resolve(formula) == Formula.False;
        Answered?.Invoke(isFalse);
        return isFalse;
    }

    public bool AreEqual(Formula a, Formula b)
    {
        var (first, second) = (Graph.Resolve(a), Graph.Resolve(b));
        return first == second || ((first.IsGate || second.IsGate) && IsFalse(Graph.Xor(a, b)));
    }

    /// <summary>An assignment that makes a formula true, or null if it is false.</summary>
    public Witness? Satisfy(Formula formula)
    {
        if (IsFalse(formula))
        {
            return null;
        }
        var known = Graph.Resolve(formula);
        return known.IsGate ? signatures.WitnessOf(formula) : new Witness(Bdd.Example(known.Edge, prefer: false));
    }

    /// <summary>A formula's BDD, whatever that takes. If it grows, and no order was declared, the structure's own is tried.</summary>
    public Edge BddOf(Formula formula)
    {
        for (var steps = CheapSteps; Graph.Resolve(formula).IsGate; steps *= 4)
        {
            BuildOrReorder(formula, IsOrderDeclared || !Options.MayReorder ? BddBuilder.Unlimited : steps);
        }
        return Bdd.Marked(Graph.Resolve(formula).Edge.Bits);
    }

    /// <summary>Builds a formula's BDD if so many steps suffice. Running out of memory ends the run only if the steps have no limit.</summary>
    public void BuildCheaply(Formula formula, long steps)
    {
        Note(Method.Bdds);
        if (steps >= BddBuilder.Unlimited / 2)
        {
            BddOf(formula);
        }
        else
        {
            TryBdds(formula, steps);
        }
    }

    /// <summary>Whether a formula has no structure but a BDD that no other method could do much with.</summary>
    public bool IsLargeBdd(Formula formula) =>
        !formula.IsGate && !formula.IsConstant && !Bdd.IsLiteral(formula.Edge) && Bdd.IsLargerThan(formula.Edge, SmallBdd);

    public void VisitFormulas(FormulaVisitor visitor)
    {
        question = visitor.Visit(question);
        Builder.VisitFormulas(visitor);
        foreach (var word in words)
        {
            visitor.Visit(word.Left);
            visitor.Visit(word.Right);
        }
    }

    private void Note(Method method) => Dearest = method > Dearest ? method : Dearest;

    /// <summary>Afterwards the gate has its BDD, which may be false, or else simulation shows it true.</summary>
    private void Settle(Formula gate, IReadOnlyList<WordPair> compared)
    {
        (question, words, search) = (gate, compared, null);
        try
        {
            if (Options.Engine == ProofEngine.Bdd)
            {
                BddOf(gate);
            }
            else if (Graph.Resolve(gate).IsGate)
            {
                TakeTurns(gate);
            }
            Note(search is { Answer: not Answer.Unknown } ? search.Method : Method.Bdds);
            search = null;
        }
        finally
        {
            (question, words) = (Formula.False, []);
        }
    }

    private void TakeTurns(Formula gate)
    {
        var usesBdds = Options.Engine == ProofEngine.Auto && TryBdds(gate, IsOrderDeclared ? CheapSteps : trustedSteps);
        List<Variable> variables = [];
        for (var round = 0; Graph.Resolve(gate).IsGate; round++)
        {
            var steps = Search.TicksOf(round) / TicksPerStep;
            var isWorthCopying = search is not null || !usesBdds || Graph.BddNodesUnder(gate) * StepsPerCopiedNode <= steps;
            if (isWorthCopying)
            {
                search ??= StartSearch(gate, out variables);
            }
            var favoursBdds = !isWorthCopying || (IsOrderDeclared && !search!.HasPolynomials);
            if (favoursBdds && round == 0 && search?.RefutesAtAGlance() == true)
            {
                Conclude(gate, search, variables);
                return;
            }
            usesBdds = usesBdds && (!favoursBdds || TryBdds(gate, 64 * steps));
            if (search is not null && Graph.Resolve(gate).IsGate)
            {
                search.RunRound(round);
                if (search.Answer != Answer.Unknown)
                {
                    Conclude(gate, search, variables);
                    return;
                }
            }
            usesBdds = usesBdds && (favoursBdds || TryBdds(gate, steps));
        }
    }

    private Search StartSearch(Formula gate, out List<Variable> variables)
    {
        var excerpt = new Excerpt(Graph, [gate, .. words.SelectMany(word => word.Left.Concat(word.Right))]);
        var pairs = new List<(Wire[], Wire[])>();
        var next = 1;
        foreach (var width in words.Select(word => word.Left.Length))
        {
            pairs.Add((excerpt.Outputs[next..(next + width)], excerpt.Outputs[(next + width)..(next + (2 * width))]));
            next += 2 * width;
        }
        variables = excerpt.Variables;
        return new Search(excerpt.Network, excerpt.Outputs[0], pairs, SolverOptions, Options.FindOutsideSolver);
    }

    private void Conclude(Formula gate, Search finished, List<Variable> variables)
    {
        if (finished.Answer == Answer.Unsatisfiable)
        {
            Graph.Learn(gate, Edge.False);
            return;
        }
        signatures.Add(new Witness([.. variables.Zip(finished.Satisfying)]));
        if (!signatures.ShowsTrue(gate))
        {
            throw new UnconfirmedException("a counterexample does not hold of the formula that it was found for");
        }
    }

    /// <summary>Says whether BDDs are worth another turn, which they are not once they have filled the memory.</summary>
    private bool TryBdds(Formula gate, long steps)
    {
        try
        {
            Bdd.HoldsOrder = !IsOrderDeclared && steps < StepsWorthSifting;
            BuildOrReorder(gate, steps);
            trustedSteps = Graph.Resolve(gate).IsGate ? Math.Max(trustedSteps / 4, LeastSteps) : Math.Min(trustedSteps + LeastSteps, CheapSteps);
            return true;
        }
        catch (BddMemoryException)
        {
            WithOnlyRoots(gate, Bdd.Collect);
            return false;
        }
        finally
        {
            Bdd.HoldsOrder = false;
        }
    }

    private void BuildOrReorder(Formula gate, long steps)
    {
        Builder.Build(gate, steps);
        var mayGuess = Graph.Resolve(gate).IsGate && Options.MayReorder && !IsOrderDeclared && !hasGuessedOrder && !Bdd.HoldsOrder;
        if (mayGuess && Graph.BddNodesUnder(gate) * StepsPerCopiedNode <= steps)
        {
            var order = new StructuralOrder(new Excerpt(Graph, [gate]));
            if (order.Suffices(steps, Options.TrialBytes, Bdd.Cancellation))
            {
                hasGuessedOrder = true;
                WithOnlyRoots(gate, () => Bdd.SetOrder(order.Variables));
                Builder.Build(gate, 4 * steps);
            }
        }
    }

    /// <summary>Makes a collection that keeps a gate and the roots, and none of the BDDs that could be built again.</summary>
    public void WithOnlyRoots(Formula gate, Action collection)
    {
        var outer = question;
        (question, Graph.Collector.KeepsOnlyRoots) = (gate, true);
        try
        {
            collection();
        }
        finally
        {
            (question, Graph.Collector.KeepsOnlyRoots) = (outer, false);
        }
    }
}
