using System.Numerics;

namespace Fl.Bdd.Tests;

public class ScaleTests
{
    [Test]
    [Long]
    public void A_hundred_thousand_levels_fit_on_a_small_stack()
    {
        const int Levels = 100_000;
        using var bench = new Workbench(Levels);
        var bdd = bench.Bdd;
        var results = new List<bool>();
        var thread = new Thread(() =>
        {
            var all = bdd.Cube(bench.Variables);
            var parity = Enumerable.Range(0, Levels).Reverse().Aggregate(Edge.False, (rest, i) => bdd.Xor(bench[i], rest));
            results.Add(bdd.And(all, parity).IsFalse);
            results.Add(bdd.Xor(bdd.Xor(all, parity), all) == parity);
            results.Add(bdd.Ite(parity, all, all.Not()) == bdd.Xor(parity, all).Not());
            results.Add(bdd.Exists(all, bdd.Cube(bench.Variables[1..])) == bench[0]);
            results.Add(bdd.Substitute(parity, [(bench.Variables[^1], bench[Levels - 1].Not())]) == parity.Not());
            results.Add(bdd.SumOfProducts(all, 5, out _).Single().Count == Levels);
            results.Add(bdd.SatCount(all, bench.Variables).IsOne && bdd.SatCount(parity, bench.Variables) == BigInteger.One << (Levels - 1));
            bench.Kept.Add(parity);
            bdd.SetOrder([bench.Variables[^1]]);
            results.Add(bdd.Size([bench.Kept[0]]) == Levels);
        }, maxStackSize: 512 << 10);
        thread.Start();
        thread.Join();
        Assert.That(results, Has.Count.EqualTo(8).And.All.True);
    }

    [Test]
    public void Counting_is_exact_beyond_machine_integers()
    {
        using var bench = new Workbench(200);
        var any = Enumerable.Range(0, 150).Aggregate(Edge.False, (rest, i) => bench.Bdd.Or(bench[i], rest));
        Assert.That(bench.Bdd.SatCount(any, bench.Variables), Is.EqualTo(BigInteger.Pow(2, 200) - BigInteger.Pow(2, 50)));
        Assert.Throws<ArgumentException>(() => bench.Bdd.SatCount(any, bench.Variables[1..]));
    }

    [TestCase(6, 4)]
    [TestCase(8, 92)]
    public void The_queens_have_their_published_number_of_places(int n, int solutions)
    {
        using var bench = new Workbench(n * n);
        var bdd = bench.Bdd;
        bench.Kept.Add(Edge.True);
        for (var row = 0; row < n; row++)
        {
            var placed = Enumerable.Range(0, n).Select(column => Enumerable.Range(0, n * n).Aggregate(Edge.True, (all, square) =>
                (square / n - row, square % n - column) is var (down, across) && (down == 0 || across == 0 || Math.Abs(down) == Math.Abs(across))
                    ? bdd.And(all, down == 0 && across == 0 ? bench[square] : bench[square].Not()) : all));
            bench.Kept[0] = bdd.And(bench.Kept[0], placed.Aggregate(bdd.Or));
            bdd.Collect();
        }
        Assert.That(bdd.SatCount(bench.Kept[0], bench.Variables), Is.EqualTo(new BigInteger(solutions)));
    }

    [Test]
    public void Running_out_of_memory_leaves_the_manager_usable()
    {
        using var bench = new Workbench(60, new BddOptions { MemoryLimit = 4 << 20 });
        bench.Kept.Add(bench.HalvesAreEqual(8));
        Assert.Throws<BddMemoryException>(() => bench.HalvesAreEqual(30));
        Assert.That(bench.Bdd.BytesInUse, Is.LessThanOrEqualTo(4 << 20));
        bench.Bdd.Collect();
        Assert.That(bench.HalvesAreEqual(8), Is.EqualTo(bench.Kept[0]));
        Assert.That(bench.Bdd.SatCount(bench.HalvesAreEqual(12), bench.Variables), Is.EqualTo(BigInteger.Pow(2, 48)));
    }

    [Test]
    public void Cancelling_an_operation_or_a_reordering_leaves_the_manager_usable()
    {
        using var bench = new Workbench(60);
        bench.Kept.Add(bench.HalvesAreEqual(8));
        bench.Bdd.Cancellation = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() => bench.HalvesAreEqual(30));
        Assert.Throws<OperationCanceledException>(bench.Bdd.Sift);
        bench.Bdd.Cancellation = default;
        Assert.That(bench.HalvesAreEqual(8), Is.EqualTo(bench.Kept[0]));
    }

    [Test]
    public void A_budget_stops_an_exponential_conjunction_early()
    {
        using var bench = new Workbench(48);
        Edge Equal(int from) => Enumerable.Range(from, 12).Aggregate(Edge.True, (all, i) => bench.Bdd.And(all, bench.Bdd.Xor(bench[i], bench[24 + i])));
        var (low, high) = (Equal(0), Equal(12));
        var before = bench.Bdd.LiveNodes;
        Assert.That(bench.Bdd.TryAnd(low, high, 1000, out _), Is.False);
        Assert.That(bench.Bdd.LiveNodes - before, Is.LessThan(2000));
    }

    [Test]
    public void A_drawing_has_both_arcs_of_each_node_and_keeps_names_as_text()
    {
        using var bench = new Workbench(2);
        var dot = new StringWriter();
        bench.Bdd.WriteDot(dot, [("f\"", bench.Bdd.Xor(bench[0], bench[1]))], variable => $"v\\{variable.Index}");
        Assert.That(dot.ToString(), Does.Contain("label=\"f\\\"\"").And.Contain("label=\"v\\\\1\""));
        Assert.That(dot.ToString().Split("style=dashed"), Has.Length.EqualTo(4));
    }
}
