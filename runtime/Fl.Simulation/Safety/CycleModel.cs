using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Simulation.Safety;

/// <summary>A register of a <see cref="CycleModel"/>.</summary>
/// <param name="Shown">Its value in the cycle's first step, which a reset or an open latch makes another than the stored one.</param>
internal sealed record ModelledRegister(Node Node, Storage Storage, StateBit Bit, Wire Shown);

/// <summary>One cycle of a circuit, added to a network as gates. Wherever a value is X it is a new free input, so nothing is assumed.</summary>
internal sealed class CycleModel
{
    private readonly GateNetwork network;
    private readonly Dictionary<(Node, int), Wire> values = [];

    /// <param name="inputFor">Gives the input of the network for an input of the circuit, or for a register, by its node and its step.</param>
    /// <param name="continuous">Watched nodes that matter in every step. They are also watched in their <see cref="PassingSteps"/>.</param>
    public CycleModel(
        GateNetwork network, Circuit circuit, ClockCycle clock, IReadOnlyList<(Node Node, int Step)> watched,
        Func<Node, int, Wire> inputFor, IEnumerable<Node> continuous, CancellationToken cancellation)
    {
        (this.network, Circuit, Clock) = (network, circuit, clock);
        var cone = new StateCone(circuit, watched.Select(watch => watch.Node));
        if (circuit.IsSwitchLevel || cone.LongDelay is not null)
        {
            var cause = cone.LongDelay is { } node ? $"\"{circuit.NameOf(node)}\" looks back more than one step" : "it is made of transistors";
            throw DiagnosticException.Error($"one cycle does not capture {circuit.Name}: {cause}");
        }
        Inputs = cone.Inputs.Except(clock.NodesIn(circuit)).ToDictionary(node => node, node => inputFor(node, 0));
        Wire[] late = clock.InputsChangeAt is { } change ? [.. Inputs.Keys.Select(node => inputFor(node, change))] : [];
        var stored = cone.Registers.ConvertAll(register => inputFor(register.Node, 0));
        using var cycle = new SymbolicCycle(circuit, clock, cone.Registers, [.. Inputs.Keys], watched, cancellation);
        var nextState = cycle.StepsOfNextState();
        PassingSteps = continuous.SelectMany(node => cycle.PassingSteps(node).Select(step => (node, step))).ToLookup(watch => watch.node, watch => watch.step);
        watched = [.. watched, .. PassingSteps.SelectMany(steps => steps.Select(step => (steps.Key, step)))];
        var initial = circuit.InitialValues.DistinctBy(value => value.Node).ToDictionary(value => value.Node, value => (bool?)value.Value);
        var numbers = network.Inputs.Index().ToDictionary(input => input.Item, input => input.Index);
        (Node, int)[] wanted = [.. nextState, .. cone.Registers.Select(register => (register.Node, 0)), .. watched];
        var rails = cycle.CopyInto(network, [.. stored, .. Inputs.Values, .. late], wanted);
        for (var i = 0; i < stored.Count; i++)
        {
            var node = cone.Registers[i].Node;
            var bit = new StateBit(numbers[stored[i].Node], Resolve(rails[i]), initial.GetValueOrDefault(node));
            Registers.Add(new ModelledRegister(node, cone.Registers[i].Storage, bit, values[(node, 0)] = Resolve(rails[stored.Count + i])));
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

    /// <summary>By node, the steps in which it may show what no cycle's first step does.</summary>
    public ILookup<Node, int> PassingSteps { get; }

    /// <summary>Whether it has registers, and none of them ever changes.</summary>
    public bool IsFrozen => Registers.Count > 0 && Registers.TrueForAll(register => register.Bit.Next == Wire.Of(network.Inputs[register.Bit.Input]));

    /// <summary>A watched node's value in a step of the cycle.</summary>
    public Wire ValueOf(Node node, int step = 0) => values[(node, step)];

    /// <summary>Where no plain delay changes within the cycle, as the mark of the first cycle does after one step.</summary>
    public Wire DelaysRest() => Registers.Where(register => register.Storage == Storage.Delay)
        .Aggregate(Wire.True, (all, register) => network.And(all, !network.Xor(register.Shown, register.Bit.Next)));

    private Wire Resolve((Wire High, Wire Low) rails) =>
        rails.High == !rails.Low ? rails.High : network.And(rails.High, network.Or(!rails.Low, network.AddInput()));
}
