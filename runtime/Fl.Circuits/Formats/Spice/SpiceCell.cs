namespace Fl.Circuits.Spice;

/// <summary>Reads the device cards of one subcircuit, under one set of parameter values.</summary>
internal sealed class SpiceCell(SpiceDesign design, Subcircuit subcircuit, SpiceScope scope, double multiplier)
{
    public const LineSyntax Syntax = LineSyntax.Spice | LineSyntax.DoubleQuotes;

    private readonly Module module = new(subcircuit.Name, subcircuit.Place)
    {
        Dialect = Dialect.DefinesAnyCase | Dialect.HasDevices,
        Switches = new SwitchNetlist(),
        InfersPorts = subcircuit == design.Deck.Outside,
        IsBlackBox = subcircuit.Cards.Count == 0 && subcircuit.Ports.Exists(port => !Supplies.IsUsual(port.Text)),
    };

    // SPICE ignores the case of a net's name. Each spelling that the file uses names the node.
    private readonly Dictionary<string, Node> nets = new(StringComparer.OrdinalIgnoreCase);

    private readonly Dictionary<string, List<string>> labels = subcircuit.Labels ??= KLayoutNames.Of(subcircuit, design.Loader);

    // Most cards of a large netlist end alike, so what an ending means is worked out once.
    private readonly NameTable endings = new();
    private readonly List<(double Width, double Length)> geometries = [];

    private SwitchNetlist Switches => module.Switches!;

    private SpiceDeck Deck => design.Deck;

    /// <summary>One scanner for each stretch, standing on each card in turn.</summary>
    public static IEnumerable<LineScanner> CardsOf(Subcircuit subcircuit)
    {
        foreach (var stretch in subcircuit.Cards)
        {
            for (var line = new LineScanner(stretch.File, Syntax, stretch.Start); line.Next();)
            {
                var isLast = line.Offset(0) >= stretch.Last;
                SpicePunctuation.Remove(line);
                yield return line;
                if (isLast)
                {
                    break;
                }
            }
        }
    }

    public Module Build()
    {
        foreach (var (name, offset) in subcircuit.Ports)
        {
            module.AddPort(LabelOf(name), subcircuit.Directions.GetValueOrDefault(name, Direction.Both), NewNet(name, offset, isPort: true), offset);
            module.Ports[^1] = module.Ports[^1] with { Global = Deck.Globals.TryGetValue(name, out var global) ? global : null };
        }
        foreach (var line in CardsOf(subcircuit))
        {
            design.Loader.Context.Cancellation.ThrowIfCancellationRequested();
            ReadCard(line);
        }
        RefuseReachingIn();
        return module;
    }

    // To a simulator, x1.n is the net n inside the instance x1.
    private void RefuseReachingIn()
    {
        ILookup<string, Instance>? instances = null;
        foreach (var (name, node) in nets.Where(net => net.Key[0] is 'x' or 'X' && net.Key.Contains('.', StringComparison.Ordinal)))
        {
            instances ??= module.Instances.ToLookup(instance => instance.Name, StringComparer.OrdinalIgnoreCase);
            if (instances[name.Split('.')[0]].FirstOrDefault(instance => !instance.Actuals!.Contains(node)) is { } owner)
            {
                var mention = module.PlaceOf(node) is { Offset: >= 0 } place ? place : owner.Place;
                throw mention.Error($"\"{name}\" reaches into the instance \"{owner.Name}\"", "bring the net out through a port");
            }
        }
    }

