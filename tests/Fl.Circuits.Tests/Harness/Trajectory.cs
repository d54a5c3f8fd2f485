using Fl.Bdd;
using Fl.Simulation;

namespace Fl.Circuits.Tests;

/// <summary>An assertion about a circuit, put together entry by entry.</summary>
internal sealed class Trajectory(Circuit circuit) : IDisposable
{
    private readonly List<Assertion> antecedent = [], consequent = [];
    private readonly List<Weakening> cuts = [];

    public BddManager Bdd { get; } = new(new BddOptions { DynamicOrdering = false });

    public int Checks => consequent.Count;

    /// <summary>Scalar waveforms, a letter a step: "a=01X b=110" drives, and the answer is in the same form. An X drives nothing.</summary>
    public static string Waves(Circuit circuit, string stimulus, string watched, int steps = 0)
    {
        using var trajectory = new Trajectory(circuit);
        foreach (var wave in stimulus.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(wave => wave.Split('=')))
        {
            steps = Math.Max(steps, wave[1].Length);
            for (var time = 0; time < wave[1].Length; time++)
            {
                trajectory.Drive(wave[0], wave[1][time], time, time + 1);
            }
        }
        var nodes = watched.Split(' ');
        return string.Join(' ', nodes.Zip(trajectory.Trace(nodes, steps), (node, wave) => $"{node}={wave}"));
    }

    public static char Letter(NodeValue value) => value.High.IsTrue ? (value.Low.IsTrue ? 'X' : '1') : value.Low.IsTrue ? '0' : 'T';

    public Edge Variable() => Bdd.Literal(Bdd.NewVariable());

    public Edge[] Variables(int count) => [.. Enumerable.Range(0, count).Select(_ => Variable())];

    public Trajectory Drive(string node, Edge value, long from, long to)
    {
        antecedent.Add(new Assertion(Edge.True, node, value, from, to));
        return this;
    }

    public Trajectory Drive(string node, bool value, long from, long to) => Drive(node, Edge.Constant(value), from, to);

    public Trajectory Drive(string node, char value, long from, long to) => value is '0' or '1' ? Drive(node, value == '1', from, to) : this;

    public Trajectory Drive(IEnumerable<string> nodes, IEnumerable<Edge> values, long from, long to) => nodes.Zip(values, (node, value) => Drive(node, value, from, to)).ToList()[^1];

    public Trajectory Cut(string node, long from, long to)
    {
        cuts.Add(new Weakening(Edge.True, node, from, to));
        return this;
    }

    public Trajectory Expect(string node, Edge value, long from, long to)
    {
        consequent.Add(new Assertion(Edge.True, node, value, from, to));
        return this;
    }

    public Trajectory Expect(string node, bool value, long from, long to) => Expect(node, Edge.Constant(value), from, to);

    public Trajectory Expect(IEnumerable<string> nodes, IEnumerable<Edge> values, long from, long to) => nodes.Zip(values, (node, value) => Expect(node, value, from, to)).ToList()[^1];

    /// <summary>The report of the failure, or null if the assertion holds. The edges are spent afterwards.</summary>
    public string? Failure()
    {
        Assert.That(consequent, Is.Not.Empty);
        using var result = Run([]);
        return result.Failed ? result.Report() : null;
    }

    public string[] Trace(IReadOnlyList<string> nodes, int steps)
    {
        using var result = Run([.. nodes.Select(node => new TraceWindow(node, 0, steps))]);
        return [.. nodes.Select(node => string.Concat(Enumerable.Range(0, steps).Select(time => Letter(result.TracedValue(node, time)))))];
    }

    public SimulationResult Run(TraceWindow[] traces) => new Simulator(Bdd).Run(new SimulationRequest(circuit) { Antecedent = antecedent, Consequent = consequent, Weakenings = cuts, Traces = traces });

    public void Dispose() => Bdd.Dispose();
}
