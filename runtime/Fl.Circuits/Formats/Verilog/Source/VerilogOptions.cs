using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>The files, folders, defines and parameters of a design, from the options and from file lists. Paths are full.</summary>
internal sealed partial class VerilogOptions
{
    private readonly Loader loader;
    private readonly List<string> reading = [];

    /// <param name="isMain">Whether this is the design that is being loaded, and not a library cell of it.</param>
    public VerilogOptions(Loader loader, string path, string? top, bool isMain)
    {
        (this.loader, Path, Top) = (loader, System.IO.Path.GetFullPath(path), top is null ? null : Identifier("-top", top));
        List<string> Values(string option) => isMain ? loader.Options.All(option) : [];
        string Located(string file) => System.IO.Path.GetFullPath(loader.Locate(file, loader.Context.SearchFolders));
        Values("-f").ForEach(list => ReadList(Located(list), null));
        if (NetlistFile.ExtensionOf(path) == ".f")
        {
            ReadList(Path, null);
        }
        else
        {
            Files.Add(Path);
        }
        Files = [.. Files.Concat(Values("-file").Select(Located)).Distinct()];
        Libraries.AddRange(Values("-y").Select(folder => System.IO.Path.GetFullPath(loader.BesideSpec(folder))));
        var searched = Folders.Concat(loader.IncludePaths).Concat(Libraries).Where(loader.FolderExists).Select(System.IO.Path.GetFullPath);
        Folders = [.. Files.Select(file => System.IO.Path.GetDirectoryName(file)!).Concat(searched).Distinct()];
        loader.Options.All("-D").ForEach(Define);
        if (IsFormal)
        {
            Defines = "`define FORMAL 1\n" + Defines;
        }
        Parameters = Values("-P").ConvertAll(Parameter);
    }

    /// <summary>The file that was asked for, which may be a list.</summary>
    public string Path { get; }

    public string? Top { get; }

    public List<string> Files { get; } = [];

    /// <summary>Files whose modules are used if the design needs them, and are never the top.</summary>
    public List<string> LibraryFiles { get; } = [];

    /// <summary>Where included files and images are looked for.</summary>
    public List<string> Folders { get; } = [];

    /// <summary>Folders with a file for each module, interface or package.</summary>
    public List<string> Libraries { get; } = [];

    public List<string> Extensions { get; } = [".sv", ".v"];

    /// <summary>The defines, as Verilog.</summary>
    public string Defines { get; private set; } = "";

    /// <summary>Whether the design is read to prove its assertions.</summary>
    public bool IsFormal => loader.Options.Formal;

    /// <summary>Whether the user defined SYNTHESIS, and so chose to leave out what is hidden from it.</summary>
    public bool AsksForSynthesis { get; private set; }

    public List<(string Name, string Value)> Parameters { get; }

    /// <summary>All of this as one text.</summary>
    public string Identity => string.Join('\0', [
        Path, Top, Defines, $"{IsFormal}", .. Files, "", .. LibraryFiles, "", .. Folders, "", .. Libraries, "", .. Extensions,
        .. Parameters.Select(parameter => $"{parameter.Name}={parameter.Value}")]);

