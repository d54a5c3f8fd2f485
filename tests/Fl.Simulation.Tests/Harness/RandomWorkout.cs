using Fl.Bdd;

namespace Fl.Simulation.Tests;

/// <summary>A <see cref="RandomMachine"/> under a stimulus of constants, with gaps, conflicts and cuts. A few entries may have a variable.</summary>
internal sealed class RandomWorkout : IDisposable
{
    /// <summary>Truth tables over the one variable.</summary>
    private const int False = 0, Variable = 2, True = 3;

    private readonly Random random;
    private readonly RandomMachine machine;
    private readonly Bench bench = new();
    private readonly List<TableEntry> antecedent = [], weakenings = [], consequent = [];

    public RandomWorkout(int seed, int widest, int parts, int end)
    {
        (random, End) = (new Random(seed), end);
        machine = new RandomMachine(random, random.Next(widest / 2, widest + 1), random.Next(3, parts));
        for (var node = 0; node < Nodes; node++)
        {
            bench[$"n{node}"] = bench.Build(machine.Excitations[node]);
        }
        bench.Circuit = bench.Builder.Build("machine", machine.UsesTop);
        DriveInputs(period: random.Next(1, 4), hasGaps: random.Next(2) == 0);
        var stored = Enumerable.Range(machine.Inputs, Nodes - machine.Inputs)
            .Where(node => machine.Excitations[node].Operands is [_, _, { Form: Form.Previous }]);
        antecedent.AddRange(stored.Select(node => new TableEntry(True, node, AnyConstant(), 0, 1)));
        antecedent.AddRange(Some(random.Next(2) * 4));
        antecedent.AddRange(Some(random.Next(2) * 6).Select(entry => entry with { Node = entry.Node % machine.Inputs, To = entry.From + 1 }));
        antecedent.AddRange(Some(random.Next(2) * 2).Select(entry => entry with { Guard = Variable, To = entry.From + 1 }));
        antecedent.AddRange(Some(random.Next(2)).Select(entry => entry with { Value = Variable, To = entry.From + 1 }));
        weakenings.AddRange(Some(random.Next(4)).Select(entry => entry with { Guard = random.Next(6) == 0 ? Variable : True }));
        antecedent.AddRange(weakenings.Where(_ => random.Next(2) == 0).Select(entry => entry with { Value = AnyConstant() }));
        var firstChecked = random.Next(2) * End / 2;
        consequent.AddRange(Some(30).Where(entry => entry.From >= firstChecked).Select(entry => entry with { Value = random.Next(4) }));
        Traces = random.Next(3) == 0 ? [.. Some(3)] : [.. Enumerable.Range(0, Nodes).Select(node => new TableEntry(True, node, False, 0, End))];
    }

    public int End { get; }

    public int Nodes => machine.Excitations.Count;

    public List<TableEntry> Traces { get; }

    public long PackedSteps => bench.Simulator.PackedSteps;

    public NaiveEvaluator Naive(int row) => new([.. machine.Excitations], RandomProblem.Under(weakenings, row), RandomProblem.Under(antecedent, row), End);

    public Pair At(NodeValue value, int row) => new(bench.Bdd.Evaluate(value.High, _ => row == 1), bench.Bdd.Evaluate(value.Low, _ => row == 1));

    public SimulationResult Run(string options, bool packs)
    {
        var steps = packs ? 1 << random.Next(4) : int.MaxValue;
        bench.Simulator.Settings = bench.Simulator.Settings with { StepsBeforePacking = steps, WeighsPacking = false };
        return bench.Simulator.Run(new SimulationRequest(bench.Circuit)
        {
            Options = SimulationOptions.Parse(options),
            Weakenings = weakenings.ConvertAll(entry => new Weakening(Function(entry.Guard), $"n{entry.Node}", entry.From, entry.To)),
            Antecedent = antecedent.ConvertAll(Convert),
            Consequent = consequent.ConvertAll(Convert),
            Traces = Traces.ConvertAll(entry => new TraceWindow($"n{entry.Node}", entry.From, entry.To)),
        });
    }

    /// <summary>Makes runs use the sweep of long runs when they are not packed.</summary>
    public void TreatAsLong() => bench.Simulator.Settings = bench.Simulator.Settings with { LongRun = 0 };

    public void Dispose() => bench.Dispose();

    private Assertion Convert(TableEntry entry) => new(Function(entry.Guard), $"n{entry.Node}", Function(entry.Value), entry.From, entry.To);

    private Edge Function(int table) => bench.Bdd.Ite(bench.Variable("v"), Edge.Constant(table >= Variable), Edge.Constant(table % 2 == 1));

    private int AnyConstant() => random.Next(2) == 0 ? False : True;

    private IEnumerable<TableEntry> Some(int count) => Enumerable.Range(0, count).Select(_ => random.Next(End))
        .Select(from => new TableEntry(True, random.Next(Nodes), AnyConstant(), from, Math.Min(End, from + 1 + random.Next(End))));

    private void DriveInputs(int period, bool hasGaps)
    {
        for (var from = 0; from < End; from += period)
        {
            antecedent.Add(new TableEntry(True, 0, from / period % 2 * True, from, Math.Min(End, from + period)));
        }
        for (var node = 1; node < machine.Inputs; node++)
        {
            var longest = random.Next(4) == 0 ? 4 * End : 8;
            for (int from = 0, to; from < End; from = to)
            {
                to = Math.Min(End, from + random.Next(1, longest));
                antecedent.Add(new TableEntry(hasGaps && random.Next(16) == 0 ? False : True, node, AnyConstant(), from, to));
            }
        }
    }
}
