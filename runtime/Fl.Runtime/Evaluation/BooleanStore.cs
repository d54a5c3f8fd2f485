using System.Runtime.InteropServices;
using Fl.Bdd;

namespace Fl.Runtime.Evaluation;

/// <summary>
/// A session's BDD manager, the names of its variables, and the link between edges and FL values. Any evaluation may
/// reach a safe point, so a built-in evaluates all it needs first, and only then reads edges.
/// </summary>
internal sealed class BooleanStore : IBddRoots, IDisposable
{
    /// <summary>Below this, collections under stress are too frequent to look through the whole managed heap each time.</summary>
    private const int FewNodes = 10_000;

    private readonly Machine machine;
    private readonly Dictionary<string, Value> literals = [];
    private readonly List<string> names = [];
    private readonly List<Value> spareBound = [];

    // Weak handles to every Root. Those from count up to allocated are spare.
    private GCHandle[] handles = new GCHandle[256];
    private int count;
    private int allocated;

    public BooleanStore(Machine machine)
    {
        this.machine = machine;
        var options = machine.Options;
        Manager = new BddManager(new BddOptions
        {
            InitialTableBits = options.InitialTableBits ?? new BddOptions().InitialTableBits,
            DynamicOrdering = options.Settings.DynamicOrdering,
            MemoryLimit = machine.Guard.MemoryLimit,
            Stress = options.Settings.StressBdds,
        })
        { Cancellation = machine.Cancellation };
        Manager.AddRoots(this);
    }

    public BddManager Manager { get; }

    /// <summary>The vector that first made each variable, and the pairs of vectors that have been warned of.</summary>
    public Dictionary<string, string> VectorOf { get; } = [];

    public HashSet<string> SharingVectors { get; } = [];

    public long Bytes => Manager.BytesInUse;

    public bool IsLarge => Manager.BytesInUse > machine.Guard.MemoryLimit / 4;

    public void SetCancellation(CancellationToken cancellation) => Manager.Cancellation = cancellation;

    public static Edge EdgeOf(Value value) => value.Word == Words.Symbolic ? ((Root)value.Payload).Edge : Edge.Constant(value.Word == Words.True);

    public static Edge[] EdgesOf(List<Value> values)
    {
        var edges = new Edge[values.Count];
        for (var i = 0; i < edges.Length; i++)
        {
            edges[i] = EdgeOf(values[i]);
        }
        return edges;
    }

    /// <summary>An FL value that keeps the edge alive. Other edges stay valid.</summary>
    public Value Hold(Edge edge)
    {
        if (edge.IsConstant)
        {
            return Value.Of(edge.IsTrue);
        }
        var root = new Root { Edge = edge };
        if (count == handles.Length)
        {
            Sweep();
            if (count > handles.Length / 2)
            {
                Array.Resize(ref handles, handles.Length * 2);
            }
        }
        if (count == allocated)
        {
            handles[allocated++] = GCHandle.Alloc(null, GCHandleType.Weak);
        }
        handles[count++].Target = root;
        return Value.Wrapping(Words.Symbolic, root);
    }

    /// <summary>The last step of an operation: holds its result, then reaches a safe point.</summary>
    public Value Result(Edge edge)
    {
        var value = Hold(edge);
        if (Manager.WantsSafePoint)
        {
            Manager.SafePoint();
        }
        return value;
    }

    public Value Ite(Edge condition, Edge then, Edge otherwise) => Result(Manager.IteAtSafePoint(condition, then, otherwise));

    public Value And(Value a, Value b) => Ite(EdgeOf(a), EdgeOf(b), Edge.False);

    public Value Or(Value a, Value b) => Ite(EdgeOf(a), Edge.True, EdgeOf(b));

    public Value Not(Value a) => Hold(EdgeOf(a).Not());

    /// <summary>Puts the named variables first in the order, making those that are new.</summary>
    public void PutFirst(IEnumerable<string> first) => Manager.SetOrder([.. first.Select(name => VariableOf(Literal(name)))]);

    public Value Literal(string name)
    {
        if (!literals.TryGetValue(name, out var literal))
        {
            literals[name] = literal = NewLiteral(name);
        }
        return literal;
    }

    public Variable VariableOf(Value literal) => Manager.Expand(EdgeOf(literal)).Variable;

    public Variable? Find(string name) => literals.TryGetValue(name, out var literal) ? VariableOf(literal) : null;

    public string NameOf(Variable variable) => names[variable.Index];

    /// <summary>A variable that nothing mentions, and that no name reaches.</summary>
    public Value BorrowBound()
    {
        if (spareBound.Count == 0)
        {
            return NewLiteral($"<bound {names.Count}>");
        }
        var literal = spareBound[^1];
        spareBound.RemoveAt(spareBound.Count - 1);
        return literal;
    }

    public void ReturnBound(Value literal) => spareBound.Add(literal);

    public string WidestVariables() => string.Join(", ", Manager.Widest(5).Select(level => $"{NameOf(level.Variable)} ({level.Nodes:N0} nodes)"));

    public void VisitRoots(RootVisitor visitor)
    {
        if (!visitor.IsRewriting)
        {
            // Scanning a deep stack costs more than the dead edges do.
            if (!machine.Guard.Stack.IsDeep || Manager.LiveNodes * 16 > machine.Guard.Stack.Bytes)
            {
                GC.Collect(machine.Options.Settings.StressBdds && Manager.LiveNodes < FewNodes ? 0 : 2);
            }
            Sweep();
        }
        for (var i = 0; i < count; i++)
        {
            if (handles[i].Target is Root root)
            {
                visitor.Visit(ref root.Edge);
            }
        }
    }

    public void Dispose()
    {
        while (allocated > 0)
        {
            handles[--allocated].Free();
        }
        count = 0;
        Manager.Dispose();
    }

    private Value NewLiteral(string name)
    {
        var variable = Manager.NewVariable(name);
        names.Add(name);
        return Hold(Manager.Literal(variable));
    }

    private void Sweep()
    {
        var live = 0;
        for (var i = 0; i < count; i++)
        {
            if (handles[i].Target is not null)
            {
                (handles[live], handles[i]) = (handles[i], handles[live]);
                live++;
            }
        }
        count = live;
    }

    private sealed class Root
    {
        public Edge Edge;
    }
}
