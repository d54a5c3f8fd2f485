using System.Numerics;
using CsCheck;

namespace Fl.Bdd.Tests;

public class TruthTableTests
{
    private static readonly ulong[] Columns = [.. Enumerable.Range(0, 6).Select(v => Table(row => ((row >> v) & 1) != 0))];

    private static ulong Table(Func<int, bool> value) => Enumerable.Range(0, 64).Aggregate(0UL, (table, row) => table | (value(row) ? 1UL << row : 0));

    private static bool At(ulong table, int row) => ((table >> row) & 1) != 0;

    private static ulong Exists(ulong table, int variables) => Table(row => Enumerable.Range(0, 64).Any(other => ((other ^ row) & ~variables) == 0 && At(table, other)));

    private static ulong Cover(IEnumerable<IEnumerable<(Variable Variable, bool Value)>> products) =>
        products.Aggregate(0UL, (sum, product) => sum | product.Aggregate(ulong.MaxValue, (all, l) => all & (l.Value ? Columns[l.Variable.Index] : ~Columns[l.Variable.Index])));

    private static void ForTables(Action<Workbench, ulong, Edge> check)
    {
        var random = new PCG(1, 2);
        var tables = Gen.Select(Gen.ULong.Uniform, Gen.ULong.Uniform, Gen.Int[0, 63], (a, b, free) => (free & 1) == 0 ? Exists(a & b & (a >> 7), free) : a);
        using var bench = new Workbench(6);
        for (var i = 0; i < 300; i++)
        {
            var table = tables.Generate(random, null, out _);
            check(bench, table, bench.FromTruthTable(table));
        }
    }

    [Test]
    public void Every_if_then_else_of_two_variables_is_right()
    {
        using var bench = new Workbench(2);
        var all = Enumerable.Range(0, 16).Select(table => bench.FromTruthTable((ulong)table)).ToArray();
        for (var i = 0; i < 4096; i++)
        {
            var (f, g, h) = (i & 15, (i >> 4) & 15, i >> 8);
            Assert.That(bench.Bdd.Ite(all[f], all[g], all[h]), Is.EqualTo(all[(f & g) | (~f & h)]));
        }
    }

    [Test]
    public void Random_programs_agree_with_truth_tables([Values] bool stress, [Range(0, 9)] int seed)
    {
        var random = new Random(seed);
        using var bench = new Workbench(6, new BddOptions { Stress = stress, InitialTableBits = 4 });
        var (bdd, edges) = (bench.Bdd, bench.Kept);
        List<ulong> tables = [0, .. Columns];
        edges.AddRange([Edge.False, .. bench.Variables.Select(bdd.Literal)]);
        for (var step = 0; step < 400; step++)
        {
            var ((f, tf), (g, tg), (h, th)) = (Pick(), Pick(), Pick());
            var (mask, x, y) = (random.Next(64) & random.Next(64), random.Next(3), 3 + random.Next(3));
            var cube = bdd.Cube(bench.Variables.Where(v => ((mask >> v.Index) & 1) != 0));
            var (edge, table) = random.Next(10) switch
            {
                0 => (bdd.And(f, g), tf & tg),
                1 => (bdd.Or(f, g), tf | tg),
                2 or 3 => (bdd.Xor(f, g), tf ^ tg),
                4 => (bdd.Ite(f, g, h), (tf & tg) | (~tf & th)),
                5 => (bdd.Exists(f, cube), Exists(tf, mask)),
                6 => (bdd.ForAll(f, cube), ~Exists(~tf, mask)),
                7 => (bdd.AndExists(f, g, cube), Exists(tf & tg, mask)),
                8 => (bdd.IteAtSafePoint(f, g, h), (tf & tg) | (~tf & th)),
                _ => (bdd.Substitute(f, [(bench.Variables[x], g), (bench.Variables[y], h)]),
                    Table(row => At(tf, (row & ~(1 << x) & ~(1 << y)) | (At(tg, row) ? 1 << x : 0) | (At(th, row) ? 1 << y : 0)))),
            };
            var place = edges.Count < 24 ? edges.Count : random.Next(7, 24);
            edges.Insert(place, edge);
            tables.Insert(place, table);
            if (edges.Count > 24)
            {
                edges.RemoveAt(24);
                tables.RemoveAt(24);
            }
            bdd.SafePoint();
            if (step % 50 == 49)
            {
                bdd.SetOrder([.. bench.Variables.OrderBy(_ => random.Next())]);
            }
            Assert.That(edges.Select(bench.TruthTable), Is.EqualTo(tables));
            Assert.That(edges[place], Is.EqualTo(bench.FromTruthTable(table)), "one function has one edge");
        }
        Assert.That(bdd.Reorderings, Is.GreaterThan(stress ? 50 : 0));

        (Edge, ulong) Pick() => random.Next(edges.Count) is var i && random.Next(2) == 0 ? (edges[i], tables[i]) : (edges[i].Not(), ~tables[i]);
    }

