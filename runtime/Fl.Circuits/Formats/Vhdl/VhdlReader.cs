using System.Globalization;
using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>Makes a module of each architecture. Every signal assignment takes one step.</summary>
internal sealed class VhdlReader
{
    private const int WidestSelector = 1024;

    private readonly NetlistFile file;
    private readonly Loader loader;
    private readonly Module module;
    private readonly VhdlScope scope;
    private readonly Dictionary<string, List<VhdlObject>> components = [];
    private readonly Dictionary<string, List<CellPort>> declaredPorts = [];

    private VhdlReader(NetlistFile file, Loader loader, Word name)
    {
        (this.file, this.loader) = (file, loader);
        module = new Module(name.Text, file[name.Offset]) { Dialect = Dialect.UsesAnyCase | Dialect.DefinesAnyCase | Dialect.LooksBeside };
        scope = new VhdlScope(file, module, loader);
    }

    private sealed record Choice(Signal[] Pattern, Signal[] Value, int Offset);

    public static Design Read(NetlistFile file, Loader loader)
    {
        var (design, units) = (new Design(file.Path, ignoresCase: true), VhdlGrammar.Read(file));
        var entities = units.OfType<Interface>().ToList();
        foreach (var architecture in units.OfType<Architecture>())
        {
            var named = entities.FindAll(entity => entity.Name.Text == architecture.Entity.Text);
            if (named.Count != 1)
            {
                throw file[architecture.Entity.Offset].Error($"this file must declare the entity \"{architecture.Entity.Text}\" once");
            }
            design.Add(design.Main = new VhdlReader(file, loader, architecture.Entity).Build(named[0], architecture));
        }
        if (entities.Find(entity => design.Find(entity.Name.Text) is null) is { } bare)
        {
            throw file[bare.Name.Offset].Error($"the entity \"{bare.Name.Text}\" has no architecture in this file");
        }
        design.Main = design.Find(file.Stem) ?? design.Main;
        return design;
    }

    private Module Build(Interface entity, Architecture architecture)
    {
        foreach (var declaration in entity.Ports.Concat(architecture.Declarations))
        {
            if (declaration is Objects objects)
            {
                scope.Declare(objects);
            }
            else if (declaration is Interface component
                && !components.TryAdd(
                    component.Name.Text, [.. component.Ports.SelectMany(ports => ports.Names.Select(name => new VhdlObject(file, name, ports)))]))
            {
                throw file[component.Name.Offset].Error($"the component \"{component.Name.Text}\" is declared twice");
            }
        }
        Run(architecture.Body);
        return module;
    }

    private void Run(Statement[] body)
    {
        foreach (var statement in body)
        {
            switch (statement)
            {
                case Assignment assignment:
                    Assign(assignment);
                    break;
                case Block block:
                    var outer = scope.Guard;
                    scope.Guard = block.Guard is null ? outer : scope.Evaluate(block.Guard, 1)[0];
                    Run(block.Body);
                    scope.Guard = outer;
                    break;
                case Instantiation instantiation:
                    Instantiate(instantiation);
                    break;
                case Assertion { Severity.Text: not ("warning" or "note") } or Assertion { Severity: null }:
                    loader.Warn("this assertion is not checked", file[((Assertion)statement).Offset].Location, "state it in the specification");
                    break;
            }
        }
    }

    private void Assign(Assignment assignment)
    {
        var (target, place) = (scope.Find(assignment.Target.Word), file[assignment.Target.Offset]);
        var nodes = target.Nodes is not null && assignment.Target.Attribute is null
            ? Array.ConvertAll(target.Positions(assignment.Target.Range, loader), at => target.Nodes[at])
            : throw place.Error("only a signal can be assigned");
        if (assignment.IsGuarded && (scope.Guard is null || target.Drive == Drive.Plain))
        {
            var lack = scope.Guard is null ? "must be in a block that has a guard" : "needs a signal of the kind bus or register";
            throw place.Error($"a guarded assignment {lack}");
        }
        var values = assignment.Selector is { } selector
            ? Selected(selector, assignment.Branches, nodes.Length)
            : Conditional(assignment.Branches, nodes.Length);
        var delays = Array.ConvertAll(assignment.Branches, branch => Picoseconds(branch.After));
        var (least, most) = (delays.Min(), delays.Max());
        for (var bit = 0; bit < nodes.Length; bit++)
        {
            if (target.Drive == Drive.Plain)
            {
                module.Assign(nodes[bit], module.Graph.Previous(values[bit]), place);
            }
            else
            {
                module.AddDriver(nodes[bit], target.Drive, assignment.IsGuarded ? scope.Guard!.Value : Signal.One, values[bit], place.Offset);
            }

            // A driver with no delay still widens the bounds of a node that other drivers share.
            if (most > 1 || target.Drive != Drive.Plain)
            {
                module.Builder.Delays.Add(new NodeDelay(nodes[bit], new Delay(least, most, least, most)));
            }
        }
    }

