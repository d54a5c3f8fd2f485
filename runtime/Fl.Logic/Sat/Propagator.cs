using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Fl.Logic.Sat;

/// <summary>A clause's place in the arena.</summary>
internal readonly record struct Clause(int Offset)
{
    public static Clause None => default;

    public bool IsNone => Offset == 0;
}

/// <summary>
/// Clauses in one arena, the trail of assigned literals, and unit propagation by two watched literals. A clause watches
/// its first two; unless it is satisfied, neither is false once propagation has ended without a conflict.
/// </summary>
internal sealed class Propagator
{
    /// <summary>A clause is its length, its glue (0 if it was given, and negative once dropped), when it was last of use, and its literals.</summary>
    private const int Header = 3;

    private readonly List<int> levelStarts = [];
    private int[] arena = new int[1024];
    private int arenaLength = 1;

    /// <summary>By literal: 1 if true, -1 if false.</summary>
    private sbyte[] values = [];
    private WatchList[] watches = [];
    private int[] levels = [];
    private Clause[] reasons = [];
    private Literal[] trail = [];
    private int assigned;
    private int propagated;

    public int Level => levelStarts.Count;

    public ReadOnlySpan<Literal> Trail => trail.AsSpan(0, assigned);

    /// <summary>Watches looked at: a measure of work that is the same in every run.</summary>
    public long Ticks { get; private set; }

    public void Resize(int variables)
    {
        Array.Resize(ref values, 2 * variables);
        Array.Resize(ref watches, 2 * variables);
        Array.Resize(ref levels, variables);
        Array.Resize(ref reasons, variables);
        Array.Resize(ref trail, variables);
    }

    /// <summary>Forgets all clauses and values, and keeps the memory.</summary>
    public void Clear(int variables)
    {
        Array.Clear(values, 0, 2 * variables);
        ClearWatches(variables);
        levelStarts.Clear();
        (arenaLength, assigned, propagated) = (1, 0, 0);
    }

    public bool IsTrue(Literal literal) => values[literal.Code] > 0;

    public bool IsFalse(Literal literal) => values[literal.Code] < 0;

    public bool IsAssigned(int variable) => values[2 * variable] != 0;

    public int LevelOf(int variable) => levels[variable];

    public Clause ReasonOf(int variable) => reasons[variable];

    public Span<Literal> LiteralsOf(Clause clause) => MemoryMarshal.Cast<int, Literal>(arena.AsSpan(clause.Offset + Header, arena[clause.Offset]));

    public ref int GlueOf(Clause clause) => ref arena[clause.Offset + 1];

    public ref int LastUseOf(Clause clause) => ref arena[clause.Offset + 2];

    public IEnumerable<Clause> Clauses()
    {
        for (var offset = 1; offset < arenaLength; offset += Header + arena[offset])
        {
            yield return new Clause(offset);
        }
    }

    /// <summary>Adds a clause of at least two literals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Clause Add(ReadOnlySpan<Literal> literals, int glue)
    {
        if (arenaLength + Header + literals.Length > arena.Length)
        {
            Array.Resize(ref arena, checked(2 * (arenaLength + Header + literals.Length)));
        }
        var clause = new Clause(arenaLength);
        (arena[arenaLength], arena[arenaLength + 1], arena[arenaLength + 2]) = (literals.Length, glue, 0);
        literals.CopyTo(LiteralsOf(clause));
        arenaLength += Header + literals.Length;
        var watched = literals.Length == 2 ? -clause.Offset : clause.Offset;
        watches[literals[0].Code].Add(new Watch(watched, literals[1].Code));
        watches[literals[1].Code].Add(new Watch(watched, literals[0].Code));
        Ticks += 2 * literals.Length;
        return clause;
    }