    [Test]
    public void Counts_supports_and_examples_are_right() => ForTables((bench, table, f) =>
    {
        Assert.That(bench.Bdd.SatCount(f, bench.Variables), Is.EqualTo(new BigInteger(BitOperations.PopCount(table))));
        Assert.That(bench.Bdd.Support([f]), Is.EqualTo(bench.Variables.Where(v => Exists(table, 1 << v.Index) != table)));
        if (table != 0)
        {
            Assert.That(Cover([bench.Bdd.Example(f, prefer: table % 2 == 0)]) & ~table, Is.Zero);
        }
    });

    [Test]
    public void A_sum_of_products_is_exact_and_has_nothing_to_spare() => ForTables((bench, table, f) =>
    {
        var products = bench.Bdd.SumOfProducts(f, 64, out var more);
        Assert.That((Cover(products), more), Is.EqualTo((table, false)));
        foreach (var product in products)
        {
            Assert.That(Cover(products.Where(other => other != product)), Is.Not.EqualTo(table));
            Assert.That(product.Select(literal => Cover([product.Where(other => other != literal)]) & ~table), Has.None.Zero);
        }
        Assert.That(bench.Bdd.SumOfProducts(f, 2, out more), Is.EqualTo(products.Take(2)));
        Assert.That(more, Is.EqualTo(products.Count > 2));
    });

    [Test]
    public void A_parametrisation_ranges_over_exactly_its_condition([Values(63, 0b101101)] int mask) => ForTables((bench, table, f) =>
    {
        Variable[] variables = [.. bench.Variables.Where(v => ((mask >> v.Index) & 1) != 0).Reverse()];
        if (Exists(table, mask) != ulong.MaxValue)
        {
            Assert.Throws<ArgumentException>(() => bench.Bdd.Parametrise(variables, f));
            return;
        }
        var images = bench.Bdd.Parametrise(variables, f).Select(pair => (pair.Variable.Index, Table: bench.TruthTable(pair.Value))).ToList();
        var range = Enumerable.Range(0, 64).Select(row => (row & ~mask) | images.Sum(image => At(image.Table, row) ? 1 << image.Index : 0)).ToHashSet();
        Assert.That(Table(range.Contains), Is.EqualTo(table));
    });

    [Test]
    public void A_budgeted_conjunction_succeeds_exactly_when_it_fits() => ForTables((bench, table, f) =>
    {
        var g = bench.FromTruthTable(table * 0x9E3779B97F4A7C15);
        var fits = bench.Bdd.TryAnd(f, g, 14, out var result);
        Assert.That(fits, Is.EqualTo(bench.Bdd.Size([bench.Bdd.And(f, g)]) <= 14));
        Assert.That(result, Is.EqualTo(fits ? bench.Bdd.And(f, g) : Edge.False));
    });
}
