namespace Fl.Simulation.Tests;

public class AgainstNaiveTests
{
    private static readonly int Seeds = Effort.Runs("FLC_SEEDS", 600);

    private static readonly IEnumerable<int> Rows = Enumerable.Range(0, RandomProblem.Assignments);

    private static void ForProblems(Action<RandomProblem> check)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            using var problem = new RandomProblem(seed, stress: seed % 4 == 1);
            try
            {
                check(problem);
            }
            catch (Exception fault)
            {
                throw new AssertionException($"seed {seed}", fault);
            }
        }
    }

    private static bool Holds(RandomProblem problem, int row, bool implication, int end)
    {
        var (naive, times) = (problem.Naive[row], Enumerable.Range(0, end));
        var (isOver, isMet) = (times.Any(naive.IsOverconstrained), times.All(time => naive.Satisfies(RandomProblem.Under(problem.Consequent, row), time)));
        return implication ? isOver || isMet : !isOver && isMet;
    }

    [Test]
    public void The_result_is_the_naive_one_for_every_assignment([Values] bool implication)
    {
        var verdicts = new List<bool>();
        ForProblems(problem =>
        {
            using var result = problem.Run(implication ? "-i" : "");
            var expected = Rows.Select(row => Holds(problem, row, implication, problem.End)).ToList();
            Assert.That(Rows.Select(row => problem.At(result.Value, row)), Is.EqualTo(expected));
            verdicts.AddRange(expected);
        });
        Assert.That(verdicts.Count(holds => holds) / (double)verdicts.Count, Is.InRange(0.1, 0.9), "the problems give both verdicts");
    }

    [Test]
    public void Traces_and_final_values_are_the_naive_ones() => ForProblems(problem =>
    {
        using var result = problem.Run("");
        foreach (var (node, time) in problem.Traces.SelectMany(entry => Enumerable.Range((int)entry.From, (int)(entry.To - entry.From)).Select(time => (entry.Node, time))))
        {
            Assert.That(Rows.Select(row => problem.At(result.TracedValue($"n{node}", time), row)), Is.EqualTo(problem.Naive.Select(naive => naive.States[time][node])));
        }
        for (var node = problem.Excitations.Length - 1; node >= 0; node--)
        {
            var value = result.ValueOf($"n{node}");
            Assert.That(Rows.Select(row => problem.At(value, row)), Is.EqualTo(problem.Naive.Select(naive => naive.States[^1][node])));
        }
    });

    [Test]
    public void A_symbolic_run_is_all_its_scalar_runs() => ForProblems(problem =>
    {
        // The trace keeps the end of the run in place when a guard becomes false.
        problem.Traces.Add(new TableEntry(255, 0, 0, 0, problem.End));
        using var symbolic = problem.Run("");
        foreach (var row in Rows)
        {
            using var scalar = problem.Run("", row);
            Assert.That(scalar.Value.IsTrue, Is.EqualTo(problem.At(symbolic.Value, row)));
        }
    });

    [Test]
    public void An_aborted_run_gives_the_condition_of_the_first_failure() => ForProblems(problem =>
    {
        using var result = problem.Run("-a");
        var end = Enumerable.Range(1, problem.End).FirstOrDefault(end => !Rows.All(row => Holds(problem, row, false, end)));
        Assert.That(result.CutShort, Is.EqualTo(end > 0));
        Assert.That(Rows.Select(row => problem.At(result.Value, row)), Is.EqualTo(Rows.Select(row => end == 0 || !Holds(problem, row, false, end))));
    });

    [Test]
    public void Weakening_only_loses_information()
    {
        var losses = 0;
        ForProblems(problem =>
        {
            using var result = problem.Run("-i -weaken 2");
            Assert.That(Rows.Where(row => problem.At(result.Value, row)).Select(row => Holds(problem, row, true, problem.End)), Is.All.True);
            for (var node = 0; node < problem.Excitations.Length; node++)
            {
                var value = result.ValueOf($"n{node}");
                Assert.That(Rows.Select(row => problem.At(value, row).Join(problem.Naive[row].States[^1][node])), Is.EqualTo(problem.Naive.Select(naive => naive.States[^1][node])));
                losses += Rows.Count(row => problem.At(value, row) != problem.Naive[row].States[^1][node]);
            }
        });
        Assert.That(losses, Is.Positive);
    }

    [Test]
    public void Every_explanation_is_true_of_its_counterexample([Values("", "-i")] string options) => ForProblems(problem =>
    {
        using var result = problem.Run(options);
        if (result.Explanation is not { } explanation)
        {
            Assert.That(result.Value.IsTrue);
            return;
        }
        var row = explanation.TrueVariables.Sum(variable => 1 << variable.Index);
        Assert.That((problem.At(result.Value, row), explanation.IsReproduced), Is.EqualTo((false, true)));
        Assert.That(explanation.Causes.Select(cause => new Pair(cause.Value is LogicValue.One or LogicValue.X, cause.Value is LogicValue.Zero or LogicValue.X)),
            Is.EqualTo(explanation.Causes.Select(cause => problem.Naive[row].States[(int)cause.Time][int.Parse(cause.Node[1..])])));
        Assert.That(explanation.Actual != LogicValue.X || explanation.Sources.Count > 0);
        Assert.That(result.Report().Split('\n'), Has.Length.InRange(2, 24));
    });
}
