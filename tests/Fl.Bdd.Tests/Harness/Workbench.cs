namespace Fl.Bdd.Tests;

/// <summary>A manager with some variables, and a list of edges that survive safe points.</summary>
internal sealed class Workbench : IBddRoots, IDisposable
{
    public Workbench(int variables, BddOptions? options = null)
    {
        Bdd = new BddManager(options ?? new BddOptions());
        Variables = [.. Enumerable.Range(0, variables).Select(i => Bdd.NewVariable(i < variables / 2 ? $"a{i}" : $"b{i - (variables / 2)}"))];
        Bdd.AddRoots(this);
    }

    public BddManager Bdd { get; }

    public Variable[] Variables { get; }

    public List<Edge> Kept { get; } = [];

    public Edge this[int variable] => Bdd.Literal(Variables[variable]);

    /// <summary>Bit i is the value when variable v is bit v of i. For up to six variables.</summary>
    public ulong TruthTable(Edge f) =>
        Enumerable.Range(0, 64).Aggregate(0UL, (table, row) => table | (Bdd.Evaluate(f, v => ((row >> v.Index) & 1) != 0) ? 1UL << row : 0));

    public Edge FromTruthTable(ulong table, int variable = 0, int row = 0) => variable == Variables.Length
        ? Edge.Constant(((table >> row) & 1) != 0)
        : Bdd.Ite(this[variable], FromTruthTable(table, variable + 1, row | (1 << variable)), FromTruthTable(table, variable + 1, row));

    /// <summary>That the first half of the variables equals the second: exponential in the order declared.</summary>
    public Edge HalvesAreEqual(int bits) =>
        Enumerable.Range(0, bits).Aggregate(Edge.True, (all, i) => Bdd.And(all, Bdd.Xor(this[i], this[(Variables.Length / 2) + i]).Not()));

    public void VisitRoots(RootVisitor visitor) => visitor.Visit(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(Kept));

    public void Dispose() => Bdd.Dispose();
}