    private void ReadCard(LineScanner line)
    {
        var settings = Setting.Start(line, 1);
        switch (char.ToUpperInvariant((char)line[0][0]))
        {
            case 'M':
                settings -= settings > 5 && line.Is(settings - 1, "off") ? 1 : 0;
                var device = settings is 5 or 6 ? Deck.Models.Find(line.String(settings - 1))
                    : throw line.Error(Math.Min(settings, 6), "expected MNAME DRAIN GATE SOURCE BULK MODEL W=... L=...");
                AddTransistor(line, settings, device is Device.Nmos or Device.Pmos or Device.Depletion ? device.Value : throw UnknownModel(line, settings - 1));
                break;
            case 'X':
                AddInstance(line, settings > 1 ? settings : throw line.Error(1, "expected XNAME NET ... SUBCKT"));
                break;
            case 'R':
                line.Expect(4, int.MaxValue, "RNAME NET NET OHMS");
                var isWire = settings == 4 && Deck.Models.Find(line.String(3)) == Device.Short;
                var ohms = (isWire ? WireOhms(line, settings) : Amount(line, settings, "r")) / Multiplier(Setting.Read(line, settings));
                Switches.AddResistor(Net(line, 1), Net(line, 2), ohms >= 0 ? ohms : throw line.Error(3, "a resistance cannot be negative"));
                break;
            case 'C':
                line.Expect(4, int.MaxValue, "CNAME NET NET FARADS");
                var femtofarads = (float)Math.Clamp(Amount(line, settings, "c") * Multiplier(Setting.Read(line, settings)) * 1e15, 0, 1e12);
                Switches.Capacitances.AddRange(new(Net(line, 1), femtofarads), new(Net(line, 2), femtofarads));
                break;
            case 'D':
                AddDiode(line);
                break;
            case 'V':
                AddSource(line);
                break;
            case '.' or '*':
                line.Expect(3, int.MaxValue, ".connect NET NET ...");
                for (var word = 2; word < line.Count; word++)
                {
                    Switches.AddResistor(Net(line, 1), Net(line, word), 0);
                }
                break;
            default:
                throw line.Error(0, $"\"{line.String(0)}\" is a kind of device that has no switch-level meaning",
                    "the cards that can be read are M, X, R, C, V, and D for a diode that a supply keeps off");
        }
    }

    private static Diagnostics.DiagnosticException UnknownModel(LineScanner line, int word) =>
        line.Error(word, $"\"{line.String(word)}\" is not known to be an n-type or a p-type transistor",
            $"say which with the option -nmos {line.String(word)} or -pmos {line.String(word)}");

    private Node Net(LineScanner line, int word) => module.Builder.Names.Find(line[word]) is >= 0 and var known
        ? new Node(known)
        : NewNet(line.String(word), line.File == module.Place.File ? line.Offset(word) : -1, isPort: false);

    private string LabelOf(string net) => labels.TryGetValue(net, out var names) ? names[0] : net;

    private Node NewNet(string name, int offset, bool isPort)
    {
        if (!nets.TryGetValue(name, out var node))
        {
            nets[name] = node = module.Net(LabelOf(name), offset);
            foreach (var label in labels.GetValueOrDefault(name) ?? Enumerable.Empty<string>())
            {
                module.TryAlias(label, node);
            }
            if (Deck.Globals.TryGetValue(name, out var global) || Deck.MarkedGlobals.TryGetValue(name, out global)
                || (name.EndsWith('!') && Deck.MarkedGlobals.Add(global = name)))
            {
                module.TryAlias(global, node);
                Switches.Globals.AddRange(isPort ? [] : [new NodeFact<string>(node, global)]);
            }
        }
        module.TryAlias(name, node);
        return node;
    }

    private double? Value(List<Setting> settings, string name) => settings.FindLast(setting => setting.Is(name)) is { } found ? scope.Evaluate(found) : null;

    // Schematic editors write mult=4 m=4 for four devices.
    private double Multiplier(List<Setting> settings) => multiplier * (Value(settings, "m") ?? Value(settings, "mult") ?? 1) is > 0 and < 1e12 and var product
        ? product
        : throw (settings is [var first, ..] ? first.Place : subcircuit.Place).Error("a multiplier must be above 0, and below 1e12");

