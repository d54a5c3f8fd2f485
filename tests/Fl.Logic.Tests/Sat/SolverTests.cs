using System.Diagnostics;

namespace Fl.Logic.Tests;

public class SolverTests
{
    [Test]
    public void Incremental_answers_match_enumeration()
    {
        for (var seed = 0; seed < Effort.Runs("FLC_SEEDS", 1200); seed++)
        {
            var (random, clauses) = (new Random(seed), new List<Literal[]>());
            var solver = SolverWith(9);
            for (var call = 0; call < 8; call++)
            {
                var added = Clauses(random, 9, count: 5, () => random.Next(2, 5));
                added.ForEach(clause => solver.Add(clause));
                clauses.AddRange(added);
                var assumptions = Clauses(random, 9, count: 1, () => random.Next(4))[0];
                var answer = solver.Solve(assumptions);
                Assert.That(answer == Answer.Satisfiable, Is.EqualTo(Enumerate(clauses, assumptions)), $"seed {seed}");
                Assert.That(answer == Answer.Satisfiable
                    ? clauses.TrueForAll(clause => clause.Any(solver.ValueOf)) && assumptions.All(solver.ValueOf)
                    : solver.FailedAssumptions.TrueForAll(assumptions.Contains) && !Enumerate(clauses, [.. solver.FailedAssumptions]), $"seed {seed}");
            }
        }
    }

    [Test]
    public void Answers_match_cadical_near_the_threshold()
    {
        using var folder = new ScratchFolder();
        var answers = new List<bool>();
        for (var seed = 0; seed < Effort.Runs("FLC_SAT_FORMULAS", 400); seed++)
        {
            var variables = 20 + (seed % 25 * 4);
            var clauses = Clauses(new Random(seed), variables, count: (int)(variables * 4.3), () => 3);
            var solver = SolverWith(variables);
            clauses.ForEach(clause => solver.Add(clause));
            answers.Add(solver.Solve([]) == Answer.Satisfiable);
            var lines = clauses.Select(clause => string.Join(' ', clause.Select(literal => literal.Number)) + " 0\n");
            var file = folder.Write("formula.cnf", $"p cnf {variables} {clauses.Count}\n{string.Concat(lines)}");
            Assert.That(Cadical(file).Contains("s SATISFIABLE"), Is.EqualTo(answers[^1]), $"seed {seed}");
        }
        Assert.That(answers, Does.Contain(true).And.Contain(false));
    }

    [Test]
    [Long]
    public void A_long_refutation_is_confirmed_through_reductions_and_a_budget_stops_it()
    {
        const int Holes = 8;
        var solver = SolverWith((Holes + 1) * Holes);
        Literal In(int pigeon, int hole) => Literal.Of((pigeon * Holes) + hole);
        for (var pigeon = 0; pigeon <= Holes; pigeon++)
        {
            solver.Add([.. Enumerable.Range(0, Holes).Select(hole => In(pigeon, hole))]);
            for (var pair = 0; pair < pigeon * Holes; pair++)
            {
                solver.Add(!In(pigeon, pair % Holes), !In(pair / Holes, pair % Holes));
            }
        }
        Assert.That(solver.Solve([], conflicts: 2500), Is.EqualTo(Answer.Unknown));
        Assert.That(solver.Solve([]), Is.EqualTo(Answer.Unsatisfiable));
    }

    [Test]
    public void A_cleared_solver_forgets_a_refutation()
    {
        var solver = new Solver(RandomNetwork.Checked);
        solver.Add();
        solver.Clear();
        Assert.That(solver.Solve([solver.NewVariable()]), Is.EqualTo(Answer.Satisfiable));
    }

