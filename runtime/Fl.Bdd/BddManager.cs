using System.Numerics;
using Fl.Bdd.Algorithms;
using Fl.Bdd.Ordering;
using Fl.Bdd.Storage;

namespace Fl.Bdd;

/// <summary>
/// Owns a set of variables and the BDDs over them, for one thread at a time. Operations never invalidate an edge.
/// Safe points (<see cref="SafePoint"/>, <see cref="Collect"/>, <see cref="Sift"/>, <see cref="SetOrder"/>,
/// <see cref="IteAtSafePoint"/>) invalidate every edge that is not held by a registered <see cref="IBddRoots"/>, and rewrite those that are.
/// An edge of another manager is an <see cref="ArgumentException"/>.
/// </summary>
public sealed class BddManager : IDisposable
{
    private readonly MemoryBudget budget;
    private readonly NodeTable table;
    private readonly Operations operations;
    private readonly Housekeeper housekeeper;
    private readonly VariableOrder order = new();
    private bool disposed;

    public BddManager(BddOptions options)
    {
        budget = new MemoryBudget(options.MemoryLimit);
        var bits = Math.Clamp(Math.Min(options.InitialTableBits, (int)long.Log2(budget.Limit) - 6), 4, 28);
        table = new NodeTable(bits, budget);
        operations = new Operations(table, Math.Min(bits, 18), budget);
        housekeeper = new Housekeeper(table, operations, order, options, budget);
    }

    /// <summary>Polled by long operations, which then throw <see cref="OperationCanceledException"/> and leave the manager usable.</summary>
    public CancellationToken Cancellation
    {
        get => operations.Cancellation;
        set => operations.Cancellation = value;
    }

    public int VariableCount => order.Count;

    /// <summary>Whether <see cref="SafePoint"/> has work to do.</summary>
    public bool WantsSafePoint => housekeeper.IsDue;

    /// <summary>The nodes in the table, with those that the next collection will find dead.</summary>
    public long LiveNodes => table.Count - 1;

    public long PeakNodes => Math.Max(housekeeper.PeakCount, table.Count) - 1;

    /// <summary>The most nodes that any collection has found alive.</summary>
    public long PeakSurvivors => housekeeper.MostSurvivors - 1;

    public long BytesInUse => budget.Used;

    public int Collections => housekeeper.Collections;

    public int Reorderings => housekeeper.Reorderings;

    /// <summary>The recursive steps taken so far, to the nearest few hundred: a measure of work that does not depend on the machine.</summary>
    public long Steps => operations.Steps;

    /// <summary>All variables, top first.</summary>
    public IReadOnlyList<Variable> Order => [.. Enumerable.Range(0, order.Count).Select(level => order.At((uint)level))];

    /// <summary>Keeps safe points from sifting, whose work <see cref="Steps"/> does not count.</summary>
    internal bool HoldsOrder
    {
        get => housekeeper.HoldsOrder;
        set => housekeeper.HoldsOrder = value;
    }

    internal bool IsOrderDynamic
    {
        get => housekeeper.IsOrderDynamic;
        set => housekeeper.IsOrderDynamic = value;
    }

