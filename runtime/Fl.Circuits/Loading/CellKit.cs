using Fl.Circuits.Liberty;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>A pin of a cell, in the library's gates and in the netlist's transistors.</summary>
internal sealed record CellPin(string Name, Node Stated, Node Built)
{
    /// <summary>The library's node that is 1 while this output must drive nothing.</summary>
    public Node? Floats { get; init; }
}

/// <summary>What a library says that a cell does, and what the cell is built of.</summary>
internal sealed record CellViews(Circuit Stated, Circuit Built, CellPin[] Inputs, CellPin[] Outputs);

/// <summary>A Liberty file with the transistor netlists of its cells. Each file is read once.</summary>
internal sealed class CellKit
{
    private readonly Elaborator elaborator;
    private readonly LibertyDesign library;
    private readonly ILookup<string, (Design Design, string Name)> netlists;

    public CellKit(string libraryFile, IReadOnlyList<string> netlistFiles, IReadOnlyList<string> options, LoadContext context)
    {
        var finder = new Loader(LoadOptions.None, context);
        var paths = netlistFiles.Select(file => finder.Locate(file, context.SearchFolders)).DistinctBy(Path.GetFullPath).ToList();

        // A cell may be made of cells in the other netlists.
        elaborator = new Elaborator(new Loader(LoadOptions.Parse([.. options, .. paths.SelectMany(path => (string[])["-I", path])]), context));
        library = Formats.Read(finder.Locate(libraryFile, context.SearchFolders), elaborator) as LibertyDesign
            ?? throw DiagnosticException.Error($"{libraryFile} is not a Liberty file", hint: "name the library first, and then its netlists");
        if (library.Inclusion is { } inclusion)
        {
            elaborator.Loader.Doubt("this file is not read, so no cell in it is checked", inclusion.Location, "put its text in the library");
        }
        var cells = paths.Select(elaborator.Open).SelectMany(design => design.Names.Select(name => (Design: design, Name: name)));
        netlists = cells.ToLookup(cell => cell.Name, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>The library's cells, or those that -top matches.</summary>
    public List<string> Names
    {
        get
        {
            var patterns = elaborator.Loader.Options.Items("-top");
            static bool Matches(string pattern, string name) => System.IO.Enumeration.FileSystemName.MatchesSimpleExpression(pattern, name);
            return Array.Find(patterns, pattern => !library.Names.Any(name => Matches(pattern, name))) is { } idle
                ? throw DiagnosticException.Error($"{library.Path} has no cell \"{idle}\"", hint: Spelling.Suggest(idle, library.Names) ?? "* and ? are wild")
                : [.. library.Names.Where(name => patterns.Length == 0 || Array.Exists(patterns, pattern => Matches(pattern, name)))];
        }
    }

    public bool HasNetlist(string name) => netlists.Contains(name);

    /// <summary>Whether the library gives the cell an output. A filler has none, and a bus holder only keeps what others drive.</summary>
    public bool HasFunction(string name) => PinsOf(library.StatementOf(name)).Any(pin => pin.Name == "include_file" || pin["direction"]?.Value switch
    {
        "input" or "internal" => false,
        null => HasValue(pin),
        "inout" => HasValue(pin) && pin["three_state"]?.Value != "1" && pin["driver_type"]?.Value != "bus_hold",
        _ => true,
    });

    /// <summary>Both views of a cell. It may be asked for once.</summary>
    public CellViews Load(string name)
    {
        var (statement, module) = (library.StatementOf(name), library.Find(name)!);
        var supplies = statement.Children.FindAll(child => child.Name == "pg_pin");
        var ports = module.Ports.FindAll(port => !supplies.Exists(supply => supply.Values.Contains(port.Name)));
        var isOutput = ports.ToLookup(port => module.DriveOf(port.Node) > Drive.Input);
        var floats = module.Drivers.ToList().ToDictionary(driver => driver.Node, driver => Expose(module, !driver.Active));
        var stated = elaborator.Flatten(module);

        var roles = supplies.SelectMany(supply => supply.Values.Select(pin => (pin, RoleOf(supply))));
        var built = Build(name, [.. roles, .. isOutput[false].Select(port => (port.Name, Role.Input))]);
        CellPin Pair(CellPort port) => new(port.Name, port.Node, PinOf(built, port.Name))
        {
            Floats = floats.TryGetValue(port.Node, out var node) ? node : null,
        };
        return new CellViews(stated, built, [.. isOutput[false].Select(Pair)], [.. isOutput[true].Select(Pair)]);
    }

    /// <summary>Refuses an option that has matched nothing in any cell.</summary>
    public void RequireOptionsUsed() => elaborator.Overrides.RequireAllUsed();

    private static IEnumerable<LibertyStatement> PinsOf(LibertyStatement group) =>
        group.Children.Where(child => child.Name is "pin" or "bus" or "bundle" or "include_file").SelectMany(pin => PinsOf(pin).Prepend(pin));

    private static bool HasValue(LibertyStatement pin) => (pin["function"] ?? pin["state_function"] ?? pin["internal_node"]) is not null;

    // Libraries mix up the two wells, and no channel ends on one.
    private static Role RoleOf(LibertyStatement supply) => supply["pg_type"]?.Value switch
    {
        "primary_power" or "backup_power" => Role.Power,
        "primary_ground" or "backup_ground" => Role.Ground,
        _ => Role.Storage,
    };

    private static Node Expose(Module module, Signal signal)
    {
        var node = module.Net($"$watched{module.Builder.NodeCount}", module.Place.Offset);
        module.Assign(node, signal, module.Place.Offset);
        return node;
    }

    private static string Bracketed(string pin) => pin.Replace('<', '[').Replace('>', ']');

    private static bool IsSamePin(string one, string other) => Bracketed(one).Equals(Bracketed(other), StringComparison.OrdinalIgnoreCase);

    private static Node PinOf(Circuit built, string pin) =>
        built.TryFind(pin, out var node) ? node : built.Find(built.AllNames.FirstOrDefault(name => IsSamePin(name, pin)) ?? pin);

    private Circuit Build(string name, List<(string Pin, Role Role)> roles)
    {
        var found = netlists[name].Any(cell => cell.Name == name) ? netlists[name].Where(cell => cell.Name == name).ToList() : [.. netlists[name]];
        if (found.Count > 1)
        {
            throw DiagnosticException.Error($"\"{name}\" is defined both in {found[0].Design.Path} and in {found[1].Design.Path}");
        }
        var built = found[0].Design.Elaborate(found[0].Name, module =>
        {
            var names = module.Builder.Names;
            for (var number = 0; number < names.Count; number++)
            {
                var (own, node) = (names.StringAt(number), new Node(names.Values[number]));
                module.Switches?.Roles.AddRange(roles.Where(pin => IsSamePin(pin.Pin, own)).Select(pin => new NodeFact<Role>(node, pin.Role)));
            }
            RequirePorts(module, library.Find(name)!.Ports.Where(port => !roles.Exists(pin => pin.Pin == port.Name && pin.Role != Role.Input)));
            return elaborator.Flatten(module);
        });
        return built.IsSwitchLevel ? built : throw DiagnosticException.Error($"\"{name}\" has no transistors in {found[0].Design.Path}");
    }

    // A net inside the cell may have a pin's name, and nothing outside could reach it.
    private static void RequirePorts(Module module, IEnumerable<CellPort> pins)
    {
        var declaresPorts = !module.InfersPorts && module.Switches is not { IsExplicit: true };
        if (declaresPorts && pins.FirstOrDefault(pin => !module.Ports.Exists(port => IsSamePin(port.Name, pin.Name))) is { } missing)
        {
            throw module.Place.Error($"\"{module.Name}\" has no port {missing.Name}, which the library gives it");
        }
    }
}
