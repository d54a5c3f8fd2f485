using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Fl.Logic.Sat;

/// <summary>
/// Learns a clause from a conflict: resolves back to the first literal that alone implies it at the last level, and
/// then drops each literal that the others imply. The clause follows from the solver's by unit propagation.
/// </summary>
internal sealed class ConflictAnalysis(Propagator state, ActivityHeap heap)
{
    private const int DeepestImplication = 60;

    private readonly List<Literal> learnt = [];
    private readonly List<int> touched = [];
    private Mark[] marks = [];

    /// <summary>By level, the conflict whose clause last had a literal there.</summary>
    private int[] levelSeenAt = [];

    private enum Mark : byte { None, Implied, Needed }

    public int Conflicts { get; private set; }

    /// <summary>The number of levels in the last clause, which is low in those worth keeping.</summary>
    public int Glue { get; private set; }

    public void Resize(int variables) => Array.Resize(ref marks, variables);

    /// <summary>The clause. Its first literal is the one that it forces, and its second is from the level at which it does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<Literal> Learn(Clause conflict)
    {
        Conflicts++;
        if (levelSeenAt.Length <= state.Level)
        {
            levelSeenAt = new int[2 * (state.Level + 1)];
        }
        Resolve(conflict);
        var clause = CollectionsMarshal.AsSpan(learnt);
        var length = 1;
        foreach (var literal in clause[1..])
        {
            if (!FollowsFromOthers(literal.Variable, depth: 0))
            {
                clause[length++] = literal;
            }
        }
        for (var i = 2; i < length; i++)
        {
            if (state.LevelOf(clause[i].Variable) > state.LevelOf(clause[1].Variable))
            {
                (clause[1], clause[i]) = (clause[i], clause[1]);
            }
        }
        ClearMarks();
        return clause[..length];
    }

    /// <summary>The assumptions that together force a literal, while all decisions are assumptions.</summary>
    public void AddAssumptionsBehind(Literal forced, List<Literal> assumptions)
    {
        SetMark(forced.Variable, Mark.Implied);
        var trail = state.Trail;
        for (var place = trail.Length - 1; place >= 0 && state.LevelOf(trail[place].Variable) > 0; place--)
        {
            var variable = trail[place].Variable;
            if (marks[variable] == Mark.None)
            {
                continue;
            }
            if (state.ReasonOf(variable).IsNone)
            {
                assumptions.Add(trail[place]);
                continue;
            }
            foreach (var literal in state.LiteralsOf(state.ReasonOf(variable)))
            {
                SetMark(literal.Variable, Mark.Implied);
            }
        }
        ClearMarks();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resolve(Clause conflict)
    {
        learnt.Clear();
        learnt.Add(default);
        Glue = 1;
        var trail = state.Trail;
        var (place, open) = (trail.Length, 0);
        for (var clause = conflict; ; clause = state.ReasonOf(trail[place].Variable))
        {
            state.LastUseOf(clause) = Conflicts;
            foreach (var literal in state.LiteralsOf(clause))
            {
                var level = state.LevelOf(literal.Variable);
                if (marks[literal.Variable] != Mark.None || level == 0)
                {
                    continue;
                }
                SetMark(literal.Variable, Mark.Implied);
                heap.Bump(literal.Variable);
                if (level == state.Level)
                {
                    open++;
                    continue;
                }
                learnt.Add(literal);
                Glue += levelSeenAt[level] == Conflicts ? 0 : 1;
                levelSeenAt[level] = Conflicts;
            }
            do
            {
                place--;
            }
            while (marks[trail[place].Variable] == Mark.None);
            if (--open == 0)
            {
                learnt[0] = !trail[place];
                return;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FollowsFromOthers(int variable, int depth)
    {
        var reason = state.ReasonOf(variable);
        if (reason.IsNone || depth == DeepestImplication || levelSeenAt[state.LevelOf(variable)] != Conflicts)
        {
            return false;
        }
        foreach (var literal in state.LiteralsOf(reason))
        {
            var cause = literal.Variable;
            if (cause == variable || state.LevelOf(cause) == 0)
            {
                continue;
            }
            if (marks[cause] == Mark.None)
            {
                SetMark(cause, FollowsFromOthers(cause, depth + 1) ? Mark.Implied : Mark.Needed);
            }
            if (marks[cause] == Mark.Needed)
            {
                return false;
            }
        }
        return true;
    }

    private void SetMark(int variable, Mark mark)
    {
        marks[variable] = mark;
        touched.Add(variable);
    }

    private void ClearMarks()
    {
        foreach (var variable in touched)
        {
            marks[variable] = Mark.None;
        }
        touched.Clear();
    }
}
