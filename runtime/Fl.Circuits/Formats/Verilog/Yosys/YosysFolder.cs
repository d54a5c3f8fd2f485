using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>
/// The scratch folder in which Yosys runs. Each of the user's files is there as a clean copy, since Yosys reads only one
/// encoding, and under a name of ours, which <see cref="Restore"/> puts back in the user's terms.
/// </summary>
internal sealed partial class YosysFolder(string[] includeFolders, Action<string> probe) : IDisposable
{
    private const string CopyName = "flc_text.v";
    private const long LargestCopy = 256 << 20;

    private readonly Dictionary<string, string> renames = [], copies = [];
    private readonly Dictionary<string, NetlistFile?> found = [];
    private readonly HashSet<string> linked = [], literals = [];
    private readonly Dictionary<string, string> unlinked = [];
    private bool hasComputedImage;

    /// <summary>On Windows a link needs rights that most users lack, so there the neighbours that may be images are copied.</summary>
    public bool MakesLinks { get; init; } = !OperatingSystem.IsWindows();

    public string Root { get; } = Directory.CreateTempSubdirectory("flc-yosys").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return name;
    }

    /// <summary>The user's files that have a copy here.</summary>
    public IReadOnlyCollection<string> SourcePaths => copies.Keys;

    public NetlistFile Read(string path) => found[path] = found.GetValueOrDefault(path) ?? NetlistFile.Read(path);

    public bool Exists(string path)
    {
        if (found.TryAdd(path, null))
        {
            probe(path);
        }
        return File.Exists(path);
    }

    /// <summary>The file that another names, if it is beside that or in an include folder.</summary>
    public NetlistFile? Find(string name, NetlistFile user)
    {
        foreach (var path in includeFolders.Prepend(Path.GetFullPath(user.Folder)).Select(folder => Path.GetFullPath(name, folder)))
        {
            if (Exists(path))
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

    /// <summary>Yosys looks beside a copy for an image whose name it works out. So that is where all that we would find is linked.</summary>
    public void LinkNeighbours(NetlistFile file, NetlistFile user)
    {
        var beside = this[NameOf(file)[..^CopyName.Length]];
        foreach (var folder in includeFolders.Prepend(Path.GetFullPath(user.Folder)).Where(folder => linked.Add($"{beside}\0{folder}")))
        {
            foreach (var entry in Directory.GetFileSystemEntries(folder))
            {
                var link = beside + Path.GetFileName(entry);
                if (Path.GetFileName(entry) == CopyName)
                {
                    continue;
                }
                if (!MakesLinks)
                {
                    unlinked.TryAdd(link, entry);
                }
                else if (new FileInfo(link).LinkTarget is null)
                {
                    File.CreateSymbolicLink(link, entry);
                }
            }
        }
    }

    /// <summary>Notes whether only Yosys can tell which image a text reads.</summary>
    public void NoteImages(VerilogTokens text)
    {
        for (var at = 0; at < text.Count; at++)
        {
            hasComputedImage |= text[at] is "$readmemh" or "$readmemb" && !text[at + 2].StartsWith("\"flc_source", StringComparison.Ordinal);
            if (text[at] is ['"', .. var literal, '"'])
            {
                literals.Add(literal);
            }
        }
        foreach (var (copy, original) in hasComputedImage ? unlinked : [])
        {
            CopyNeighbour(original, copy);
        }
    }

    /// <summary>The files that were read, or would have been had they been there. Null if only Yosys knows; then all that it may have read is probed.</summary>
    public string[]? Inputs()
    {
        if (!hasComputedImage)
        {
            return [.. found.Keys];
        }
        foreach (var folder in linked.Select(link => link.Split('\0')[1]).Distinct())
        {
            foreach (var path in literals.Append("").Select(literal => Path.Combine(folder, literal)))
            {
                Array.ForEach([path, .. Directory.Exists(path) && path.StartsWith(folder, StringComparison.Ordinal) ? Directory.GetFiles(path) : []], probe);
            }
        }
        return null;
    }

    /// <summary>What a run of Yosys said, in the user's terms.</summary>
    public string[] Lines(ChildResult run) =>
        Array.ConvertAll((run.Errors + run.Output).Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Restore(line));

    /// <summary>The place in the user's file of Yosys's <c>FILE:LINE</c>.</summary>
    public Place PlaceOf(string line) => YosysMessages.PlaceOf(Restore(line)) ?? new NetlistFile(line, default)[-1];

    public string Restore(string text, Func<string, string>? escape = null)
    {
        var names = escape is null ? renames
            : renames.ToDictionary(rename => rename.Key, rename => escape(rename.Value).Replace(" ", "\\040", StringComparison.Ordinal));
        return ScratchNamePattern().Replace(text, match => names.GetValueOrDefault(match.Groups["name"].Value, match.Value));
    }

    public void Dispose()
    {
        if (Directory.Exists(Root))
        {
            Directory.Delete(Root, recursive: true);
        }
    }

    // A folder may hold a whole build, so only one that some string of the design names is entered.
    private void CopyNeighbour(string original, string copy)
    {
        if (File.Exists(original) && !File.Exists(copy) && new FileInfo(original).Length <= LargestCopy)
        {
            File.Copy(original, copy);
        }
        else if (Directory.Exists(original) && new DirectoryInfo(original).LinkTarget is null
            && literals.Any(literal => literal.Split('/', '\\').Contains(Path.GetFileName(original))))
        {
            Directory.CreateDirectory(copy);
            Array.ForEach(Directory.GetFileSystemEntries(original), entry => CopyNeighbour(entry, Path.Combine(copy, Path.GetFileName(entry))));
        }
    }

    [GeneratedRegex(@"(flc_source\d+/)?(?<name>flc_source\d+/(flc_text\.v)?)")]
    private static partial Regex ScratchNamePattern();
}
