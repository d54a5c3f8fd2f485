using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>Adds one instance of a module to the flat netlist: its ports, its signals, and the instances within it.</summary>
internal sealed class GhdlInstance
{
    private readonly RawNetlist raw;
    private readonly RawModule module;
    private readonly WordNetlist netlist;
    private readonly GhdlNames names;
    private readonly GhdlScope scope;
    private readonly GhdlStorage storage;
    private readonly string prefix;
    private readonly Dictionary<string, int[]> inputs = [];
    private readonly Dictionary<RawNet, int[]> boundaries = [];
    private readonly Dictionary<RawCell, GhdlInstance> children = [];
    private readonly Queue<RawCell> undriven = [];
    private (string Name, SourceLine? Source) current;

    private GhdlInstance(RawNetlist raw, RawModule module, WordNetlist netlist, GhdlNames names, string prefix)
    {
        (this.raw, this.module, this.netlist, this.names, this.prefix) = (raw, module, netlist, names, prefix);
        var gates = new GhdlGates(netlist);
        (scope, storage) = (names.ScopeOf(module), new GhdlStorage(this, netlist, gates));
        Drivers = new GhdlDrivers(this, gates, storage.Idle);
        current = (module.Name[1..], null);
        module.Inputs.ForEach(port => inputs[port.Name] = netlist.NewNets(port.Width));
    }

    public GhdlDrivers Drivers { get; }

    public static void AddTop(RawNetlist raw, WordNetlist netlist, GhdlNames names)
    {
        netlist.Budget.RequireRoom(BitsIn(raw, raw.Top, [], 0));
        var top = new GhdlInstance(raw, raw.Top, netlist, names, "");
        top.Declare();
        top.Drive();
    }

    /// <summary>The nets of an input, or of the output of a boundary.</summary>
    public int[] NetsOf(RawNet net)
    {
        if (net.Driver is not { } cell)
        {
            return inputs.GetValueOrDefault(net.Name) is { } port && port.Length == net.Width ? port : throw raw.Nonsense($"no driver for {net.Name}");
        }

        if (net is { Name: $"\\{GhdlDefaults.Always}:$o", Width: 1 })
        {
            return [Bit.One];
        }

        // The two outputs of a two-way port are one node, which the antecedent may drive too.
        var own = cell.IsInstance ? net : cell.Outputs[0];
        if (!boundaries.TryGetValue(own, out var nets))
        {
            boundaries[own] = nets = netlist.NewNets(own.Width);
            if (!cell.IsInstance)
            {
                undriven.Enqueue(cell);
            }
        }
        return nets.Length == net.Width ? nets : throw Unknown(cell);
    }

    /// <summary>What drives the output of an instance, inside it.</summary>
    public (GhdlInstance Instance, RawNet Net)? SourceOf(RawNet output) =>
        children.GetValueOrDefault(output.Driver!) is { } child && child.module.Outputs[Array.IndexOf(output.Driver!.Outputs, output)].Net is { } net
            ? (child, net)
            : null;

    public Control EdgeOf(RawCell edge) => edge is { IsEdge: true, Inputs: [{ Width: 1, Driver: null or { IsClocked: false } } clock] }
        ? new Control(storage.Idle.ValueOf(clock)[0], IsActiveLow: edge.Kind == "$negedge")
        : throw Unknown(edge);

    public DiagnosticException Unknown(RawCell cell) => raw.Nonsense($"a {cell.Kind} cell in the logic of \"{current.Name}\"");

    public DiagnosticException NarrowSlice() => DiagnosticException.Error(
        $"GHDL may misplace a slice in the logic of \"{current.Name}\": its bounds add a constant to a variable that is too narrow for the sum",
        Place.Of(current.Source)?.Location,
        "put the variable part in a signal of the type integer, or use a loop over the places");

    public DiagnosticException StrayEdge(string? name = null, SourceLine? source = null) => DiagnosticException.Error(
        $"the logic of \"{name ?? current.Name}\" uses a clock edge in a way that no flip-flop has",
        Place.Of(name is null ? current.Source : source)?.Location,
        "an edge may only be a condition, alone or joined by \"and\", and what it guards must otherwise keep its value");

    // A hierarchy that doubles is measured before any of it is made.
    private static double BitsIn(RawNetlist raw, RawModule module, Dictionary<RawModule, double> known, int depth)
    {
        if (!known.TryGetValue(module, out var bits))
        {
            known[module] = bits = depth > Limits.Nesting
                ? throw DiagnosticException.Limit($"{module.Name[1..]} is more than {Limits.Nesting} levels down the hierarchy")
                : module.Inputs.Concat(module.Outputs).Sum(port => (double)port.Width) + module.Cells.Sum(cell =>
                    1 + cell.Outputs.Sum(net => (double)net.Width) + (cell.IsInstance ? BitsIn(raw, raw.ModuleOf(cell), known, depth + 1) : 0));
        }
        return bits;
    }

    private int[] OutputOf(RawPort port) => port.Net is { } net ? Plain(net) : GhdlGates.Filled(Bit.Unknown, port.Width);

    private int[] Plain(RawNet net) => net.Driver is { IsClocked: true } ? throw StrayEdge() : storage.Idle.ValueOf(net);

