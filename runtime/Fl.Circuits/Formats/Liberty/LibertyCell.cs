namespace Fl.Circuits.Liberty;

/// <summary>Makes gates of one cell of a Liberty file. Whatever gives behaviour and is not understood is an error.</summary>
internal sealed class LibertyCell(NetlistFile file, LibertyStatement library, LibertyStatement cell)
{
    private static readonly string[] Unread = ["memory", "memory_read", "memory_write", "lut", "clocked_on_also", "enable_also", "include_file"];
    private static readonly string[] Storage = ["ff", "latch", "ff_bank", "latch_bank"];

    private readonly Module module = new(cell.Value, file[cell.Offset]);
    private readonly LibertyPins pins = new(file, library, cell);

    private GateGraph Graph => module.Graph;

    /// <summary>Whether a group may say what a cell does.</summary>
    public static bool Reads(string group) => group is "cell" or "pin" or "bus" or "bundle" or "type" or "statetable" || Storage.Contains(group);

    public Module Build()
    {
        if (Parts(cell).FirstOrDefault(part => Unread.Contains(part.Name)) is { } unread)
        {
            throw Error(unread, $"has {(unread.Name[0] is 'e' or 'i' ? "an" : "a")} {unread.Name}, which cannot be read");
        }
        pins.All.ForEach(Declare);
        var banks = Groups(Storage).ConvertAll(group => (Group: group, States: DeclareStates(group)));
        var tables = new Dictionary<string, Node>();
        Groups("statetable").ForEach(group => Tabulate(group, tables));
        foreach (var (group, states) in banks)
        {
            for (var position = 0; position < states.Count; position++)
            {
                Store(group, states[position].Plain, states[position].Inverted, attribute => Function(group[attribute], position, states.Count));
            }
        }
        var contention = Function(cell["contention_condition"], 0, 1);
        pins.All.ForEach(pin => Drive(module.Net(pin.Name, pin.Group.Offset), pin, tables, contention));
        return module;
    }

    private static IEnumerable<LibertyStatement> Parts(LibertyStatement group) => group.Children.SelectMany(Parts).Prepend(group);

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A row with L/H or H/L is two: one with every first letter, and one with every second.</summary>
    private static string[] Alternatives(string row)
    {
        string With(string first, string second) => row.Replace("L/H", first, StringComparison.Ordinal).Replace("H/L", second, StringComparison.Ordinal);
        return row.Contains('/', StringComparison.Ordinal) ? [With("L", "H"), With("H", "L")] : [row];
    }

    private List<LibertyStatement> Groups(params string[] names) => cell.Children.FindAll(child => names.Contains(child.Name));

    private Diagnostics.DiagnosticException Error(LibertyStatement at, string fault) => file[at.Offset].Error($"the cell \"{cell.Value}\" {fault}");

    private Signal? ValueOf(string name) =>
        module.Builder.Names.Find(System.Text.Encoding.UTF8.GetBytes(name)) is >= 0 and var node ? module[new Node(node)] : null;

    /// <summary>One bit of a function. A single pin stands for itself at every position, and a vector must be as wide as the result.</summary>
    private Signal? Function(LibertyStatement? attribute, int position, int width)
    {
        Signal? BitOf(string name) => pins.Bits(name, attribute.Offset) switch
        {
            [var only] => ValueOf(only),
            var bits when bits.Length == width => ValueOf(bits[position]),
            var bits => throw Error(attribute, $"uses the {bits.Length} bits of {name} where it needs {width}"),
        };
        return attribute is null ? null : new LibertyFunction(attribute.Value, file[attribute.Offset], Graph, BitOf).Read();
    }

    // What a range within a bus states is as wide as that range.
    private Signal? Function(LibertyPin pin, string attribute)
    {
        var group = pin.Groups.Find(group => group[attribute] is not null);
        var range = group is { Name: "pin", Values: [var name] } ? pins.Bits(name, group.Offset) : [];
        return range.Length > 1 ? Function(pin[attribute], Array.IndexOf(range, pin.Name), range.Length) : Function(pin[attribute], pin.Position, pin.Width);
    }

    private void Declare(LibertyPin pin)
    {
        if (ValueOf(pin.Name) is not null)
        {
            throw Error(pin.Group, $"has two pins named {pin.Name}");
        }
        var node = module.Net(pin.Name, pin.Group.Offset);
        Direction? direction = (pin.Group.Name == "pg_pin" ? "input" : pin["direction"]?.Value) switch
        {
            "input" => Direction.Input,
            "output" => Direction.Output,
            "inout" => Direction.Both,
            "internal" => null,
            _ => throw Error(pin.Group, $"gives {pin.Name} no direction"),
        };
        if (direction is { } known)
        {
            module.AddPort(pin.Name, known, node, pin.Group.Offset, pin.IsInBus ? pin.Width - 1 - pin.Position : -1);
        }
    }

