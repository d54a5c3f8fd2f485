using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>
/// An X among transistors nearly always leads back to time 0, through the charge of some node. This marks the better
/// reasons that the walk has passed: a supply that nothing drives, and a fight that no known state would have lost.
/// </summary>
internal sealed class SwitchCauses(Replay replay)
{
    private const int StepsSearched = 300, NodesSearched = 100, MostChannels = 10_000;

    private readonly Circuit circuit = replay.Problem.Circuit;
    private readonly SwitchNetwork network = replay.Problem.Circuit.Parts.Network!;

    private ChannelGraph Channels => field ??= new ChannelGraph(network.Transistors, circuit.NodeCount);

    private HashSet<(Node, Channel)> Gates => field ??= [.. network.Transistors.Where(one => one.IsSwitched).Select(one => (one.Gate, one.Channel))];

    public void Mark(List<CauseStep> steps)
    {
        if (steps[0].Value != LogicValue.X)
        {
            return;
        }
        var fights = new TransistorFights(replay);
        var nearest = steps.Where(step => step.Time > 0 && step.Origin is Origin.None or Origin.UnsetState).Take(StepsSearched).ToList();
        var isOnlyState = steps.TrueForAll(step => step.Origin is Origin.None or Origin.UnsetState || SupplyOption(step.Node) is not null);
        if (SupplyBehind(nearest, fights) is { } supply)
        {
            // It yields to an input that was forgotten, which is a surer cause than one that only looks like it.
            supply.IsCulprit = isOnlyState;
            steps.RemoveAll(step => step.Node == supply.Node && step.Origin == Origin.UndrivenInput);
            steps.Add(supply);
        }
        else if (isOnlyState && nearest.Find(step => IsGate(step.Node) && fights.IsClose(step.Node, step.Time)) is { } fight)
        {
            (fight.Origin, fight.IsCulprit) = (Origin.Fight, true);
        }
    }

    /// <summary>The option that would make a supply of a node, if it looks like one: it only feeds one half of static gates.</summary>
    public string? SupplyOption(Node node)
    {
        var ends = network.Roles[node.Index] >= Role.Power ? [] : Array.ConvertAll(Channels.At(node).ToArray(), index => network.Transistors[index]);
        if (ends is not [{ IsSwitched: true, Channel: var type }, ..] || replay.EntriesFor(node).Count > 0)
        {
            return null;
        }
        var isHalfOfGate = Array.Exists(ends, end => Gates.Contains((end.Gate, type == Channel.N ? Channel.P : Channel.N)));
        var isSource = network.Roles[node.Index] != Role.Storage || (ends.Length != 2 && !IsGate(node));
        return isHalfOfGate && isSource && IsAllOf(node, type) && !LeadsToSource(node, type) ? (type == Channel.P ? "-power" : "-ground") : null;
    }

    // The walk itself seldom meets a supply, whose small charge the node that it should drive outweighs.
    private CauseStep? SupplyBehind(List<CauseStep> steps, TransistorFights fights)
    {
        var tried = new HashSet<Node> { steps.Count > 0 ? steps[0].Node : default };
        foreach (var step in steps)
        {
            var supplies = fights.Joined(step.Node, step.Time).Take(NodesSearched).Where(node => tried.Add(node) && SupplyOption(node) is not null);
            foreach (var node in supplies.OrderByDescending(node => (network.Roles[node.Index], Channels.At(node).Length)).Take(1))
            {
                return new CauseStep(node, step.Time - 1, LogicValue.X, step) { Visit = step.Visit, Origin = Origin.UndrivenInput };
            }
        }
        return null;
    }

    private bool IsGate(Node node) => Gates.Contains((node, Channel.N)) || Gates.Contains((node, Channel.P));

    private bool IsAllOf(Node node, Channel type) => Array.TrueForAll(Channels.At(node).ToArray(), index => network.Transistors[index].Channel == type);

    // A node inside a pull-up leads on to the real supply.
    private bool LeadsToSource(Node start, Channel type)
    {
        var (seen, pending) = (new HashSet<Node> { start }, new Stack<Node>([start]));
        while (pending.TryPop(out var node) && seen.Count < MostChannels)
        {
            foreach (var index in Channels.At(node))
            {
                var far = network.Transistors[index].Across(node);
                if (far != start && network.Roles[far.Index] > Role.Port)
                {
                    return true;
                }
                if (seen.Add(far) && IsAllOf(far, type))
                {
                    pending.Push(far);
                }
            }
        }
        return false;
    }
}
