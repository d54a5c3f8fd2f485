using Fl.Bdd;
using Fl.Simulation.Explaining;

namespace Fl.Simulation.Tests;

public class ReportTests
{
    private static SimulationRequest Without(SimulationRequest request, Func<Assertion, bool> dropped) =>
        request with { Antecedent = [.. request.Antecedent.Where(entry => !dropped(entry))] };

    [Test]
    public void A_forgotten_input_is_traced_through_storage()
    {
        using var bench = Bench.Memory(4);
        var request = Without(bench.WriteThenRead(4, 3), entry => entry is { Node: "we", From: 0 });
        var report = bench.Simulator.Run(request).Report();
        Assert.That(report, Does.StartWith("  dout[3:0] at time 3: all 4 bits fail").And.Contain("expected d0, but it is X"));
        Assert.That(report, Does.Match(@"why X: dout\[0\] <- ram/mem\[0\]\[0\] <- .*we, which nothing drives at time 0"));
        Assert.That(report, Does.Contain("add (T, \"we\", VALUE, 0, 1) to the antecedent; its nearest entry is at times 1 to 2"));
    }

    [Test]
    public void Each_dropped_entry_is_named_as_the_source([Values(2, 5, 1_000_000_000)] long time)
    {
        using var bench = Bench.Memory(4);
        var request = bench.WriteThenRead(4, time);
        Assert.That(bench.Simulator.Run(request).Report(), Is.Empty);
        foreach (var dropped in request.Antecedent)
        {
            using var result = bench.Simulator.Run(Without(request, entry => entry == dropped));
            Assert.That(result.Explanation!.Sources[0].Node, Is.EqualTo(dropped.Node), result.Report());
        }
    }

    [Test]
    public void Names_that_synthesis_made_up_are_left_out_of_a_path()
    {
        using var bench = new Bench();
        bench["$abc$12"] = !bench["a"];
        bench["out"] = !bench["$abc$12"];
        Assert.That(bench.Run("", [], Bench.Is("out", true)).Report(), Does.Contain("why X: out <- a, which nothing drives"));
    }

    [Test]
    public void A_wrong_value_shows_what_decided_it()
    {
        using var bench = new Bench();
        bench["both"] = bench.Graph.And(bench["a"], bench["b"]);
        bench["out"] = bench.Graph.Or(bench["both"], bench["c"]);
        Edge p = bench.Variable("p"), q = bench.Variable("q");
        Assert.That(bench.Run("", [Bench.Is("a", p), Bench.Is("b", q), Bench.Is("c", false)], Bench.Is("out", p)).Report(), Is.EqualTo("""
              out at time 0: expected p, but it is p&q when p&q'
              for example: p = 1, q = 0
              replayed: out is 0, expected 1
              why 0: out <- both = 0, c = 0
                     both <- b = 0
              decided by the antecedent on c, b

            """));
    }

    [Test]
    public void An_overconstrained_node_is_told_from_a_wrong_one()
    {
        using var bench = new Bench();
        bench["out"] = !bench["a"];
        using var result = bench.Run("", [Bench.Is("a", bench.Variable("p")), Bench.Is("out", true)], Bench.Is("out", true));
        Assert.That(result.Failures.Select(failure => failure.Kind), Is.EqualTo(new[] { FailureKind.Overconstrained }));
        Assert.That(result.Report(), Does.StartWith("  out at time 0: overconstrained by the antecedent when p\n").And.Contain("gives it 1, which the circuit contradicts"));
    }

    [Test]
    public void Each_kind_of_source_is_told_apart()
    {
        using var bench = new Bench();
        bench["fight"] = bench.Graph.Rails(bench["a"], bench["a"]);
        bench["loop"] = bench.Graph.And(bench["loop"], bench["a"]);
        bench["state"] = bench.Graph.Previous(bench["state"]);
        bench["floating"] = bench.Graph.And(bench["a"], Circuits.Signal.X);
        bench["cut"] = bench["a"];
        Origin OriginOf(string node) => bench.Simulator.Run(new SimulationRequest(bench.Circuit)
        {
            Weakenings = [new(Edge.True, "cut", 0, 9)],
            Antecedent = [Bench.Is("a", true, 0, 9)],
            Consequent = [Bench.Is(node, true, 8)],
        }).Explanation!.Sources.Single().Origin;
        Assert.That(new[] { "fight", "loop", "state", "floating", "cut" }.Select(OriginOf),
            Is.EqualTo(new[] { Origin.Fight, Origin.Loop, Origin.UnsetState, Origin.NoDriver, Origin.Weakened }));
    }

    [Test]
    public void A_proof_of_nothing_draws_a_warning_that_says_why()
    {
        using var bench = new Bench();
        bench["out"] = bench["a"];
        var p = bench.Variable("p");
        Assert.That(bench.Run("", []).Report(), Does.Contain("the consequent is empty"));
        Assert.That(bench.Run("", [], Bench.Is("out", true) with { Guard = Edge.False }).Report(), Does.Contain("only false guards"));
        Assert.That(bench.Run("-i", [Bench.Is("a", true), Bench.Is("out", false)], Bench.Is("out", true)).Report(), Does.Contain("cannot be met").And.Contain("vacuous"));
        Assert.That(bench.Run("-i", [Bench.Is("a", p), Bench.Is("out", false)], Bench.Is("out", true) with { Guard = p }).Report(), Does.Contain("wherever a guard"));
        Assert.That(bench.Run("-w", [], Bench.Is("out", true)).Report(), Is.Empty);
    }

    [Test]
    public void A_report_on_a_wide_bus_fits_a_screen()
    {
        using var bench = Bench.Memory(512);
        var lines = bench.Simulator.Run(Without(bench.WriteThenRead(512, 30), entry => entry.Node.StartsWith('d'))).Report().Split('\n');
        Assert.That(lines[0], Does.StartWith("  dout[511:0] at time 30: all 512 bits fail"));
        Assert.That(lines, Has.Length.LessThan(20).And.All.Length.LessThan(160));
    }

    [TestCase("a[0] a[2] a[1] b", "a[2:0] b")]
    [TestCase("d<7> d<6> d<1>", "d[7:6] d<1>")]
    [TestCase("g1843 g1842 x1 x0", "g1843 g1842 x[1:0]")]
    [TestCase("7 [3] n01 n00 a) a", "7 [3] n01 n00 a) a")]
    public void Names_are_grouped_into_buses(string names, string buses) =>
        Assert.That(string.Join(' ', Bus.Group(names.Split(' ')).Select(bus => bus.Name)), Is.EqualTo(buses));
}