    private List<(string Plain, string Inverted)> DeclareStates(LibertyStatement group)
    {
        var (isBank, width) = (group.Name.EndsWith("_bank", StringComparison.Ordinal), 1);
        if (group.Values.Count != (isBank ? 3 : 2) || (isBank && (!int.TryParse(group.Values[2], out width) || width < 1)))
        {
            throw Error(group, $"must name two variables {(isBank ? "and a width " : "")}in its {group.Name}");
        }
        var (plain, inverted) = (pins.Define(group.Values[0], width, group.Offset), pins.Define(group.Values[1], width, group.Offset));
        Array.ForEach([.. plain, .. inverted], name => module.Net(name, group.Offset));
        return [.. plain.Zip(inverted)];
    }

    private void Drive(Node node, LibertyPin pin, Dictionary<string, Node> tables, Signal? contention)
    {
        var kind = pin["driver_type"]?.Value;
        if (kind is not (null or "open_drain" or "open_source"))
        {
            throw Error(pin["driver_type"]!, $"has the driver_type {kind}, which cannot be read");
        }
        var stated = Function(pin, "function") ?? Function(pin, "state_function");
        if (stated is null && pin["internal_node"] is { } inner && tables.TryGetValue(inner.Value, out var state))
        {
            if (pin.Width > 1 || pin["input_map"] is not null || (state != node && pin["inverted_output"]?.Value == "true"))
            {
                throw Error(pin.Group, "maps the pins of its statetable, which cannot be read");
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
                throw Error(pin.Group, $"gives {module.NameOf(node)} no function");
            }
            return;
        }
        value = Function(pin, "x_function") is { } unknown ? Graph.Choose(unknown, Signal.X, value) : value;
        value = contention is { } fights ? Graph.Choose(fights, Signal.X, value) : value;
        var floats = Function(pin, "three_state");

        // Characterisers call a tie cell open, since only one supply drives it.
        if (kind is not null && !value.IsBinaryConstant)
        {
            floats = Graph.Or(floats ?? Signal.Zero, value.NegatedIf(kind == "open_source"));
        }
        if (floats is not null)
        {
            module.AddDriver(node, Circuits.Drive.ThreeState, !floats.Value, value, pin.Group.Offset);
        }
        else
        {
            module.Assign(node, value, pin.Group.Offset);
        }
    }

    private void Store(LibertyStatement group, string plain, string inverted, Func<string, Signal?> function)
    {
        var isFlipFlop = group.Name is "ff" or "ff_bank";
        var (clear, preset) = (function("clear"), function("preset"));
        var both = clear is { } cleared && preset is { } set ? Graph.And(cleared, set) : (Signal?)null;
        var (shown, data) = (module.Net(plain, group.Offset), function(isFlipFlop ? "next_state" : "data_in") ?? Signal.X);
        var stored = both is null ? shown : module.Net($"{plain}.stored", group.Offset);

        // When clear and preset end together, either may win.
        new Latch(data, function(isFlipFlop ? "clocked_on" : "enable") ?? Signal.Zero, isFlipFlop)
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

    /// <summary>A table of levels, as the latch of a clock gate has. The first row that matches wins, and none gives X.</summary>
    private void Tabulate(LibertyStatement group, Dictionary<string, Node> tables)
    {
        Diagnostics.DiagnosticException Beyond() => Error(group, "has a statetable with edges, or that reads its own state, which cannot be read");
        if (group.Values is not [var inputs, var states] || Words(states).Distinct().Count() != Words(states).Length || group["table"] is not { } table)
        {
            throw Error(group, "must name the inputs and the states of its statetable, and give its table");
        }
        var values = Array.ConvertAll(Words(inputs), input => ValueOf(input) ?? throw Error(group, $"has no pin {input}"));
        var names = Words(states);
        (Signal Matches, string[] Nexts) Row(string text)
        {
            if (Array.ConvertAll(text.Split(':'), Words) is not [var levels, var current, var nexts] || levels.Length != values.Length
                || Array.Exists(current, state => state != "-") || nexts.Length != names.Length)
            {
                throw Beyond();
            }
            var tests = levels.Zip(values, (level, value) => level switch { "H" => value, "L" => !value, "-" => Signal.One, _ => throw Beyond() });
            return (tests.Aggregate(Signal.One, Graph.And), nexts);
        }
        var texts = table.Value.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var rows = texts.SelectMany(Alternatives).Reverse().Select(Row).ToList();
        foreach (var (column, name) in names.Index())
        {
            var (loads, data) = (Signal.One, Signal.X);
            foreach (var (matches, nexts) in rows)
            {
                var next = nexts[column] is "L" or "H" or "N" or "X" or "-" ? nexts[column] : throw Beyond();
                loads = Graph.Choose(matches, Signal.One.NegatedIf(next == "N"), loads);
                data = next == "N" ? data : Graph.Choose(matches, next is "X" or "-" ? Signal.X : Signal.One.NegatedIf(next == "L"), data);
            }
            new Latch(data, loads, onEdge: false).Drive(module, tables[name] = module.Net(name, group.Offset), group.Offset);
        }
    }
}
