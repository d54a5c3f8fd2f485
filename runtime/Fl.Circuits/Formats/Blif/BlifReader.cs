using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Reads BLIF, and EXLIF, which adds vectors, quoted names, expressions, nested models and latch controls.</summary>
internal sealed class BlifReader
{
    /// <summary>Attributes of ours, for what EXLIF has no other way to say.</summary>
    public const string AliasAttribute = "flc_alias", InitialAttribute = "flc_initial", BothWaysAttribute = "flc_inout";

    // Timing and notes: none of them changes what a netlist computes.
    private static readonly string[] Annotations =
    [
        ".attr", ".area", ".delay", ".wire_load_slope", ".wire", ".input_arrival", ".default_input_arrival", ".output_required",
        ".default_output_required", ".input_drive", ".default_input_drive", ".output_load", ".default_output_load", ".max_input_load",
        ".default_max_input_load", ".cycle", ".clock_event", ".and_gate_delay", ".latch_order", ".code", ".attrib",
    ];

    private static readonly string[] Commands =
    [
        ".model", ".end", ".inputs", ".outputs", ".clock", ".names", ".latch", ".subckt", ".gate", ".search", ".exdc", ".conn",
        ".blackbox", ".cname", ".param", ".expr", ".bexpr", ".nondet", ".trans", ".vector",
    ];

    private readonly LineScanner line;
    private readonly Loader loader;
    private readonly Design design;
    private readonly HashSet<string> searched;
    private readonly bool extended;
    private readonly BlifNames names;
    private readonly BlifTable table;
    private readonly BlifLatch latch;
    private readonly BlifInstances instances;
    private readonly List<Module> open = [];
    private readonly List<Place> searches = [];
    private readonly List<string> searchedFor = [];
    private int models;

    // Where the open model gave a state table.
    private Place? stateTable;

    private BlifReader(NetlistFile file, Loader loader, Design design, HashSet<string> searched, bool extended)
    {
        (this.loader, this.design, this.searched, this.extended) = (loader, design, searched, extended);
        line = new LineScanner(file, extended ? BlifNames.ExtendedSyntax : LineSyntax.HashAnywhere | LineSyntax.BackslashContinues);
        names = new BlifNames(line, extended, loader.Options.Lower);
        (table, latch, instances) = (new BlifTable(line, names), new BlifLatch(line, names, extended), new BlifInstances(line, names));
    }

    // BLIF lets a file leave out its .model line.
    private Module Model => open.Count > 0 ? open[^1]
        : models == 0 ? Begin(line.File.Stem)
        : throw line.Error(0, "this line is outside every .model");

    public static Design Read(NetlistFile file, Loader loader, bool extended)
    {
        var design = new Design(file.Path, ignoresCase: loader.Options.Lower);
        new BlifReader(file, loader, design, [Path.GetFullPath(file.Path)], extended).ReadFile();
        return design;
    }

    private void ReadFile()
    {
        line.Next();
        for (var count = 0; line.Count > 0; count++)
        {
            if ((count & 0xFFFF) == 0)
            {
                loader.Context.Cancellation.ThrowIfCancellationRequested();
            }
            if (line[0].SequenceEqual(".names"u8) || line.Is(0, ".names") || line.Is(0, ".name"))
            {
                instances.Close();
                table.Read(Model);
                continue;
            }
            if (line[0].SequenceEqual(".latch"u8))
            {
                ReadLatch(Model);
            }
            else
            {
                ReadCommand(line.String(0).ToLowerInvariant());
            }
            line.Next();
        }
        if (open.Count > 0)
        {
            var message = $"the file ends before the .end of \"{open[^1].Name}\"";
            loader.Warn(extended ? throw line.Error(0, message) : message, line.Place(0).Location, "it may have been cut short");
            End();
        }
        for (var index = 0; index < searches.Count; index++)
        {
            Search(searchedFor[index], searches[index]);
        }
    }

    private void Search(string file, Place mention)
    {
        if (searched.Add(Path.GetFullPath(loader.Locate(file, mention))))
        {
            loader.Include(file, mention, found => new BlifReader(found, loader, design, searched, NetlistFile.ExtensionOf(file) == ".exlif").ReadFile());
        }
    }

