using Fl.Circuits;
using Fl.Cli.Caching;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Diagnostics;
using Fl.LanguageServer;
using Fl.Runtime;
using Fl.Runtime.Files;
using Terminal = Fl.Cli.Terminals.Terminal;

namespace Fl.Cli.Commands;

/// <summary>flc lsp.</summary>
internal static class LspCommand
{
    private const long UsualMemoryLimit = 4L << 30;

    public static Status Run(CommonOptions options, Terminal terminal)
    {
        var cache = options.NoCache ? null : CacheFolder.Open(terminal.Report);
        string[] LoadFolders(string specFolder) => [.. options.LoadFolders(options.ReadSettings(specFolder, Ignore)).Select(Path.GetFullPath)];
        LoadContext Circuits(string specFolder, IReadOnlyList<string> opened) => new()
        {
            SearchFolders = [specFolder, "", .. options.Includes],
            LibraryFolders = options.Includes,
            CacheFolder = cache?.Circuits,
            Yosys = TrustedYosys(options, [specFolder, .. opened]),
            MemoryLimit = options.MaxMemory ?? Math.Min(UsualMemoryLimit, Runtime.Limits.ProcessCaps.UsualLimit),
        };
        string LibraryFolder() => cache?.Libraries ?? Directory.CreateTempSubdirectory("flc-libraries").FullName;
        using var server = new Server(Console.OpenStandardInput(), Console.OpenStandardOutput(), new ServerOptions(LoadFolders, Circuits, LibraryFolder));
        return server.Run() ? Status.Success : Status.Refuted;
    }

    private static void Ignore(Diagnostic warning) => _ = warning;

    /// <summary>Opening a folder must not run its programs, so only the command line and the home folder may name Yosys.</summary>
    private static string? TrustedYosys(CommonOptions options, string[] opened)
    {
        var (settings, file) = (new Settings(), Path.Combine(CommonOptions.Home ?? "", ".vossrc"));
        bool Holds(string folder) => !Path.GetRelativePath(Posix.RealPath(folder), Posix.RealPath(file)).StartsWith("..", StringComparison.Ordinal);
        if (Path.IsPathRooted(file) && !Array.Exists(opened, Holds) && SourceFile.Read(file) is { } bytes)
        {
            settings = settings.With(SourceText.Decode(file, bytes), Ignore);
        }

        // A relative path would lead into the opened folder.
        return options.Assigned(settings, Ignore).Yosys is { } program && (Path.IsPathRooted(program) || Path.GetFileName(program) == program) ? program : null;
    }
}