    private Operations Begin
    {
        get
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            operations.Begin();
            return operations;
        }
    }

    private NodeTable Table
    {
        get
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            return table;
        }
    }

    /// <summary>Adds a variable below all others.</summary>
    /// <param name="name">Only a hint for reordering: a final number, as in a3 or a[3], makes it a bit of a vector.</param>
    public Variable NewVariable(string name = "") => order.Add(name);

    public Edge Literal(Variable variable) => Marked(Table.Make(order.LevelOf(variable), 0, 1));

    /// <summary>The variable's place in the current order, from 0 at the top.</summary>
    public int LevelOf(Variable variable) => (int)order.LevelOf(variable);

    public Edge And(Edge a, Edge b) => Marked(Begin.And(Checked(a), Checked(b)));

    public Edge Or(Edge a, Edge b) => Marked(Begin.Or(Checked(a), Checked(b)));

    public Edge Xor(Edge a, Edge b) => Marked(Begin.Xor(Checked(a), Checked(b)));

    public Edge Ite(Edge condition, Edge then, Edge otherwise) => Marked(Begin.Ite(Checked(condition), Checked(then), Checked(otherwise)));

    /// <summary>
    /// If-then-else that is a safe point if it must be: when it grows out of proportion or out of memory, it stops,
    /// collects and reorders, and starts again. The operands need not be held by any root.
    /// </summary>
    public Edge IteAtSafePoint(Edge condition, Edge then, Edge otherwise)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        Check([condition, then, otherwise]);
        return Marked(Restart.Ite(table, operations, housekeeper, condition, then, otherwise, int.MaxValue, long.MaxValue)?.Bits
            ?? throw new InvalidOperationException("An operation made more nodes than a table holds."));
    }

    /// <summary>As <see cref="IteAtSafePoint"/>, but gives up past so many new nodes, or once <see cref="Steps"/> reaches a number.</summary>
    internal bool TryIteAtSafePoint(Edge condition, Edge then, Edge otherwise, int newNodes, long lastStep, out Edge result)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        var made = Restart.Ite(table, operations, housekeeper, condition, then, otherwise, newNodes, lastStep);
        result = made.GetValueOrDefault();
        return made.HasValue;
    }

    /// <summary>Whether a function that is not constant is a variable or the negation of one.</summary>
    internal bool IsLiteral(Edge f) => (table.High(f.Bits) | table.Low(f.Bits)) <= 1;

    /// <summary>Gives the conjunction if it has at most <paramref name="maxNodes"/> nodes, and gives up early if not.</summary>
    public bool TryAnd(Edge a, Edge b, int maxNodes, out Edge result) => TryIte(a, b, Edge.False, maxNodes, out result);

    /// <summary>Gives if-then-else if it has at most <paramref name="maxNodes"/> nodes, and gives up early if not.</summary>
    public bool TryIte(Edge condition, Edge then, Edge otherwise, int maxNodes, out Edge result)
    {
        var fits = Begin.TryIte(Checked(condition), Checked(then), Checked(otherwise), maxNodes, out var bits) && !IsLargerThan(new Edge(bits), maxNodes);
        result = fits ? Marked(bits) : default;
        return fits;
    }

    /// <summary>Gives if-then-else unless it needs more than so many new nodes, whatever its size.</summary>
    internal bool TryCheapIte(Edge condition, Edge then, Edge otherwise, int newNodes, out Edge result)
    {
        var fits = Begin.TryIte(condition.Bits, then.Bits, otherwise.Bits, newNodes, out var bits);
        result = new Edge(bits);
        return fits;
    }

    /// <summary>Compares the size with a bound, in time that depends only on the bound.</summary>
    public bool IsLargerThan(Edge f, int nodes)
    {
        if (Checked(f) >> 1 <= nodes)
        {
            return false;
        }
        using var graph = new Subgraph(Table, [f], nodes);
        return graph.Count > nodes;
    }

    /// <summary>The conjunction of some variables, which is how the quantifiers take them.</summary>
    public Edge Cube(IEnumerable<Variable> variables)
    {
        var levels = new List<int>();
        foreach (var variable in variables)
        {
            levels.Add(LevelOf(variable));
        }
        levels.Sort();
        uint cube = 1;
        for (var i = levels.Count - 1; i >= 0; i--)
        {
            cube = Table.LevelOf(cube) == levels[i] ? cube : table.Make((uint)levels[i], 0, cube);
        }
        return Marked(cube);
    }

    public Edge Exists(Edge f, Edge cube) => AndExists(f, Edge.True, cube);

    public Edge ForAll(Edge f, Edge cube) => Exists(f.Not(), cube).Not();

    /// <summary>Quantifies a conjunction without building it.</summary>
    public Edge AndExists(Edge a, Edge b, Edge cube)
    {
        for (var rest = Checked(cube); rest != 1; rest = table.High(rest))
        {
            if (rest == 0 || Table.Low(rest) != 0)
            {
                throw new ArgumentException("A cube is a conjunction of variables.", nameof(cube));
            }
        }
        return Marked(Begin.AndExists(Checked(a), Checked(b), cube.Bits));
    }

    /// <summary>Replaces variables by functions, all at once. Of two entries for one variable, the first counts.</summary>
    public Edge Substitute(Edge f, IReadOnlyList<(Variable, Edge)> map)
    {
        var byLevel = new (uint, uint)[map.Count];
        for (var i = 0; i < byLevel.Length; i++)
        {
            byLevel[i] = (order.LevelOf(map[i].Item1), Checked(map[i].Item2));
        }
        return Marked(Begin.Substitute(Checked(f), byLevel));
    }

    /// <summary>The top variable of a function that is not constant, and the cofactors by it.</summary>
    public (Variable Variable, Edge High, Edge Low) Expand(Edge f) => f.IsConstant
        ? throw new ArgumentException("A constant has no top variable.", nameof(f))
        : (order.At(Table.LevelOf(Checked(f))), Marked(table.High(f.Bits)), Marked(table.Low(f.Bits)));

    /// <summary>The variables that the functions depend on, in the current order.</summary>
    public IReadOnlyList<Variable> Support(ReadOnlySpan<Edge> functions)
    {
        var profile = Profile(functions);
        var variables = new Variable[profile.Count];
        for (var i = 0; i < variables.Length; i++)
        {
            variables[i] = profile[i].Variable;
        }
        return variables;
    }

    /// <summary>The nodes of the shared graph, not counting the constant.</summary>
    public long Size(ReadOnlySpan<Edge> functions)
    {
        Check(functions);
        using var graph = new Subgraph(Table, functions);
        return graph.Count;
    }

    /// <summary>The nodes of the shared graph for each variable of the support, in the current order.</summary>
    public IReadOnlyList<(Variable Variable, int Nodes)> Profile(ReadOnlySpan<Edge> functions)
    {
        Check(functions);
        using var graph = new Subgraph(Table, functions);
        var widths = graph.Widths(order.Count);
        var profile = new (Variable, int)[widths.Count];
        for (var i = 0; i < profile.Length; i++)
        {
            profile[i] = (order.At((uint)widths[i].Level), widths[i].Nodes);
        }
        return profile;
    }

    /// <summary>The variables with the most nodes in the whole table, where an operation that ran out of memory has left its work.</summary>
    public IReadOnlyList<(Variable Variable, int Nodes)> Widest(int count)
    {
        var widths = new int[order.Count];
        for (uint index = 1; index < Table.Count; index++)
        {
            widths[table.LevelOf(index << 1)]++;
        }
        return [.. widths.Select((nodes, level) => (Variable: order.At((uint)level), Nodes: nodes)).OrderByDescending(level => level.Nodes).Take(count)];
    }

    /// <summary>The assignments to the given variables that satisfy a function.</summary>
    /// <exception cref="ArgumentException">The function depends on another variable.</exception>
    public BigInteger SatCount(Edge f, IReadOnlyCollection<Variable> over)
    {
        var levels = new HashSet<int>();
        foreach (var variable in over)
        {
            levels.Add(LevelOf(variable));
        }
        Check([f]);
        using var graph = new Subgraph(Table, [f]);
        var support = graph.Widths(order.Count);
        foreach (var (level, _) in support)
        {
            if (!levels.Contains(level))
            {
                throw new ArgumentException("The function depends on a variable that is not counted over.", nameof(over));
            }
        }
        return Counting.Assignments(graph, f, support.Count) << (levels.Count - support.Count);
    }

    /// <summary>The first products of an irredundant cover, positive cofactors first. False has none, and true has one that is empty.</summary>
    public IReadOnlyList<IReadOnlyList<(Variable Variable, bool Value)>> SumOfProducts(Edge f, int maxProducts, out bool more)
    {
        var products = new List<IReadOnlyList<(Variable, bool)>>();
        more = false;
        foreach (var product in IrredundantCover.Products(table, Begin, Checked(f)))
        {
            if (products.Count >= maxProducts)
            {
                more = true;
                break;
            }
            Cancellation.ThrowIfCancellationRequested();
            products.Add(Array.ConvertAll(product, literal => (order.At(literal.Level), literal.Value)));
        }
        return products;
    }

    /// <summary>One path to true, which gives each variable on it the preferred value where it can.</summary>
    public IReadOnlyList<(Variable Variable, bool Value)> Example(Edge f, bool prefer)
    {
        if (f.IsFalse)
        {
            throw new ArgumentException("False has no satisfying assignment.", nameof(f));
        }
        var path = new List<(Variable, bool)>();
        while (!f.IsTrue)
        {
            var (variable, high, low) = Expand(f);
            var value = prefer ? !high.IsFalse : low.IsFalse;
            path.Add((variable, value));
            f = value ? high : low;
        }
        return path;
    }

    /// <summary>The value of a function under an assignment.</summary>
    public bool Evaluate(Edge f, Func<Variable, bool> assignment)
    {
        var edge = Checked(f);
        while (edge > 1)
        {
            edge = assignment(order.At(Table.LevelOf(edge))) ? table.High(edge) : table.Low(edge);
        }
        return edge == 1;
    }

    public void AddRoots(IBddRoots roots) => housekeeper.RootSets.Add(roots);

    public void RemoveRoots(IBddRoots roots) => housekeeper.RootSets.Remove(roots);

    /// <summary>Collects, and perhaps reorders, if that is due.</summary>
    public void SafePoint()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (housekeeper.IsDue)
        {
            housekeeper.CollectAndPerhapsSift();
        }
    }

    /// <summary>A safe point that always collects. After a <see cref="BddMemoryException"/> it may make room for a second try.</summary>
    public void Collect()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        housekeeper.Collect();
    }

    /// <summary>A safe point that sifts until the graph stops shrinking.</summary>
    public void Sift()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        housekeeper.Sift();
    }

    /// <summary>A safe point that puts the listed variables first. The rest keep their order.</summary>
    public void SetOrder(IReadOnlyList<Variable> first)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        var levels = first.Select(LevelOf).Concat(Enumerable.Range(0, order.Count)).Distinct().ToArray();
        if (!levels.SequenceEqual(Enumerable.Range(0, order.Count)))
        {
            housekeeper.Impose(Array.ConvertAll(levels, level => (uint)level));
        }
    }

    /// <summary>Makes sifting move these variables as one, wherever they are neighbours.</summary>
    public void KeepTogether(IEnumerable<Variable> variables) => order.Group(variables);

    public void Dispose()
    {
        disposed = true;
        table.Dispose();
        operations.Dispose();
    }

    /// <summary>An edge that may be given out.</summary>
    internal Edge Marked(uint bits) => new(bits, table.Owner);

    /// <summary>The bits of an edge that comes from outside. It is checked once, so the recursions need not.</summary>
    internal uint Checked(Edge edge) => edge.IsForeignTo(table.Owner) || edge.Bits >> 1 >= table.Count ? throw Refusal(edge) : edge.Bits;

    private void Check(ReadOnlySpan<Edge> edges)
    {
        foreach (var edge in edges)
        {
            Checked(edge);
        }
    }

    private ArgumentException Refusal(Edge edge) => new(edge.IsForeignTo(table.Owner)
        ? "This edge belongs to another BddManager."
        : "This edge is not in the manager's table. An edge that no root holds is invalid after a safe point.");
}
