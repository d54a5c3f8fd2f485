using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Simulation.Safety;

/// <summary>A register of a <see cref="CycleModel"/>.</summary>
/// <param name="Shown">Its value in the cycle's first step, which a reset or an open latch makes another than the stored one.</param>
internal sealed record ModelledRegister(Node Node, StateBit Bit, Wire Shown);

/// <summary>One cycle of a circuit, added to a network as gates. Wherever a value is X it is a new free input, so nothing is assumed.</summary>
internal sealed class CycleModel
{
    private readonly GateNetwork network;
    private readonly Dictionary<(Node, int), Wire> values = [];

    /// <param name="inputFor">Gives the input of the network for an input of the circuit, or for a register, by its node.</param>
    public CycleModel(
        GateNetwork network, Circuit circuit, ClockCycle clock, IReadOnlyList<(Node Node, int Step)> watched,
        Func<Node, Wire> inputFor, CancellationToken cancellation)
    {
        (this.network, Circuit, Clock) = (network, circuit, clock);
        var cone = new StateCone(circuit, watched.Select(watch => watch.Node));
        if (circuit.IsSwitchLevel || cone.LongDelay is not null)
        {
            var cause = cone.LongDelay is { } node ? $"\"{circuit.NameOf(node)}\" looks back more than one step" : "it is made of transistors";
            throw DiagnosticException.Error($"one cycle does not capture {circuit.Name}: {cause}");
        }
        Inputs = cone.Inputs.Except(clock.NodesIn(circuit)).ToDictionary(node => node, inputFor);
        var stored = cone.Registers.ConvertAll(register => inputFor(register.Node));
        using var cycle = new SymbolicCycle(circuit, clock, cone.Registers, [.. Inputs.Keys], watched, cancellation);
        var initial = circuit.InitialValues.DistinctBy(value => value.Node).ToDictionary(value => value.Node, value => (bool?)value.Value);
        var numbers = network.Inputs.Index().ToDictionary(input => input.Item, input => input.Index);
        (Node, int)[] wanted = [.. cycle.StepsOfNextState(), .. cone.Registers.Select(register => (register.Node, 0)), .. watched];
        var rails = cycle.CopyInto(network, [.. stored, .. Inputs.Values], wanted);
        for (var i = 0; i < stored.Count; i++)
        {
            var node = cone.Registers[i].Node;
            var bit = new StateBit(numbers[stored[i].Node], Resolve(rails[i]), initial.GetValueOrDefault(node));
            Registers.Add(new ModelledRegister(node, bit, values[(node, 0)] = Resolve(rails[stored.Count + i])));
        }
        foreach (var (index, watch) in watched.Index().Where(watch => !values.ContainsKey(watch.Item)))
        {
            values[watch] = Resolve(rails[(2 * stored.Count) + index]);
        }
    }

    public Circuit Circuit { get; }

    public ClockCycle Clock { get; }

    public Dictionary<Node, Wire> Inputs { get; }

    public List<ModelledRegister> Registers { get; } = [];

    /// <summary>Whether it has registers, and none of them ever changes.</summary>
    public bool IsFrozen => Registers.Count > 0 && Registers.TrueForAll(register => register.Bit.Next == Wire.Of(network.Inputs[register.Bit.Input]));

    /// <summary>A watched node's value in a step of the cycle.</summary>
    public Wire ValueOf(Node node, int step = 0) => values[(node, step)];

    private Wire Resolve((Wire High, Wire Low) rails) =>
        rails.High == !rails.Low ? rails.High : network.And(rails.High, network.Or(!rails.Low, network.AddInput()));
}