    // The value of a resistor or a capacitor follows its nets, or its model, or is a setting.
    private double Amount(LineScanner line, int settings, string name)
    {
        var stated = Setting.Read(line, settings);
        var word = settings > 4 && char.IsAsciiLetter((char)line[3][0]) && !line[3].ContainsAny("*/("u8) && scope.Find(line.String(3), 0) is null ? 4 : 3;
        if (word + 1 < settings && line[word + 1][0] is (byte)'*' or (byte)'/')
        {
            throw line.Error(word, "an expression with spaces needs quotes or braces");
        }
        return (Value(stated, name) ?? scope.Evaluate(new Setting(name, line.String(word), line.Place(3)))) * (Value(stated, "scale") ?? 1);
    }

    private double WireOhms(LineScanner line, int settings)
    {
        if (SpiceModels.OhmsPerSquare(line.String(settings - 1)) is not (> 0 and var sheet))
        {
            return 0;
        }
        var stated = Setting.Read(line, settings);
        return (Value(stated, "w"), Value(stated, "l")) is ( > 0 and { } width, { } length) ? sheet * length / width : 0;
    }

    private void AddTransistor(LineScanner line, int settings, Device device)
    {
        var channel = device == Device.Nmos ? Channel.N : device == Device.Pmos ? Channel.P : Channel.Depletion;
        var transistor = new Transistor(Net(line, 2), Net(line, 3), Net(line, 1), 0, Transistor.UsualStrength, channel, Conduction.Usual);
        transistor = design.Overrides.Apply(transistor, subcircuit.Name, line[0]);
        var number = endings.GetOrAdd(line.File.Bytes.Span[line.Offset(settings)..line.Offset(line.Count)], geometries.Count);
        if (number == geometries.Count)
        {
            geometries.Add(Geometry(Setting.Read(line, Setting.Start(line, settings))));
        }
        if (geometries[number] is ( > 0 and var width, var length))
        {
            Switches.Add(transistor, width, length);
        }
        else
        {
            Switches.Transistors.Add(transistor);
        }
    }

    private (double Width, double Length) Geometry(List<Setting> settings)
    {
        if ((Value(settings, "w"), Value(settings, "l")) is not ({ } width, { } length))
        {
            return default;
        }
        if (width <= 0 || length <= 0)
        {
            throw settings[0].Place.Error("a transistor's width and length must be above 0");
        }

        // Process kits set the scale elsewhere, and no channel is a millimetre long: such a number is in microns.
        var scale = Deck.Dialect.Scale is { } stated ? Deck.Scope.Evaluate(stated) : 1;
        var microns = scale <= 0 ? throw Deck.Dialect.Scale!.Place.Error("the scale must be above 0") : length * scale < 1e-3 ? scale * 1e6 : scale;
        return (width * microns * Multiplier(settings), length * microns);
    }

    private void AddInstance(LineScanner line, int settings)
    {
        var name = line.String(settings - 1);
        var count = settings - (line.Is(settings - 2, "/") ? 3 : 2);
        var defined = Deck.Find(name);

        // A definition outranks a name that only looks like a device's, unless it is a process kit's wrapper of analogue detail.
        bool IsCell() => !name.Contains("_fd_pr__", StringComparison.OrdinalIgnoreCase)
            && (defined is { Cards.Count: > 0 } || (settings == line.Count && design.IsInLibrary(name, module)));
        switch (Deck.Models.Given(name) ?? (Deck.Models.Find(name) is { } model && !IsCell() ? model : null))
        {
            case (Device.Nmos or Device.Pmos or Device.Depletion) and var device when count is 3 or 4:
                AddTransistor(line, settings, device);
                return;
            case Device.Short when count is 2 or 3:
                Switches.AddResistor(Net(line, 1), Net(line, 2), WireOhms(line, settings) / Multiplier(Setting.Read(line, settings)));
                return;
            case Device.Diode when count == 2:
                AddDiode(line);
                return;
        }
        var stated = Setting.Read(line, settings).FindAll(setting => setting.Name[0] != '$');
        var instance = new Instance(line.String(0), name, line.Place(settings - 1)) { Actuals = new Node[Math.Max(0, count)] };
        for (var port = 0; port < count; port++)
        {
            instance.Actuals[port] = Net(line, port + 1);
        }

        // A tap or a filler has no devices, and no pin that it could drive.
        bool IsFiller(Module stub) =>
            stub.Ports.TrueForAll(port => port.Direction == Direction.Input || Supplies.IsUsual(port.Name)) && !design.IsInLibrary(name, module);
        instance.Cell = defined is not null && Call(defined, stated, instance.Place) is var cell && (!cell.IsBlackBox || IsFiller(cell)) ? cell : null;
        if (instance.Cell is null && stated.Count > 0)
        {
            instance.Parameters = stated.DistinctBy(setting => setting.Name).ToDictionary(setting => setting.Name, setting => setting.Text);
        }
        module.Instances.Add(instance);
    }

