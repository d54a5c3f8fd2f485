namespace Fl.Circuits;

/// <summary>Makes one node of the nodes that a flat netlist shorts together.</summary>
internal static class Shorts
{
    public static Module Merge(Module top)
    {
        var switches = top.Switches!;
        if (top.Graph.Count > top.Builder.NodeCount + 2 || Enumerable.Range(0, top.Builder.NodeCount).Any(index => top.DriveOf(new Node(index)) > Drive.Input))
        {
            // Gates already refer to these nodes, so each short stays, as a channel that nothing can outdo.
            static Transistor Wire(Node one, Node other) => new(one, one, other, 0, Transistor.GreatestStrength, Channel.Depletion, Conduction.Usual);
            switches.Transistors.AddRange(switches.Shorts.Select(pair => Wire(pair.Node, pair.Value)));
            return top;
        }
        var sets = new DisjointSets();
        switches.Shorts.ForEach(pair => sets.Join(pair.Node.Index, pair.Value.Index));
        switches.Shorts.Clear();
        var merged = new Module(top.Name, top.Place, top.Builder.NodeCount)
        {
            Dialect = top.Dialect,
            InfersPorts = top.InfersPorts,
            Switches = new SwitchNetlist { Ratio = switches.Ratio },
        };
        var (names, nodes) = (top.Builder.Names, new Node[top.Builder.NodeCount]);
        Array.Fill(nodes, new Node(-1));

        // A net goes by the best of its names: one that the designer gave at the top, if it has one.
        foreach (var number in Enumerable.Range(0, names.Count).OrderBy(number => NodeRoles.IsLabel(names[number]) ? 0 : 1))
        {
            var old = names.Values[number];
            ref var node = ref nodes[sets.Find(old)];
            node = node.Index < 0
                ? merged.Net(names[number], top.PlaceOf(new Node(old)).Offset)
                : new Node(merged.Builder.Names.GetOrAdd(names[number], node.Index));
            nodes[old] = node;
        }
        merged.Switches.Import(switches, nodes);
        merged.Switches.Roles.Import(switches.Roles.FindAll(role => role.Value < Role.Power), nodes);
        merged.Ports.AddRange(top.Ports.Select(port => port with { Node = nodes[port.Node.Index] }));
        return merged;
    }
}
