using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fl.Bdd;
using Fl.Logic;

namespace Fl.Runtime.Evaluation;

/// <summary>
/// A session's prover, the names of its variables, and the link between formulas and FL values. Invariant: a value that
/// is marked symbolic is neither T nor F, so compiled code tells a constant by its word alone. Any evaluation may reach
/// a safe point, so a built-in evaluates all it needs first, and only then reads formulas.
/// </summary>
internal sealed class BooleanStore : IFormulaRoots, IDisposable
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
        Prover = new Prover(Manager, new ProverOptions((ProofEngine)options.Settings.Engine)
        {
            ChecksProofs = options.Settings.StressBdds,
            MayReorder = options.Settings.DynamicOrdering,
            KeepsEverything = options.ExportFolder is not null,
            TrialBytes = machine.Guard.MemoryLimit / 4,
            FindOutsideSolver = () => InstalledSolver.Find(machine.Guard.MemoryLimit, machine.Cancellation),
        });
        Lemmas = options.ExportFolder is null ? null : new Lemmas(Prover);
        Graph.Collector.AddRoots(this);
    }

    public BddManager Manager { get; }

    public Prover Prover { get; }

    public FormulaGraph Graph => Prover.Graph;

    /// <summary>What has been proved on the way to a claim, if checks are exported.</summary>
    public Lemmas? Lemmas { get; }

    /// <summary>The vector that first made each variable, and the pairs of vectors that have been warned of.</summary>
    public Dictionary<string, string> VectorOf { get; } = [];

    public HashSet<string> SharingVectors { get; } = [];

    /// <summary>The pairs of each long list that has been substituted, by name.</summary>
    public ConditionalWeakTable<Value, Dictionary<string, Value>> LongSubstitutions => field ??= [];

    public long Bytes => Manager.BytesInUse;

    public bool IsLarge => Manager.BytesInUse > machine.Guard.MemoryLimit / 4;

    public void SetCancellation(CancellationToken cancellation) => Manager.Cancellation = cancellation;

    public static Formula FormulaOf(Value value) => value.Word == Words.Symbolic ? ((Root)value.Payload).Formula : Formula.Of(value.Word == Words.True);

    /// <summary>A formula that is the same for equal values wherever their BDDs are known, and never for different ones.</summary>
    public Formula IdentityOf(Value value) => Graph.Resolve(FormulaOf(value));

    /// <summary>A value's BDD. If that has yet to be built, this is a safe point.</summary>
    public Edge BddOf(Value value) => Prover.BddOf(FormulaOf(value));

    /// <summary>As <see cref="BddOf"/>. All are built before any is read.</summary>
    public Edge[] BddsOf(List<Value> values)
    {
        values.ForEach(value => BddOf(value));
        var edges = new Edge[values.Count];
        for (var i = 0; i < edges.Length; i++)
        {
            edges[i] = BddOf(values[i]);
        }
        return edges;
    }

    /// <summary>
    /// A value that keeps a formula alive, with no safe point. Unless the formula is known not to be constant, FL may see
    /// it only after <see cref="Decide"/>.
    /// </summary>
    public Value Hold(Formula formula)
    {
        if (formula.IsConstant)
        {
            return Value.Of(formula == Formula.True);
        }
        var root = new Root { Formula = formula };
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

    /// <summary>T or F if a held formula is constant, and otherwise the value. This is a safe point.</summary>
    public Value Decide(Value held, IReadOnlyList<WordPair>? compared = null)
    {
        var decided = Prover.Decide(FormulaOf(held), compared);
        if (Manager.WantsSafePoint)
        {
            Manager.SafePoint();
        }
        if (Graph.Collector.IsDue)
        {
            Graph.Collector.Compact();
        }
        var value = decided.IsConstant ? Hold(decided) : held;
        GC.KeepAlive(held);
        return value;
    }

    /// <summary>The last step of an operation on BDDs.</summary>
    public Value Result(Edge edge) => Decide(Hold(Formula.Of(edge)));

    public Value Ite(Formula condition, Formula then, Formula otherwise) => Decide(Hold(Prover.Ite(condition, then, otherwise)));

    public Value And(Value a, Value b) => Ite(FormulaOf(a), FormulaOf(b), Formula.False);

    public Value Or(Value a, Value b) => Ite(FormulaOf(a), Formula.True, FormulaOf(b));

    public Value Not(Value a) => Hold(!FormulaOf(a));

    /// <summary>Puts the named variables first in the order, making those that are new.</summary>
    public void PutFirst(IEnumerable<string> first)
    {
        Prover.IsOrderDeclared = true;
        Manager.SetOrder([.. first.Select(name => VariableOf(Literal(name)))]);
    }

    /// <summary>Drops the BDDs that no value has and that can be built again, such as those of a simulated circuit's inner nodes.</summary>
    public void ForgetInnerBdds()
    {
        var held = handles.Take(count).Select(handle => handle.Target).OfType<Root>().Select(root => root.Formula);
        var kept = held.Where(formula => formula.IsGate).Select(formula => formula.Index).ToHashSet();
        for (var gate = 0; gate < Graph.Gates.Count; gate++)
        {
            if (!kept.Contains(gate) && !Graph.Gates[gate].IsNone && !Graph.Resolve(Formula.OfGate(gate)).IsConstant)
            {
                Graph.ForgetBdd(gate);
            }
        }
    }

    public Value Literal(string name)
    {
        if (!literals.TryGetValue(name, out var literal))
        {
            literals[name] = literal = NewLiteral(name);
        }
        return literal;
    }

    public Variable VariableOf(Value literal) => Manager.Expand(BddOf(literal)).Variable;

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

    public void VisitFormulas(FormulaVisitor visitor)
    {
        if (visitor.SeeksDeadBdds)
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
                root.Formula = visitor.Visit(root.Formula);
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
        return Hold(Formula.Of(Manager.Literal(variable)));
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
        public Formula Formula;
    }
}