    private Module Call(Subcircuit called, List<Setting> stated, Place place)
    {
        // A subcircuit that has a parameter m does its own multiplying.
        bool Multiplies(Setting setting) => setting.Is("m") && !called.Parameters.Exists(own => own.Is("m"));
        var arguments = stated.Where(setting => !Multiplies(setting)).Select(setting => (Setting: setting, Value: scope.Evaluate(setting))).ToList();
        bool MentionsAnother(Setting setting) =>
            called.Parameters.Exists(own => !own.Is(setting.Name) && setting.Text.Contains(own.Name, StringComparison.OrdinalIgnoreCase));
        if (Deck.Dialect.OuterWins is null && stated.Exists(MentionsAnother))
        {
            var inside = new SpiceScope(Deck.Dialect, scope) { IsTrial = true };
            called.Parameters.ForEach(inside.Define);
            arguments.ForEach(argument => inside.Define(argument.Setting));
            bool DiffersInside(Setting setting, double value) => inside.TryEvaluate(setting with { Text = setting.Name }) is { } other && other != value;
            foreach (var (setting, _) in arguments.Where(argument => DiffersInside(argument.Setting, argument.Value)))
            {
                Deck.Dialect.Differs(
                    setting.Place,
                    $"\"{setting.Name}\" is worked out from the parameters outside \"{called.Name}\"; ngspice would use those inside",
                    "rename one, or say that this is meant with .option parhier=local");
            }
        }
        return design.Specialise(called, scope, arguments, Multiplier(stated.FindAll(Multiplies)), place);
    }

    private void AddDiode(LineScanner line)
    {
        line.Expect(4, int.MaxValue, "DNAME ANODE CATHODE MODEL");
        bool Is(int word, string well) => LabelOf(line.String(word)).Equals(well, StringComparison.OrdinalIgnoreCase);
        var isOnWell = Is(1, "vpw") || Is(2, "vnw");
        if (RoleOf(line, 1) != Role.Ground && RoleOf(line, 2) != Role.Power && !isOnWell)
        {
            throw line.Error(0, "this diode may conduct, which has no switch-level meaning",
                "only a diode with its anode on ground, or its cathode on power, can be read");
        }
    }

    // A source is the test bench's way of driving a node, and ours is the antecedent. One of no volts between two nets is a wire.
    private void AddSource(LineScanner line)
    {
        line.Expect(3, int.MaxValue, "VNAME PLUS MINUS VALUE");
        var level = line.Count == 3 ? 0 : line.Count == (line.Is(3, "dc") ? 5 : 4) && char.IsAsciiDigit((char)line[line.Count - 1][0])
            ? scope.Evaluate(new Setting("v", line.String(line.Count - 1), line.Place(line.Count - 1)))
            : double.NaN;
        if (RoleOf(line, 2) != Role.Ground || !module.InfersPorts)
        {
            const string Misplaced = "a source must be outside every .subckt, with its minus side on ground, or else be of 0 volts";
            Switches.AddResistor(Net(line, 1), Net(line, 2), level == 0 ? 0 : throw line.Error(0, Misplaced));
            return;
        }
        Switches.Roles.Add(new(Net(line, 1), Role.Input));
    }

    private Role? RoleOf(LineScanner line, int word) => GlobalPorts.RoleOf(LabelOf(line.String(word)), design.Loader.Options);
}
