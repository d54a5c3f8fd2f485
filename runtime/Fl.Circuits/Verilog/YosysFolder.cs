using System.Text;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>
/// The scratch folder in which Yosys runs. Each of the user's files is there as a clean copy, since Yosys reads only one
/// encoding, and under a name of ours, which <see cref="Restore"/> puts back in the user's terms.
/// </summary>
internal sealed partial class YosysFolder(string[] includeFolders, Action<string> probe, IReadOnlySet<string> splitMemories) : IDisposable
{
    private const string CopyName = "flc_text.v";

    private readonly Dictionary<string, string> renames = [], copies = [];
    private readonly List<NetlistFile> including = [];
    private readonly List<string> probed = [];
    private readonly VerilogSelects selects = new(splitMemories);
    private readonly VerilogRefusals refusals = new();

    public string Root { get; } = Directory.CreateTempSubdirectory("flc-yosys").FullName;

    public IReadOnlySet<string> UnsafeAsLatches => selects.UnsafeAsLatches;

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

    /// <summary>Copies a file, and those that it names. Gives the copy's name.</summary>
    public string Copy(string path, bool isVerilog = true)
    {
        if (copies.TryGetValue(path, out var copy))
        {
            return copy;
        }
        var (file, folder) = (NetlistFile.Read(path), $"flc_source{copies.Count}/");
        copies[path] = copy = folder + CopyName;
        (renames[copy], renames[folder]) = (path, file.Folder + "/");
        Directory.CreateDirectory(this[folder]);
        including.Add(file);
        var text = isVerilog ? Mended(VerilogText.Respell(file, CopyNamed)) : Encoding.UTF8.GetString(file.Bytes.Span);
        including.RemoveAt(including.Count - 1);

        // $readmemh looks beside the source, for a name that may come from a parameter.
        foreach (var entry in text.Contains("$readmem", StringComparison.Ordinal) ? Directory.GetFileSystemEntries(file.Folder).Where(entry => Path.GetFileName(entry) != CopyName) : [])
        {
            File.CreateSymbolicLink(this[folder + Path.GetFileName(entry)], entry);
        }
        return Write(copy, text);
    }

    public string Restore(string text, Func<string, string>? escape = null) =>
        ScratchNamePattern().Replace(text, match => renames.GetValueOrDefault(match.Value, match.Value) is var name && escape is not null ? escape(name) : name);

    /// <summary>The files that were read, or would have been had they been there, given the dependency list that Yosys wrote.</summary>
    public string[] Inputs(string listName)
    {
        var listed = File.ReadAllText(this[listName]);
        var read = InputPattern().Matches(listed[(listed.IndexOf(':', StringComparison.Ordinal) + 1)..]).Select(match => match.Value.Replace("\\ ", " ", StringComparison.Ordinal));
        return [.. copies.Keys.Concat(probed).Concat(read.SelectMany(Candidates)).Distinct()];
    }

    public void Dispose()
    {
        if (Directory.Exists(Root))
        {
            Directory.Delete(Root, recursive: true);
        }
    }

    private string Mended(string verilog)
    {
        var tokens = new VerilogTokens(verilog);
        selects.Respell(tokens);
        refusals.Mark(tokens);
        return tokens.ToString();
    }

    // A file found in one include folder would be hidden by a new one of its name in another.
    private IEnumerable<string> Candidates(string file) =>
        file.StartsWith("flc_folder", StringComparison.Ordinal) ? includeFolders.Select(folder => Path.Combine(folder, file[(file.IndexOf('/', StringComparison.Ordinal) + 1)..]))
        : Path.IsPathRooted(Restore(file)) ? [Restore(file)]
        : [];

    // A missing file is left to Yosys, which knows whether an `ifdef hides the mention.
    private string CopyNamed(string name, Place mention, bool isVerilog)
    {
        foreach (var path in includeFolders.Prepend(mention.File.Folder).Select(folder => Path.GetFullPath(name, folder)))
        {
            probe(path);
            probed.Add(path);
            if (!File.Exists(path))
            {
                continue;
            }
            if (including.FindIndex(file => file.Path == path) is >= 0 and var first && isVerilog && !including[first..].Exists(file => file.Decode().Contains("`if", StringComparison.Ordinal)))
            {
                throw mention.Error($"{name} includes itself");
            }
            return including.Count < Limits.Nesting ? Copy(path, isVerilog) : throw mention.Limit($"files may be included {Limits.Nesting} deep");
        }
        return name;
    }

    [GeneratedRegex(@"flc_folder\d+/|flc_source\d+/(flc_text\.v)?")]
    private static partial Regex ScratchNamePattern();

    [GeneratedRegex(@"(\\ |\S)+")]
    private static partial Regex InputPattern();
}
