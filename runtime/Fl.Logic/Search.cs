using Fl.Logic.Algebra;
using Fl.Logic.Formulas;
using Fl.Logic.Sat;
using Fl.Logic.Sweeping;

namespace Fl.Logic;

/// <summary>What settled a question, from cheap to dear.</summary>
internal enum Method { Hashing, Simulation, Bdds, Sweeping, Algebra, Sat, OutsideSat }

/// <summary>
/// Looks for inputs that make one wire true, by every method that needs no BDD. It goes on in rounds, each with four
/// times the budget of the last, and each from the smaller network that the last one left.
/// </summary>
internal sealed class Search
{
    private const long FirstConflicts = 30, FirstTicks = 4_000_000, TicksPerGateAtAGlance = 50;
    private const int FirstTermsPerNode = 24, AlgebraRounds = 3, FirstOutsideRound = 2, LeastWordForAlgebra = 4;

    private readonly SolverOptions options;
    private readonly Func<OutsideSolver?>? findOutside;
    private readonly RandomBits random = new(1);
    private readonly List<ulong[]> hardWon = [];

    /// <summary>Algebra needs the adders as they were built, so it works on the network that was given.</summary>
    private readonly GateNetwork given;
    private readonly Wire givenGoal;
    private readonly List<(Wire[] Left, Wire[] Right)> words;
    private readonly Dictionary<int, Wire> provedEqual = [];
    private GateNetwork network;
    private Wire goal;

    /// <param name="words">Pairs of words, with their bits in either order, that are likely to be equal if the goal is false.</param>
    public Search(GateNetwork network, Wire goal, IEnumerable<(Wire[] Left, Wire[] Right)> words, SolverOptions options, Func<OutsideSolver?>? findOutside)
    {
        (given, givenGoal, this.options, this.findOutside) = (network, goal, options, findOutside);
        this.network = network;
        this.words = [.. words.Where(word => word.Left.Length >= LeastWordForAlgebra).SelectMany(AsPolynomial)];
        Continue(network, goal, Method.Hashing);
    }

    public Answer Answer { get; private set; }

    /// <summary>The method at work, or the one that gave the answer.</summary>
    public Method Method { get; private set; }

    /// <summary>After a satisfiable answer, the values of the inputs.</summary>
    public bool[] Satisfying { get; private set; } = [];

    public int GatesLeft => network.Count - network.Inputs.Count - 1;

    public bool HasPolynomials => words.Count > 0;

    /// <summary>The work that a round may do, in ticks of the solver.</summary>
    public static long TicksOf(int round) => FirstTicks << (2 * Math.Min(round, 15));

    /// <summary>Says whether little more than propagation refutes the goal, as it does under a guard that fixes the inputs.</summary>
    public bool RefutesAtAGlance()
    {
        var solver = new NetworkSolver(network, options);
        if (Answer == Answer.Unknown && solver.Solver.Solve([solver.Load(goal)], ticks: TicksPerGateAtAGlance * GatesLeft) == Answer.Unsatisfiable)
        {
            (Answer, Method) = (Answer.Unsatisfiable, Method.Sat);
        }
        return Answer == Answer.Unsatisfiable;
    }

    public void RunRound(int round)
    {
        if (Answer == Answer.Unknown && round < AlgebraRounds && HasPolynomials)
        {
            SimulateOnly();
            Rewrite(FirstTermsPerNode << (2 * round), skipsSums: round == 0);
        }
        if (Answer == Answer.Unknown)
        {
            Sweep(new SweepEffort(FirstConflicts << (2 * Math.Min(round, 15)), (2 * TicksOf(round)) + (2000L * GatesLeft)));
        }
        if (Answer == Answer.Unknown)
        {
            Solve(round);
        }
    }

    private IEnumerable<(Wire[] Left, Wire[] Right)> AsPolynomial((Wire[] Left, Wire[] Right) word)
    {
        (Wire[] Left, Wire[] Right)[] orders = [word, ([.. Enumerable.Reverse(word.Left)], [.. Enumerable.Reverse(word.Right)])];
        return orders.Where(order => WordDegree.IsAtMost(3, given, order.Right, random)).Take(1);
    }

    private void Continue(GateNetwork from, Wire wire, Method method, IReadOnlyDictionary<int, Wire>? replacements = null)
    {
        Wire[] wires = [wire];
        network = from.Trimmed(wires, replacements);
        (goal, Method) = (wires[0], method);
        Answer = goal == Wire.False ? Answer.Unsatisfiable : Answer;
    }

    /// <summary>Accepts a counterexample only after replaying it on the network that was given.</summary>
    private void Found(bool[] inputs, Method method)
    {
        if (!given.Evaluate(givenGoal, inputs))
        {
            throw new UnconfirmedException($"a counterexample found by {method} is none");
        }
        (Answer, Satisfying, Method) = (Answer.Satisfiable, inputs, method);
    }

    private Sweeper SimulateOnly()
    {
        var sweeper = new Sweeper(network, goal, hardWon, random, options);
        sweeper.Simulate();
        if (sweeper.Satisfying is { } inputs)
        {
            Found(inputs, Method.Simulation);
        }
        return sweeper;
    }

    private void Sweep(SweepEffort effort)
    {
        Method = Method.Sweeping;
        var sweeper = SimulateOnly();
        if (Answer != Answer.Unknown)
        {
            return;
        }
        sweeper.Sweep(effort);
        if (sweeper.Satisfying is { } inputs)
        {
            Found(inputs, Method.Sweeping);
        }
        else
        {
            Continue(sweeper.Copy, sweeper.CopyOfGoal, Method.Sweeping);
        }
    }

    /// <param name="skipsSums">Whether to leave linear words, such as an adder's, to sweeping for now.</param>
    private void Rewrite(int termsPerNode, bool skipsSums)
    {
        for (var i = words.Count - 1; i >= 0 && Answer == Answer.Unknown; i--)
        {
            Method = Method.Algebra;
            var (left, right) = words[i];
            if (skipsSums && WordDegree.IsAtMost(1, given, right, random))
            {
                continue;
            }
            var rewriter = new Rewriter(given, left, right, random, options);
            var answer = rewriter.Differ(termsPerNode);
            if (answer == Answer.Satisfiable && given.Evaluate(givenGoal, rewriter.Difference))
            {
                Found(rewriter.Difference, Method.Algebra);
            }
            else if (answer == Answer.Unsatisfiable)
            {
                foreach (var (a, b) in left.Zip(right).Where(bits => bits.First.Node != bits.Second.Node))
                {
                    var (earlier, later) = a.Node < b.Node ? (a, b) : (b, a);
                    provedEqual[later.Node] = earlier.NegatedIf(later.IsNegated);
                }
                Continue(given, givenGoal, Method.Algebra, provedEqual);
            }
            if (answer != Answer.Unknown)
            {
                words.RemoveAt(i);
            }
        }
    }

    private void Solve(int round)
    {
        if (round >= FirstOutsideRound && findOutside?.Invoke() is { } outside)
        {
            Method = Method.OutsideSat;
            var proof = new OutsideProof(network, goal, options.Cancellation);
            Conclude(proof.Ask(outside, conflicts: TicksOf(round) / 1000), () => proof.Satisfying);
            return;
        }
        Method = Method.Sat;
        var solver = new NetworkSolver(network, options);
        Conclude(solver.Solver.Solve([solver.Load(goal)], ticks: TicksOf(round)), solver.InputValues);
    }

    private void Conclude(Answer answer, Func<bool[]> inputs)
    {
        Answer = answer;
        if (answer == Answer.Satisfiable)
        {
            Found(inputs(), Method);
        }
    }
}
