using Fl.Bdd;
using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Simulation.Tests;

public class SimulatorTests
{
    private const long Late = 1_000_000_000_000;

    /// <summary>"equal" says that x0... equals y0..., which is exponential in this variable order.</summary>
    private static Assertion[] AddComparator(Bench bench, int bits)
    {
        bench["equal"] = Enumerable.Range(0, bits).Aggregate(Signal.One, (all, i) =>
        {
            bench[$"upto{i}"] = bench.Graph.And(all, !bench.Graph.Xor(bench[$"x{i}"], bench[$"y{i}"]));
            return bench[$"upto{i}"];
        });
        return [.. "xy".SelectMany(side => Enumerable.Range(0, bits).Select(i => Bench.Is($"{side}{i}", bench.Variable($"{side}{i}"))))];
    }

    [Test]
    public void Edges_go_in_and_come_out_with_their_manager()
    {
        using Bench bench = new(), other = new();
        bench["y"] = bench["a"];
        var (own, foreign) = (bench.Variable("a"), other.Variable("a"));
        var request = new SimulationRequest(bench.Circuit) { Antecedent = [Bench.Is("a", own)], Consequent = [Bench.Is("y", true)] };
        Assert.That(() => bench.Simulator.Run(request with { Consequent = [Bench.Is("y", foreign)] }), Throws.ArgumentException);
        using var result = bench.Simulator.Run(request);
        Assert.That(() => result.FocusOn(foreign), Throws.ArgumentException);
        foreach (var edge in new[] { result.Value, result.ValueOf("y").High, result.Failures[0].Actual.High })
        {
            Assert.That(() => other.Bdd.And(edge, foreign), Throws.ArgumentException);
        }
    }

    [Test]
    public void Idle_time_is_free_even_with_symbolic_feedback()
    {
        using var bench = new Bench();
        bench["q"] = bench.Graph.Previous(bench.Graph.Choose(bench["enable"], bench["d"], bench["q"]));
        bench["slow"] = bench.Graph.Held(bench["q"], 1_000_000_000);
        Edge e = bench.Variable("e"), d = bench.Variable("d"), old = bench.Variable("old");
        using var result = bench.Run("", [Bench.Is("q", old), Bench.Is("enable", e, 0, Late), Bench.Is("d", d, 0, Late)], Bench.Is("slow", bench.Bdd.Ite(e, d, old), Late));
        Assert.That(result.Value, Is.EqualTo(Edge.True));
    }

    [TestCase(1, LogicValue.One)]
    [TestCase(2, LogicValue.Top)]
    [TestCase(3, LogicValue.One)]
    public void A_long_run_sees_a_clock_edge_that_is_top_though_both_branches_agree(int time, LogicValue expected)
    {
        using var bench = new Bench();
        var graph = bench.Graph;
        bench.Simulator.Settings = bench.Simulator.Settings with { LongRun = 0 };
        var edge = graph.And(graph.Previous(!bench["clk"]), bench["clk"]);
        bench["q"] = graph.Choose(edge, graph.Previous(bench["a"]), graph.Previous(bench["b"]));
        Assertion[] drives = [Bench.Is("a", true, 0, 4), Bench.Is("b", true, 0, 4), Bench.Is("clk", false, 0, 4), Bench.Is("clk", true, 2, 3)];
        using var result = bench.Simulator.Run(new SimulationRequest(bench.Circuit) { Antecedent = drives, Traces = [new TraceWindow("q", 0, 4)] });
        var value = result.TracedValue("q", time);
        Assert.That((value.High.IsTrue, value.Low.IsTrue), Is.EqualTo((expected == LogicValue.One, false)));
    }

    [Test]
    public void A_controlling_value_hides_an_exponential_BDD()
    {
        using var bench = new Bench(new BddOptions { DynamicOrdering = false, MemoryLimit = 8 << 20 });
        var operands = AddComparator(bench, 40);
        bench["out"] = bench.Graph.Select(bench["mode"], bench["equal"], bench["x0"]);
        using var result = bench.Run("", [.. operands, Bench.Is("mode", false)], Bench.Is("out", bench.Variable("x0")));
        Assert.That((result.Value, bench.Bdd.Steps), Is.EqualTo((Edge.True, 0)));
    }

    [Test]
    public void Running_out_of_memory_names_the_node_and_the_large_BDDs()
    {
        using var bench = new Bench(new BddOptions { DynamicOrdering = false, MemoryLimit = 8 << 20 });
        var operands = AddComparator(bench, 40);
        var report = Assert.Throws<DiagnosticException>(() => bench.Run("", operands, Bench.Is("equal", true)))!.Diagnostic;
        Assert.That(report.Severity, Is.EqualTo(Severity.Limit));
        Assert.That(report.ToString(), Does.Match(@"(?s)computing upto1\d at time 0.*largest BDDs: upto1\d \(.*widest variables: [xy]\d+ \("));
        Assert.That(bench.Run("", [Bench.Is("x0", true), Bench.Is("y0", false)], Bench.Is("equal", false)).Value, Is.EqualTo(Edge.True));
    }

