using Fl.Logic.Sweeping;

namespace Fl.Logic.Tests;

public class SearchTests
{
    [Test]
    public void Twins_and_mutants_get_the_verdict_of_their_truth_tables()
    {
        var answers = new HashSet<Answer>();
        for (var seed = 0; seed < Effort.Runs("FLC_SEEDS", 600); seed++)
        {
            var (random, network) = (new Random(seed), new GateNetwork());
            Wire[] outputs = [.. RandomNetwork.Grow(network, random, random.Next(3, 10), 60).TakeLast(4)];
            var twin = RandomNetwork.Twin(network, outputs, mutated: random.Next(2 * network.Count));
            var goal = RandomNetwork.AnyDiffer(network, outputs, twin);
            var answer = RandomNetwork.Settle(network, goal, (outputs, twin)).Answer;
            Assert.That(answer == Answer.Satisfiable, Is.EqualTo(RandomNetwork.IsSatisfiable(network, goal)), $"seed {seed}");
            answers.Add(answer);
        }
        Assert.That(answers, Has.Count.EqualTo(2));
    }

    /// <summary>With no simulation first, every node is a candidate for a constant, so each wrong merge has its chance.</summary>
    [Test]
    public void Sweeping_keeps_the_function_of_its_goal()
    {
        for (var seed = 0; seed < Effort.Runs("FLC_SEEDS", 600); seed++)
        {
            var (random, network) = (new Random(seed), new GateNetwork());
            var goal = RandomNetwork.Grow(network, random, random.Next(3, 11), 150).TakeLast(5).Aggregate(network.And);
            var sweeper = new Sweeper(network, goal, [], new RandomBits((ulong)seed), RandomNetwork.Checked with { ChecksProofs = seed % 2 == 0 });
            sweeper.Sweep(new SweepEffort(Conflicts: 1000, TicksInVain: 1_000_000));
            var isSatisfiable = RandomNetwork.IsSatisfiable(network, goal);
            Assert.That(sweeper.Satisfying is { } inputs
                ? network.Evaluate(goal, inputs)
                : RandomNetwork.IsSatisfiable(sweeper.Copy, sweeper.CopyOfGoal) == isSatisfiable, $"seed {seed}");
        }
    }

    // The goal is true for one assignment in 2^48, and proving anything of it takes more than a glance.
    [Test]
    public void What_is_left_undecided_is_not_taken_for_proved()
    {
        var network = new GateNetwork();
        var parts = new Multipliers(network);
        var product = parts.Reference(parts.Inputs(24), parts.Inputs(24), isSigned: false, 48, []);
        const long Square = 16_777_213L * 16_777_213;
        var goal = product.Select((bit, place) => bit.NegatedIf(((Square >> place) & 1) == 0)).Aggregate(network.And);
        Assert.That(new Search(network, goal, [], RandomNetwork.Checked, null).RefutesAtAGlance(), Is.False);

        var sweeper = new Sweeper(network, goal, [], new RandomBits(1), RandomNetwork.Checked with { ChecksProofs = false });
        sweeper.Simulate();
        sweeper.Sweep(new SweepEffort(Conflicts: 1, TicksInVain: 1));
        bool[] root = [.. Enumerable.Range(0, 48).Select(input => ((16_777_213 >> (input % 24)) & 1) != 0)];
        Assert.That(sweeper.Satisfying is not null || sweeper.Copy.Evaluate(sweeper.CopyOfGoal, root));
    }

    [Test]
    public void Equal_words_refute_only_as_much_of_a_goal_as_compares_them()
    {
        var network = new GateNetwork();
        var parts = new Multipliers(network);
        var (a, b) = (parts.Inputs(6), parts.Inputs(6));
        var (left, right) = (parts.Reference(a, b, isSigned: false, 12, []), parts.Reference(b, a, isSigned: false, 12, []));
        var needle = parts.Inputs(60).Select((bit, i) => bit.NegatedIf(i % 2 == 0)).Aggregate(network.And);
        var goal = network.Or(RandomNetwork.AnyDiffer(network, left, right), needle);
        Assert.That(RandomNetwork.Settle(network, goal, (left, right)).Answer, Is.EqualTo(Answer.Satisfiable));
    }

