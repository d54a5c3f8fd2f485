using Fl.Diagnostics;

namespace Fl.Circuits.Edif;

/// <summary>A port of a view, and the position of its first bit among the view's.</summary>
internal sealed record EdifPort(EdifName Name, Direction Direction, int First);

/// <summary>One view of a cell. Without contents it is a black box.</summary>
internal sealed record EdifView(string Library, EdifForm Form, Module Module, Dictionary<string, EdifPort> Ports, List<Port> Bits);

/// <summary>Reads the libraries, cells and interfaces of an EDIF 2.0.0 netlist.</summary>
internal sealed class EdifReader(NetlistFile file)
{
    private readonly Dictionary<string, EdifView> views = [];
    private readonly Dictionary<string, EdifView> cells = [];

    public EdifNames Names { get; } = new(file);

    public static Design Read(NetlistFile file) => new EdifReader(file).ReadDesign(EdifForm.Read(file));

    /// <summary>The view that a viewRef names, or the best view of the cell that a cellRef names.</summary>
    public EdifView Resolve(EdifForm reference, string library)
    {
        var cell = reference.Keyword == "cellref" ? reference : Names.Part(reference, "cellref");
        var key = $"{(cell.Find("libraryref") is { } other ? Names.Identifier(other) : library)} {Names.Identifier(cell)}";
        return (cell == reference ? cells.GetValueOrDefault(key) : views.GetValueOrDefault($"{key} {Names.Identifier(reference)}"))
            ?? throw file[cell.Items![0].Offset].Error(
                cells.ContainsKey(key) ? "the cell has no such view" : $"the cell \"{cell.Items[0].Word.Text}\" is not defined in the library named",
                Spelling.Suggest(Names.Identifier(cell), cells.Values.Select(view => view.Module.Name)));
    }

    private Design ReadDesign(EdifForm root)
    {
        if (root.Keyword != "edif" || Names.Item(Names.Part(root, "edifversion"), 0, "a number").Word.Text != "2")
        {
            throw file[root.Offset].Error("expected an EDIF 2.0.0 file, which begins (edif NAME (edifVersion 2 0 0)");
        }
        var parts = Names.Parts(root, 1, "library", "external", "design").ToList();
        foreach (var library in parts.Where(part => part.Keyword != "design"))
        {
            foreach (var cell in Names.Parts(library, 1, "cell"))
            {
                ReadCell(Names.Identifier(library), cell);
            }
        }
        var design = new Design(file.Path, ignoresCase: true);
        foreach (var view in views.Values.Where(view => !view.Module.IsBlackBox))
        {
            new EdifContents(file, this, view).Read();
        }

        // Where two libraries have a cell of one name, the later one is the designer's.
        foreach (var view in cells.Values.Reverse().OrderBy(view => view.Module.IsBlackBox).DistinctBy(view => view.Module.Name.ToUpperInvariant()))
        {
            design.Add(view.Module);
        }
        design.Main = parts.Find(part => part.Keyword == "design") is { } main
            ? Resolve(Names.Part(main, "cellref"), "").Module
            : cells.Values.LastOrDefault(view => !view.Module.IsBlackBox)?.Module;
        return design;
    }

    private void ReadCell(string library, EdifForm cell)
    {
        var name = Names.Definition(cell);
        var key = $"{library} {name.Identifier}";
        foreach (var form in Names.Parts(cell, 1, "view"))
        {
            var hasContents = Names.Parts(form, 1, "interface", "contents").ToList().Exists(part => part is { Keyword: "contents", Items.Length: > 0 });
            var view = new EdifView(library, form, new Module(name.Original, file[name.Offset]) { Format = Format.Edif, IsBlackBox = !hasContents }, [], []);
            foreach (var port in Names.Parts(Names.Part(form, "interface"), 0, "port"))
            {
                AddPort(view, port);
            }
            if (!views.TryAdd($"{key} {Names.Identifier(form)}", view))
            {
                throw file[name.Offset].Error($"\"{name.Original}\" is defined twice");
            }
            if (hasContents || !cells.ContainsKey(key))
            {
                cells[key] = view;
            }
        }
    }

    private void AddPort(EdifView view, EdifForm form)
    {
        var name = Names.Definition(form);
        var direction = form.Find("direction") is not { } stated ? Direction.Both : Names.Item(stated, 0, "a direction").Word.Text.ToUpperInvariant() switch
        {
            "INPUT" => Direction.Input,
            "OUTPUT" => Direction.Output,
            "INOUT" => Direction.Both,
            _ => throw file[stated.Offset].Error("expected INPUT, OUTPUT or INOUT"),
        };
        if (!view.Ports.TryAdd(name.Identifier, new EdifPort(name, direction, view.Bits.Count)))
        {
            throw file[name.Offset].Error($"the port \"{name.Original}\" is declared twice");
        }
        view.Bits.AddRange(name.Bits.Select(bit => new Port(bit, direction, default)));
    }
}
