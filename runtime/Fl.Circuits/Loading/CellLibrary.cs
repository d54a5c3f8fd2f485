using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Finds a cell that the file which uses it does not define: in the -I libraries, then among the built-in cells.</summary>
internal sealed class CellLibrary(Loader loader, Func<string, Design> open)
{
    private readonly Dictionary<string, Module?> found = [];
    private readonly Dictionary<string, string[]> listings = [];
    private readonly Dictionary<string, string> texts = [];
    private readonly Primitives primitives = new();

    public Module? Find(Instance instance, Module user)
    {
        var cell = InLibraries(instance.CellName, user);
        bool Matters(string name) => !user.Dialect.HasFlag(Dialect.HasNotes) || Primitives.IsFunctional(name) || cell.Parameters?.Contains(name) == true;
        if (cell is not null && instance.Parameters?.Keys.FirstOrDefault(Matters) is { } parameter)
        {
            throw instance.Place.Error($"this instance has parameters, such as {parameter}, which the library's \"{cell.Name}\" cannot take");
        }
        return cell ?? primitives.Find(instance);
    }

    public bool Defines(string name, Module user) => InLibraries(name, user) is not null;

    private Module? InLibraries(string name, Module user)
    {
        var beside = user.Dialect.HasFlag(Dialect.LooksBeside) ? user.Place.File.Folder : null;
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
        bool IsOwn(string file) => Path.GetFileNameWithoutExtension(NetlistFile.WithoutGzip(file)).Equals(name, StringComparison.OrdinalIgnoreCase);
        int Rank(string extension) => loader.Options.Structural && extension == ".vst" ? -1 : Array.IndexOf(Formats.Extensions, extension);

        // SPICE's models have Liberty's extension too, so a Liberty file must be named.
        var candidates = Listing(folder).Where(file => IsOwn(file) && NetlistFile.ExtensionOf(file) != ".lib")
            .OrderBy(file => Rank(NetlistFile.ExtensionOf(file)));
        return candidates.Select(file => Defined(file, name)).FirstOrDefault(cell => cell is not null);
    }

    private Module? Defined(string file, string name)
    {
        loader.Context.Probed(file);
        var design = open(file);
        var inAnyCase = design.Names.Where(other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
        var cell = design.Find(name) ?? inAnyCase.Select(design.Find).FirstOrDefault();
        return cell is { IsBlackBox: false } ? cell : null;
    }

    // A folder may hold netlists that have nothing to do with this circuit, so only one that seems to define the cell is parsed.
    private bool MayDefine(string file, string name)
    {
        if (Formats.Of(file)?.Keyword is not { } keyword)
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
                listings[folder] = files = [.. Directory.GetFiles(folder).Where(file => Formats.Of(file) is not null).Order(StringComparer.Ordinal)];
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
            {
                throw DiagnosticException.Error($"cannot read the library folder {folder}: {fault.Message}");
            }
        }
        return files;
    }
}