    private int Picoseconds(Time? time)
    {
        if (time is null)
        {
            return 1;
        }
        var scale = time.Unit.Text switch
        {
            "fs" => 1e-3,
            "ps" => 1,
            "ns" => 1e3,
            "us" => 1e6,
            "ms" => 1e9,
            _ => throw file[time.Unit.Offset].Error("expected fs, ps, ns, us or ms"),
        };
        var digits = time.Amount.Text.Replace("_", "", StringComparison.Ordinal);
        return !double.TryParse(digits, CultureInfo.InvariantCulture, out var amount) ? throw file[time.Amount.Offset].Error("this is not a number")
            : amount * scale > Limits.Delay ? throw file[time.Amount.Offset].Limit($"a delay may be at most {Limits.Delay:N0} ps")
            : Math.Max(1, (int)Math.Round(amount * scale));
    }

    private Signal[] Conditional(Branch[] branches, int width)
    {
        var values = branches[^1].Condition is { } last
            ? throw file[last.Offset].Error("a conditional assignment must end with else and a value", "to keep a value, assign a register in a guarded block")
            : scope.Evaluate(branches[^1].Value, width);
        for (var at = branches.Length - 2; at >= 0; at--)
        {
            var written = branches[at].Condition ?? throw file[branches[at].Value.Offset].Error("expected when and a condition after this value");
            var condition = scope.Evaluate(written, 1)[0];
            values = Choose(condition, scope.Evaluate(branches[at].Value, width), values);
        }
        return values;
    }

    private Signal[] Selected(Expression selector, Branch[] branches, int width)
    {
        var (bits, choices) = (scope.Bits(selector), new List<Choice>());
        if (bits.Length > WidestSelector)
        {
            throw file[selector.Offset].Limit($"a selector may be {WidestSelector} bits wide");
        }
        Signal[]? others = null;
        foreach (var branch in branches)
        {
            var value = others is null ? scope.Evaluate(branch.Value, width) : throw file[branch.Value.Offset].Error("others must be the last choice");
            foreach (var choice in branch.Choices)
            {
                if (choice is null)
                {
                    others = value;
                    continue;
                }
                var pattern = scope.Evaluate(choice, bits.Length);
                var isConstant = Array.TrueForAll(pattern, bit => bit.IsBinaryConstant);
                pattern = isConstant ? pattern : throw file[choice.Offset].Error("a choice must be a constant of 0s and 1s");
                choices.Add(new Choice(pattern, value, choice.Offset));
            }
        }
        return Decide(choices, "");

        // A tree over the selector's bits, so that an X on one of them leaves known what the remaining choices agree on.
        Signal[] Others(string taken) =>
            others ?? throw file[selector.Offset].Error($"no choice covers \"{taken.PadRight(bits.Length, '0')}\"", "add a choice for others");

        Signal[] Decide(List<Choice> remaining, string taken) =>
            remaining.Count == 0 ? Others(taken)
            : taken.Length == bits.Length ? (remaining.Count == 1 ? remaining[0].Value : throw file[remaining[1].Offset].Error($"\"{taken}\" is chosen twice"))
            : Choose(
                bits[taken.Length],
                Decide(remaining.FindAll(choice => choice.Pattern[taken.Length] == Signal.One), taken + "1"),
                Decide(remaining.FindAll(choice => choice.Pattern[taken.Length] == Signal.Zero), taken + "0"));
    }

