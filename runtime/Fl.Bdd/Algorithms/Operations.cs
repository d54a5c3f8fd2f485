using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Fl.Bdd.Storage;

namespace Fl.Bdd.Algorithms;

/// <summary>
/// The recursive operations, on raw edges: 0 is false, 1 is true, and the lowest bit negates. As in Brace, Rudell and
/// Bryant's package, each splits its operands on their top variable and caches its results. Operands are put in a normal
/// form first, so that calls which differ only in order or in negation share an entry.
/// </summary>
internal sealed unsafe class Operations(NodeTable table, int cacheBits, MemoryBudget budget) : IDisposable
{
    /// <summary>The third word of a cache key is one of these tags, an else-branch, or a cube with <see cref="CubeTag"/>.</summary>
    private const uint AndTag = uint.MaxValue, XorTag = uint.MaxValue - 1, SubstituteTag = uint.MaxValue - 2, CubeTag = 1u << 31;

    /// <summary>Few enough that their frames fit in the stack that a poll has found free.</summary>
    private const int StepsPerPoll = 200;

    private const int LargeOperation = 2000;

    private readonly NodeTable table = table;
    private OperationCache cache = new(cacheBits, budget);
    private int stepsToPoll = StepsPerPoll;
    private long stepsAtStart;
    private uint nodesAtStart;
    private uint nodeCeiling = uint.MaxValue;
    private long stepCeiling = long.MaxValue;

    /// <summary>By level, one more than the edge that replaces the variable, or zero. Clear between substitutions.</summary>
    private uint[] replacements = [];
    private uint deepestReplaced;
    private uint substitutionNumber;

    private enum Kind { And, Xor, Ite, AndExists, Substitute }

    public CancellationToken Cancellation { get; set; }

    /// <summary>The cache misses so far: a measure of work that is the same on every run.</summary>
    public long Steps { get; private set; }

    /// <summary>Set when one operation makes many nodes, which is how a bad variable order shows.</summary>
    public bool HasSeenLarge { get; set; }

    /// <summary>Marks the start of a user's operation, so that a long one can be given a larger cache.</summary>
    public void Begin() => (stepsAtStart, nodesAtStart) = (Steps, table.Count);

    public void ClearCache() => cache.Clear();