    [Test]
    public void A_failure_that_weakening_caused_says_so()
    {
        using var bench = new Bench();
        var operands = AddComparator(bench, 8);
        var equal = Enumerable.Range(0, 8).Aggregate(Edge.True, (all, i) => bench.Bdd.And(all, bench.Bdd.Xor(bench.Variable($"x{i}"), bench.Variable($"y{i}")).Not()));
        Assert.That(bench.Run("", operands, Bench.Is("equal", equal)).Value, Is.EqualTo(Edge.True));
        Assert.That(bench.Run("-weaken 50", operands, Bench.Is("equal", equal)).Report(), Does.Contain("weakening caused this").And.Contain("gave up upto4"));
    }

    [Test]
    public void A_long_symbolic_run_collects_its_deferred_gates()
    {
        using var bench = new Bench();
        const int Steps = 400_001;
        bench["q"] = bench.Graph.Previous(bench.Graph.Xor(bench.Graph.Xor(bench["q"], bench["a"]), bench.Graph.Xor(bench["b"], bench["c"])));
        Edge a = bench.Variable("a"), b = bench.Variable("b"), c = bench.Variable("c");
        Assertion[] antecedent = [Bench.Is("q", false), Bench.Is("b", b, 0, Steps), Bench.Is("c", c, 0, Steps), .. Enumerable.Range(0, Steps).Select(time => Bench.Is("a", a, time))];
        Assert.That(bench.Run("", antecedent, Bench.Is("q", bench.Bdd.Xor(a, bench.Bdd.Xor(b, c)), Steps)).Value, Is.EqualTo(Edge.True));
    }

    [Test]
    public void A_chain_of_a_million_gates_needs_no_stack()
    {
        using var bench = new Bench();
        bench["out"] = Enumerable.Range(0, 1_000_000).Aggregate(bench["a"], (last, _) => bench.Graph.Xor(last, bench["b"]));
        var a = bench.Variable("a");
        Assert.That(bench.Run("", [Bench.Is("a", a), Bench.Is("b", bench.Variable("b"))], Bench.Is("out", a)).Value, Is.EqualTo(Edge.True));
    }

    [Test]
    public void The_step_limit_turns_an_oscillation_into_X_until_the_inputs_change()
    {
        using var bench = new Bench();
        bench["ring"] = bench.Graph.Previous(!bench.Graph.And(bench["ring"], bench["run"]));
        bench.Circuit = new Circuit(bench.Circuit.Parts with { Network = new SwitchNetwork([], [Role.Storage, Role.Storage], [1, 1], 1) });
        var run = bench.Variable("run");
        Assertion[] antecedent = [Bench.Is("run", false), Bench.Is("run", run, 1, Late), Bench.Is("run", false, Late)];
        using var result = bench.Run("", antecedent, Bench.Is("ring", true, Late - 1));
        Assert.That(result.Value, Is.EqualTo(run.Not()));
        Assert.That(result.Report(), Does.Contain("ring was still changing").And.Contain("still changing at the STEP-LIMIT"));
        Assert.That(bench.Run("", antecedent, Bench.Is("ring", true, Late + 1)).Value, Is.EqualTo(Edge.True));
    }

    [TestCase("-m 2", true)]
    [TestCase("-m3", false)]
    public void A_run_is_cut_short_only_if_it_leaves_a_time_out(string options, bool cutShort)
    {
        using var bench = new Bench();
        bench["q"] = bench["d"];
        using var result = bench.Run(options, [Bench.Is("d", true, 0, 3)], Bench.Is("q", true, 0, 4));
        Assert.That((result.CutShort, result.Value.IsTrue), Is.EqualTo((cutShort, cutShort)));
    }

    [Test]
    public void Bad_entries_are_refused_unless_their_guard_is_false()
    {
        using var bench = new Bench();
        bench["carry"] = bench["d"];
        Assert.That(Assert.Throws<DiagnosticException>(() => bench.Run("", [], Bench.Is("cary", true, 2, 2)))!.Diagnostic.Hint, Does.Contain("\"carry\""));
        Assert.Throws<DiagnosticException>(() => bench.Run("", [], Bench.Is("carry", true, 5, 1)));
        Assert.Throws<DiagnosticException>(() => bench.Run("", [], Bench.Is("carry", true, -1, 1)));
        Assert.Throws<DiagnosticException>(() => bench.Run("", []).TracedValue("carry", 0));
        Assert.That(bench.Run("", [new Assertion(Edge.False, "nowhere", Edge.True, 0, 1)]).Value, Is.EqualTo(Edge.True));
    }

    [Test]
    public void Options_are_read_as_people_write_them() => Assert.That(SimulationOptions.Parse(" -aw  -i -m 7 -weaken 50 -T 'my plot.ps'"), Is.EqualTo(new SimulationOptions
    {
        AbortOnFailure = true,
        Quiet = true,
        AllowAntecedentFailures = true,
        LastTime = 7,
        WeakenAbove = 50,
        WaveformFile = "my plot.ps",
        Landscape = true,
    }));

    [Test]
    public void Bad_options_are_refused([Values("-q", "a", "-", "-m", "-m x", "-m -1", "-weaken 0", "-weak 5", "-t", "-t 'open")] string text) =>
        Assert.Throws<DiagnosticException>(() => SimulationOptions.Parse(text));
}
