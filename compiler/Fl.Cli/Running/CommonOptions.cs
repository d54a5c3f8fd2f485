using System.Globalization;
using Fl.Diagnostics;
using Fl.Runtime;
using Fl.Runtime.Files;

namespace Fl.Cli.Running;

/// <summary>The options that every command takes.</summary>
internal sealed record CommonOptions
{
    public static string? Home => Environment.GetEnvironmentVariable(OperatingSystem.IsWindows() ? "USERPROFILE" : "HOME");

    public string[] Includes { get; init; } = [];

    public int? TableBits { get; init; }

    public long? MaxMemory { get; init; }

    public double? Timeout { get; init; }

    public bool NoCache { get; init; }

    public bool Stats { get; init; }

    public string? ReportFolder { get; init; }

    public string? ExportFolder { get; init; }

    /// <summary>Each is KEY=VALUE.</summary>
    public string[] Assignments { get; init; } = [];

    /// <summary>The words after --.</summary>
    public string[] Arguments { get; init; } = [];

    /// <summary>The settings of the home folder, the working folder, the spec's folder and the command line. Later ones win.</summary>
    public Settings ReadSettings(string specFolder, Action<Diagnostic> warn, Action<string>? probed = null)
    {
        var settings = new Settings();
        string[] files = [Path.Combine(Home ?? "", ".vossrc"), ".vossrc", Path.Combine(specFolder, ".vossrc")];
        for (var i = 0; i < files.Length; i++)
        {
            probed?.Invoke(files[i]);
            if (SourceFile.Read(files[i]) is { } bytes && !IsReadLater(files, i))
            {
                settings = settings.With(SourceText.Decode(files[i], bytes), warn);
            }
        }
        return Assigned(settings, warn);
    }

    /// <summary>Some settings, with those of the command line over them.</summary>
    public Settings Assigned(Settings settings, Action<Diagnostic> warn)
    {
        foreach (var assignment in Assignments)
        {
            settings = assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value] ? settings.With(key, value, null, null, warn)
                : throw DiagnosticException.Error($"--set takes KEY=VALUE, not \"{assignment}\"");
        }
        return settings;
    }

    /// <summary>The options as they would be typed.</summary>
    public IEnumerable<string> Words() =>
    [
        .. Includes.SelectMany(folder => Pair("-I", folder)),
        .. Assignments.SelectMany(assignment => Pair("--set", assignment)),
        .. Pair("-s", TableBits),
        .. Pair("--max-memory", MaxMemory % (1 << 20) == 0 ? $"{MaxMemory >> 20}M" : MaxMemory),
        .. Pair("--timeout", Timeout?.ToString("0.#########", CultureInfo.InvariantCulture)),
        .. Pair("--report", ReportFolder),
        .. Pair("--export", ExportFolder),
        .. Flag("--no-cache", NoCache),
        .. Flag("--stats", Stats),
        .. Flag("--", Arguments.Length > 0),
        .. Arguments,
    ];

    /// <summary>The options for one spec of many, whose reports and exports go in a folder named by its path.</summary>
    public CommonOptions ForSpec(string spec) => this with { ReportFolder = FolderFor(spec, ReportFolder), ExportFolder = FolderFor(spec, ExportFolder) };

    /// <summary>Where load looks, after the folder of the file that says it.</summary>
    public string[] LoadFolders(Settings settings) => settings.LibraryDirectory is { } library ? [.. Includes, library] : Includes;

    public SessionOptions Session(string specFolder, Settings settings, TextWriter output, TextWriter messages) => new()
    {
        Output = output,
        Messages = messages,
        Settings = settings,
        SearchFolders = specFolder.Length == 0 ? ["", .. Includes] : [specFolder, "", .. Includes],
        Arguments = Arguments,
        MemoryLimit = MaxMemory,
        ReportFolder = ReportFolder,
        ExportFolder = ExportFolder,
        ShowsMethods = Stats,
        InitialTableBits = TableBits,
        OwnsProcess = true,
    };

    private static string? FolderFor(string spec, string? parent)
    {
        var parts = Path.GetRelativePath(".", spec).Split(Path.DirectorySeparatorChar).Select(part => part is ".." or [.., ':'] ? "_" : part);
        return parent is null ? null : Path.Combine([parent, .. parts]);
    }

    private static string[] Pair(string option, object? value) => value is null ? [] : [option, $"{value}"];

    private static string[] Flag(string option, bool isSet) => isSet ? [option] : [];

    private static bool IsReadLater(string[] files, int index) =>
        Array.Exists(files[(index + 1)..], later => Path.GetFullPath(later) == Path.GetFullPath(files[index]));
}
