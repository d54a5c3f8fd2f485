using System.Numerics;

namespace Fl.Bdd.Tests;

public class OrderingTests
{
    [Test]
    public void An_adder_declared_in_the_worst_order_is_rescued([Values] bool highBitFirst)
    {
        using var bench = new Workbench(128, new BddOptions { MemoryLimit = 32 << 20 });
        var (bdd, sums) = (bench.Bdd, bench.Kept);
        sums.Add(Edge.False);
        for (var bit = 0; bit < 64; bit++)
        {
            var place = highBitFirst ? 63 - bit : bit;
            var (half, carry) = (bdd.Xor(bench[place], bench[64 + place]), sums[bit]);
            sums[bit] = bdd.Xor(half, carry);
            sums.Add(bdd.Ite(half, carry, bench[place]));
            bdd.SafePoint();
        }
        // Of all pairs of n-bit numbers, 2^n (2^n - 1) / 2 overflow.
        Assert.That(bdd.SatCount(sums[64], bench.Variables), Is.EqualTo((BigInteger.Pow(2, 128) - BigInteger.Pow(2, 64)) / 2));
    }

    [Test]
    public void Sifting_finds_the_interleaved_order_and_keeps_a_group_together([Values] bool grouped)
    {
        using var bench = new Workbench(16);
        bench.Kept.Add(bench.HalvesAreEqual(8));
        bench.Bdd.KeepTogether(grouped ? bench.Variables[..3] : []);
        bench.Bdd.Sift();
        var levels = bench.Variables[..3].Select(bench.Bdd.LevelOf).ToList();
        Assert.That(levels.Max() - levels.Min() == 2, Is.EqualTo(grouped));
        Assert.That(bench.Bdd.Size([bench.Kept[0]]), grouped ? Is.LessThan(40) : Is.EqualTo(23));
    }

    [Test]
    [Long]
    public void Sifting_when_asked_mends_most_shuffled_orders()
    {
        const int Width = 12;
        var random = new Random(1);
        using var bench = new Workbench(3 * Width, new BddOptions { DynamicOrdering = false });
        var (bdd, sums) = (bench.Bdd, bench.Kept);
        var (first, second) = (Edge.False, Edge.False);
        for (var bit = 0; bit < Width; bit++)
        {
            var place = 3 * (Width - 1 - bit);
            var (a, b, c) = (bench[place + 2], bench[place + 1], bench[place]);
            var partial = bdd.Xor(bdd.Xor(a, b), first);
            sums.Add(bdd.Xor(bdd.Xor(partial, c), second));
            (first, second) = (bdd.Ite(bdd.Xor(a, b), first, a), bdd.Ite(bdd.Xor(partial, c), second, c));
        }
        var interleaved = bdd.Size([.. sums]);
        var mended = 0;
        for (var shuffle = 0; shuffle < 7; shuffle++)
        {
            bdd.SetOrder([.. bench.Variables.OrderBy(_ => random.Next())]);
            bdd.Sift();
            mended += bdd.Size([.. sums]) <= 1.1 * interleaved ? 1 : 0;
        }
        Assert.That(mended, Is.GreaterThanOrEqualTo(4));
    }

    [Test]
    public void One_exponential_operation_is_stopped_for_a_better_order()
    {
        using var bench = new Workbench(48, new BddOptions { MemoryLimit = 16 << 20 });
        Edge Differ(int from) => Enumerable.Range(from, 12).Aggregate(Edge.True, (all, i) => bench.Bdd.And(all, bench.Bdd.Xor(bench[i], bench[24 + i])));
        var both = bench.Bdd.IteAtSafePoint(Differ(0), Differ(12), Edge.False);
        Assert.That(bench.Bdd.SatCount(both, bench.Variables), Is.EqualTo(BigInteger.Pow(2, 24)));
        Assert.That(bench.Bdd.PeakNodes, Is.LessThan(300_000));
    }

    [Test]
    public void Bits_not_yet_in_use_follow_the_pattern_of_their_vectors()
    {
        using var bench = new Workbench(128);
        bench.Kept.AddRange([bench.HalvesAreEqual(6), bench[40]]);
        bench.Bdd.Sift();
        Assert.That(Enumerable.Range(0, 64).Select(i => Math.Abs(bench.Bdd.LevelOf(bench.Variables[i]) - bench.Bdd.LevelOf(bench.Variables[64 + i]))), Is.All.EqualTo(1));
        Assert.That(bench.Kept[1], Is.EqualTo(bench[40]));
    }

    [Test]
    [Long]
    public void A_good_order_is_left_alone()
    {
        using var bench = new Workbench(20);
        var (bdd, product) = (bench.Bdd, bench.Kept);
        product.AddRange(new Edge[21]);
        for (var row = 0; row < 10; row++)
        {
            for (var i = 0; i < 10; i++)
            {
                var (x, y, carry) = (product[row + i], bdd.And(bench[i], bench[10 + row]), product[row + 10]);
                (product[row + i], product[row + 10]) = (bdd.Xor(bdd.Xor(x, y), carry), bdd.Ite(bdd.Xor(x, y), carry, x));
                bdd.SafePoint();
            }
        }
        Assert.That((bdd.Collections > 0, bdd.Reorderings), Is.EqualTo((true, 0)));
    }

    [Test]
    public void Sparse_functions_of_many_variables_survive_any_order([Range(0, 9)] int seed)
    {
        var random = new Random(seed);
        using var bench = new Workbench(150);
        var bdd = bench.Bdd;
        var recipes = Enumerable.Range(0, 30).Select(_ => Enumerable.Range(0, 5).Select(_ => random.Next(150)).ToArray()).ToList();
        Edge Build(int[] v) => bdd.Ite(bench[v[0]], bdd.Xor(bench[v[1]], bench[v[2]]), bdd.And(bench[v[3]], bench[v[4]].Not()));
        bench.Kept.AddRange(recipes.Select(Build));
        for (var round = 0; round < 3; round++)
        {
            bdd.SetOrder([.. bench.Variables.OrderBy(_ => random.Next())]);
            Assert.That(bench.Kept, Is.EqualTo(recipes.ConvertAll(Build)));
            bdd.Sift();
            Assert.That(bench.Kept, Is.EqualTo(recipes.ConvertAll(Build)));
        }
    }
}
