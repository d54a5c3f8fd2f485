using System.Text;

namespace Fl.Circuits;

/// <summary>Copies every instance's cell into the top module. A port becomes one more name of the net that it joins.</summary>
internal sealed class Flattener(Module top, Loader loader)
{
    private readonly GlobalPorts globalPorts = new(top, loader);
    private byte[] path = new byte[256];

    public void Flatten()
    {
        var identity = new Node[top.Builder.NodeCount];
        for (var index = 0; index < identity.Length; index++)
        {
            identity[index] = new Node(index);
        }
        top.Graph.Shares = false;
        foreach (var instance in top.Instances)
        {
            Expand(instance, identity, 0, instance.Origin.Offset);
        }
        globalPorts.Check();
    }

    private void Expand(Instance instance, Node[] outer, int pathLength, int topOffset)
    {
        loader.Context.Cancellation.ThrowIfCancellationRequested();
        var cell = instance.Cell!;
        pathLength = Append(Append(pathLength, Encoding.UTF8.GetBytes(instance.Name)), "/"u8);
        var nodes = JoinPorts(instance, cell, outer, topOffset);
        var names = cell.Builder.Names;
        for (var number = 0; number < names.Count; number++)
        {
            var length = Append(pathLength, names[number]);
            var name = path.AsSpan(0, length);
            ref var node = ref nodes[names.Values[number]];
            var expected = node.Index < 0 ? top.Builder.NodeCount : node.Index;
            node = node.Index < 0 ? top.Net(name, topOffset) : new Node(top.Builder.Names.GetOrAdd(name, node.Index));
            if (node.Index != expected)
            {
                throw instance.Place.Error($"\"{Encoding.UTF8.GetString(name)}\" names both a net of this instance and another net");
            }
        }
        CopyBehaviour(cell, nodes, instance);
        foreach (var inner in cell.Instances)
        {
            Expand(inner, nodes, pathLength, topOffset);
        }
    }

    private Node[] JoinPorts(Instance instance, Module cell, Node[] outer, int topOffset)
    {
        var nodes = new Node[cell.Builder.NodeCount];
        Array.Fill(nodes, new Node(-1));
        foreach (var (node, name) in cell.Switches?.Globals ?? [])
        {
            nodes[node.Index] = top.Net(name, topOffset);
        }

        // Outputs go last, so that a wire through the cell takes its value from the input side.
        for (var pass = 0; pass < 2; pass++)
        {
            for (var index = 0; index < cell.Ports.Count; index++)
            {
                var (port, actual) = (cell.Ports[index], instance.Actuals![index]);
                if ((port.Direction == Direction.Output ? 1 : 0) != pass || (actual.Index < 0 && !(cell.Switches is not null && Supplies.IsUsual(port.Name))))
                {
                    continue;
                }
                var (joined, net) = (nodes[port.Node.Index], actual.Index < 0 ? top.Net(port.Name, topOffset) : outer[actual.Index]);
                if (port.Global is { } global)
                {
                    globalPorts.Add(global, net, instance);
                }
                if (joined.Index < 0)
                {
                    nodes[port.Node.Index] = net;
                }
                else if (joined != net)
                {
                    var value = pass == 1 ? top[joined]
                        : throw instance.Place.Error($"\"{cell.Name}\" shorts \"{top.NameOf(net)}\" to \"{top.NameOf(joined)}\"");
                    top.Assign(net, value, top.DriveOf(net) == Drive.None ? instance.Origin : instance.Place);
                }
            }
        }
        return nodes;
    }

    private void CopyBehaviour(Module cell, Node[] nodes, Instance instance)
    {
        // Only a node that is driven already needs the place, for its error.
        Place PlaceFor(int index) => top.DriveOf(nodes[index]) is Drive.Input or Drive.Plain ? instance.Place : instance.Origin;
        var signals = top.Graph.Import(cell.Graph.Gates, node => top[nodes[node.Index]], node => nodes[node.Index]);
        for (var index = 0; index < nodes.Length; index++)
        {
            var drive = cell.DriveOf(new Node(index));
            if (drive == Drive.Plain)
            {
                top.Assign(nodes[index], cell.Builder.ExcitationOf(new Node(index)).Under(signals), PlaceFor(index));
            }
            else if (drive > Drive.Plain)
            {
                top.Claim(nodes[index], drive, PlaceFor(index));
            }
        }
        foreach (var (node, guard, value, active) in cell.Drivers)
        {
            top.Drivers.Add(new Driver(nodes[node.Index], guard.Under(signals), value.Under(signals), active.Under(signals)));
        }
        foreach (var initial in cell.Builder.InitialValues)
        {
            top.Builder.InitialValues.Add(initial with { Node = nodes[initial.Node.Index] });
        }
        foreach (var delay in cell.Builder.Delays)
        {
            top.Builder.Delays.Add(delay with { Node = nodes[delay.Node.Index] });
        }
        foreach (var (node, idle) in cell.Builder.Registers)
        {
            top.Builder.Registers.Add(new Register(nodes[node.Index], idle.Under(signals)));
        }
        foreach (var (node, loads, acts, forced) in cell.Resets)
        {
            top.Resets.Add(new AsynchronousControl(nodes[node.Index], loads.Under(signals), acts.Under(signals), forced.Under(signals)));
        }
        if (cell.Loads.Count > 0)
        {
            top.Loads.Import(cell.Loads, nodes);
            top.LoadedDelays.Import(cell.LoadedDelays, nodes);
        }
        top.UsesTop |= cell.UsesTop;
        if (cell.Switches is { } switches)
        {
            (top.Switches ??= new SwitchNetlist()).Import(switches, nodes);
        }
    }

    private int Append(int length, ReadOnlySpan<byte> text)
    {
        if (length + text.Length > path.Length)
        {
            Array.Resize(ref path, 2 * (length + text.Length));
        }
        text.CopyTo(path.AsSpan(length));
        return length + text.Length;
    }
}
