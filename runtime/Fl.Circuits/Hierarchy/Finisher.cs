namespace Fl.Circuits;

/// <summary>Turns a flat module into a circuit: resolves its guarded drivers and finds its inputs.</summary>
internal static class Finisher
{
    private const int NamesInWarning = 5;

    public static Circuit Finish(Module top, Loader? loader, SwitchNetwork? network = null)
    {
        if (top.InfersPorts && network is null)
        {
            InferPorts(top);
        }
        if (top.LoadedDelays.Count > 0 || top.Builder.Delays.Count > 0)
        {
            SettleDelays(top);
        }
        var declared = new bool[top.Builder.NodeCount];
        foreach (var (name, direction, node) in top.Ports)
        {
            if (direction == Direction.Input || (direction == Direction.Both && top.DriveOf(node) != Drive.Plain))
            {
                top.Builder.Inputs.Add(name);
                declared[node.Index] = true;
            }
            if (direction == Direction.Output || (direction == Direction.Both && top.DriveOf(node) > Drive.Input))
            {
                top.Builder.Outputs.Add(name);
            }
        }
        AddUndrivenInputs(top, declared, loader);
        var circuit = top.Builder.Build(top.Name, top.UsesTop);
        return network is null ? circuit : new Circuit(circuit.Parts with { Network = network });
    }

    /// <summary>Active drivers give what they agree on; with none, a register keeps its value and a bus is X. This comes first.</summary>
    public static void ResolveDrivers(Module top)
    {
        var graph = top.Graph;
        graph.Shares = true;
        foreach (var drivers in top.Drivers.GroupBy(driver => driver.Node.Index))
        {
            var node = new Node(drivers.Key);
            var kind = top.DriveOf(node);
            var kept = kind == Drive.Register ? top[node] : Signal.X;
            var idle = !graph.Any([.. drivers.Select(driver => driver.Active)]);
            var next = drivers.Count() == 1 && drivers.First() is var only && only.Guard == only.Active
                ? graph.Choose(only.Guard, only.Value, kept)
                : graph.Rails(
                    graph.Any([.. drivers.Select(driver => graph.And(driver.Guard, driver.Value)), graph.And(idle, kept)]),
                    graph.Any([.. drivers.Select(driver => graph.And(driver.Guard, !driver.Value)), graph.And(idle, !kept)]));
            top.Builder.Excite(node, kind == Drive.ThreeState ? next : graph.Previous(next));
            if (kind == Drive.Register)
            {
                top.Builder.Registers.Add(new Register(node, idle));
            }
        }
    }

    private static void SettleDelays(Module top)
    {
        var loads = top.Loads.ToLookup(load => load.Node.Index, load => load.Value);
        var delays = top.Builder.Delays;
        delays.AddRange(top.LoadedDelays.Select(stated => new NodeDelay(stated.Node, stated.Value.Under(loads[stated.Node.Index].Sum()))));
        bool IsImmediate(Node node) => top.Graph.Gates[top.Builder.ExcitationOf(node).Gate].Operation != Operation.Previous;
        var slow = delays.Where(stated => Math.Max(stated.Delay.MaxRise, stated.Delay.MaxFall) > 1 || IsImmediate(stated.Node))
            .Select(stated => stated.Node.Index).ToHashSet();
        delays.RemoveAll(stated => !slow.Contains(stated.Node.Index));
    }

    private static void InferPorts(Module top)
    {
        var (read, names) = (ReadGates(top), top.Builder.Names);
        var seen = new bool[top.Builder.NodeCount];
        var hasInputs = top.Ports.Count > 0;
        for (var number = 0; number < names.Count; number++)
        {
            var node = new Node(names.Values[number]);
            if (!seen[node.Index] && (top.DriveOf(node) == Drive.None ? !hasInputs : !read[top[node].Gate]))
            {
                top.Ports.Add(new CellPort(names.StringAt(number), top.DriveOf(node) == Drive.None ? Direction.Input : Direction.Output, node));
            }
            seen[node.Index] = true;
        }
    }

    private static void AddUndrivenInputs(Module top, bool[] declared, Loader? loader)
    {
        var suspect = false;
        for (var index = 0; index < declared.Length; index++)
        {
            declared[index] |= top.DriveOf(new Node(index)) != Drive.None;
            suspect |= !declared[index];
        }
        if (!suspect)
        {
            return;
        }
        var read = ReadGates(top);
        var (names, undriven) = (top.Builder.Names, new List<string>());
        Node first = default;
        for (var number = 0; number < names.Count; number++)
        {
            var node = new Node(names.Values[number]);
            if (!declared[node.Index] && read[top[node].Gate])
            {
                declared[node.Index] = true;
                first = undriven.Count == 0 ? node : first;
                undriven.Add(names.StringAt(number));
            }
        }
        top.Builder.Inputs.AddRange(undriven);
        if (undriven.Count > 0)
        {
            var listed = "\"" + string.Join("\", \"", undriven.GetRange(0, Math.Min(undriven.Count, NamesInWarning))) + "\""
                + (undriven.Count > NamesInWarning ? $" and {undriven.Count - NamesInWarning:N0} more" : "");
            loader?.Warn($"nothing drives {listed}, so {(undriven.Count == 1 ? "it is an input" : "they are inputs")}", top.PlaceOf(first).Location);
        }
    }

    private static bool[] ReadGates(Module top)
    {
        var read = new bool[top.Graph.Count];
        foreach (var gate in top.Graph.Gates)
        {
            for (var operand = 0; operand < gate.Arity; operand++)
            {
                read[gate[operand].Gate] = true;
            }
        }
        foreach (var port in top.Ports)
        {
            read[top[port.Node].Gate] = true;
        }
        return read;
    }
}
