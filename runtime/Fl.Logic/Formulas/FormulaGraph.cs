using System.Runtime.CompilerServices;
using Fl.Bdd;

namespace Fl.Logic.Formulas;

/// <summary>On whose behalf a gate was recorded: a simulator's cell, or -1, at a time.</summary>
internal readonly record struct GateOrigin(int Cell, uint Time)
{
    public static GateOrigin None => new(-1, 0);
}

/// <summary>What a gate keeps once its BDD is known.</summary>
internal enum Retention
{
    /// <summary>Only the BDD.</summary>
    Bdd,

    /// <summary>Its operands too, while they lead to plain variables and the graph is not huge.</summary>
    Structure,

    /// <summary>Its operands, always, and nothing is simplified by what has been proved.</summary>
    Everything,
}

/// <summary>
/// One hash-consed graph of if-then-else gates over BDDs, which are mostly single variables. Recording a gate does no
/// BDD work, so glitches and hidden logic cost little; a gate may learn its BDD later. Operands always come before
/// the gates that read them. A safe point of the BDD manager, and <see cref="GraphCollector.Compact"/>, invalidate every
/// formula that no registered <see cref="IFormulaRoots"/> holds, and rewrite those that one does.
/// </summary>
internal sealed class FormulaGraph
{
    private const uint Unknown = uint.MaxValue;

    private Note[] notes = new Note[16];

    public FormulaGraph(BddManager bdd, Retention retention)
    {
        (Bdd, Retention) = (bdd, retention);
        Collector = new GraphCollector(this);
    }

    public BddManager Bdd { get; }

    public Retention Retention { get; }

    public GraphCollector Collector { get; }

    /// <summary>A gate that has lost its operands is none, and has its BDD if it is alive.</summary>
    public GateTable Gates { get; } = new();

    /// <summary>Given to each gate that is recorded.</summary>
    public GateOrigin Origin { get; set; } = GateOrigin.None;

    /// <summary>The formula's BDD if that is known by now, or else the formula.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Formula Resolve(Formula formula) =>
        formula.IsGate && notes[formula.Index].Bdd is var bdd && bdd != Unknown ? new Formula(bdd).SignedLike(formula) : formula;

    public Formula And(Formula a, Formula b) => Ite(a, b, Formula.False);

    public Formula Or(Formula a, Formula b) => Ite(a, Formula.True, b);

    public Formula Xor(Formula a, Formula b) => Ite(a, !b, b);

    public Formula Ite(Formula test, Formula then, Formula otherwise)
    {
        var gate = Formulas.Ite.Normalise(Simplest(test).Code, Simplest(then).Code, Simplest(otherwise).Code, out var signOrResult);
        if (gate.IsNone)
        {
            return new Formula(signOrResult);
        }
        var countBefore = Gates.Count;
        var index = Gates.Add(gate);
        if (index == countBefore)
        {
            if (index == notes.Length)
            {
                Array.Resize(ref notes, Gates.Capacity);
            }
            notes[index].Bdd = Unknown;
        }
        notes[index].Origin = Origin;
        return Simplest(new Formula(Formula.OfGate(index).Code ^ signOrResult));
    }

    public (Formula Test, Formula Then, Formula Else) OperandsOf(int index)
    {
        var gate = Gates[index];
        return (new Formula(gate.Test), new Formula(gate.Then), new Formula(gate.Else));
    }

    public GateOrigin OriginOf(int index) => notes[index].Origin;

    public bool HasBdd(int index) => notes[index].Bdd != Unknown;

    /// <summary>Notes the BDD of a formula that is a gate.</summary>
    public void Learn(Formula gate, Edge bdd) => notes[gate.Index].Bdd = Formula.Of(bdd).SignedLike(gate).Code;

    public void ForgetBdd(int index) => notes[index].Bdd = Unknown;

    /// <summary>Gives a gate a lower number.</summary>
    public void Move(int from, int to) => (Gates[to], notes[to]) = (Gates[from], notes[from]);