    public static bool IsIdentifier(string name) =>
        name is [var first, ..] && (char.IsAsciiLetter(first) || first == '_') && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '$');

    private static string Identifier(string option, string name) =>
        IsIdentifier(name) ? name : throw DiagnosticException.Error($"{option} needs a plain Verilog name, and \"{name}\" is not one");

    private static (string Name, string Value) Setting(string option, string text, string absent) =>
        text.Split('=', 2) is [var name, var value] ? (Identifier(option, name), value) : (Identifier(option, text), absent);

    private static (string, string) Parameter(string text) => Setting("-P", text, "") is var (name, value) && ValuePattern().IsMatch(value)
        ? (name, value)
        : throw DiagnosticException.Error($"-P {name} needs a value that is a Verilog number or the name of a constant, as in -P {name}=8");

    [GeneratedRegex(@"\A-?[0-9A-Za-z_']+(::\w+)?\z")]
    private static partial Regex ValuePattern();

    [GeneratedRegex("""//.*|\#.*|/\*[\s\S]*?\*/|(?<word>("[^"\n]*"|[^\s"])+)|(?<stray>")""")]
    private static partial Regex ListWord();

    [GeneratedRegex(@"\$(\{(?<name>\w+)\}|\((?<name>\w+)\)|(?<name>\w+))")]
    private static partial Regex Variable();

    private void Define(string text)
    {
        var (name, value) = Setting("-D", text, "1");
        AsksForSynthesis |= name == "SYNTHESIS";
        Defines += !value.Any(char.IsControl) && !value.EndsWith('\\')
            ? $"`define {name} {value}\n"
            : throw DiagnosticException.Error($"the value of -D {name} must be on one line");
    }

    private void ReadList(string path, Place? mention)
    {
        if (mention is { } place && (reading.Contains(path) || reading.Count >= Limits.Nesting))
        {
            throw place.Error($"the file list {path} names itself");
        }
        reading.Add(path);
        var file = NetlistFile.Read(path);
        var words = new Queue<(string Text, Place Place)>();
        foreach (Match match in ListWord().Matches(file.Decode()))
        {
            if (match.Groups["stray"].Success)
            {
                throw file[match.Index].Error("this quote is never closed");
            }
            if (match.Groups["word"].Success)
            {
                words.Enqueue((Variable().Replace(match.Value, name => ValueOf(name.Groups["name"].Value, file[match.Index])), file[match.Index]));
            }
        }
        while (words.TryDequeue(out var word))
        {
            Take(word.Text, word.Place, () => words.TryDequeue(out var value) ? value.Text : throw word.Place.Error($"{word.Text} needs a value"));
        }
        reading.Remove(path);
    }

    private static string ValueOf(string variable, Place place) =>
        Environment.GetEnvironmentVariable(variable) ?? throw place.Error($"the environment variable {variable} is not set");

    // A path is relative to its list, or else to where a circuit is looked for.
    private void Take(string word, Place place, Func<string> next)
    {
        string[] bases = [place.File.Folder, .. loader.Context.SearchFolders];
        string Bare(string text) => text.Replace("\"", "", StringComparison.Ordinal);
        string File(string name) => System.IO.Path.GetFullPath(loader.Locate(Bare(name), bases, place.Location));
        string Folder(string name)
        {
            var candidates = Array.ConvertAll(bases, folder => System.IO.Path.GetFullPath(System.IO.Path.Combine(folder, Bare(name))));
            return Array.Find(candidates, loader.FolderExists) ?? candidates[0];
        }
        switch (word.StartsWith('+') ? word.Split('+', StringSplitOptions.RemoveEmptyEntries) : [word])
        {
            case ["incdir", .. var folders] when word[0] == '+':
                Folders.AddRange(folders.Select(Folder));
                break;
            case ["define", .. var defines] when word[0] == '+':
                Array.ForEach(defines, Define);
                break;
            case ["libext", .. var extensions] when word[0] == '+':
                Extensions.AddRange(extensions);
                break;
            case [['-', 'I', .. var folder]]:
                Folders.Add(Folder(folder == "" ? next() : folder));
                break;
            case [['-', 'D', .. var define]]:
                Define(define == "" ? next() : define);
                break;
            case ["-y"]:
                Libraries.Add(Folder(next()));
                break;
            case ["-v"]:
                LibraryFiles.Add(File(next()));
                break;
            case ["-f" or "-F"]:
                ReadList(File(next()), place);
                break;
            case ["-sv" or "-sverilog"]:
                break;
            case var _ when word[0] is '+' or '-':
                throw place.Error($"a file list cannot hold {word}", "it may hold files, +incdir+, +define+, +libext+, -I, -D, -y, -v, -f and -F");
            default:
                Files.Add(File(word));
                break;
        }
    }
}
