using System.Runtime.CompilerServices;

namespace Fl.Logic.Sat;

/// <summary>What a solver needs to know of the run that it serves.</summary>
/// <param name="ChecksProofs">Whether a <see cref="ProofChecker"/> confirms each learnt clause and each refutation.</param>
internal sealed record SolverOptions(bool ChecksProofs, CancellationToken Cancellation);

/// <summary>
/// An incremental conflict-driven clause-learning solver, built for very many small calls under assumptions. It
/// restarts when recent clauses have worse glue than usual, and keeps the learnt clauses with low glue or a recent use.
/// Between calls nothing is assigned above level 0. Budgets count conflicts and ticks, never time.
/// </summary>
internal sealed class Solver
{
    private const int FirstReduction = 2000, ReductionGrowth = 300, LastingGlue = 2, GoodGlue = 6, LeastBetweenRestarts = 30;

    private readonly SolverOptions options;
    private readonly Propagator state = new();
    private readonly ActivityHeap heap = new();
    private readonly ConflictAnalysis analysis;
    private ProofChecker? checker;

    /// <summary>By variable: its last value, and the number of the last focus that held it.</summary>
    private bool[] phases = [];
    private int[] focusedAt = [];
    private int focus;
    private bool isRefuted;
    private int learntSinceReduction, reductions, lastReduction;
    private double recentGlue, usualGlue;

    public Solver(SolverOptions options)
    {
        this.options = options;
        analysis = new ConflictAnalysis(state, heap);
        checker = options.ChecksProofs ? new ProofChecker() : null;
    }

    public int Variables { get; private set; }

    public long Ticks => state.Ticks;

    /// <summary>After a refutation, assumptions that suffice for it.</summary>
    public List<Literal> FailedAssumptions { get; } = [];

    public Literal NewVariable()
    {
        if (Variables == phases.Length)
        {
            var capacity = Math.Max(64, 2 * Variables);
            Array.Resize(ref phases, capacity);
            Array.Resize(ref focusedAt, capacity);
            state.Resize(capacity);
            heap.Resize(capacity);
            analysis.Resize(capacity);
        }
        (phases[Variables], focusedAt[Variables]) = (false, focus);
        heap.Introduce(Variables);
        heap.Add(Variables);
        return Literal.Of(Variables++);
    }