    public void Dispose() => cache.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint And(uint f, uint g)
    {
        var least = f < g ? f : g;
        var most = f ^ g ^ least;
        return least <= 1 ? most & (0 - least) : (f ^ g) <= 1 ? (f == g ? f : 0) : AndNodes(least, most);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Or(uint f, uint g) => And(f ^ 1, g ^ 1) ^ 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Xor(uint f, uint g)
    {
        var least = f < g ? f : g;
        var most = f ^ g ^ least;
        return least <= 1 || (f ^ g) <= 1 ? f ^ g : XorNodes(least & ~1u, most & ~1u) ^ ((f ^ g) & 1);
    }

    /// <summary>If-then-else, unless it is seen to need more than so many new nodes, or <see cref="Steps"/> reaches a number.</summary>
    public bool TryIte(uint f, uint g, uint h, int newNodes, out uint result, long lastStep = long.MaxValue)
    {
        (nodeCeiling, stepCeiling) = (table.Count + (uint)newNodes, lastStep);
        try
        {
            result = Ite(f, g, h);
            return true;
        }
        catch (CeilingReachedException)
        {
            result = 0;
            return false;
        }
        finally
        {
            (nodeCeiling, stepCeiling) = (uint.MaxValue, long.MaxValue);
        }
    }

    public uint Ite(uint f, uint g, uint h)
    {
        if (f <= 1)
        {
            return f == 1 ? g : h;
        }
        if ((f & 1) != 0)
        {
            (f, g, h) = (f ^ 1, h, g);
        }
        g = (f ^ g) <= 1 ? f ^ g ^ 1 : g;
        h = (f ^ h) <= 1 ? f ^ h : h;
        if ((g ^ h) <= 1)
        {
            return g == h ? g : Xor(f, h);
        }
        if (g <= 1)
        {
            return And(f ^ 1, h ^ g) ^ g;
        }
        if (h <= 1)
        {
            return And(f, g ^ h) ^ h;
        }
        var sign = h & 1;
        g ^= sign;
        h ^= sign;
        var key = OperationCache.Pair(f, g);
        var level = Math.Min(table.LevelOf(f), Math.Min(table.LevelOf(g), table.LevelOf(h)));
        if (cache.TryGet(key, h, out var known))
        {
            return known ^ sign;
        }
        if (--stepsToPoll < 0 && !Poll())
        {
            return OnFreshStack(Kind.Ite, f, g, h) ^ sign;
        }
        table.Split(f, level, out var f0, out var f1);
        table.Split(g, level, out var g0, out var g1);
        table.Split(h, level, out var h0, out var h1);
        var low = Ite(f0, g0, h0);
        var high = Ite(f1, g1, h1);
        return cache.Put(key, h, table.Make(level, low, high)) ^ sign;
    }

    /// <summary>Quantifies the variables of a positive cube out of a conjunction, without building the conjunction.</summary>
    public uint AndExists(uint f, uint g, uint cube)
    {
        if (f < g)
        {
            (f, g) = (g, f);
        }
        if (g == 0 || (f ^ g) == 1)
        {
            return 0;
        }
        if (f == 1)
        {
            return 1;
        }
        g = f == g ? 1 : g;
        var key = OperationCache.Pair(f, g);
        var level = Math.Min(table.LevelOf(f), table.LevelOf(g));
        while (table.LevelOf(cube) < level)
        {
            cube = table.High(cube);
        }
        if (cube == 1)
        {
            return And(f, g);
        }
        if (cache.TryGet(key, cube | CubeTag, out var result))
        {
            return result;
        }
        if (--stepsToPoll < 0 && !Poll())
        {
            return OnFreshStack(Kind.AndExists, f, g, cube);
        }
        table.Split(f, level, out var f0, out var f1);
        table.Split(g, level, out var g0, out var g1);
        var quantified = table.LevelOf(cube) == level;
        var rest = quantified ? table.High(cube) : cube;
        var low = f0 == 0 || g0 == 0 ? 0 : AndExists(f0, g0, rest);
        if (quantified && low == 1)
        {
            return cache.Put(key, cube | CubeTag, 1);
        }
        var high = f1 == 0 || g1 == 0 ? 0 : AndExists(f1, g1, rest);
        return cache.Put(key, cube | CubeTag, quantified ? Or(low, high) : table.Make(level, low, high));
    }

    /// <summary>Replaces variables, all at once. The first entry for a level counts.</summary>
    public uint Substitute(uint f, ReadOnlySpan<(uint Level, uint Edge)> map)
    {
        deepestReplaced = 0;
        foreach (var (level, _) in map)
        {
            deepestReplaced = Math.Max(deepestReplaced, level);
        }
        if (replacements.Length <= deepestReplaced)
        {
            replacements = new uint[(deepestReplaced + 1) * 2];
        }
        if (++substitutionNumber == 0)
        {
            cache.Clear();
        }
        try
        {
            for (var i = map.Length - 1; i >= 0; i--)
            {
                replacements[map[i].Level] = map[i].Edge + 1;
            }
            return Substitute(f);
        }
        finally
        {
            foreach (var (level, _) in map)
            {
                replacements[level] = 0;
            }
        }
    }

    private uint Substitute(uint f)
    {
        var node = table.Nodes[f >> 1];
        if (node.Level > deepestReplaced)
        {
            return f;
        }
        var key = OperationCache.Pair(f & ~1u, substitutionNumber);
        if (cache.TryGet(key, SubstituteTag, out var known))
        {
            return known ^ (f & 1);
        }
        if (--stepsToPoll < 0 && !Poll())
        {
            return OnFreshStack(Kind.Substitute, f, 0, 0);
        }
        var low = Substitute(node.Low);
        var high = Substitute(node.High);
        var test = replacements[node.Level] == 0 ? table.Make(node.Level, 0, 1) : replacements[node.Level] - 1;
        var top = table.Nodes[test >> 1];
        var isLiteralAbove = top.Low == 0 && top.High == 1 && top.Level < table.LevelOf(low) && top.Level < table.LevelOf(high);
        var result = !isLiteralAbove ? Ite(test, high, low) : (test & 1) == 0 ? table.Make(top.Level, low, high) : table.Make(top.Level, high, low);
        return cache.Put(key, SubstituteTag, result) ^ (f & 1);
    }

    private uint AndNodes(uint f, uint g)
    {
        var key = OperationCache.Pair(f, g);
        var level = Math.Min(table.LevelOf(f), table.LevelOf(g));
        if (cache.TryGet(key, AndTag, out var known))
        {
            return known;
        }
        if (--stepsToPoll < 0 && !Poll())
        {
            return OnFreshStack(Kind.And, f, g, 0);
        }
        table.Split(f, level, out var f0, out var f1);
        table.Split(g, level, out var g0, out var g1);
        cache.Prefetch(OperationCache.Pair(Math.Min(f1, g1), Math.Max(f1, g1)), AndTag);
        var low = And(f0, g0);
        var high = And(f1, g1);
        return cache.Put(key, AndTag, table.Make(level, low, high));
    }

    private uint XorNodes(uint f, uint g)
    {
        var key = OperationCache.Pair(f, g);
        var level = Math.Min(table.LevelOf(f), table.LevelOf(g));
        if (cache.TryGet(key, XorTag, out var known))
        {
            return known;
        }
        if (--stepsToPoll < 0 && !Poll())
        {
            return OnFreshStack(Kind.Xor, f, g, 0);
        }
        table.Split(f, level, out var f0, out var f1);
        table.Split(g, level, out var g0, out var g1);
        cache.Prefetch(OperationCache.Pair(Math.Min(f1, g1) & ~1u, Math.Max(f1, g1) & ~1u), XorTag);
        var low = Xor(f0, g0);
        var high = Xor(f1, g1);
        return cache.Put(key, XorTag, table.Make(level, low, high));
    }

    /// <summary>The work that is too dear for every step. False means that the stack is nearly full.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Poll()
    {
        stepsToPoll = 0;
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            return false;
        }
        Cancellation.ThrowIfCancellationRequested();
        if (table.Count > nodeCeiling || Steps >= stepCeiling)
        {
            throw new CeilingReachedException();
        }
        HasSeenLarge |= table.Count - nodesAtStart > LargeOperation;
        stepsToPoll = StepsPerPoll;
        Steps += StepsPerPoll;
        // A cache much smaller than one operation's work can make that work exponential.
        if (table.Count > cache.Size * 4 || (table.Count > cache.Size && cache.Size < 1 << 16) || Steps - stepsAtStart > cache.Size * 8)
        {
            stepsAtStart = Steps;
            cache.Grow();
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint OnFreshStack(Kind kind, uint f, uint g, uint h)
    {
        uint result = 0;
        ExceptionDispatchInfo? fault = null;
        var thread = new Thread(() =>
        {
            try
            {
                result = kind switch
                {
                    Kind.And => And(f, g),
                    Kind.Xor => Xor(f, g),
                    Kind.Ite => Ite(f, g, h),
                    Kind.AndExists => AndExists(f, g, h),
                    _ => Substitute(f),
                };
            }
            catch (Exception thrown)
            {
                fault = ExceptionDispatchInfo.Capture(thrown);
            }
        }, maxStackSize: 64 << 20);
        thread.Start();
        thread.Join();
        // This stack is still nearly full, so the next step must look again.
        stepsToPoll = 0;
        fault?.Throw();
        return result;
    }

    private sealed class CeilingReachedException : Exception;
}