    /// <summary>The gates that some formulas are made of, operands first.</summary>
    public List<int> ConeOf(ReadOnlySpan<Formula> formulas)
    {
        var cone = new List<int>();
        foreach (var formula in formulas)
        {
            Reach(formula);
        }
        for (var next = 0; next < cone.Count; next++)
        {
            var (test, then, otherwise) = OperandsOf(cone[next]);
            Reach(test);
            Reach(then);
            Reach(otherwise);
        }
        foreach (var index in cone)
        {
            notes[index].IsReached = false;
        }
        cone.Sort();
        return cone;

        void Reach(Formula formula)
        {
            if (formula.IsGate && !notes[formula.Index].IsReached)
            {
                notes[formula.Index].IsReached = true;
                cone.Add(formula.Index);
            }
        }
    }

    /// <summary>The variables that some formulas mention, in the current order. A gate may mention one that it does not depend on.</summary>
    public IReadOnlyList<Variable> VariablesOf(ReadOnlySpan<Formula> formulas)
    {
        var resolved = Array.ConvertAll(formulas.ToArray(), Resolve);
        return Bdd.Support([.. BddsUnder(resolved)]);
    }

    /// <summary>The nodes of the BDDs that a formula's gates read, which a solver would have to copy.</summary>
    public long BddNodesUnder(Formula formula) => Bdd.Size([.. BddsUnder([formula]).FindAll(edge => !Bdd.IsLiteral(edge))]);

    /// <summary>The values of some formulas under an assignment.</summary>
    public bool[] Evaluate(Formula[] formulas, Func<Variable, bool> assignment)
    {
        var values = new Dictionary<int, bool>();
        foreach (var index in ConeOf(Array.ConvertAll(formulas, Resolve)))
        {
            var (test, then, otherwise) = OperandsOf(index);
            values[index] = ValueOf(HasBdd(index) ? Formula.OfGate(index) : ValueOf(test) ? then : otherwise);
        }
        return Array.ConvertAll(formulas, ValueOf);

        bool ValueOf(Formula formula) =>
            Resolve(formula) is { IsGate: false } known ? Bdd.Evaluate(known.Edge, assignment) : values[formula.Index] != formula.IsNegated;
    }

    /// <summary>Replaces variables by formulas, all at once, and builds no BDD.</summary>
    public Formula Substitute(Formula formula, IReadOnlyDictionary<Variable, Formula> replacements)
    {
        var excerpt = new Excerpt(this, [formula]);
        var inputs = excerpt.Variables.ConvertAll(variable =>
            replacements.TryGetValue(variable, out var replacement) ? replacement : Formula.Of(Bdd.Literal(variable)));
        return Import(excerpt.Network, inputs, excerpt.Outputs)[0];
    }

    /// <summary>Records a network's gates over the given inputs, and gives the formulas of some of its wires.</summary>
    public Formula[] Import(GateNetwork network, IReadOnlyList<Formula> inputs, Wire[] wires)
    {
        var formulas = new Formula[network.Count];
        var input = 0;
        for (var node = 1; node < formulas.Length; node++)
        {
            var gate = network[node];
            formulas[node] = gate.IsNone ? inputs[input++] : Ite(Read(gate.Test), Read(gate.Then), Read(gate.Else));
        }
        return Array.ConvertAll(wires, wire => Read(wire.Code));

        Formula Read(uint code) => new(formulas[code >> 1].Code ^ (code & 1));
    }

    private List<Edge> BddsUnder(Formula[] formulas)
    {
        var bdds = new List<Edge>();
        Array.ForEach(formulas, Add);
        foreach (var index in ConeOf(formulas))
        {
            var (test, then, otherwise) = OperandsOf(index);
            Add(Gates[index].IsNone ? Resolve(Formula.OfGate(index)) : test);
            Add(then);
            Add(otherwise);
        }
        return bdds;

        void Add(Formula operand)
        {
            if (!operand.IsGate && !operand.IsConstant)
            {
                bdds.Add(operand.Edge);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Formula Simplest(Formula formula)
    {
        var known = Resolve(formula);
        return Retention == Retention.Bdd || (known.IsConstant && Retention == Retention.Structure) ? known : formula;
    }

    private struct Note
    {
        public uint Bdd;
        public GateOrigin Origin;
        public bool IsReached;
    }
}
