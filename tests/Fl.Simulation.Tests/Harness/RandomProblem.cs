using Fl.Bdd;

namespace Fl.Simulation.Tests;

/// <summary>An entry whose guard and value are truth tables over three variables.</summary>
internal sealed record TableEntry(int Guard, int Node, int Value, long From, long To);

/// <summary>A random circuit with latches, loops and delays, and a random assertion about it.</summary>
internal sealed class RandomProblem : IDisposable
{
    public const int Assignments = 8;

    private readonly Random random;
    private readonly bool usesTop;
    private readonly int inputs;

    public RandomProblem(int seed, bool stress)
    {
        random = new Random(seed);
        Bench = new Bench(new BddOptions { Stress = stress }, seed % 3 == 0 ? null : seed % 3 == 1 ? Logic.ProofEngine.Auto : Logic.ProofEngine.Sat);
        Bench.Simulator.Settings = Bench.Simulator.Settings with { LongRun = seed % 7 < 3 ? 0 : int.MaxValue };
        Bench.Simulator.Settings = Bench.Simulator.Settings with { StepsBeforePacking = 2, WeighsPacking = seed % 11 < 5 };
        (usesTop, inputs, End) = (seed % 5 == 0, random.Next(1, 5), random.Next(4) == 0 ? 40 : random.Next(1, 9));
        Excitations = new Expression[inputs + (seed % 101 == 7 && End < 10 ? 80 : random.Next(1, 10))];
        for (var node = 0; node < Excitations.Length; node++)
        {
            Excitations[node] = node < inputs ? new Expression(Form.X) : RandomExpression(3, seed % 3 == 0 ? Excitations.Length : node);
            Bench[$"n{node}"] = Bench.Build(Excitations[node]);
        }
        Bench.Circuit = Bench.Builder.Build("random", usesTop);
        for (var node = 0; node < inputs; node++)
        {
            for (long from = 0, to; from < End; from = to)
            {
                to = Math.Min(End, from + 1 + random.Next(End));
                Antecedent.Add(RandomEntry() with { Node = node, From = from, To = to });
            }
        }
        Antecedent.AddRange(Enumerable.Range(0, random.Next(4)).Select(_ => RandomEntry() with { From = 0, To = 1 }));
        Antecedent.AddRange(Enumerable.Range(0, random.Next(2)).Select(_ => RandomEntry()));
        Antecedent.Add(RandomEntry() with { Guard = 1, Node = 0, From = End - 1, To = End });
        Weakenings.AddRange(Enumerable.Range(0, random.Next(4) / 2).Select(_ => RandomEntry()));
        Consequent.AddRange(Enumerable.Range(0, random.Next(1, 3)).Select(_ => RandomEntry()).Select(entry => entry with { To = entry.From + 1 }));
        Traces.AddRange(Enumerable.Range(0, random.Next(4)).Select(_ => RandomEntry()));
        Naive = [.. Enumerable.Range(0, Assignments).Select(row => new NaiveEvaluator(Excitations, Under(Weakenings, row), Under(Antecedent, row), End))];
    }

    public Bench Bench { get; }

    public int End { get; }

    public Expression[] Excitations { get; }

    public List<TableEntry> Weakenings { get; } = [];

    public List<TableEntry> Antecedent { get; } = [];

    public List<TableEntry> Consequent { get; } = [];

    public List<TableEntry> Traces { get; } = [];

    public NaiveEvaluator[] Naive { get; }

    public static List<ScalarEntry> Under(List<TableEntry> entries, int row) =>
        entries.ConvertAll(entry => new ScalarEntry(((entry.Guard >> row) & 1) != 0, entry.Node, ((entry.Value >> row) & 1) != 0, entry.From, entry.To));

    /// <summary>Runs symbolically, or with constants for one assignment.</summary>
    public SimulationResult Run(string options, int? row = null)
    {
        Edge Function(int table) => row is null ? FromTable(table, 0, 0) : Edge.Constant(((table >> row) & 1) != 0);
        Assertion Convert(TableEntry entry) => new(Function(entry.Guard), $"n{entry.Node}", Function(entry.Value), entry.From, entry.To);
        return Bench.Simulator.Run(new SimulationRequest(Bench.Circuit)
        {
            Options = SimulationOptions.Parse(options),
            Weakenings = Weakenings.ConvertAll(entry => new Weakening(Function(entry.Guard), $"n{entry.Node}", entry.From, entry.To)),
            Antecedent = Antecedent.ConvertAll(Convert),
            Consequent = Consequent.ConvertAll(Convert),
            Traces = Traces.ConvertAll(entry => new TraceWindow($"n{entry.Node}", entry.From, entry.To)),
        });
    }

    public bool At(Edge function, int row) => Bench.Bdd.Evaluate(function, variable => ((row >> variable.Index) & 1) != 0);

    public Pair At(NodeValue value, int row) => new(At(value.High, row), At(value.Low, row));

    public void Dispose() => Bench.Dispose();

    private Edge FromTable(int table, int variable, int row) => variable == 3
        ? Edge.Constant(((table >> row) & 1) != 0)
        : Bench.Bdd.Ite(Bench.Variable($"v{variable}"), FromTable(table, variable + 1, row | (1 << variable)), FromTable(table, variable + 1, row));

    private TableEntry RandomEntry()
    {
        var from = random.Next(End);
        return new(random.Next(3) > 0 ? 255 : random.Next(256), random.Next(Excitations.Length), random.Next(4) == 0 ? 255 * random.Next(2) : random.Next(256), from, random.Next(from, End + 1));
    }

    private Expression RandomExpression(int depth, int nodes)
    {
        Expression[] Operands(int count) => [.. Enumerable.Range(0, count).Select(_ => RandomExpression(depth - 1, nodes))];
        return (depth == 0 ? random.Next(10) : random.Next(6, 37)) switch
        {
            0 => random.Next(3) switch { 0 => new(Form.Zero), 1 => new(Form.X), _ => new(Form.Driven, random.Next(inputs)) },
            < 10 => new(Form.Node, random.Next(nodes)),
            < 14 => new(Form.Not, 0, Operands(1)),
            < 17 => new(Form.And, 0, Operands(2)),
            < 20 => new(Form.Or, 0, Operands(2)),
            < 22 => new(Form.Xor, 0, Operands(2)),
            < 24 => new(Form.Select, 0, Operands(3)),
            < 27 => new(Form.Choose, 0, Operands(3)),
            < 32 => new(Form.Previous, 0, RandomExpression(depth - 1, Excitations.Length)),
            32 => new(Form.Held, random.Next(2, 5), RandomExpression(Math.Min(1, depth - 1), Excitations.Length)),
            33 => new(usesTop ? Form.Rails : Form.Or, 0, Operands(2)),
            _ => FlipFlop(new(Form.Node, random.Next(nodes)), Operands(2)),
        };
    }

    private static Expression FlipFlop(Expression clock, Expression[] branches)
    {
        var edge = new Expression(Form.And, 0, new(Form.Previous, 0, new Expression(Form.Not, 0, clock)), clock);
        return new(Form.Choose, 0, [edge, .. branches.Select(branch => new Expression(Form.Previous, 0, branch))]);
    }
}
