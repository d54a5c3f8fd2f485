using Fl.Bdd;
using Fl.Simulation;

namespace Fl.Circuits.Tests;

public class RandomNetworkTests
{
    // Ground, power, two inputs, then the storage nodes.
    private const int FirstStored = 4, Count = 7;

    private static readonly string[] Names = ["gnd", "vdd", "a", "b", "x", "y", "z"];

    [Test]
    [Long(Except = 1)]
    public void CompiledFunctionsEqualThePathSolverForEveryTernaryState([Range(0, 5)] int batch)
    {
        for (var seed = batch * 50; seed < (batch + 1) * 50; seed++)
        {
            var random = new Random(seed);
            var switches = Network(random, geometry: false);
            var sizes = Names.Select((_, node) => node < FirstStored ? (int?)null : random.Next(3)).ToArray();
            var text = string.Concat(Names.Select((name, node) => $"{(node == 0 ? "-" : node == 1 ? "+" : node < FirstStored ? "i" : $"S {sizes[node]}")} {name} ;\n"))
                + string.Concat(switches.Select(device => $"{device.Type} {device.Direction} {device.Strength} #{device.Gate + 1} #{device.Source + 1} #{device.Drain + 1} ;\n")) + ".";
            foreach (var (state, actual, expected) in Steps(Netlists.Read("random.ntk", text), switches, sizes))
            {
                if (actual != expected)
                {
                    Assert.Fail($"from {state}, expected {expected} and got {actual} in\n{text}");
                }
            }
        }
    }

    [Test]
    [Long(Except = 1)]
    public void GeometryDecidesOnlyWhatThePathsDecideAndNeverGivesTop([Range(0, 3)] int batch)
    {
        var decidedByGeometry = 0;
        for (var seed = batch * 50; seed < (batch + 1) * 50; seed++)
        {
            var switches = Network(new Random(seed), geometry: true);
            int?[] sizes = [null, null, null, null, 1, 1, 1];
            var text = string.Concat(switches.Select(device => $"{device.Type} {Names[device.Gate]} {Names[device.Source]} {Names[device.Drain]} 1 {device.Width}\n"))
                + "A a Sim:Input\nA b Sim:Input\nA x Sim:Size=1\nA y Sim:Size=1\nA z Sim:Size=1\nA spare Sim:Port\n";
            var plain = Array.ConvertAll(switches, device => device with { Width = 0 });
            foreach (var (state, actual, expected) in Steps(Netlists.Read("random.sim", text + "n gnd x y 1 1\nn gnd y z 1 1\n", "-ports spare"), Fingered(switches), sizes))
            {
                if (actual.Zip(expected).Any(pair => pair.First != 'X' && pair.First != pair.Second))
                {
                    Assert.Fail($"from {state}, the paths give {expected} and we give {actual} in\n{text}");
                }
                decidedByGeometry += !state.Contains('X') && actual.Count('X') < new PathSolver(plain, sizes, state).Next().Count('X') ? 1 : 0;
            }
        }
        Assert.That(decidedByGeometry, Is.GreaterThan(50));
    }

    private static Switch[] Fingered(Switch[] switches) =>
        [.. switches.GroupBy(device => (device.Type, device.Type == 'd' ? 0 : device.Gate, Math.Min(device.Source, device.Drain), Math.Max(device.Source, device.Drain)))
            .Select(fingers => fingers.First() with { Width = fingers.Sum(finger => finger.Width) })];

    private static Switch[] Network(Random random, bool geometry)
    {
        Switch Make(char type, int gate, int source, int drain) =>
            geometry ? new Switch(type, gate, source, drain, 1, ' ', 1 << random.Next(5)) : new Switch(type, gate, source, drain, random.Next(1, 4), "      <>"[random.Next(8)]);
        var (gate, other) = (random.Next(2, Count), random.Next(2, Count));
        Switch[] staticGate = random.Next(4) switch
        {
            0 => [Make('p', gate, 1, 4), Make('n', gate, 0, 4)],
            1 => [Make('p', gate, 1, 4), Make('p', other, 1, 4), Make('n', gate, 4, 6), Make('n', other, 6, 0)],
            _ => [],
        };
        var extra = staticGate.Length == 0 ? random.Next(2, 7) : random.Next(3);
        return [.. staticGate, .. Enumerable.Range(0, extra).Select(_ => Make("nnnppd"[random.Next(6)], random.Next(2, Count), random.Next(Count), random.Next(FirstStored, Count)))];
    }

    // One run takes every state in turn: cutting a node from its driver lets the antecedent set it, or leave it X.
    private static IEnumerable<(string State, string Actual, string Expected)> Steps(Circuit circuit, Switch[] switches, int?[] sizes)
    {
        var states = Names[2..].Aggregate((IEnumerable<string>)["01"], (starts, _) => starts.SelectMany(start => "01X".Select(value => start + value))).ToList();
        var stored = Names[FirstStored..];
        using var bdd = new BddManager(new BddOptions());
        using var result = new Simulator(bdd).Run(new SimulationRequest(circuit)
        {
            Antecedent = [.. states.SelectMany((state, at) => Enumerable.Range(2, Count - 2).Where(node => state[node] != 'X')
                .Select(node => new Assertion(Edge.True, Names[node], Edge.Constant(state[node] == '1'), 2 * at, (2 * at) + 1)))],
            Weakenings = [.. states.SelectMany((_, at) => stored.Select(node => new Weakening(Edge.True, node, 2 * at, (2 * at) + 1)))],
            Traces = [.. stored.Select(node => new TraceWindow(node, 0, 2 * states.Count))],
        });
        return [.. states.Select((state, at) => (state, state[..FirstStored] + string.Concat(stored.Select(node => Trajectory.Letter(result.TracedValue(node, (2 * at) + 1)))), new PathSolver(switches, sizes, state).Next()))];
    }
}
