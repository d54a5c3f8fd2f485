namespace Fl.Circuits.Liberty;

/// <summary>Makes gates of one cell of a Liberty file. Whatever gives behaviour and is not understood is an error.</summary>
internal sealed class LibertyCell(NetlistFile file, LibertyStatement cell)
{
    private static readonly string[] Unread = ["bus", "bundle", "ff_bank", "latch_bank", "memory", "lut", "clocked_on_also", "enable_also", "driver_type"];

    private readonly Module module = new(cell.Value, file[cell.Offset]);

    private GateGraph Graph => module.Graph;

    public Module Build()
    {
        var parts = cell.Children.SelectMany(child => child.Children.Where(part => !IsTieDriver(child, part)).Prepend(child));
        if (parts.FirstOrDefault(part => Unread.Contains(part.Name)) is { } unread)
        {
            throw Error(unread, $"has a {unread.Name}, which cannot be read");
        }
        var pins = Groups("pin", "pg_pin").SelectMany(pin => pin.Values.Select(name => (Name: name, Pin: pin))).ToList();
        pins.ForEach(pin => Declare(pin.Name, pin.Pin));
        foreach (var group in Groups("ff", "latch"))
        {
            group.Values.ForEach(name => module.Net(name, group.Offset));
        }
        var tables = Groups("statetable").SelectMany(Tabulate).ToDictionary();
        Groups("ff", "latch").ForEach(Store);
        pins.ForEach(pin => Drive(module.Net(pin.Name, pin.Pin.Offset), pin.Pin, tables));
        return module;
    }

    // Characterisers call a tie cell open, since only one supply drives it.
    private static bool IsTieDriver(LibertyStatement pin, LibertyStatement part) =>
        part is { Name: "driver_type", Value: "open_drain" or "open_source" } && pin["function"]?.Value.Trim() is "0" or "1";

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private List<LibertyStatement> Groups(params string[] names) => cell.Children.FindAll(child => names.Contains(child.Name));

    private Diagnostics.DiagnosticException Error(LibertyStatement at, string fault) => file[at.Offset].Error($"the cell \"{cell.Value}\" {fault}");

    private Signal? ValueOf(string name) =>
        module.Builder.Names.Find(System.Text.Encoding.UTF8.GetBytes(name)) is >= 0 and var node ? module[new Node(node)] : null;

    private Signal? Function(LibertyStatement? attribute) =>
        attribute is null ? null : new LibertyFunction(attribute.Value, file[attribute.Offset], Graph, ValueOf).Read();

    private void Declare(string name, LibertyStatement pin)
    {
        if (ValueOf(name) is not null)
        {
            throw Error(pin, $"has two pins named {name}");
        }
        var node = module.Net(name, pin.Offset);
        Direction? direction = (pin.Name == "pg_pin" ? "input" : pin["direction"]?.Value) switch
        {
            "input" => Direction.Input,
            "output" => Direction.Output,
            "inout" => Direction.Both,
            "internal" => null,
            _ => throw Error(pin, $"gives {name} no direction"),
        };
        if (direction is { } known)
        {
            module.AddPort(name, known, node, pin.Offset);
        }
    }

    private void Drive(Node node, LibertyStatement pin, Dictionary<string, Node> tables)
    {
        var stated = Function(pin["function"] ?? pin["state_function"]);
        if (stated is null && pin["internal_node"] is { } inner && tables.TryGetValue(inner.Value, out var state))
        {
            if (pin["input_map"] is not null || (state != node && pin["inverted_output"]?.Value == "true"))
            {
                throw Error(pin, "maps the pins of its statetable, which cannot be read");
            }
            if (state == node)
            {
                return;
            }
            stated = module[state];
        }
        if (stated is not { } value)
        {
            // A memory or an analogue block has outputs with no function, and it must not pass for a cell that drives nothing.
            if (pin["direction"]?.Value == "output" || pin["three_state"] is not null)
            {
                throw Error(pin, $"gives {module.NameOf(node)} no function");
            }
            return;
        }
        value = Function(pin["x_function"]) is { } unknown ? Graph.Choose(unknown, Signal.X, value) : value;
        if (Function(pin["three_state"]) is { } floats)
        {
            module.AddDriver(node, Circuits.Drive.ThreeState, !floats, value, pin.Offset);
        }
        else
        {
            module.Assign(node, value, pin.Offset);
        }
    }

