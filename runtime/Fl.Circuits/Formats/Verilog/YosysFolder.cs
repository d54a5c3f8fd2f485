using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>
/// The scratch folder in which Yosys runs. Each of the user's files is there as a clean copy, since Yosys reads only one
/// encoding, and under a name of ours, which <see cref="Restore"/> puts back in the user's terms.
/// </summary>
internal sealed partial class YosysFolder(string[] includeFolders, Action<string> probe) : IDisposable
{
    private const string CopyName = "flc_text.v";

    private readonly Dictionary<string, string> renames = [], copies = [];
    private readonly Dictionary<string, NetlistFile?> found = [];
    private readonly HashSet<string> linked = [];

    public string Root { get; } = Directory.CreateTempSubdirectory("flc-yosys").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return name;
    }

    /// <summary>Links the include folders, for the files whose names only Yosys can work out.</summary>
    public void LinkIncludeFolders()
    {
        for (var at = 0; at < includeFolders.Length; at++)
        {
            Directory.CreateSymbolicLink(this[$"flc_folder{at}"], includeFolders[at]);
            renames[$"flc_folder{at}/"] = includeFolders[at] + "/";
        }
    }

    public NetlistFile Read(string path) => found[path] = found.GetValueOrDefault(path) ?? NetlistFile.Read(path);

    /// <summary>The file that another names, if it is beside that or in an include folder.</summary>
    public NetlistFile? Find(string name, NetlistFile user)
    {
        foreach (var path in includeFolders.Prepend(Path.GetFullPath(user.Folder)).Select(folder => Path.GetFullPath(name, folder)))
        {
            if (found.TryAdd(path, null))
            {
                probe(path);
            }
            if (File.Exists(path))
            {
                return Read(path);
            }
        }
        return null;
    }

    /// <summary>The name by which Yosys knows a file.</summary>
    public string NameOf(NetlistFile file)
    {
        if (!copies.TryGetValue(file.Path, out var copy))
        {
            var folder = $"flc_source{copies.Count}/";
            copies[file.Path] = copy = folder + CopyName;
            (renames[copy], renames[folder]) = (file.Path, file.Folder + "/");
            Directory.CreateDirectory(this[folder]);
        }
        return copy;
    }

    public string Copy(NetlistFile image) => Write(NameOf(image), image.Decode());

    /// <summary>$readmemh looks beside the source, for a name that may come from a parameter.</summary>
    public void LinkNeighbours(NetlistFile file)
    {
        foreach (var entry in linked.Add(file.Path) ? Directory.GetFileSystemEntries(Path.GetFullPath(file.Folder)).Where(entry => Path.GetFileName(entry) != CopyName) : [])
        {
            File.CreateSymbolicLink(this[NameOf(file)[..^CopyName.Length] + Path.GetFileName(entry)], entry);
        }
    }

    /// <summary>The place in the user's file of Yosys's <c>FILE:LINE</c>.</summary>
    public Place PlaceOf(string line) => YosysMessages.PlaceOf(Restore(line)) ?? new NetlistFile(line, default)[-1];

    public string Restore(string text, Func<string, string>? escape = null) =>
        ScratchNamePattern().Replace(text, match => renames.GetValueOrDefault(match.Value, match.Value) is var name && escape is not null ? escape(name) : name);

    /// <summary>The files that were read, or would have been had they been there, given the dependency list that Yosys wrote.</summary>
    public string[] Inputs(string listName)
    {
        var listed = File.ReadAllText(this[listName]);
        var read = InputPattern().Matches(listed[(listed.IndexOf(':', StringComparison.Ordinal) + 1)..]).Select(match => match.Value.Replace("\\ ", " ", StringComparison.Ordinal));
        return [.. found.Keys.Concat(read.SelectMany(Candidates)).Distinct()];
    }

    public void Dispose()
    {
        if (Directory.Exists(Root))
        {
            Directory.Delete(Root, recursive: true);
        }
    }

    // A file found in one include folder would be hidden by a new one of its name in another.
    private IEnumerable<string> Candidates(string file) =>
        file.StartsWith("flc_folder", StringComparison.Ordinal) ? includeFolders.Select(folder => Path.Combine(folder, file[(file.IndexOf('/', StringComparison.Ordinal) + 1)..]))
        : Path.IsPathRooted(Restore(file)) ? [Restore(file)]
        : [];

    [GeneratedRegex(@"flc_folder\d+/|flc_source\d+/(flc_text\.v)?")]
    private static partial Regex ScratchNamePattern();

    [GeneratedRegex(@"(\\ |\S)+")]
    private static partial Regex InputPattern();
}