    private Signal[] Choose(Signal condition, Signal[] then, Signal[] otherwise)
    {
        var chosen = new Signal[file.Width(1, then.Length, module.Place.Offset)];
        for (var bit = 0; bit < chosen.Length; bit++)
        {
            chosen[bit] = then[bit] == otherwise[bit] ? then[bit] : module.Graph.Choose(condition, then[bit], otherwise[bit]);
        }
        return chosen;
    }

    private void Instantiate(Instantiation statement)
    {
        var (label, name, associations) = statement;
        var ports = components.GetValueOrDefault(name.Text)
            ?? throw file[name.Offset].Error($"the component \"{name.Text}\" is not declared", Spelling.Suggest(name.Text, components.Keys));
        var instance = new Instance(label.Text, name.Text, file[name.Offset])
        {
            Connections = [],
            Declared = declaredPorts.TryGetValue(name.Text, out var declared) ? declared : declaredPorts[name.Text] = [.. ports.SelectMany(BitsOf)],
        };
        static IEnumerable<CellPort> BitsOf(VhdlObject port) =>
            Enumerable.Range(0, port.Width).Select(bit => new CellPort(port.BitName(bit), port.Direction, default) { FromRight = port.Width - 1 - bit });
        if (associations.Length > ports.Count && associations[ports.Count].Formal is null)
        {
            throw instance.Place.Error($"\"{name.Text}\" has {ports.Count} ports, and this instance connects {associations.Length}");
        }

        // False for a port that is wholly open.
        var mapped = new Dictionary<VhdlObject, bool>();
        for (var at = 0; at < associations.Length; at++)
        {
            var (formal, actual) = associations[at];
            if (formal is null && at > 0 && associations[at - 1].Formal is not null)
            {
                throw instance.Place.Error("ports by position must come before ports by name");
            }
            var port = formal is null ? ports[at]
                : ports.Find(port => formal is Name { Attribute: null } named && named.Word.Text == port.Name.Text)
                    ?? throw file[formal.Offset].Error(
                        $"this is not a port of the component \"{name.Text}\"", $"its ports are {string.Join(", ", ports.Select(port => port.Name.Text))}");
            mapped[port] = actual is not null || formal is Name { Range: not null };
            var isWholeBit = formal is not Name { Range: not null } && port.Width == 1;
            if (isWholeBit && actual is Name { Range: null, Attribute: null } plain && scope.Bit(plain.Word) is { } net)
            {
                instance.Connections.Add(new Connection(port.BitName(0), net, actual.Offset));
            }
            else if (actual is not null)
            {
                Connect(instance, port, (formal as Name)?.Range, actual);
            }
        }
        foreach (var port in ports.Where(port => port.Direction == Direction.Input && !mapped.GetValueOrDefault(port)))
        {
            if (port.Declaration.Value is { } fallback)
            {
                Connect(instance, port, null, fallback);
            }
            else if (!mapped.ContainsKey(port))
            {
                throw instance.Place.Error($"the input \"{port.Name.Text}\" of \"{name.Text}\" is not connected");
            }
        }
        module.Instances.Add(instance);
    }

    private void Connect(Instance instance, VhdlObject port, Range? part, Expression actual)
    {
        var formals = Array.ConvertAll(port.Positions(part, loader), port.BitName);
        instance.Connections!.AddRange(scope.Evaluate(actual, formals.Length).Select((bit, position) =>
            new Connection(formals[position], NetOf(bit, port, $"{instance.Name}/{formals[position]}", actual.Offset), actual.Offset)));
    }

    private Node NetOf(Signal bit, VhdlObject port, string name, int offset)
    {
        if (module.Graph.Gates[bit.Gate] is { Operation: Operation.Node } gate && !bit.IsNegated)
        {
            return gate.Node;
        }
        if (!bit.IsBinaryConstant || port.Direction != Direction.Input)
        {
            throw file[offset].Error("a port map may hold only signals, & between them, and constants for inputs");
        }
        var tie = module.Net(name, offset);
        module.Assign(tie, bit, offset);
        return tie;
    }
}
