using System.Runtime.InteropServices;

namespace Fl.Circuits;

/// <summary>Two gates of a component, of which the late one is the early one inverted. They are equal for one step after each edge.</summary>
internal readonly record struct Phases(int Early, int Late);

/// <summary>A storage node whose X would come back to its component as a gate.</summary>
/// <param name="Threats">By storage node, its charge in parts of what this node can bear, which is <see cref="Feedback.Bearable"/> parts.</param>
internal sealed record LoopNode(int Number, byte[] Threats);

/// <summary>The short loops through one component, in its own numbers. <see cref="NarrowMargin"/> keeps an X out of them.</summary>
/// <param name="Selects">The gates on a loop that switch pass transistors of both types.</param>
internal sealed record Feedback(LoopNode[] Nodes, Phases[] Phases, int[] Selects)
{
    public const int Bearable = 64;

    /// <summary>Bytes that are equal exactly when the loops of two components of one structure are.</summary>
    public byte[] Signature() =>
    [
        (byte)Phases.Length,
        .. MemoryMarshal.AsBytes(Phases.AsSpan()),
        (byte)Selects.Length,
        .. MemoryMarshal.AsBytes(Selects.AsSpan()),
        .. Nodes.SelectMany(node => node.Threats.Prepend((byte)node.Number)),
    ];
}

/// <summary>Finds the loops of latches and pass-transistor gates: a node gates a component that in turn gates the node's own.</summary>
internal sealed class FeedbackFinder(ChannelGraph channels, Role[] roles, NodeSizes sizes, float margin)
{
    private const int MostTransistors = 96, MostSelects = 3;

    /// <summary>How many time constants of a loop node the late phase's may be. A longer overlap is a fight like any other.</summary>
    private const float LongestOverlap = 12;

    private readonly List<Node> around = [];

    /// <summary>Null if the component has no loop that a passing fight could spoil.</summary>
    public Feedback? Find(Component component)
    {
        var transistors = component.Transistors;
        if (transistors.Count > MostTransistors || IsLoneGate(component) || transistors.Exists(transistor => transistor.Conduction != Conduction.Usual))
        {
            return null;
        }
        var gates = transistors.Select(transistor => transistor.Gate.Index).Where(gate => gate >= Component.FirstStored).Distinct().ToList();
        Phases[] phases = [.. gates.Select(late => new Phases(EarlyOf(component, late), late)).Where(pair => gates.Contains(pair.Early))];
        var selects = gates.FindAll(gate => gate >= component.EndOfStored && PassesBothWays(component, gate));
        if (phases.Length + selects.Count == 0)
        {
            return null;
        }
        var sources = gates.ToDictionary(gate => gate, gate => NodesGating(component.Nodes[gate], component));
        selects.RemoveAll(gate => sources[gate].Count == 0);
        LoopNode[] nodes = [.. sources.Values.SelectMany(numbers => numbers).Distinct().Order().Select(number => Weigh(component, number))];
        phases = Array.FindAll(phases, pair => Array.TrueForAll(nodes, node => IsBrief(component.Nodes[pair.Late], component.Nodes[node.Number])));
        selects = selects.Count <= MostSelects ? selects : [];
        return nodes.Length == 0 || phases.Length + selects.Count == 0 ? null : new Feedback(nodes, phases, [.. selects]);
    }

    private static bool IsLoneGate(Component component)
    {
        var outside = 0;
        for (var number = Component.FirstStored; number < component.EndOfStored; number++)
        {
            outside += component.Terminals[number].Part switch { Part.Inside => 0, Part.Output => 1, _ => 2 };
        }
        return outside == 1;
    }

    private static bool PassesBothWays(Component component, int gate)
    {
        bool IsPass(Transistor transistor) =>
            transistor.Gate.Index == gate && Math.Min(transistor.Source.Index, transistor.Drain.Index) >= Component.FirstStored;
        return component.Transistors.Where(IsPass).DistinctBy(transistor => transistor.Channel).Count() > 1;
    }

    /// <summary>The number of the node that a terminal is the inverse of, or -1. Nothing but the inverter may touch the terminal.</summary>
    private int EarlyOf(Component component, int late)
    {
        var (node, hasUp, hasDown) = (component.Nodes[late], false, false);
        var ends = channels.At(node);
        foreach (var index in ends)
        {
            var transistor = channels.Transistors[index];
            if (transistor.Pull(roles[transistor.Across(node).Index]) is not { } isUp || transistor.Gate != channels.Transistors[ends[0]].Gate)
            {
                return -1;
            }
            (hasUp, hasDown) = (hasUp || isUp, hasDown || !isUp);
        }
        return hasUp && hasDown && roles[node.Index] == Role.Storage ? component.NumberOf(channels.Transistors[ends[0]].Gate) : -1;
    }

    private bool IsBrief(Node late, Node node)
    {
        var overlap = sizes.CapacitanceOf(late) / Math.Min(ConductanceAt(late, Channel.N), ConductanceAt(late, Channel.P));
        var response = sizes.CapacitanceOf(node) / (ConductanceAt(node, Channel.N) + ConductanceAt(node, Channel.P));
        return overlap > 0 && float.IsFinite(response) && overlap <= LongestOverlap * response;
    }

    private float ConductanceAt(Node node, Channel type)
    {
        var sum = 0f;
        foreach (var index in channels.At(node))
        {
            sum += channels.Transistors[index].Channel == type ? channels.Transistors[index].Conductance : 0;
        }
        return sum;
    }

    /// <summary>The storage nodes of a component that gate the transistors round another node.</summary>
    private List<int> NodesGating(Node start, Component component)
    {
        var (found, seen) = (new List<int>(), 0);
        around.Clear();
        around.AddRange(roles[start.Index] <= Role.Port ? [start] : []);
        for (var next = 0; next < around.Count; next++)
        {
            foreach (var index in channels.At(around[next]))
            {
                if (++seen > 2 * MostTransistors)
                {
                    return [];
                }
                var transistor = channels.Transistors[index];
                if (transistor.IsSwitched && component.NumberOf(transistor.Gate) is >= Component.FirstStored and var gate && gate < component.EndOfStored)
                {
                    found.Add(gate);
                }
                if (transistor.Across(around[next]) is var far && roles[far.Index] <= Role.Port && !around.Contains(far))
                {
                    around.Add(far);
                }
            }
        }
        return found;
    }

    // A port has a load outside, and a stated size or a device with no geometry gives no figure: such a charge is always too much.
    private LoopNode Weigh(Component component, int number)
    {
        var own = sizes.CapacitanceOf(component.Nodes[number]);
        byte Threat(int other) =>
            own > 0 && component.Terminals[other].Role == Role.Storage && sizes.CapacitanceOf(component.Nodes[other]) is > 0 and var capacitance
                ? (byte)Math.Min(Feedback.Bearable + 1, Math.Ceiling(Feedback.Bearable * margin * capacitance / own))
                : (byte)(Feedback.Bearable + 1);
        return new LoopNode(number, [.. Enumerable.Range(Component.FirstStored, component.EndOfStored - Component.FirstStored).Select(Threat)]);
    }
}