    private void ReadCommand(string command)
    {
        switch (command)
        {
            case ".model":
                line.Expect(1, 2, ".model NAME");
                if (!extended && open.Count > 0)
                {
                    End();
                }
                Begin(line.Count > 1 ? names.Plain(1) : line.File.Stem);
                break;
            case ".end":
                line.Expect(1, 1, "nothing after .end");
                End();
                break;
            case ".inputs" or ".input" or ".clock":
                ReadPorts(Model, Direction.Input);
                break;
            case ".outputs" or ".output":
                ReadPorts(Model, Direction.Output);
                break;
            case ".latch":
                ReadLatch(Model);
                break;
            case ".subckt" or ".gate":
                instances.Read(Model);
                break;
            case ".cname" or ".param":
                instances.ReadNote(command);
                break;
            case ".search":
                line.Expect(2, 2, ".search FILE");
                searchedFor.Add(names.Plain(1));
                searches.Add(line.Place(1));
                break;
            case ".exdc":
                // The don't-care network says what a synthesis tool may change, not what the circuit does.
                while (line.Next() && !line.Is(0, ".end") && !line.Is(0, ".model"))
                {
                }
                if (line.Count > 0)
                {
                    ReadCommand(line.String(0).ToLowerInvariant());
                }
                break;
            case ".start_kiss" when !extended:
                SkipStateTable();
                break;
            case ".blackbox":
                Model.IsBlackBox = true;
                break;
            case ".conn" or ".barbuf":
                line.Expect(3, 3, $"{command} FROM TO");
                AssignEach(2, 1, static (_, source) => source);
                break;
            case ".expr" or ".bexpr":
                new ExlifExpression(line, names, Model).ReadAssignment();
                break;
            case ".nondet":
                line.Expect(2, int.MaxValue, ".nondet SIGNAL");
                for (var word = 1; word < line.Count; word++)
                {
                    AssignEach(word, word, static (_, _) => Signal.X);
                }
                break;
            case ".trans":
                line.Expect(4, 4, ".trans NAME SIGNAL TYPE");
                AssignEach(1, 2, Transition);
                break;
            case ".attr" when extended && open.Count > 0:
                for (var word = 2; word < line.Count; word++)
                {
                    ReadAttribute(word);
                }
                break;
            case ".vector" when extended:
                break;
            default:
                if (Array.IndexOf(Annotations, command) < 0)
                {
                    throw command[0] == '.'
                        ? line.Error(0, $"\"{command}\" is not a command that this reader knows", Spelling.Suggest(command, Commands))
                        : line.Error(0, "expected a command such as .names; the rows of a table must follow their .names line");
                }
                break;
        }
    }

    // A state table only restates the model's logic, which must be there too.
    private void SkipStateTable()
    {
        (_, stateTable) = (Model, line.Place(0));
        while (!line.Is(0, ".end_kiss"))
        {
            if (!line.Next())
            {
                throw stateTable.Value.Error("this .start_kiss has no .end_kiss");
            }
        }
    }

    private Module Begin(string name)
    {
        // The first model of a large file is nearly always all of it.
        var expected = models++ == 0 && design.Main is null ? (line.File.Bytes.Length / 40) + 8 : 8;
        var model = new Module(name, line.Place(Math.Min(1, line.Count - 1)), expected);
        model.Graph.Shares = false;
        design.Main ??= model;
        open.Add(model);
        instances.Close();
        return model;
    }

    private void End()
    {
        bool HasLogic(int node) => Model.DriveOf(new Node(node)) is not (Drive.None or Drive.Input);
        if (stateTable is { } place && Model.Instances.Count == 0 && !Enumerable.Range(0, Model.Builder.NodeCount).Any(HasLogic))
        {
            throw place.Error("the model has a state table and no logic", "assign its states first, as with state_assign in SIS");
        }
        stateTable = null;

        // BLIF lets a model leave out its .inputs and its .outputs.
        var hasOutput = Model.Ports.FindLastIndex(port => port.Direction == Direction.Output) >= 0;
        Model.InfersPorts = !extended && !hasOutput;
        design.Add(Model);
        open.RemoveAt(open.Count - 1);
        instances.Close();
    }

    private void ReadPorts(Module model, Direction direction)
    {
        // All the names come first, so that a line past a limit is refused before any node is made.
        var vectors = Enumerable.Range(1, line.Count - 1).Select(word => names.Bits(model.Name, line[word], line.Offset(word), isDeclared: true)).ToList();
        for (var word = 1; word < line.Count; word++)
        {
            foreach (var name in vectors[word - 1])
            {
                var node = model.Net(name, line.Offset(word));
                if (direction == Direction.Output || model.DriveOf(node) != Drive.Input)
                {
                    model.AddPort(name, direction, node, line.Offset(word));
                }
            }
        }
    }

    private void ReadAttribute(int word)
    {
        switch (names.Plain(word).Split('=', 2))
        {
            case [AliasAttribute, ""]:
                throw line.Error(word, "a name cannot be empty");
            case [AliasAttribute, var alias] when !Model.TryAlias(loader.Options.Lower ? alias.ToLowerInvariant() : alias, names.Scalar(Model, 1)):
                throw line.Error(word, $"\"{alias}\" already names another net");
            case [InitialAttribute, var value]:
                var initialised = names.Scalar(Model, 1);
                var level = value is "0" or "1" ? value == "1" : throw line.Error(word, "expected 0 or 1");
                Model.Builder.InitialValues.Add(new InitialValue(initialised, level));
                break;
            case [BothWaysAttribute, _]:
                Model.Ports.Add(new CellPort(names.Plain(1), Direction.Input, names.Scalar(Model, 1)));
                break;
        }
    }

    private void AssignEach(int target, int source, Func<GateGraph, Signal, Signal> function)
    {
        var model = Model;
        var outputs = names.Nodes(model, target);
        var inputs = names.Operand(model, line[source], line.Offset(source), outputs.Length);
        for (var bit = 0; bit < outputs.Length; bit++)
        {
            model.Assign(outputs[bit], function(model.Graph, inputs[bit]), line.Offset(target));
        }
    }

    private Signal Transition(GateGraph graph, Signal signal) => names.Plain(3) switch
    {
        "high-before" => graph.Previous(signal),
        "low-before" => graph.Previous(!signal),
        "high-after" => signal,
        "low-after" => !signal,
        "rise" => graph.And(graph.Previous(!signal), signal),
        "fall" => graph.And(graph.Previous(signal), !signal),
        "change" => !graph.Stable(signal),
        "stable" => graph.Stable(signal),
        _ => throw line.Error(3, "expected high-before, high-after, low-before, low-after, rise, fall, change or stable"),
    };

    private void ReadLatch(Module model)
    {
        instances.Close();
        latch.Read(model);
    }
}