    [Test]
    public void Wires_differ_even_if_one_implies_the_other()
    {
        var network = new GateNetwork();
        var weak = network.AddInput();
        var strong = network.And(weak, network.AddInput());
        var pairs = new PairProver(network, new SolverOptions(ChecksProofs: false, CancellationToken.None));
        Assert.That(new[] { pairs.Differ(strong, weak, conflicts: 100), pairs.Differ(weak, strong, conflicts: 100) }, Is.All.EqualTo(Answer.Satisfiable));
    }

    [Test]
    public void Local_tables_agree_only_on_equal_wires()
    {
        var proved = 0;
        for (var seed = 0; seed < Effort.Runs("FLC_SEEDS", 600); seed++)
        {
            var (random, network) = (new Random(seed), new GateNetwork());
            var wire = RandomNetwork.Grow(network, random, 11, 1)[..11].Aggregate((all, input) => random.Next(4) == 0 ? network.Xor(all, input) : network.And(all, input));
            var twin = RandomNetwork.Twin(network, [wire], mutated: random.Next(2 * network.Count))[0];
            if (new LocalTables(network).ProveEqual(wire, twin))
            {
                proved++;
                Assert.That(RandomNetwork.IsSatisfiable(network, network.Xor(wire, twin)), Is.False, $"seed {seed}");
            }
        }
        Assert.That(proved, Is.Positive);
    }

    [Test]
    [Long]
    public void A_wide_twin_is_proved_and_a_needle_in_it_is_found([Values] bool hasNeedle)
    {
        var network = new GateNetwork();
        var parts = new Multipliers(network);
        var (a, b) = (parts.Inputs(20), parts.Inputs(20));
        var product = parts.Build(a, b, Partials.Unsigned, isTree: true, FinalAdder.Sklansky, 40, []);
        var twin = RandomNetwork.Twin(network, product);
        twin[25] = network.Xor(twin[25], hasNeedle ? a.Concat(b).Select((bit, i) => bit.NegatedIf(i % 3 == 0)).Aggregate(network.And) : Wire.False);
        var search = RandomNetwork.Settle(network, RandomNetwork.AnyDiffer(network, product, twin));
        Assert.That((search.Answer, search.Method), Is.EqualTo((hasNeedle ? Answer.Satisfiable : Answer.Unsatisfiable, Method.Sweeping)));
    }

    [Test]
    public void Abc_confirms_the_exported_verdicts_of_mutants()
    {
        using var folder = new ScratchFolder();
        var (verdicts, script) = (new List<string>(), new List<string>());
        for (var seed = 0; seed < Effort.Runs("FLC_EXPORTED_MUTANTS", 1000); seed++)
        {
            var (random, network) = (new Random(seed), new GateNetwork());
            Wire[] outputs = [.. RandomNetwork.Grow(network, random, 24, 120).TakeLast(3)];
            var goal = RandomNetwork.AnyDiffer(network, outputs, RandomNetwork.Twin(network, outputs, mutated: random.Next(24, network.Count)));
            using (var file = File.Create(folder[$"{seed}.aig"]))
            {
                AigerExport.Write(file, network, goal, Latches.None, input => $"x{input}");
            }
            verdicts.Add(RandomNetwork.Settle(network, goal).Answer == Answer.Satisfiable ? "SATISFIABLE" : "UNSATISFIABLE");
            script.Add($"read {seed}.aig; dsat");
        }
        folder.Write("script", string.Join('\n', script) + "\n");
        var said = OutsideProgram.Run("env", "-C", folder.Path, Workspace.Program("berkeley-abc"), "-s", "-f", "script");
        Assert.That(said.Split([' ', '\n']).Where(word => word.EndsWith("SATISFIABLE", StringComparison.Ordinal)), Is.EqualTo(verdicts));
    }
}
