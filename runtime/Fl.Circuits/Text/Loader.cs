using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>One load: its options, its warnings, and the search for the files that it names.</summary>
internal sealed class Loader(LoadOptions options, LoadContext context)
{
    private const string DoubtNote = "a proof may be about another circuit than the source describes";

    private readonly List<string> including = [];
    private readonly HashSet<string> included = [];
    private int includes;
    private long repeatedBytes;

    public LoadOptions Options { get; } = options;

    public LoadContext Context { get; } = context;

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>The -I folders and files.</summary>
    public List<string> IncludePaths => [.. Options.All("-I").ConvertAll(BesideSpec), .. Context.LibraryFolders.Where(FolderExists)];

    /// <summary>A path from the options, which is relative to the first search folder.</summary>
    public string BesideSpec(string path) => Join(Context.SearchFolders.Count > 0 ? Context.SearchFolders[0] : ".", path);

    public void Warn(string message, Location? location, string? hint = null)
    {
        Warnings.Add(new Diagnostic(Severity.Warning, message, location, hint));
        Context.Warn(Warnings[^1]);
    }

    /// <summary>Whether a warning is one that a strict run fails on.</summary>
    public static bool IsDoubt(Diagnostic warning) => warning.Notes.Contains(DoubtNote);

    /// <summary>Warns that the circuit may not be the one that the source describes.</summary>
    public void Doubt(string message, Location? location, string hint)
    {
        Warnings.Add(new Diagnostic(Severity.Warning, message, location, hint) { Notes = [DoubtNote] });
        Context.Warn(Warnings[^1]);
    }

    public bool Exists(string path)
    {
        Context.Probed(path);
        return File.Exists(path);
    }

    /// <summary>A folder that is missing is recorded, since what it comes to hold may hide a file further along the path.</summary>
    public bool FolderExists(string path)
    {
        var exists = Directory.Exists(path);
        if (!exists)
        {
            Context.Probed(path);
        }
        return exists;
    }

    /// <summary>A file in the first of some folders that holds it, or null.</summary>
    public string? Find(string file, IReadOnlyList<string> folders)
    {
        foreach (var folder in folders)
        {
            if (Exists(Join(folder, file)))
            {
                return Join(folder, file);
            }
        }
        return null;
    }

    /// <summary>As <see cref="Find"/>, but a miss is an error that lists the places tried.</summary>
    public string Locate(string file, IReadOnlyList<string> folders, Location? mention = null)
    {
        if (Find(file, folders) is { } path)
        {
            return path;
        }
        List<string> notes = [.. folders.Select(folder => $"tried {Join(folder, file)}").Distinct()];
        throw new DiagnosticException(new Diagnostic(Severity.Error, $"cannot find the circuit file \"{file}\"", mention) { Notes = notes });
    }

    /// <summary>Finds a file that a netlist names: beside that netlist, then in the -I folders.</summary>
    public string Locate(string file, Place mention) => Exists(Join(mention.File.Folder, file))
        ? Join(mention.File.Folder, file)
        : Locate(file, [mention.File.Folder, .. IncludePaths], mention.Location);

    /// <summary>Reads a file whose text stands in for the line that names it.</summary>
    public void Include(string file, Place mention, Action<NetlistFile> read, string section = "")
    {
        var path = Locate(file, mention);
        var key = Path.GetFullPath(path) + section;
        if (including.Contains(key))
        {
            throw mention.Error($"{file} includes itself");
        }
        if (including.Count >= Limits.Nesting || ++includes > Limits.Includes)
        {
            throw mention.Limit($"files may be included {Limits.Nesting} deep, and {Limits.Includes:N0} times in all");
        }
        including.Add(key);
        var text = NetlistFile.Read(path);
        repeatedBytes += included.Add(key) ? 0 : text.Bytes.Length;
        read(repeatedBytes <= Limits.RepeatedBytes ? text : throw mention.Limit($"files that are included again may come to {Limits.RepeatedBytes:N0} bytes"));
        including.RemoveAt(including.Count - 1);
    }

    private static string Join(string folder, string file) => folder is "." or "" ? file : Path.Combine(folder, file);
}
