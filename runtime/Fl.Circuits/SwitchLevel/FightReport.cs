using System.Globalization;

namespace Fl.Circuits;

/// <summary>Shows the two sides of a fight between transistors: the best conducting path for each value, with its strength.</summary>
internal sealed class FightReport(Circuit circuit, Func<Node, bool?> simulated, Func<Node, bool> isDriven)
{
    /// <summary>Each look at whether a path is beaten searches the component again.</summary>
    private const int MostLooks = 16;

    private readonly SwitchNetwork network = circuit.Parts.Network!;
    private readonly ChannelGraph channels = new(circuit.Parts.Network!.Transistors, circuit.NodeCount);

    /// <summary>A path from the node in question outward. It is known by its weakest transistors, and by their resistance.</summary>
    private sealed record Path(Node End, Transistor Last, Path? Before, int Strength, double Resistance);

    private string Advice =>
        $"to win, a path needs a greater strength, or {Show(network.Ratio)} times the conductance of all against it; -strength DEVICE=N sets one";

    /// <summary>Lines about a node, given the values from which its next one was computed.</summary>
    public List<string> Describe(Node node)
    {
        Path?[] sides = [Best(node, true), Best(node, false)];
        var isCharge = sides is [null, null];
        if (isCharge)
        {
            sides = [Largest(node, true), Largest(node, false)];
        }
        if (sides is not [{ } up, { } down])
        {
            return [];
        }
        return isCharge
            ? [Charge(up, 1), Charge(down, 0), network.Sizes[up.End.Index] == network.Sizes[down.End.Index]
                ? "neither charge is clearly the larger; -size NODE=N says which is"
                : $"more than {NodeSizes.NodesSummed} smaller nodes may share it, and may outweigh it together; -size NODE=N says that they do not"]
            : [Pull(up, "pulled up"), Pull(down, "pulled down"), .. Drained(up, down), Advice];
    }

    /// <summary>Lines about a node that one path surely pulls while another, through gates that are X, may pull it back; or none.</summary>
    public List<string> DescribeContest(Node node)
    {
        foreach (var value in (bool[])[false, true])
        {
            if (Best(node, value) is { Before: not null } sure && Best(node, !value, orUnknown: true) is { } possible)
            {
                return [Pull(sure, value ? "pulled up" : "pulled down"), Pull(possible, value ? "perhaps down" : "perhaps up"), Advice];
            }
        }
        return [];
    }

    /// <summary>
    /// Lines about a node whose value is in doubt though nothing could overpower it: a path that may conduct comes near the one
    /// that surely does, or it has no driver and shares its charge with smaller nodes. There are none for any other node.
    /// </summary>
    public List<string> DescribeClose(Node node)
    {
        foreach (var value in (bool[])[false, true])
        {
            if (Best(node, value) is { Before: not null } sure && Best(node, !value, orUnknown: true) is { } possible)
            {
                return sure.Strength == possible.Strength && sure.Resistance <= possible.Resistance ? DescribeContest(node) : [];
            }
        }
        var floats = Best(node, false, orUnknown: true) is null && Best(node, true, orUnknown: true) is null;
        var joined = floats && ValueOf(node) is { } own ? Paths(node, own, orUnknown: false, _ => true).Where(path => ValueOf(path.End) != own) : [];
        if (joined.MaxBy(path => network.Sizes[path.End.Index]) is not { } other || network.Sizes[other.End.Index] > network.Sizes[node.Index])
        {
            return [];
        }
        return [$"undriven, it shares its charge with {circuit.NameOf(other.End)}", "its own is not clearly the larger; -size NODE=N says which is"];
    }

    /// <summary>The nodes that channels which may conduct join to a node.</summary>
    public IEnumerable<Node> Joined(Node node) => Paths(node, value: true, orUnknown: true, _ => true).Skip(1).Select(path => path.End);

