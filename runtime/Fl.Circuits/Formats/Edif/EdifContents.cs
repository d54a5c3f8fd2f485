namespace Fl.Circuits.Edif;

/// <summary>Fills one view's module from its instances and nets.</summary>
internal sealed class EdifContents(NetlistFile file, EdifReader reader, EdifView view)
{
    private readonly EdifNames names = reader.Names;
    private readonly Module module = view.Module;
    private readonly Dictionary<string, Placed> instances = [];
    private readonly Node?[] portNets = new Node?[view.Bits.Count];

    // By the position of their last bit.
    private Dictionary<int, EdifPort>? arrays;

    private sealed record Placed(Instance Instance, EdifView View, HashSet<int> Joined);

    /// <summary>One bit of a port: of an instance, or with none, of the cell itself.</summary>
    private sealed record Pin(Placed? Owner, int Bit, int Offset);

    private sealed record Net(string Name, int Offset, List<Pin> Pins);

    public void Read()
    {
        var forms = view.Form.Items!.Where(part => part.Keyword == "contents").SelectMany(contents => names.Parts(contents, 0, "instance", "net")).ToList();
        foreach (var form in forms.Where(form => form.Keyword == "instance"))
        {
            Place(form);
        }

        // Ports take their names first: a net elsewhere may have a port's name without being joined to it.
        var nets = forms.Where(form => form.Keyword == "net").SelectMany(Nets).ToList();
        var nodes = nets.ConvertAll(JoinPorts);
        foreach (var port in view.Ports.Values)
        {
            for (var bit = 0; bit < port.Name.Bits.Length; bit++)
            {
                var (name, offset) = (port.Name.Bits[bit], port.Name.Offset);
                module.AddPort(name, port.Direction, portNets[port.First + bit] ?? NewPort(name, offset), offset, view.Bits[port.First + bit].FromRight);
            }
        }
        for (var at = 0; at < nets.Count; at++)
        {
            JoinInstances(nets[at], nodes[at]);
        }
    }

    private void Place(EdifForm form)
    {
        var name = names.Definition(form);
        if (form.Items![0].Keyword == "array" || names.Parts(form, 1, "viewref").Count() != 1)
        {
            throw file[name.Offset].Error("an instance must be a single one, with one viewRef");
        }
        if (CellOf(form) is not { } cell)
        {
            return;
        }
        var instance = new Instance(name.Original, cell.Module.Name, file[name.Offset]) { Connections = [] };
        (instance.Cell, instance.Declared) = (reader.Definition(cell), cell.Module.IsBlackBox ? cell.Bits : null);
        foreach (var property in reader.Defaults(cell, module).Concat(form.Items.Where(item => item.Keyword == "property")))
        {
            (instance.Parameters ??= new(StringComparer.OrdinalIgnoreCase))[names.Definition(property).Original] = ValueOf(names.Item(property, 1, "a value"));
        }
        var pins = form.Items.Where(item => item.Keyword == "portinstance");
        foreach (var property in pins.SelectMany(pin => pin.Items!).Where(item => item.Keyword == "property"))
        {
            if (names.Definition(property).Original.ToUpperInvariant() is "INV" or "INVERT" or "INVERTED" or "IS_INVERTED")
            {
                throw file[property.Offset].Error("a property that inverts a pin is not supported", "put an inverter in the netlist");
            }
        }
        if (!instances.TryAdd(name.Identifier, new Placed(instance, cell, [])))
        {
            throw file[name.Offset].Error($"two instances are named \"{name.Identifier}\"");
        }
        module.Instances.Add(instance);
    }

    // Yosys leaves an instance of an undeclared cell where it flattened one. A net that joined it would be an error.
    private EdifView? CellOf(EdifForm instance)
    {
        bool MarksScope(EdifForm item) =>
            item.Keyword == "property" && names.Definition(item).Original == "TYPE" && ValueOf(names.Item(item, 1, "a value")).Trim('"') == "module";
        try
        {
            return reader.Resolve(names.Part(instance, "viewref"), view.Library);
        }
        catch (Diagnostics.DiagnosticException) when (instance.Items!.Any(MarksScope))
        {
            return null;
        }
    }

    // In the form that a built-in cell reads. A value that is no single bit pattern comes out as a word that it refuses.
    private static string ValueOf(EdifForm value)
    {
        var inner = value.Items is [var only] ? only : value;
        inner = inner is { Keyword: "stringdisplay" or "integerdisplay" or "numberdisplay" or "booleandisplay", Items: [var shown, ..] } ? shown : inner;
        return inner.Keyword switch
        {
            "true" => "1",
            "false" => "0",
            null => value.Keyword is "integer" or "number" ? $"'d{inner.Text.TrimStart('+')}" : inner.Text,
            var other => $"({other} ...)",
        };
    }

