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

    private static IEnumerable<(int Node, int Time)> Traced(RandomWorkout workout) =>
        workout.Traces.SelectMany(entry => Enumerable.Range((int)entry.From, (int)(entry.To - entry.From)).Select(time => (entry.Node, time)));

    private static string[] Outcome(RandomWorkout workout, string options, bool packs)
    {
        using var result = workout.Run(options, packs);
        string Text(NodeValue value) => $"{workout.At(value, 0)} {workout.At(value, 1)}";
        var traced = result.CutShort ? [] : Traced(workout).Select(point => Text(result.TracedValue($"n{point.Node}", point.Time)));
        var failures = result.Failures.Select(failure => $"{failure.Node} at {failure.Time}");
        return [Text(new(result.Value, result.Value)), .. failures, .. traced, .. result.LastValues().Select(Text), result.Report()];
    }

    [Test]
    public void Traces_and_final_values_are_the_naive_ones([Values] bool isLong) =>
        ForWorkouts(Seeds / 20, seed => new RandomWorkout(isLong ? ~seed * 7919 : seed, widest: 8, parts: 9, end: 20), workout =>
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
                Assert.That(traced, Is.EqualTo(Traced(workout).Select(point => states[point.Time][point.Node])));
                Assert.That(Enumerable.Range(0, workout.Nodes).Select(node => workout.At(result.ValueOf($"n{node}"), row)), Is.EqualTo(states[^1]));
            }
        });

    [Test]
    public void Values_failures_and_reports_are_those_of_the_general_engine([Values("", "-i", "-a", "-m 30")] string options) =>
        ForWorkouts(Seeds / 20, seed => new RandomWorkout((seed * 97) + options.Sum(letter => letter), widest: 44, parts: 16, end: 50), workout =>
            Assert.That(Outcome(workout, options, packs: true), Is.EqualTo(Outcome(workout, options, packs: false))));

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
