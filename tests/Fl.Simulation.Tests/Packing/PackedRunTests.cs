namespace Fl.Simulation.Tests;

public class PackedRunTests
{
    private static readonly int Seeds = Effort.Runs("FLC_SEEDS", 600);

    private static void ForWorkouts(int seeds, Func<int, RandomWorkout> make, Action<RandomWorkout> check)
    {
        long steps = 0, packedSteps = 0;
        for (var seed = 0; seed < seeds; seed++)
        {
            using var workout = make(seed);
            try
            {
                check(workout);
            }
            catch (Exception fault)
            {
                throw new AssertionException($"seed {seed}", fault);
            }
            (steps, packedSteps) = (steps + workout.End, packedSteps + workout.PackedSteps);
        }
        Assert.That(packedSteps, Is.GreaterThan(steps / 10), "packs take their share of the steps, even where -a ends runs early");
    }

    private static Bench Eager(int steps)
    {
        var bench = new Bench();
        bench.Simulator.Settings = bench.Simulator.Settings with { StepsBeforePacking = steps, WeighsPacking = false };
        return bench;
    }

    private static Assertion[] Rising(string node, int time) => [Bench.Is(node, false, 0, time), Bench.Is(node, true, time, 10)];

    private static IEnumerable<(int Node, int Time)> Traced(RandomWorkout workout) =>
        workout.Traces.SelectMany(entry => Enumerable.Range((int)entry.From, (int)(entry.To - entry.From)).Select(time => (entry.Node, time)));

    private static (NodeValue[] Values, string Text) Outcome(RandomWorkout workout, string options, bool packs)
    {
        using var result = workout.Run(options, packs);
        var traced = result.CutShort ? [] : Traced(workout).Select(point => result.TracedValue($"n{point.Node}", point.Time));
        var failures = string.Join(' ', result.Failures.Select(failure => $"{failure.Node}@{failure.Time}"));
        return ([new(result.Value, result.Value), .. traced, .. result.LastValues()], failures + result.Report());
    }

    [Test]
    public void Traces_and_final_values_are_the_naive_ones([Values] bool isLong) =>
        ForWorkouts(Seeds / 20, seed => new RandomWorkout(isLong ? ~seed * 7919 : seed, widest: 8, parts: 8, end: 12), workout =>
        {
            if (isLong)
            {
                workout.TreatAsLong();
            }
            using var result = workout.Run("", packs: true);
            for (var row = 0; row < 2; row++)
            {
                var states = workout.Naive(row).States;
                var traced = Traced(workout).Select(point => workout.At(result.TracedValue($"n{point.Node}", point.Time), row));
                Assert.That(traced.SequenceEqual(Traced(workout).Select(point => states[point.Time][point.Node])));
                Assert.That(Enumerable.Range(0, workout.Nodes).Select(node => workout.At(result.ValueOf($"n{node}"), row)), Is.EqualTo(states[^1]));
            }
        });

    // With one variable no edge is ever moved, so those of two runs can be compared.
    [Test]
    public void Values_failures_and_reports_are_those_of_the_general_engine([Values("", "-i", "-a -i", "-m 20")] string options) =>
        ForWorkouts(Seeds / 15, seed => new RandomWorkout((seed * 97) + options.Sum(letter => letter), widest: 40, parts: 12, end: 30), workout =>
        {
            var (packed, general) = (Outcome(workout, options, packs: true), Outcome(workout, options, packs: false));
            Assert.That(packed.Text, Is.EqualTo(general.Text));
            Assert.That(packed.Values.SequenceEqual(general.Values));
        });

    [Test]
    public void A_word_that_keeps_loading_follows_data_that_it_shares()
    {
        using var bench = Eager(steps: 2);
        for (var bit = 0; bit < 64; bit++)
        {
            var cell = $"word{bit / 32}[{bit % 32}]";
            bench[cell] = bench.Graph.Choose(bench[$"load{bit / 32}"], bench.Graph.Previous(bench["data"]), bench.Graph.Previous(bench[cell]));
        }
        Assertion[] loads = [Bench.Is("load0", true, 0, 9), Bench.Is("load1", true, 0, 9), Bench.Is("load0", false, 9), Bench.Is("load1", false, 9)];
        var loaded = Enumerable.Range(0, 64).Select(bit => Bench.Is($"word{bit / 32}[{bit % 32}]", true, 6, 10));
        using var result = bench.Run("", [.. loads, .. Rising("data", 5)], [.. loaded]);
        Assert.That((result.Failures.Count, bench.Simulator.PackedSteps > 0), Is.EqualTo((0, true)));
    }

    [Test]
    public void A_delayed_constant_is_unknown_at_first()
    {
        using var bench = Eager(steps: 1);
        bench["late"] = bench.Graph.Previous(bench.Graph.Previous(Circuits.Signal.One));
        using var result = bench.Run("", [], Bench.Is("late", true, 1, 4));
        Assert.That(result.Failures.Select(failure => failure.Time), Is.EqualTo(new[] { 1 }));
    }

    [Test]
    public void A_window_of_delay_keeps_its_length()
    {
        using var bench = Eager(steps: 2);
        bench["slow"] = bench.Graph.Held(bench["a"], steps: 3);
        using var result = bench.Run("", Rising("a", 4), Bench.Is("slow", false, 1, 7), Bench.Is("slow", true, 7, 10));
        Assert.That(result.Failures, Is.Empty);
    }

    [Test]
    public void A_failure_that_lasts_is_listed_once_near_loops_and_across_the_end_of_packing()
    {
        using var bench = Eager(steps: 2);
        bench["loop"] = bench.Graph.Or(bench["one"], bench.Graph.And(bench["loop"], bench["noise"]));
        bench["copy"] = bench.Graph.And(bench["loop"], bench["one"]);
        bench["still"] = bench.Graph.Or(bench["one"], bench["still"]);
        _ = bench["late"];
        var noise = Enumerable.Range(0, 10).Select(time => Bench.Is("noise", time % 2 == 0, time));
        Assertion[] antecedent = [Bench.Is("one", true, 0, 10), .. noise, Bench.Is("late", bench.Variable("v"), 8, 10)];
        using var result = bench.Run("", antecedent, Bench.Is("copy", false, 0, 10), Bench.Is("still", false, 0, 10));
        Assert.That((result.Failures.Count, bench.Simulator.PackedSteps > 0), Is.EqualTo((2, true)));
    }

    [TestCase(100, ExpectedResult = false)]
    [TestCase(40_000, ExpectedResult = true)]
    public bool Only_a_run_with_much_work_ahead_is_packed(int steps)
    {
        const int Stages = 200;
        using var bench = new Bench();
        for (var stage = 1; stage <= Stages; stage++)
        {
            bench[$"s{stage}"] = bench.Graph.Xor(bench[$"s{stage - 1}"], bench["one"]);
        }
        var toggles = Enumerable.Range(0, steps).Select(time => Bench.Is("s0", time % 2 == 1, time));
        using var result = bench.Run("", [Bench.Is("one", true, 0, steps), .. toggles], Bench.Is($"s{Stages}", true, steps - 1));
        Assert.That(result.Value.IsTrue);
        return bench.Simulator.PackedSteps > 0;
    }
}