    /// <summary>At level 0, with nothing left to propagate: frees the clauses that are dropped or satisfied, and strips false literals.</summary>
    public void Collect(int variables)
    {
        var end = arenaLength;
        var kept = new List<Literal>();
        ClearWatches(variables);
        arenaLength = 1;
        for (var offset = 1; offset < end;)
        {
            var clause = new Clause(offset);
            var (glue, lastUse) = (GlueOf(clause), LastUseOf(clause));
            var isNeeded = glue >= 0;
            kept.Clear();
            foreach (var literal in LiteralsOf(clause))
            {
                isNeeded &= !IsTrue(literal);
                if (!IsFalse(literal))
                {
                    kept.Add(literal);
                }
            }
            offset += Header + arena[offset];
            if (isNeeded)
            {
                LastUseOf(Add(CollectionsMarshal.AsSpan(kept), glue)) = lastUse;
            }
        }
    }

    public void OpenLevel() => levelStarts.Add(assigned);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Assign(Literal literal, Clause reason)
    {
        (values[literal.Code], values[literal.Code ^ 1]) = (1, -1);
        (levels[literal.Variable], reasons[literal.Variable]) = (levelStarts.Count, reason);
        trail[assigned++] = literal;
    }

    /// <summary>Undoes the levels above one, and gives the literals that were true in them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Literal> Backtrack(int level)
    {
        if (level >= Level)
        {
            return [];
        }
        var undone = Trail[levelStarts[level]..];
        foreach (var literal in undone)
        {
            values[literal.Code] = values[literal.Code ^ 1] = 0;
        }
        assigned = propagated = levelStarts[level];
        CollectionsMarshal.SetCount(levelStarts, level);
        return undone;
    }

    /// <summary>Assigns what the clauses force, and gives a clause that is false, if it meets one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe Clause Propagate()
    {
        var conflict = Clause.None;

        // Bounds checks cost a quarter of the solver's time here. Nothing in this loop resizes the arena or the values.
        fixed (int* memory = arena)
        fixed (sbyte* value = values)
        {
            while (propagated < assigned && conflict.IsNone)
            {
                var falsified = trail[propagated++].Code ^ 1;
                ref var list = ref watches[falsified];
                var items = list.Items.AsSpan(0, list.Count);
                var kept = 0;
                Ticks += 2 + items.Length;
                foreach (var watch in items)
                {
                    items[kept++] = watch;
                    if (value[watch.Blocker] > 0 || !conflict.IsNone)
                    {
                        continue;
                    }
                    var other = watch.Blocker;
                    if (watch.Clause > 0)
                    {
                        var literals = memory + watch.Clause + Header;
                        other = literals[0] ^ literals[1] ^ falsified;
                        items[kept - 1] = new Watch(watch.Clause, other);
                        if (value[other] > 0)
                        {
                            continue;
                        }
                        var end = literals + memory[watch.Clause];
                        var free = literals + 2;
                        while (free < end && value[*free] < 0)
                        {
                            free++;
                        }
                        if (free < end)
                        {
                            (literals[0], literals[1], *free) = (other, *free, falsified);
                            watches[literals[1]].Add(new Watch(watch.Clause, other));
                            kept--;
                            continue;
                        }
                    }
                    var clause = new Clause(Math.Abs(watch.Clause));
                    if (value[other] < 0)
                    {
                        conflict = clause;
                    }
                    else
                    {
                        Assign(new Literal(other), clause);
                    }
                }
                list.Count = kept;
            }
        }
        return conflict;
    }

    private void ClearWatches(int variables)
    {
        foreach (ref var list in watches.AsSpan(0, 2 * variables))
        {
            list.Count = 0;
        }
    }

    /// <summary>A clause's offset, negated if it has two literals, and one of its literals that may save looking at it.</summary>
    private readonly record struct Watch(int Clause, int Blocker);

    private struct WatchList
    {
        public Watch[]? Items;
        public int Count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Watch watch)
        {
            if (Items is null || Count == Items.Length)
            {
                Array.Resize(ref Items, Math.Max(4, 2 * Count));
            }
            Items[Count++] = watch;
        }
    }
}