    private void Store(LibertyStatement group)
    {
        if (group.Values is not [var plain, var inverted])
        {
            throw Error(group, $"must name two variables in its {group.Name}");
        }
        var isFlipFlop = group.Name == "ff";
        var (clear, preset) = (Function(group["clear"]), Function(group["preset"]));
        var both = clear is { } cleared && preset is { } set ? Graph.And(cleared, set) : (Signal?)null;
        var (shown, data) = (module.Net(plain, group.Offset), Function(group[isFlipFlop ? "next_state" : "data_in"]) ?? Signal.X);
        var stored = both is null ? shown : module.Net($"{plain}.stored", group.Offset);

        // When clear and preset end together, either may win.
        new Latch(data, Function(group[isFlipFlop ? "clocked_on" : "enable"]) ?? Signal.Zero, isFlipFlop)
        {
            Reset = both is null ? clear ?? Signal.Zero : Graph.And(clear!.Value, !preset!.Value),
            Set = preset ?? Signal.Zero,
            SetValue = both is null ? Signal.One : Graph.Choose(clear!.Value, Signal.X, Signal.One),
        }.Drive(module, stored, group.Offset);
        Signal Unless(string rule, Signal usual) => both is { } clash
            ? Graph.Choose(clash, group[rule]?.Value switch { "L" => Signal.Zero, "H" => Signal.One, _ => Signal.X }, usual)
            : usual;
        if (both is not null)
        {
            module.Assign(shown, Unless("clear_preset_var1", module[stored]), group.Offset);
        }
        module.Assign(module.Net(inverted, group.Offset), Unless("clear_preset_var2", !module[stored]), group.Offset);
    }

    private Diagnostics.DiagnosticException Beyond(LibertyStatement table) =>
        Error(table, "has a statetable with more than levels of its inputs, which cannot be read");

    private IEnumerable<(string Name, Node Node)> Tabulate(LibertyStatement group) =>
        group.Values is [var inputs, var states] && Words(states) is [_, ..] names && names.Distinct().Count() == names.Length && group["table"] is { } table
            ? names.Select((name, column) => (name, Tabulate(group, inputs, table, names, column)))
            : throw Beyond(group);

    /// <summary>One state of a table of levels, as the latch of a clock gate has. The first row that matches wins, and none gives X.</summary>
    private Node Tabulate(LibertyStatement group, string inputs, LibertyStatement table, string[] names, int column)
    {
        var values = Array.ConvertAll(Words(inputs), input => ValueOf(input) ?? throw Error(group, $"has no pin {input}"));
        var (loads, data) = (Signal.One, Signal.X);
        foreach (var row in Enumerable.Reverse(table.Value.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)))
        {
            if (Array.ConvertAll(row.Split(':'), Words) is not [var levels, var present, var nexts] || levels.Length != values.Length
                || present.Length != names.Length || nexts.Length != names.Length || present.Any(state => state != "-"))
            {
                throw Beyond(group);
            }
            var next = nexts[column] is "L" or "H" or "N" or "X" ? nexts[column] : throw Beyond(group);
            var matches = levels.Zip(values, (level, value) => level switch { "H" => value, "L" => !value, "-" => Signal.One, _ => throw Beyond(group) })
                .Aggregate(Signal.One, Graph.And);
            loads = Graph.Choose(matches, Signal.One.NegatedIf(next == "N"), loads);
            data = next == "N" ? data : Graph.Choose(matches, next == "X" ? Signal.X : Signal.One.NegatedIf(next == "L"), data);
        }
        var node = module.Net(names[column], group.Offset);
        new Latch(data, loads, onEdge: false).Drive(module, node, group.Offset);
        return node;
    }
}
