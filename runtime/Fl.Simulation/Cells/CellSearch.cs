using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Simulation.Cells;

/// <summary>Both views of a cell at rest under some inputs, one bit each, and the state from which one input changed.</summary>
internal sealed record CellState(int Inputs, Rest Stated, Rest Built, CellState? Before);

/// <summary>An output that is not as the library says.</summary>
/// <param name="Driver">For one that should float, the source that may drive it.</param>
internal sealed record CellFault(CellState State, CellPin Output, Node? Driver = null);

/// <summary>
/// Compares a cell's transistors with its library function in every state that they can reach together. It starts from X
/// under each value of the inputs, and changes one input at a time, letting both views settle. The model is monotone, so
/// a state need not be followed if one with the same inputs and stated values, and no better known transistors, has been.
/// For a cell with no memory the starts cover all else, however many inputs change at once.
/// </summary>
/// <param name="leaks">Whether a charge is lost between one change and the next.</param>
internal sealed class CellSearch(CellViews cell, int stepLimit, bool leaks)
{
    private const int MostInputs = 18, MostStates = 500_000;

    private readonly ScalarCircuit stated = new(cell.Stated, stepLimit), built = new(cell.Built, stepLimit);
    private readonly SwitchNetwork network = cell.Built.Parts.Network!;
    private readonly ChannelGraph channels = new(cell.Built.Parts.Network!.Transistors, cell.Built.NodeCount);
    private readonly Dictionary<string, List<Rest>> known = [];
    private readonly Queue<CellState> pending = [];
    private readonly HashSet<CellPin> compared = [];
    private int states;

    public bool HasMemory => stated.HasDelays;

    /// <summary>An output that the library leaves X for some inputs, though the cell has no memory.</summary>
    public CellPin? Unstated { get; private set; }

    /// <summary>An output that the library leaves X in every state.</summary>
    public CellPin? NeverCompared => Array.Find(cell.Outputs, output => !compared.Contains(output));

    /// <summary>An input that is the same net as a supply or as another input, so that it cannot be driven.</summary>
    public CellPin? Shorted =>
        Array.Find(cell.Inputs, pin => network.Roles[pin.Built.Index] >= Role.Power || cell.Inputs.Count(other => other.Built == pin.Built) > 1);

    /// <summary>A fault that the fewest changes lead to, or null.</summary>
    public CellFault? Run(CancellationToken cancellation)
    {
        if (cell.Inputs.Length > MostInputs)
        {
            throw DiagnosticException.Limit($"a cell may have {MostInputs} inputs");
        }
        for (var inputs = 0; inputs < 1 << cell.Inputs.Length; inputs++)
        {
            cancellation.ThrowIfCancellationRequested();
            Reach(inputs, null);
        }
        while (pending.TryDequeue(out var state))
        {
            cancellation.ThrowIfCancellationRequested();
            if (Compare(state) is { } fault)
            {
                return fault;
            }
            for (var input = 0; HasMemory && input < cell.Inputs.Length; input++)
            {
                Reach(state.Inputs ^ (1 << input), state);
            }
        }
        return null;
    }

    /// <summary>The outputs that other cells may drive, so that nothing is known of them.</summary>
    public List<Node> Released(Rest rest) =>
        [.. cell.Outputs.Where(pin => pin.Floats is { } floats && rest[floats] != LogicValue.Zero).Select(pin => pin.Built)];

    private static bool Covers(Rest weaker, Rest stronger) => weaker.Delays.Zip(stronger.Delays).All(pair => (pair.Second & ~pair.First) == 0);

    private LogicValue[] Stimulus(Circuit circuit, int inputs, Func<CellPin, Node> nodeOf)
    {
        var driven = new LogicValue[circuit.NodeCount];
        Array.Fill(driven, LogicValue.X);
        for (var at = 0; at < cell.Inputs.Length; at++)
        {
            driven[nodeOf(cell.Inputs[at]).Index] = ((inputs >> at) & 1) == 0 ? LogicValue.Zero : LogicValue.One;
        }
        return driven;
    }

    private void Reach(int inputs, CellState? before)
    {
        var wanted = stated.Settle(before?.Stated, Stimulus(cell.Stated, inputs, pin => pin.Stated), []);
        var (driven, released) = (Stimulus(cell.Built, inputs, pin => pin.Built), Released(wanted));
        var actual = built.Settle(before?.Built, driven, released);
        actual = leaks && before is not null ? Leaked(actual, driven, released) : actual;
        var key = $"{inputs} {string.Concat(wanted.Delays.Select(value => (int)value))}";
        var alike = known.TryGetValue(key, out var list) ? list : known[key] = [];
        if (!alike.Exists(other => Covers(other, actual)))
        {
            if (++states > MostStates)
            {
                throw DiagnosticException.Limit($"a cell may have {MostStates:N0} states");
            }
            alike.Add(actual);
            pending.Enqueue(new CellState(inputs, wanted, actual, before));
        }
    }

    private CellFault? Compare(CellState state)
    {
        foreach (var output in cell.Outputs)
        {
            var wanted = state.Stated[output.Stated];
            if (output.Floats is { } floats && state.Stated[floats] == LogicValue.One)
            {
                if (DriverOf(output.Built, state.Built) is { } driver)
                {
                    return new CellFault(state, output, driver);
                }
            }
            else if (wanted == LogicValue.X)
            {
                Unstated ??= HasMemory ? null : output;
            }
            else if (state.Built[output.Built] != wanted)
            {
                return new CellFault(state, output);
            }
            else
            {
                compared.Add(output);
            }
        }
        return null;
    }

    /// <summary>The state after a long rest, in which the nodes that nothing drives have lost their charge.</summary>
    private Rest Leaked(Rest rest, LogicValue[] driven, List<Node> released)
    {
        var nodes = Enumerable.Range(0, cell.Built.NodeCount).Select(index => new Node(index)).ToList();
        var held = Joined(nodes.FindAll(IsSource), rest, orUnknown: false);
        return built.Settle(built.Settle(rest, driven, [.. nodes.Except(held).Union(released)]), driven, released);
    }

    private bool IsSource(Node node) => network.Roles[node.Index] > Role.Port || Array.Exists(cell.Inputs, pin => pin.Built == node);

    /// <summary>Something that may drive a node: a source, or any other pin, that channels which may conduct join to it.</summary>
    private Node? DriverOf(Node output, Rest rest)
    {
        bool IsPin(Node node) =>
            Array.Exists(cell.Outputs, pin => pin.Built == node) || (network.Roles[node.Index] == Role.Port && !network.HasInferredPorts);
        var drivers = Joined([output], rest, orUnknown: true).FindAll(node => IsSource(node) || (node != output && IsPin(node)));
        return drivers.Count > 0 ? drivers[0] : null;
    }

    private List<Node> Joined(List<Node> starts, Rest rest, bool orUnknown)
    {
        var (joined, seen) = (new List<Node>(starts), starts.ToHashSet());
        for (var next = 0; next < joined.Count; next++)
        {
            foreach (var index in channels.At(joined[next]))
            {
                var transistor = network.Transistors[index];
                var (gate, far) = (rest[transistor.Gate], transistor.Across(joined[next]));
                var isOn = !transistor.IsSwitched || (gate == LogicValue.X ? orUnknown : (gate == LogicValue.One) == (transistor.Channel == Channel.N));
                if (isOn && seen.Add(far))
                {
                    joined.Add(far);
                }
            }
        }
        return joined;
    }
}