    /// <summary>Makes the named nets, outermost first, so that a node's own name is its shortest path.</summary>
    private void Declare()
    {
        DeclarePorts(module.Inputs, port => inputs[port.Name]);
        DeclarePorts(module.Outputs, port =>
        {
            var nets = netlist.NewNets(port.Width);
            netlist.Join(nets, OutputOf(port));
            return nets;
        });
        foreach (var cell in module.Cells.FindAll(cell => cell is { Kind: "$signal" or "$isignal", Outputs.Length: 1 }))
        {
            var parts = GhdlScope.Parts(cell.Outputs[0].Name);

            // A variable that is given a value before its process looks at the clock holds nothing, and is no register.
            var isScratch = cell is { Outputs: [{ IsRead: false }], Inputs: [{ Driver.IsClocked: true }, ..] };
            if (scope.Find(parts) is { } declared && !(isScratch && declared.Probe.Declaration.Role == VhdlRole.Variable))
            {
                names.Add(prefix + scope.PathOf(parts), NetsOf(cell.Outputs[0]), declared);
            }
        }
        foreach (var cell in module.Cells.FindAll(cell => cell.IsInstance))
        {
            var inner = raw.ModuleOf(cell);
            var (ins, outs) = (inner.Inputs.Select(port => port.Width), inner.Outputs.Select(port => port.Width));
            var given = cell.Inputs.Select((net, at) => net?.Width ?? ins.ElementAtOrDefault(at));
            if (!ins.SequenceEqual(given) || !outs.SequenceEqual(cell.Outputs.Select(net => net.Width)))
            {
                throw Unknown(cell);
            }
            if (!inner.IsBlackBox)
            {
                (children[cell] = new GhdlInstance(raw, inner, netlist, names, $"{LabelOf(cell)}/")).Declare();
            }
        }
    }

    // GHDL does not write the label of an instance that has no outputs.
    private string LabelOf(RawCell instance) =>
        prefix + scope.PathOf(instance.Outputs is [var first, ..] ? GhdlScope.Parts(first.Name) : [$"%u{module.Cells.IndexOf(instance)}", "instance"]);

    // GHDL makes a port of each field of a record.
    private void DeclarePorts(List<RawPort> ports, Func<RawPort, int[]> netsOf)
    {
        foreach (var fields in ports.GroupBy(port => GhdlScope.Parts(port.Name).FirstOrDefault() ?? throw raw.Nonsense($"the port {port.Name}")))
        {
            string[] parts = [fields.Key];
            var wire = names.Add(prefix + scope.PathOf(parts), [.. fields.SelectMany(netsOf)], scope.Find(parts));
            var isTwoWay = fields.Any(port => port.Net?.Driver?.Kind is "$inout" or "$iinout");
            if (prefix.Length == 0)
            {
                netlist.Ports.Add((wire, ports == module.Inputs ? Direction.Input : isTwoWay ? Direction.Both : Direction.Output));
            }
        }
    }

    private void Drive()
    {
        foreach (var cell in module.Cells.FindAll(cell => cell.IsInstance))
        {
            current = (LabelOf(cell), null);
            Connect(cell, raw.ModuleOf(cell));
        }
        DriveBoundaries();
        storage.RequireHolds();

        // Last, since following z from here may ask for more of their nets.
        foreach (var child in children.Values)
        {
            child.Drive();
        }
    }

    private void Connect(RawCell cell, RawModule inner)
    {
        var actuals = cell.Inputs.Select((net, at) => net is null ? GhdlGates.Filled(Bit.Unknown, inner.Inputs[at].Width) : Plain(net)).ToList();
        if (children.TryGetValue(cell, out var child))
        {
            inner.Inputs.Zip(actuals).ToList().ForEach(pair => netlist.Join(child.inputs[pair.First.Name], pair.Second));
            inner.Outputs.Zip(cell.Outputs).ToList().ForEach(pair => netlist.Join(NetsOf(pair.Second), child.OutputOf(pair.First)));
            return;
        }
        if (inner.HasGenerics)
        {
            throw DiagnosticException.Error(
                $"the component of \"{current.Name}\" has generics and no entity, and GHDL does not pass on their values", hint: "name its file with -file");
        }
        var ports = inner.Inputs.Zip(actuals).Concat(inner.Outputs.Zip(cell.Outputs.Select(NetsOf)))
            .DistinctBy(pair => pair.First.Name).ToDictionary(pair => string.Join('.', GhdlScope.Parts(pair.First.Name)), pair => pair.Second);
        netlist.Instances.Add(new WordInstance(current.Name, inner.Name[1..], ports, [], null));
    }

    private void DriveBoundaries()
    {
        while (undriven.TryDequeue(out var cell))
        {
            var (net, parts) = (cell.Outputs[0], GhdlScope.Parts(cell.Outputs[0].Name));
            bool Shows(RawPort port) => port.Net == net || (port.Net?.Driver is { Kind: RawNetlist.Extract } part && part.Inputs[0] == net);
            parts = scope.Find(parts) is null && module.Outputs.Find(Shows) is { } shown ? GhdlScope.Parts(shown.Name)[..1] : parts;
            var declared = scope.Find(parts);
            current = (prefix + (declared is null ? parts.LastOrDefault() : scope.PathOf(parts)), declared?.Source);
            if (declared is null)
            {
                netlist.Wires.Add(new WordWire(NetsOf(net), _ => "", null) { IsHidden = true, IsVariable = true });
            }
            storage.Drive(cell, current.Name, current.Source);
        }
    }
}