    /// <summary>Forgets all variables and clauses, and keeps the memory.</summary>
    public void Clear()
    {
        state.Clear(Variables);
        heap.Clear();
        (Variables, isRefuted, learntSinceReduction, reductions) = (0, false, 0, 0);
        checker = options.ChecksProofs ? new ProofChecker() : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(params ReadOnlySpan<Literal> clause)
    {
        checker?.Assume(clause);
        var open = clause.Length <= 16 ? stackalloc Literal[16] : new Literal[clause.Length];
        var length = 0;
        foreach (var literal in clause)
        {
            if (state.IsTrue(literal) || Has(open[..length], !literal))
            {
                return;
            }
            if (!state.IsFalse(literal) && !Has(open[..length], literal))
            {
                open[length++] = literal;
            }
        }
        isRefuted |= length == 0;
        if (length == 1)
        {
            state.Assign(open[0], Clause.None);
        }
        else if (length > 1)
        {
            state.Add(open[..length], glue: 0);
        }
    }

    /// <summary>
    /// From now on decides only these variables and newer ones. The caller must know that any values of them which
    /// conflict with no clause can be completed, as those of a gate's whole cone can.
    /// </summary>
    public void FocusOn(ReadOnlySpan<int> variables)
    {
        focus++;
        heap.Clear();
        foreach (var variable in variables)
        {
            focusedAt[variable] = focus;
            heap.Add(variable);
        }
    }

    /// <summary>A literal's value in the last satisfying assignment, or the one that the next decision on it gives.</summary>
    public bool ValueOf(Literal literal) => state.IsTrue(literal) || (!state.IsFalse(literal) && phases[literal.Variable] != literal.IsNegated);

    public void Prefer(Literal literal) => phases[literal.Variable] = !literal.IsNegated;

    public Answer Solve(ReadOnlySpan<Literal> assumptions, long conflicts = long.MaxValue / 2, long ticks = long.MaxValue / 2)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        FailedAssumptions.Clear();
        var answer = isRefuted ? Answer.Unsatisfiable : Search(assumptions, conflicts, Ticks + ticks);
        Backtrack(0);
        if (answer == Answer.Unsatisfiable)
        {
            checker?.Confirm([.. FailedAssumptions.Select(assumption => !assumption)]);
        }
        return answer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Has(ReadOnlySpan<Literal> literals, Literal wanted)
    {
        foreach (var literal in literals)
        {
            if (literal == wanted)
            {
                return true;
            }
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Answer Search(ReadOnlySpan<Literal> assumptions, long conflictsLeft, long lastTick)
    {
        for (var sinceRestart = 0; ;)
        {
            if (state.Propagate() is { IsNone: false } conflict)
            {
                if (isRefuted = state.Level == 0)
                {
                    return Answer.Unsatisfiable;
                }
                Learn(conflict);
                sinceRestart++;
                if (--conflictsLeft < 0 || Ticks > lastTick)
                {
                    return Answer.Unknown;
                }
            }
            else if (learntSinceReduction > FirstReduction + (reductions * ReductionGrowth))
            {
                ReduceAtRoot();
            }
            else if (sinceRestart >= LeastBetweenRestarts && recentGlue > 1.1 * usualGlue)
            {
                sinceRestart = 0;
                Backtrack(assumptions.Length);
            }
            else if (state.Level < assumptions.Length)
            {
                if (!TryAssume(assumptions[state.Level]))
                {
                    return Answer.Unsatisfiable;
                }
            }
            else if (!TryDecide())
            {
                return Answer.Satisfiable;
            }
        }
    }

    private bool TryAssume(Literal assumption)
    {
        if (state.IsFalse(assumption))
        {
            FailedAssumptions.Add(assumption);
            analysis.AddAssumptionsBehind(!assumption, FailedAssumptions);
            return false;
        }
        state.OpenLevel();
        if (!state.IsTrue(assumption))
        {
            state.Assign(assumption, Clause.None);
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryDecide()
    {
        while (heap.Count > 0)
        {
            var variable = heap.Pop();
            if (!state.IsAssigned(variable))
            {
                state.OpenLevel();
                state.Assign(Literal.Of(variable, !phases[variable]), Clause.None);
                return true;
            }
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Learn(Clause conflict)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        var clause = analysis.Learn(conflict);
        checker?.Confirm(clause);
        Backtrack(clause.Length == 1 ? 0 : state.LevelOf(clause[1].Variable));
        var reason = Clause.None;
        if (clause.Length > 1)
        {
            reason = state.Add(clause, analysis.Glue);
            state.LastUseOf(reason) = analysis.Conflicts;
            learntSinceReduction++;
        }
        state.Assign(clause[0], reason);
        heap.Age();
        recentGlue += (analysis.Glue - recentGlue) / 32;
        usualGlue += (analysis.Glue - usualGlue) / Math.Min(analysis.Conflicts, 8192);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backtrack(int level)
    {
        foreach (var literal in state.Backtrack(level))
        {
            phases[literal.Variable] = !literal.IsNegated;
            if (focusedAt[literal.Variable] == focus)
            {
                heap.Add(literal.Variable);
            }
        }
    }

    /// <summary>Drops the worse half of the learnt clauses that have not earned their place.</summary>
    private void ReduceAtRoot()
    {
        Backtrack(0);
        var doubtful = state.Clauses().Where(IsDoubtful).ToArray();
        var ranks = Array.ConvertAll(doubtful, clause => ((long)state.GlueOf(clause) << 32) - state.LastUseOf(clause));
        Array.Sort(ranks, doubtful);
        foreach (var clause in doubtful.AsSpan(doubtful.Length / 2))
        {
            state.GlueOf(clause) = -1;
        }
        state.Collect(Variables);
        (learntSinceReduction, lastReduction, reductions) = (0, analysis.Conflicts, reductions + 1);

        bool IsDoubtful(Clause clause) => state.GlueOf(clause) > (state.LastUseOf(clause) > lastReduction ? GoodGlue : LastingGlue);
    }
}