    private Net[] Nets(EdifForm form)
    {
        var name = names.Definition(form);
        var nets = Array.ConvertAll(name.Bits, bit => new Net(bit, name.Offset, []));
        foreach (var reference in names.Parts(form, 1, "joined").SelectMany(joined => names.Parts(joined, 0, "portref", "portlist")))
        {
            var pins = reference.Keyword == "portref" ? Pins(reference) : [.. names.Parts(reference, 0, "portref").SelectMany(Pins)];
            if (pins.Length != nets.Length)
            {
                throw file[reference.Offset].Error($"this is {pins.Length} wide, and the net \"{name.Original}\" is {nets.Length}");
            }
            for (var bit = 0; bit < pins.Length; bit++)
            {
                nets[bit].Pins.Add(pins[bit]);
            }
        }
        return nets;
    }

    private Pin[] Pins(EdifForm reference)
    {
        var name = names.Item(reference, 0, "a port's name");
        var owner = names.Parts(reference, 1, "instanceref").ToList() switch
        {
            [] => null,
            [{ Items: [{ Keyword: not "member" }] } only] => instances.GetValueOrDefault(names.Identifier(only))
                ?? throw file[only.Items![0].Offset].Error("the cell has no instance of this name"),
            var other => throw file[other[0].Offset].Error("expected one instanceRef, with only an instance's name"),
        };
        var cell = owner?.View ?? view;
        var port = cell.Ports.GetValueOrDefault(names.Identifier(reference))
            ?? throw file[name.Offset].Error($"\"{cell.Module.Name}\" has no such port",
            $"its ports are {string.Join(", ", cell.Ports.Values.Select(port => port.Name.Original))}");
        if (name.Keyword != "member")
        {
            return [.. Enumerable.Range(port.First, file.Width(1, port.Name.Bits.Length, name.Offset)).Select(bit => new Pin(owner, bit, name.Offset))];
        }
        var member = names.Integer(names.Item(name, 1, "an index"));
        return member < port.Name.Bits.Length && name.Items!.Length == 2
            ? [new Pin(owner, port.First + member, name.Offset)]
            : throw file[name.Items![1].Offset].Error($"\"{port.Name.Original}\" has the members 0 to {port.Name.Bits.Length - 1}");
    }

    private Node? JoinPorts(Net net)
    {
        Node? node = null;
        var own = net.Pins.FindAll(pin => pin.Owner is null);
        if (own.Count(pin => view.Bits[pin.Bit].Direction == Direction.Input) > 1)
        {
            throw file[net.Offset].Error($"\"{net.Name}\" has two drivers: it joins two inputs");
        }
        if (own is [var only] && IsMirrored(only.Bit, net.Name))
        {
            throw file[net.Offset].Error(
                $"the net \"{net.Name}\" joins the member that is read as \"{view.Bits[only.Bit].Name}\", so this array is numbered the other way",
                names.IsFromYosys ? "write the file without -lsbidx" : "give the array its range, as in (array (rename a \"a[3:0]\") 4)");
        }
        foreach (var pin in own)
        {
            var name = view.Bits[pin.Bit].Name;
            node ??= portNets[pin.Bit] is null ? NewPort(name, net.Offset) : null;
            var isFirstNet = node is { } joined && portNets[pin.Bit] is null && module.TryAlias(name, joined);
            portNets[pin.Bit] = isFirstNet ? node : throw file[pin.Offset].Error($"the port \"{name}\" is on two nets");
        }
        return node;
    }

    // Where a file does not say which end of an array is which, the names of its nets may. Yosys numbers nets from the right, whatever the range.
    private bool IsMirrored(int bit, string net)
    {
        var (name, fromRight) = (view.Bits[bit].Name, view.Bits[bit].FromRight);
        if (fromRight < 0 || net == name)
        {
            return false;
        }
        arrays ??= view.Ports.Values.ToDictionary(port => port.First + port.Name.Bits.Length - 1);
        var (array, stem) = (arrays[bit + fromRight], name[..name.LastIndexOf('[')]);
        var member = bit - array.First;
        var index = names.IsFromYosys ? member : fromRight;
        return member != fromRight && (names.IsFromYosys || array.Name.Original == stem) && net == FormattableString.Invariant($"{stem}[{index}]");
    }

    private Node NewPort(string name, int offset) =>
        module.Builder.Names.Find(name) < 0 ? module.Net(name, offset) : throw file[offset].Error($"two ports are named \"{name}\"");

    private void JoinInstances(Net net, Node? portNode)
    {
        var name = net.Name;
        while (module.Builder.Names.Find(name) is >= 0 and var other && other != portNode?.Index)
        {
            name += name == net.Name ? "$net" : FormattableString.Invariant($"{net.Offset}");
        }
        var node = portNode ?? module.Net(name, net.Offset);
        module.TryAlias(name, node);
        foreach (var (owner, bit, offset) in net.Pins)
        {
            owner?.Instance.Connections!.Add(owner.Joined.Add(bit)
                ? new Connection(owner.View.Bits[bit].Name, node, offset)
                : throw file[offset].Error($"the port \"{owner.View.Bits[bit].Name}\" of \"{owner.Instance.Name}\" is connected twice"));
        }
    }
}