    // Without this line, the figures would seem to decide the fight.
    private string[] Drained(Path up, Path down)
    {
        var margin = Math.Max(up.Resistance / down.Resistance, down.Resistance / up.Resistance);
        return up.Strength == down.Strength && double.IsFinite(margin) && margin > network.Ratio
            ? ["the better path has other paths against it too, here or on its way, or counts for less where it passes its value poorly"]
            : [];
    }

    private static string Show(double number) => number.ToString("G3", CultureInfo.InvariantCulture);

    private bool? ValueOf(Node node) => network.Roles[node.Index] >= Role.Power ? network.Roles[node.Index] == Role.Power : simulated(node);

    private bool IsSource(Node node) => network.Roles[node.Index] > Role.Port || (network.Roles[node.Index] == Role.Port && isDriven(node));

    private string Charge(Path path, int value) => $"shares the charge {value} of {circuit.NameOf(path.End)}, of size {network.Sizes[path.End.Index]}";

    private string Pull(Path path, string way)
    {
        var text = circuit.NameOf(path.End);
        for (var step = path; step.Before is not null; step = step.Before)
        {
            var device = step.Last.IsSwitched ? $"{(step.Last.Channel == Channel.N ? 'n' : 'p')}:{circuit.NameOf(step.Last.Gate)}" : "load";
            text += $" -[{device}]- {circuit.NameOf(step.Before.End)}";
        }
        return $"{way} by {text}: strength {path.Strength}{(double.IsFinite(path.Resistance) ? $", conductance {Show(1 / path.Resistance)}" : "")}";
    }

    // A path that is beaten on its way is shown only if there is no other.
    private Path? Best(Node node, bool value, bool orUnknown = false)
    {
        var looks = 0;
        bool IsOpen(Node end) => end == node || ++looks > MostLooks
            || Nearest(end, value, orUnknown, _ => true) is not { } own || Nearest(end, !value, orUnknown: false, _ => true) is not { } other
            || (other.Strength == own.Strength ? !(own.Resistance > network.Ratio * other.Resistance) : other.Strength < own.Strength);
        return Nearest(node, value, orUnknown, IsOpen) ?? Nearest(node, value, orUnknown, _ => true);
    }

    private Path? Nearest(Node node, bool value, bool orUnknown, Func<Node, bool> isOpen) =>
        Paths(node, value, orUnknown, isOpen).FirstOrDefault(path => IsSource(path.End) && ValueOf(path.End) == value);

    private Path? Largest(Node node, bool value) =>
        Paths(node, value, orUnknown: false, _ => true).Where(path => ValueOf(path.End) == value).MaxBy(path => network.Sizes[path.End.Index]);

    // The best path to each node that conducting channels join to one, best first.
    private IEnumerable<Path> Paths(Node node, bool value, bool orUnknown, Func<Node, bool> isOpen)
    {
        var (seen, queue) = (new HashSet<Node>(), new PriorityQueue<Path, (int, double)>([(new Path(node, default, null, int.MaxValue, 0), default)]));
        while (queue.TryDequeue(out var path, out _))
        {
            if (!seen.Add(path.End))
            {
                continue;
            }
            yield return path;
            var onward = IsSource(path.End) || !isOpen(path.End) ? [] : channels.At(path.End).ToArray();
            foreach (var transistor in onward.Select(index => network.Transistors[index]))
            {
                bool IsOn() => !transistor.IsSwitched || (ValueOf(transistor.Gate) is { } gate ? gate == (transistor.Channel == Channel.N) : orUnknown);
                if (transistor.CarriesTo(path.End) && IsOn())
                {
                    var strength = Math.Min(path.Strength, transistor.Strength);
                    var added = transistor.Strength == strength ? 1 / Conductances.Most(transistor, value, network.Ratio) : 0;
                    var resistance = (path.Strength == strength ? path.Resistance : 0) + added;
                    queue.Enqueue(new Path(transistor.Across(path.End), transistor, path, strength, resistance), (-strength, resistance));
                }
            }
        }
    }
}
