namespace Fl.Circuits;

/// <summary>
/// Decides fights between paths of one strength by their conductances. A value is kept out of a node only while a path that
/// surely conducts brings the other value, and conducts better by the ratio than all that may oppose it there together.
/// </summary>
/// <param name="sources">For 0 and for 1, by node: whether it is a source of that value.</param>
/// <param name="driven">By node: whether it is a source at all.</param>
internal sealed class Fights(GateGraph graph, Component component, Arc[] arcs, short strength, float ratio, Signal[][] sources, Signal[] driven)
{
    /// <summary>The arcs of one value, each with the added condition that the value is not defeated at its end.</summary>
    public Arc[] Survivors(bool value)
    {
        if (!Array.Exists(arcs, arc => arc.Transistor.Strength == strength && arc.Transistor.Conductance > 0))
        {
            return arcs;
        }
        var winners = new WinningPaths(graph, arcs, strength, !value, sources[value ? 0 : 1]);
        var defeats = Defeats(value, winners, withPorts: true);
        var anyPort = graph.Any(driven.AsSpan(Component.FirstStored..component.EndOfStored));

        // A port that is not driven is no source, so what comes through it has come from further away.
        var unlessPorts = anyPort == Signal.Zero ? defeats : Defeats(value, winners, withPorts: false);
        Signal Defeated(Arc arc) => defeats[arc] == unlessPorts[arc] ? defeats[arc] : graph.Or(defeats[arc], graph.And(!anyPort, unlessPorts[arc]));
        return Array.ConvertAll(arcs, arc => arc with { Passes = graph.And(arc.Passes, !Defeated(arc)) });
    }

    private Dictionary<Arc, Signal> Defeats(bool value, WinningPaths winners, bool withPorts)
    {
        Link Join(Arc[] parallel) => new(parallel[0].From, parallel[0].To, parallel, 1 / parallel.Sum(arc =>
            arc.Transistor.Strength > strength || arc.Transistor.Conductance == 0 ? double.PositiveInfinity : Conductances.Most(arc.Transistor, value, ratio)));
        bool IsStored(int node) => component.Terminals[node].Role <= Role.Port;
        var links = arcs.GroupBy(arc => (arc.From, arc.To)).Select(parallel => Join([.. parallel])).ToList();
        var origins = Enumerable.Range(0, driven.Length).Where(node => sources[value ? 1 : 0][node] != Signal.Zero && (withPorts || !IsStored(node)));
        var upstream = new Upstream(graph, driven.Length, [.. origins], links);

        // Straight from a source, channels count one by one: a keeper is weak though a precharger lies beside it.
        var defeats = arcs.ToDictionary(arc => arc, _ => Signal.One);
        foreach (var atNode in upstream.Links.SelectMany(link => IsStored(link.From) ? [link] : link.Arcs.Select(arc => Join([arc]))).GroupBy(link => link.To))
        {
            Decide(atNode.Key, atNode.Select(link => link with { Resistance = link.Resistance + link.BestBehind }), winners, (arc, defeated) => defeats[arc] = defeated);
            var forking = atNode.Where(link => link.LeastBehind < link.BestBehind * 0.999).ToList();
            if (forking.Count > 0)
            {
                Signal? forked = null;
                Signal IsForked() => forked ??= graph.Any([.. forking.Select(upstream.IsForked)]);
                Decide(atNode.Key, atNode.Select(link => link with { Resistance = link.Resistance + link.LeastBehind }), winners,
                    (arc, evenIfForked) => defeats[arc] = evenIfForked == defeats[arc] ? evenIfForked : graph.Or(evenIfForked, graph.And(defeats[arc], !IsForked())));
            }
        }
        return defeats;
    }

    // The best of the links that are on must be defeated together with all that are no better.
    private void Decide(int node, IEnumerable<Link> links, WinningPaths winners, Action<Arc, Signal> defeat)
    {
        var (weakerOn, crowded, oneOfEach, all) = (Signal.Zero, Signal.Zero, 0.0, 0.0);
        foreach (var alike in links.GroupBy(link => WinningPaths.StepOf(link.Resistance)).OrderByDescending(alike => alike.Key))
        {
            var on = Tally.AtLeast(graph, [.. alike.Select(link => link.IsOn(graph))], limit: 2);
            var best = alike.Max(link => 1 / link.Resistance);
            (crowded, oneOfEach, all) = (graph.Or(crowded, on[2]), oneOfEach + best, all + alike.Sum(link => 1 / link.Resistance));
            Signal Beats(double conductance) => winners.Within(node, 1 / (ratio * conductance));
            var (always, ifFew, ifAlone) = (Beats(all), Beats(oneOfEach), Beats(best));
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
