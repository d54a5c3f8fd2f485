namespace Fl.Circuits;

/// <summary>Turns the transistors of a flat module into excitations, one channel-connected component at a time.</summary>
internal static class SwitchCompiler
{
    public static SwitchNetwork Compile(Module top, Loader loader, SwitchOverrides overrides)
    {
        var transistors = top.Switches!.Transistors.ToArray();
        overrides.Apply(transistors, top.Builder.Names);
        var ratio = overrides.Ratio ?? top.Switches.Ratio ?? Conductances.UsualRatio;
        var channels = new ChannelGraph(transistors, top.Builder.NodeCount);
        var nodes = new NodeRoles(top, channels, overrides);
        nodes.Settle();
        var sizes = new NodeSizes(top, channels, overrides, ratio);
        top.Switches = null;
        top.Graph.Shares = false;

        var (component, signatures, functions) = (new Component(channels, nodes.Roles, nodes.Parts), new NameTable(), new List<ComponentFunction>());
        var loops = new FeedbackFinder(channels, nodes.Roles, sizes, NarrowMargin.Of(ratio));
        var sourceless = new bool[nodes.Roles.Length];
        for (var index = 0; index < nodes.Roles.Length; index++)
        {
            var (node, role) = (new Node(index), nodes.Roles[index]);
            if (role >= Role.Power)
            {
                top.Settle(node, role == Role.Power ? Signal.One : Signal.Zero);
            }
            else if (role != Role.Input && (!channels.At(node).IsEmpty || sizes.IsStated(node) || role == Role.Port) && component.MoveTo(node))
            {
                loader.Context.Cancellation.ThrowIfCancellationRequested();
                sizes.Assign(component);
                if (TiedNodes.ValueOf(node, channels, nodes.Roles) is { } tied)
                {
                    top.Settle(node, top.Graph.Previous(tied ? Signal.One : Signal.Zero));
                    continue;
                }
                var feedback = loops.Find(component);
                var signature = feedback is null ? component.Signature() : [.. component.Signature(), .. feedback.Signature()];
                var number = signatures.GetOrAdd(signature, functions.Count);
                if (number == functions.Count)
                {
                    functions.Add(ComponentAnalysis.Analyse(component, feedback, ratio, loader.Context.Cancellation));
                }
                functions[number].Excite(top, component);
                MarkIfSourceless(component, sourceless);
            }
        }
        Warn(top, loader, transistors, nodes.Roles, sourceless);
        return new SwitchNetwork(transistors, nodes.Roles, sizes.Sizes, ratio) { HasInferredPorts = nodes.HasInferredPorts };
    }

    private static void MarkIfSourceless(Component component, bool[] sourceless)
    {
        foreach (var transistor in component.Transistors)
        {
            if (component.Terminals[transistor.Source.Index].Role != Role.Storage || component.Terminals[transistor.Drain.Index].Role != Role.Storage)
            {
                return;
            }
        }
        for (var number = Component.FirstStored; number < component.EndOfStored; number++)
        {
            sourceless[component.Nodes[number].Index] = component.Terminals[number].Role == Role.Storage;
        }
    }

    private static void Warn(Module top, Loader loader, Transistor[] transistors, Role[] roles, bool[] sourceless)
    {
        var gates = transistors.Where(transistor => transistor.IsSwitched).Select(transistor => transistor.Gate);
        var floating = gates.Where(gate => sourceless[gate.Index]).Distinct().ToList();
        if (floating.Count > 0)
        {
            var others = floating.Count > 1 ? $", nor {floating.Count - 1:N0} more gates" : "";
            var message = $"nothing drives the gate \"{top.NameOf(floating[0])}\"{others}: no channel leads there from a supply, an input or a port";
            loader.Warn(message, top.PlaceOf(floating[0]).Location);
        }
        var hasSupply = Array.Exists(roles, role => role >= Role.Power);
        if (!hasSupply && !Array.TrueForAll(transistors, transistor => IsFromOutside(transistor.Source) || IsFromOutside(transistor.Drain)))
        {
            loader.Warn("this netlist has no supply with a usual name", top.Place.Location, "name the supplies with -power and -ground");
        }
        bool IsFromOutside(Node node) => roles[node.Index] != Role.Storage;
    }
}
