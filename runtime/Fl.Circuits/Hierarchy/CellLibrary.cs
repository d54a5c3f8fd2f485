using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Finds a cell that the file which uses it does not define: in the -I libraries, then among the built-in cells.</summary>
internal sealed class CellLibrary(Loader loader)
{
    private readonly Dictionary<string, Module?> found = [];
    private readonly Dictionary<string, string[]> listings = [];
    private readonly Dictionary<string, string> texts = [];
    private readonly Primitives primitives = new();

    public Module? Find(Instance instance, Module user)
    {
        // Most of an EDIF instance's properties are notes for other tools.
        var cell = InLibraries(instance.CellName, user);
        if (cell is not null && instance.Parameters?.Keys.FirstOrDefault(name => user.Format != Format.Edif || Primitives.IsFunctional(name) || cell.Parameters?.Contains(name) == true) is { } parameter)
        {
            throw instance.Place.Error($"this instance has parameters, such as {parameter}, which the library's \"{cell.Name}\" cannot take");
        }
        return cell ?? primitives.Find(instance);
    }

    public bool Defines(string name, Module user) => InLibraries(name, user) is not null;

    private Module? InLibraries(string name, Module user)
    {
        // VHDL keeps each entity in a file of its own, beside the one that uses it.
        var beside = user.Format == Format.Vhdl ? user.Place.File.Folder : null;
        var key = $"{beside}\n{name}";
        if (found.TryAdd(key, null))
        {
            found[key] = Search(name, beside, user.Place.File.Path);
        }
        return found[key];
    }

    private Module? Search(string name, string? beside, string userFile)
    {
        var paths = loader.IncludePaths;
        foreach (var folder in beside is null ? paths : [beside, .. paths])
        {
            if ((File.Exists(folder) ? Defined(folder, name) : InOwnFile(folder, name)) is { } cell)
            {
                return cell;
            }
        }
        foreach (var folder in paths)
        {
            foreach (var file in File.Exists(folder) ? [] : Listing(folder))
            {
                if (Path.GetFullPath(file) != Path.GetFullPath(userFile) && MayDefine(file, name) && Defined(file, name) is { } cell)
                {
                    return cell;
                }
            }
        }
        return null;
    }

    private Module? InOwnFile(string folder, string name)
    {
        var candidates = Listing(folder).Where(file => Path.GetFileNameWithoutExtension(NetlistFile.WithoutGzip(file)).Equals(name, StringComparison.OrdinalIgnoreCase))
            .OrderBy(file => loader.Options.Structural && Formats.ExtensionOf(file) == ".vst" ? -1 : Array.IndexOf(Formats.Extensions, Formats.ExtensionOf(file)));
        return candidates.Select(file => Defined(file, name)).FirstOrDefault(cell => cell is not null);
    }

    private Module? Defined(string file, string name)
    {
        loader.Context.Probed(file);
        var design = loader.Open(file);
        var cell = design.Find(name) ?? design.Names.Where(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)).Select(design.Find).FirstOrDefault();
        return cell is { IsBlackBox: false } ? cell : null;
    }

    // A folder may hold netlists that have nothing to do with this circuit, so only one that seems to define the cell is parsed.
    private bool MayDefine(string file, string name)
    {
        var keyword = Formats.Of(file) switch
        {
            Format.Vhdl => "entity",
            Format.Edif => "cell",
            Format.Blif or Format.Exlif => ".model",
            Format.Silos => ".macro",
            Format.Verilog => "module",
            Format.Spice => ".subckt",
            _ => null,
        };
        if (keyword is null)
        {
            return false;
        }
        if (!texts.TryGetValue(file, out var text))
        {
            loader.Context.Probed(file);
            texts[file] = text = Encoding.UTF8.GetString(SourceText.ToUtf8(NetlistFile.ReadBytes(file)).Span);
        }
        for (var at = 0; (at = text.IndexOf(name, at, StringComparison.OrdinalIgnoreCase)) >= 0; at++)
        {
            var before = text.AsSpan(0, at).TrimEnd(" \t\n\\");
            if (before.EndsWith(keyword, StringComparison.OrdinalIgnoreCase) || before.EndsWith("rename", StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }
        return false;
    }

    private string[] Listing(string folder)
    {
        if (!listings.TryGetValue(folder, out var files))
        {
            loader.Context.Probed(folder);
            try
            {
                listings[folder] = files = [.. Directory.GetFiles(folder).Where(file => Formats.Of(file) != Format.Unknown).Order(StringComparer.Ordinal)];
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
            {
                throw DiagnosticException.Error($"cannot read the library folder {folder}: {fault.Message}");
            }
        }
        return files;
    }
}
