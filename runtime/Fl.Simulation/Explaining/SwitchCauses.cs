using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>
/// An X among transistors nearly always leads back to time 0, through the charge of some node. This marks the better
/// reasons that the walk has passed: a supply that nothing drives, and a fight that no known state would have lost.
/// </summary>
internal sealed class SwitchCauses(Replay replay)
{
    private const int StepsSearched = 2000, MostChannels = 10_000;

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
        var supplies = steps.Skip(1).DistinctBy(step => step.Node).Take(StepsSearched).Where(step => SupplyOption(step.Node) is not null);
        if (supplies.MaxBy(step => (network.Roles[step.Node.Index], Channels.At(step.Node).Length)) is { } supply)
        {
            // It yields to an input that was forgotten, which is a surer cause than one that only looks like it.
            var isOnlyCause = steps.TrueForAll(step => step.Origin is Origin.None or Origin.UnsetState || step.Node == supply.Node);
            steps.Where(step => step.Node == supply.Node).ToList().ForEach(step => (step.Origin, step.IsCulprit) = (Origin.UndrivenInput, isOnlyCause));
            return;
        }
        if (steps.Exists(step => step.Origin is not (Origin.None or Origin.UnsetState)))
        {
            return;
        }
        var fights = new TransistorFights(replay);
        var fought = steps.Take(StepsSearched).Where(step => step.Time > 0 && Gates.Overlaps([(step.Node, Channel.N), (step.Node, Channel.P)]));
        if (fought.FirstOrDefault(step => fights.IsClose(step.Node, step.Time)) is { } fight)
        {
            (fight.Origin, fight.IsCulprit) = (Origin.Fight, true);
        }
    }

    /// <summary>The option that would make a supply of a node, if it looks like one: it only feeds one half of static gates.</summary>
    public string? SupplyOption(Node node)
    {
        var ends = Array.ConvertAll(Channels.At(node).ToArray(), index => network.Transistors[index]);
        if (ends is not [{ IsSwitched: true, Channel: var type }, ..] || replay.EntriesFor(node).Count > 0)
        {
            return null;
        }
        var isHalfOfGate = Array.Exists(ends, end => Gates.Contains((end.Gate, type == Channel.N ? Channel.P : Channel.N)));
        var isSource = network.Roles[node.Index] != Role.Storage || (ends.Length != 2 && !Gates.Contains((node, type)));
        return isHalfOfGate && isSource && IsAllOf(node, type) && !LeadsToSource(node, type) ? (type == Channel.P ? "-power" : "-ground") : null;
    }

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
