namespace Fl.Logic.Sat;

/// <summary>A method gave an answer that its checker could not confirm. No verdict may rest on it.</summary>
internal sealed class UnconfirmedException(string message) : Exception(message);

/// <summary>
/// Confirms clauses by reverse unit propagation: a clause follows if denying it propagates to a conflict. It shares no
/// code with the solver, and is kept small enough to be read with care.
/// </summary>
internal sealed class ProofChecker
{
    private readonly List<List<Literal[]>> watchers = [];
    private readonly List<bool> isTrue = [];
    private readonly List<Literal> trail = [];
    private readonly Dictionary<long, List<Literal[]>> byFingerprint = [];

    /// <summary>Whether the clauses so far contradict each other.</summary>
    public bool IsRefuted { get; private set; }

    /// <summary>Adds a clause of the problem.</summary>
    public void Assume(ReadOnlySpan<Literal> literals)
    {
        MakeRoomFor(literals);
        Literal[] clause = [.. literals.ToArray().Distinct().OrderBy(IsFalse)];
        if (clause.Length > 1)
        {
            watchers[clause[0].Code].Add(clause);
            watchers[clause[1].Code].Add(clause);
            var fingerprint = Fingerprint(clause);
            (byFingerprint.GetValueOrDefault(fingerprint) ?? (byFingerprint[fingerprint] = [])).Add(clause);
        }
        if (clause.Length < 2 || IsFalse(clause[1]))
        {
            IsRefuted |= clause.Length == 0 || Conflicts([clause[0]]);
        }
    }

    /// <summary>Adds a clause if it follows from those before it.</summary>
    public bool TryDerive(ReadOnlySpan<Literal> clause)
    {
        MakeRoomFor(clause);
        var lasting = trail.Count;
        var follows = IsRefuted || Conflicts(Array.ConvertAll(clause.ToArray(), literal => !literal));
        while (trail.Count > lasting)
        {
            isTrue[trail[^1].Code] = false;
            trail.RemoveAt(trail.Count - 1);
        }
        if (follows)
        {
            Assume(clause);
        }
        return follows;
    }

    /// <exception cref="UnconfirmedException">The clause does not follow.</exception>
    public void Confirm(ReadOnlySpan<Literal> clause)
    {
        if (!TryDerive(clause))
        {
            throw new UnconfirmedException("the SAT solver learnt a clause that does not follow");
        }
    }

    /// <summary>Drops a clause, only to save time: whatever has been derived stays true.</summary>
    public void Forget(ReadOnlySpan<Literal> literals)
    {
        if (byFingerprint.Remove(Fingerprint(literals), out var clauses))
        {
            watchers[clauses[^1][0].Code].Remove(clauses[^1]);
            watchers[clauses[^1][1].Code].Remove(clauses[^1]);
            if (clauses.Count > 1)
            {
                byFingerprint[Fingerprint(literals)] = clauses[..^1];
            }
        }
    }

    private static long Fingerprint(ReadOnlySpan<Literal> clause)
    {
        ulong sum = 0;
        foreach (var literal in clause)
        {
            var mixed = (ulong)(literal.Code + 1) * 0x9E3779B97F4A7C15;
            sum += (mixed ^ (mixed >> 29)) * 0xBF58476D1CE4E5B9;
        }
        return (long)sum;
    }

    private bool IsFalse(Literal literal) => isTrue[literal.Code ^ 1];

    private void MakeRoomFor(ReadOnlySpan<Literal> literals)
    {
        foreach (var literal in literals)
        {
            while (isTrue.Count <= (literal.Code | 1))
            {
                isTrue.Add(false);
                watchers.Add([]);
            }
        }
    }

    /// <summary>Makes literals true, with all that they force, and says whether that falsifies a clause.</summary>
    private bool Conflicts(Literal[] literals)
    {
        var next = trail.Count;
        if (!Array.TrueForAll(literals, TrySet))
        {
            return true;
        }
        for (; next < trail.Count; next++)
        {
            var falsified = !trail[next];
            var watching = watchers[falsified.Code];
            for (var i = watching.Count - 1; i >= 0; i--)
            {
                var clause = watching[i];
                (clause[0], clause[1]) = (clause[0] == falsified ? clause[1] : clause[0], falsified);
                var free = isTrue[clause[0].Code] ? clause.Length : 2;
                while (free < clause.Length && IsFalse(clause[free]))
                {
                    free++;
                }
                if (free < clause.Length)
                {
                    (clause[1], clause[free]) = (clause[free], falsified);
                    watchers[clause[1].Code].Add(clause);
                    watching[i] = watching[^1];
                    watching.RemoveAt(watching.Count - 1);
                }
                else if (!TrySet(clause[0]))
                {
                    return true;
                }
            }
        }
        return false;
    }

    private bool TrySet(Literal literal)
    {
        if (!IsFalse(literal) && !isTrue[literal.Code])
        {
            isTrue[literal.Code] = true;
            trail.Add(literal);
        }
        return isTrue[literal.Code];
    }
}
