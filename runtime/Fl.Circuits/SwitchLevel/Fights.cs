namespace Fl.Circuits;

/// <summary>By node: whether something may give it 0, whether something may give it 1, and whether something surely holds it.</summary>
internal sealed record Reach(Signal[] Zero, Signal[] One, Signal[] Holds)
{
    public Signal[] Gives(bool value) => value ? One : Zero;
}

/// <summary>
/// Decides fights between paths of one strength by their conductances. A value is kept out of a node only while a path that
/// surely conducts brings the other value, and conducts better by the ratio than all that may oppose it there together.
/// </summary>
/// <param name="sources">What the sources give each node.</param>
/// <param name="stronger">The same, with what stronger levels have added.</param>
internal sealed class Fights(GateGraph graph, Component component, Arc[] arcs, short strength, float ratio, Reach sources, Reach stronger)
{
    /// <summary>Whether channels side by side from a source count one by one far upstream too, which is sharper and takes more gates.</summary>
    public bool IsFine { get; init; }

    /// <summary>The arcs of one value, each with the added condition that the value is not defeated at its end.</summary>
    public Arc[] Survivors(bool value)
    {
        if (!Array.Exists(arcs, arc => arc.Transistor.Strength == strength && arc.Transistor.Conductance > 0))
        {
            return arcs;
        }
        var opposition = new Opposition(Separated(Links(value), value).ToLookup(link => link.To), stronger.Gives(value), stronger.Holds);
        var winners = new WinningPaths(graph, arcs, strength, !value, sources.Gives(!value), opposition, ratio);
        var defeats = Defeats(value, winners, withPorts: true);
        var anyPort = graph.Any(sources.Holds.AsSpan(Component.FirstStored..component.EndOfStored));

        // A port that is not driven is no source, so what comes through it has come from further away.
        var unlessPorts = anyPort == Signal.Zero ? defeats : Defeats(value, winners, withPorts: false);
        Signal Defeated(Arc arc) => defeats[arc] == unlessPorts[arc] ? defeats[arc] : graph.Or(defeats[arc], graph.And(!anyPort, unlessPorts[arc]));
        return Array.ConvertAll(arcs, arc => arc with { Passes = graph.And(arc.Passes, !Defeated(arc)) });
    }

    private bool IsStored(int node) => component.Terminals[node].Role <= Role.Port;

    private Link Join(Arc[] parallel, bool value) => new(parallel[0].From, parallel[0].To, parallel, 1 / parallel.Sum(arc =>
        arc.Transistor.Strength > strength || arc.Transistor.Conductance == 0 ? double.PositiveInfinity : Conductances.Most(arc.Transistor, value, ratio)));

    private List<Link> Links(bool value) => [.. arcs.GroupBy(arc => (arc.From, arc.To)).Select(parallel => Join([.. parallel], value))];

    // Straight from a source, channels count one by one: a keeper is weak though a precharger lies beside it.
    private IEnumerable<Link> Separated(List<Link> links, bool value) =>
        links.SelectMany(link => IsStored(link.From) ? [link] : link.Arcs.Select(arc => Join([arc], value)));

    private Dictionary<Arc, Signal> Defeats(bool value, WinningPaths winners, bool withPorts)
    {
        var origins = Enumerable.Range(0, component.Terminals.Count).Where(node => sources.Gives(value)[node] != Signal.Zero && (withPorts || !IsStored(node)));
        var upstream = new Upstream(graph, component.Terminals.Count, [.. origins], IsFine ? [.. Separated(Links(value), value)] : Links(value));
        var defeats = arcs.ToDictionary(arc => arc, _ => Signal.One);
        foreach (var atNode in Separated(upstream.Links, value).GroupBy(link => link.To))
        {
            var atBest = atNode.Select(link => link with { Resistance = link.Resistance + link.BestBehind });
            Decide(atNode.Key, atBest, winners, (arc, defeated) => defeats[arc] = defeated);
            var forking = atNode.Where(link => link.LeastBehind < link.BestBehind * 0.999).ToList();
            if (forking.Count > 0)
            {
                Signal? forked = null;
                Signal IsForked() => forked ??= graph.Any([.. forking.Select(upstream.IsForked)]);
                var atLeast = atNode.Select(link => link with { Resistance = link.Resistance + link.LeastBehind });
                Signal UnlessForked(Signal defeated, Signal evenIfForked) =>
                    evenIfForked == defeated ? defeated : graph.Or(evenIfForked, graph.And(defeated, !IsForked()));
                Decide(atNode.Key, atLeast, winners, (arc, evenIfForked) => defeats[arc] = UnlessForked(defeats[arc], evenIfForked));
            }
        }
        return defeats;
    }

    // The best of the links that are on must be defeated together with all that are no better.
    private void Decide(int node, IEnumerable<Link> links, WinningPaths winners, Action<Arc, Signal> defeat)
    {
        var (weakerOn, crowded, oneOfEach, all) = (Signal.Zero, Signal.Zero, 0.0, 0.0);
        foreach (var alike in links.GroupBy(link => Allowance.StepOf(link.Resistance)).OrderByDescending(alike => alike.Key))
        {
            var on = Tally.AtLeast(graph, [.. alike.Select(link => link.IsOn(graph))], limit: 2);
            var best = alike.Max(link => 1 / link.Resistance);
            (crowded, oneOfEach, all) = (graph.Or(crowded, on[2]), oneOfEach + best, all + alike.Sum(link => 1 / link.Resistance));
            var (always, ifFew, ifAlone) = (winners.Beats(node, all), winners.Beats(node, oneOfEach), winners.Beats(node, best));
            var few = ifAlone == ifFew ? ifFew : graph.Or(ifFew, graph.And(!weakerOn, ifAlone));
            var defeated = few == always ? always : graph.Or(always, graph.And(!crowded, few));
            foreach (var arc in alike.SelectMany(link => link.Arcs))
            {
                defeat(arc, defeated);
            }
            weakerOn = graph.Or(weakerOn, on[1]);
        }
    }
}
