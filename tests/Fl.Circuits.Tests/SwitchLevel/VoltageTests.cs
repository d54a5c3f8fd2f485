namespace Fl.Circuits.Tests;

/// <summary>Fights against Kirchhoff's laws, in networks too large for <see cref="PathSolver"/>.</summary>
public class VoltageTests
{
    private const int Ground = 0, Power = 1, Gates = 3;

    public enum Shape
    {
        Mesh,
        Chain,
        Bus,
        Tangle,
    }

    /// <summary>A load, or with a gate an n-type to ground or a p-type to power. None is poor at what it carries.</summary>
    private sealed record Device(int? Gate, int From, int To, int Width)
    {
        public double Conductance => Width / (Gate is not null && From == Power ? 2.0 : 1.0);

        public bool IsOn(int inputs) => Gate is not { } gate || ((inputs >> gate) & 1) == (From == Ground ? 1 : 0);

        public override string ToString() => $"{(Gate is null ? "d vdd" : $"{(From == Ground ? 'n' : 'p')} g{Gate}")} {Name(From)} {Name(To)} 1 {Width}\n";
    }

    [Test]
    [Long(Except = 1)]
    public void ADefiniteValueIsWithinAThirdOfItsRailAfterOneFightAndTwoFifthsAfterAnyNumber([Values] Shape shape)
    {
        var (seeds, fightsWon, nodes) = (int.Parse(Environment.GetEnvironmentVariable("FLC_SEEDS") ?? "200") / (shape == Shape.Tangle ? 20 : 1), 0, shape == Shape.Mesh ? 9 : 16);
        for (var seed = 0; seed < seeds; seed++)
        {
            var devices = Network(new Random(seed), shape, nodes);
            var text = string.Concat(devices) + string.Concat(Enumerable.Range(0, Gates).Select(gate => $"n g{gate} gnd spare\n"));
            var stimulus = Enumerable.Range(0, Gates).Select(gate => $"g{gate}=" + string.Concat(Enumerable.Range(0, 1 << Gates).Select(inputs => (inputs >> gate) & 1)));
            var waves = Trajectory.Waves(Netlists.Read("mesh.sim", text, "-ports spare"), string.Join(' ', stimulus), string.Join(' ', Enumerable.Range(2, nodes - 2).Select(Name)), (1 << Gates) + 1)
                .Split(' ').Select(wave => wave.Split('=')[1]).ToList();
            for (var inputs = 0; inputs < 1 << Gates; inputs++)
            {
                var on = Array.FindAll(devices, device => device.IsOn(inputs));
                var volts = Voltages(on, nodes);
                for (var node = 2; node < nodes; node++)
                {
                    var value = waves[node - 2][inputs + 1];
                    if (value == 'T' || (value != 'X' && (value == '1' ? volts[node] : 1 - volts[node]) < (Fights(on, value, nodes) <= 1 ? 2 / 3.0 : 0.6)))
                    {
                        Assert.Fail($"seed {seed}, inputs {inputs}: {Name(node)} is {value} at {volts[node]:F2} V in\n{text}");
                    }
                    fightsWon += value != 'X' && volts[node] is > 0.01 and < 0.99 ? 1 : 0;
                }
            }
        }
        Assert.That(fightsWon, Is.GreaterThan(seeds));
    }

    // There is one wherever the other supply enters, and one more for each loop by which it can come round.
    private static int Fights(Device[] on, char value, int nodes) =>
        on.Where(device => device.From == (value == '1' ? Ground : Power)).DistinctBy(device => device.To).Count() + on.Count(device => device.From > Power) - (nodes - 3);

    private static string Name(int node) => node == Ground ? "gnd" : node == Power ? "vdd" : $"n{node}#";

    // A tree of loads joins all the nodes and one leads to a supply, so that none floats.
    private static Device[] Network(Random random, Shape shape, int nodes)
    {
        // In a chain or on a bus, one strong driver meets many weak pulls, whose fights add up.
        int Width(int least, int most) => shape == Shape.Mesh ? 1 << random.Next(8) : 1 << random.Next(least, most + 1);
        int Parent(int node) => shape == Shape.Chain ? node - 1 : shape == Shape.Bus && random.Next(5) > 0 ? 2 : random.Next(2, node);
        var tree = Enumerable.Range(2, nodes - 2).Select(node => node == 2 ? new Device(null, random.Next(2), node, Width(3, 6)) : new Device(null, Parent(node), node, Width(4, 8)));
        var loops = Enumerable.Range(0, shape == Shape.Tangle ? 26 : random.Next(shape == Shape.Mesh ? 4 : 2)).Select(_ => new Device(null, random.Next(2, nodes), random.Next(2, nodes), Width(0, 7)));
        var pulls = Enumerable.Range(0, random.Next(2, shape is Shape.Mesh or Shape.Tangle ? 9 : 40)).Select(_ => new Device(random.Next(Gates), random.Next(2), random.Next(2, nodes), Width(0, 3)));
        return [.. tree, .. loops.Where(device => device.From != device.To), .. pulls];
    }

    // Gauss-Jordan elimination. The matrix is diagonally dominant, so it needs no pivots.
    private static double[] Voltages(Device[] devices, int nodes)
    {
        var rows = Enumerable.Range(0, nodes).Select(_ => new double[nodes + 1]).ToArray();
        (rows[Ground][Ground], rows[Power][Power], rows[Power][nodes]) = (1, 1, 1);
        foreach (var device in devices)
        {
            foreach (var (near, far) in new[] { (device.From, device.To), (device.To, device.From) }.Where(ends => ends.Item1 > Power))
            {
                rows[near][near] += device.Conductance;
                rows[near][far] -= device.Conductance;
            }
        }
        for (var pivot = 0; pivot < nodes; pivot++)
        {
            var unit = Array.ConvertAll(rows[pivot], entry => entry / rows[pivot][pivot]);
            rows = [.. rows.Select((row, at) => at == pivot ? unit : [.. row.Zip(unit, (entry, one) => entry - (row[pivot] * one))])];
        }
        return [.. rows.Select(row => row[nodes])];
    }
}