    // The end of the chain is in the conflict, and follows from no other literal there, however far that is searched.
    [Test]
    public void A_learnt_clause_keeps_the_end_of_a_long_chain_of_implications()
    {
        var solver = new Solver(RandomNetwork.Checked);
        var chain = Enumerable.Range(0, 200).Select(_ => solver.NewVariable()).ToList();
        var (last, forced) = (solver.NewVariable(), solver.NewVariable());
        chain.Zip(chain.Skip(1)).ToList().ForEach(link => solver.Add(!link.First, link.Second));
        solver.Add(!chain[^1], !last, forced);
        solver.Add(!chain[^1], !last, !forced);
        Assert.That((solver.Solve([chain[0], last]), solver.Solve([last])), Is.EqualTo((Answer.Unsatisfiable, Answer.Satisfiable)));
    }

    [Test]
    public void The_checker_accepts_only_clauses_that_follow()
    {
        for (var seed = 0; seed < Effort.Runs("FLC_SEEDS", 1200); seed++)
        {
            var (random, checker) = (new Random(seed), new ProofChecker());
            var clauses = Clauses(random, 6, count: 10, () => random.Next(2, 4));
            clauses.ForEach(clause => checker.Assume(clause));
            checker.Forget(clauses[0]);
            foreach (var guess in Clauses(random, 6, count: 10, () => random.Next(4)).Where(guess => checker.TryDerive(guess)))
            {
                Assert.That(Enumerate(clauses, [.. guess.Select(literal => !literal)]), Is.False, $"seed {seed}");
            }
        }
    }

    [TestCase("s UNSATISFIABLE\n", "", "claimed a proof")]
    [TestCase("s UNSATISFIABLE\n", "-2 0\n0\n", "claimed a proof")]
    [TestCase("s SATISFIABLE\nv -2 -3 0\n", "", "counterexample that is none")]
    public void An_outside_solver_that_lies_gives_no_verdict(string says, string proof, string complaint)
    {
        var network = new GateNetwork();
        var question = new OutsideProof(network, network.Xor(network.AddInput(), network.AddInput()), CancellationToken.None);
        string Liar(string problem, string proofFile, long conflicts)
        {
            File.WriteAllText(proofFile, proof);
            return says;
        }
        Assert.That(() => question.Ask(Liar, 10), Throws.TypeOf<UnconfirmedException>().With.Message.Contains(complaint));
    }

    [Test]
    public void Cadical_is_believed_once_its_proof_or_model_is_checked([Values] bool isMutated)
    {
        var network = new GateNetwork();
        var parts = new Multipliers(network);
        var (a, b) = (parts.Inputs(5), parts.Inputs(5));
        var design = parts.Build(a, b, Partials.Booth, isTree: true, FinalAdder.KoggeStone, 10, isMutated ? [a.Aggregate(network.And)] : []);
        var goal = RandomNetwork.AnyDiffer(network, design, parts.Reference(a, b, isSigned: true, 10, []));
        var answer = new OutsideProof(network, goal, CancellationToken.None).Ask((problem, proof, _) => Cadical("--no-binary", problem, proof), 0);
        Assert.That(answer, Is.EqualTo(isMutated ? Answer.Satisfiable : Answer.Unsatisfiable));
    }

    private static string Cadical(params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(Workspace.Program("cadical"), ["-q", .. arguments]) { RedirectStandardOutput = true })!;
        var said = process.StandardOutput.ReadToEnd();
        Assert.That(said, Does.Contain("SATISFIABLE"));
        return said;
    }

    private static Solver SolverWith(int variables)
    {
        var solver = new Solver(RandomNetwork.Checked);
        while (solver.Variables < variables)
        {
            solver.NewVariable();
        }
        return solver;
    }

    private static List<Literal[]> Clauses(Random random, int variables, int count, Func<int> length) =>
        [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, length()).Select(_ => new Literal(random.Next(2 * variables))).ToArray())];

    private static bool Enumerate(List<Literal[]> clauses, Literal[] assumptions) => Enumerable.Range(0, 1 << 9).Any(row =>
    {
        bool Holds(Literal literal) => ((row >> literal.Variable) & 1) == (literal.IsNegated ? 0 : 1);
        return Array.TrueForAll(assumptions, Holds) && clauses.TrueForAll(clause => Array.Exists(clause, Holds));
    });
}
