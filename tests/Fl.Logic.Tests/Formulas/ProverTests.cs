using System.Numerics;
using Fl.Bdd;

namespace Fl.Logic.Tests;

public class ProverTests
{
    private const int Variables = 9;

    /// <summary>Every safe point collects and reorders, so a formula that the graph fails to move shows as a wrong table.</summary>
    [Test]
    public void Formulas_keep_their_truth_tables_through_collections([Values(0, 1, 2)] int engine, [Values] bool keepsEverything)
    {
        var all = (BigInteger.One << (1 << Variables)) - 1;
        for (var seed = 0; seed < Effort.Runs("FLC_SEEDS", 40); seed++)
        {
            var random = new Random(seed);
            using var bdd = new BddManager(new BddOptions { Stress = true });
            var prover = new Prover(bdd, new ProverOptions((ProofEngine)engine) { ChecksProofs = true, MayReorder = true, KeepsEverything = keepsEverything });
            var pool = new Pool();
            prover.Graph.Collector.AddRoots(pool);
            for (var i = 0; i < 2 * Variables; i++)
            {
                pool.Items.Add(i < Variables ? (Formula.Of(bdd.Literal(bdd.NewVariable())), Table(row => (row >> i & 1) != 0)) : pool.Items[i - Variables]);
            }
            for (var step = 0; step < 150; step++)
            {
                var (f, g, h) = (Pick(), Pick(), random.Next(3) == 0 ? Pick() : (Formula.False, BigInteger.Zero));
                var (place, table) = (random.Next(Variables, pool.Items.Count), (f.Item2 & g.Item2) | ((all ^ f.Item2) & h.Item2));
                var made = random.Next(2) == 0 ? prover.Ite(f.Item1, g.Item1, h.Item1) : prover.Graph.Ite(f.Item1, g.Item1, h.Item1);
                pool.Items[place] = (made, table);
                Question(prover, pool, place, random.Next(8), all);
            }

            (Formula, BigInteger) Pick() => pool.Items[random.Next(pool.Items.Count)] is var (formula, table) && random.Next(2) == 0
                ? (formula, table)
                : (!formula, all ^ table);
        }
    }

    [Test]
    public void A_guard_that_fixes_the_inputs_is_seen_before_bdds_get_their_long_turn()
    {
        using var bdd = new BddManager(new BddOptions { DynamicOrdering = false, MemoryLimit = 256 << 20 });
        var prover = new Prover(bdd, new ProverOptions(ProofEngine.Auto) { ChecksProofs = true }) { IsOrderDeclared = true };
        var (graph, pool) = (prover.Graph, new Pool());
        graph.Collector.AddRoots(pool);
        var x = Enumerable.Range(0, 80).Select(_ => Formula.Of(bdd.Literal(bdd.NewVariable()))).ToArray();
        var differ = Enumerable.Range(0, 40).Aggregate(Formula.False, (some, i) => graph.Or(some, graph.Xor(x[i], x[i + 40])));
        pool.Items.Add((graph.And(differ, x.Aggregate(graph.And)), 0));
        Assert.That((prover.IsFalse(pool.Items[0].Item1), prover.Dearest), Is.EqualTo((true, Method.Sat)));
        Assert.That(bdd.Steps, Is.LessThan(10 * Prover.CheapSteps));
    }

    [Test]
    public void A_false_operand_hides_a_dear_one_on_either_side([Values] bool isDearFirst)
    {
        using var bdd = new BddManager(new BddOptions { DynamicOrdering = false, MemoryLimit = 32 << 20 });
        var prover = new Prover(bdd, new ProverOptions(ProofEngine.Bdd));
        prover.Graph.Collector.AddRoots(new Pool());
        var (graph, x) = (prover.Graph, Enumerable.Range(0, 80).Select(_ => Formula.Of(bdd.Literal(bdd.NewVariable()))).ToArray());
        Formula Dear() => Enumerable.Range(0, 40).Aggregate(Formula.True, (same, i) => graph.And(same, graph.Xor(x[i], x[i + 40])));
        Formula Never() => graph.And(graph.And(x[0], x[1]), graph.And(x[2], !x[0]));
        var (first, second) = isDearFirst ? (Dear(), Never()) : (Never(), Dear());
        Assert.That(prover.BddOf(graph.And(graph.And(x[5], first), second)), Is.EqualTo(Edge.False));
    }

    [Test]
    public void An_order_from_the_structure_is_taken_only_if_none_was_declared([Values] bool isDeclared)
    {
        const int Width = 17;
        using var bdd = new BddManager(new BddOptions { DynamicOrdering = false });
        var prover = new Prover(bdd, new ProverOptions(ProofEngine.Bdd) { MayReorder = true }) { IsOrderDeclared = isDeclared };
        prover.Graph.Collector.AddRoots(new Pool());
        var (graph, x) = (prover.Graph, Enumerable.Range(0, 2 * Width).Select(_ => Formula.Of(bdd.Literal(bdd.NewVariable()))).ToArray());
        var carry = prover.BddOf(Enumerable.Range(0, Width).Aggregate(Formula.False, (lower, i) => graph.Ite(graph.Xor(x[i], x[i + Width]), lower, x[i])));
        Assert.That(bdd.Size([carry]), isDeclared ? Is.GreaterThan(1 << Width) : Is.LessThan(4 * Width));
        Assert.That(bdd.SatCount(carry, [.. bdd.Order]), Is.EqualTo((BigInteger.One << (Width - 1)) * ((1 << Width) - 1)));
    }

    private static BigInteger Table(Func<int, bool> holds) => Enumerable.Range(0, 1 << Variables).Where(holds).Aggregate(BigInteger.Zero, (sum, row) => sum | (BigInteger.One << row));

    private static void Question(Prover prover, Pool pool, int place, int kind, BigInteger all)
    {
        var (formula, table) = pool.Items[place];
        switch (kind)
        {
            case 0:
                var bdd = prover.BddOf(formula);
                Assert.That(Table(row => prover.Bdd.Evaluate(bdd, variable => (row >> variable.Index & 1) != 0)), Is.EqualTo(table));
                pool.Items[place] = (Formula.Of(bdd), table);
                break;
            case 1:
                var row = prover.Satisfy(formula)?.TrueVariables.Sum(variable => 1 << variable.Index);
                Assert.That(row is null ? table.IsZero : !(table >> row.Value).IsEven);
                break;
            case 2:
                prover.Graph.Collector.Compact();
                break;
            case 3:
                prover.Bdd.Collect();
                break;
            default:
                var decided = prover.Decide(formula);
                Assert.That((decided == Formula.False, decided == Formula.True), Is.EqualTo((table.IsZero, table == all)));
                break;
        }
    }

    private sealed class Pool : IFormulaRoots
    {
        public List<(Formula Formula, BigInteger Table)> Items { get; } = [];

        public void VisitFormulas(FormulaVisitor visitor)
        {
            for (var i = 0; i < Items.Count; i++)
            {
                Items[i] = (visitor.Visit(Items[i].Formula), Items[i].Table);
            }
        }
    }
}
