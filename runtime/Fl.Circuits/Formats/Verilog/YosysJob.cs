using System.ComponentModel;
using System.Text;
using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>What Yosys made, and the files that it read or would have read had they been there. Without their fingerprints it cannot be cached.</summary>
internal sealed record YosysResult(byte[] Netlist, string[] Warnings, string[] Inputs, string[]? Fingerprints = null);

/// <summary>
/// One run of Yosys. No text of the user's is ever part of a command: files are arguments of the process, folders are reached
/// through links with names of ours, defines are in a file, and a module or parameter name must be an identifier.
/// </summary>
internal sealed partial class YosysJob
{
    private readonly Loader loader;
    private readonly string[] files, folders;
    private readonly string hierarchy, defines;
    private readonly bool guessesTop;
    private readonly YosysFindings findings = new();

    public YosysJob(Loader loader, string? top, string[] files, List<string> parameters)
    {
        (this.loader, guessesTop) = (loader, top is null);
        this.files = Array.ConvertAll(files, Path.GetFullPath);
        folders = [.. this.files.Select(file => Path.GetDirectoryName(file)!).Concat(loader.IncludePaths.Where(loader.FolderExists).Select(Path.GetFullPath)).Distinct()];
        defines = string.Concat(loader.Options.All("-D").Select(define => Setting("-D", define, "1") is var (name, value) && !value.Any(char.IsControl) && !value.EndsWith('\\')
            ? $"`define {name} {value}\n"
            : throw DiagnosticException.Error($"the value of -D {name} must be on one line")));
        var overrides = string.Concat(parameters.Select(parameter => Setting("-P", parameter, "") is var (name, value) && NumberPattern().IsMatch(value)
            ? $" -chparam {name} {value}"
            : throw DiagnosticException.Error($"-P {name} needs a value that is a Verilog number, as in -P {name}=8")));
        if (top is null && parameters.Count > 0)
        {
            throw DiagnosticException.Error("-P sets parameters of the top module, so name that with -top");
        }
        Frontend = $"verilog{(files.Any(file => NetlistFile.ExtensionOf(file) == ".sv") ? " -sv" : "")}{(top is null ? "" : " -defer")}{string.Concat(folders.Select((_, at) => $" -Iflc_folder{at}"))}";
        hierarchy = top is null ? "-auto-top" : $"-top {Identifier("-top", top)}{overrides}";
        Program = ChildProcess.Find(loader.Context.Yosys ?? "yosys") ?? throw DiagnosticException.Error(
            $"reading Verilog needs Yosys, and \"{loader.Context.Yosys ?? "yosys"}\" was not found",
            hint: "install it (sudo apt-get install yosys), or give its path with the setting YOSYS");
        loader.Context.Probed(Program);
    }

    public string Program { get; }

    /// <summary>Everything but the files' contents that decides the result.</summary>
    public string Identity => string.Join('\0', [Program, $"{typeof(YosysJob).Module.ModuleVersionId} {Installed.Length} {Installed.LastWriteTimeUtc.Ticks}", Frontend, hierarchy, defines, .. files, .. folders]);

    private string Frontend { get; }

    private FileInfo Installed => new(File.ResolveLinkTarget(Program, returnFinalTarget: true)?.FullName ?? Program);

    public YosysResult Run()
    {
        try
        {
            // Only a run tells what else needs mending.
            while (true)
            {
                if (RunOnce() is { } result)
                {
                    return result;
                }
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or Win32Exception)
        {
            throw DiagnosticException.Error($"cannot run {Program} in {Path.GetTempPath()}: {fault.Message}");
        }
    }

    private YosysResult? RunOnce()
    {
        using var folder = new YosysFolder(folders, loader.Context.Probed);
        var (mender, known) = (new VerilogMender(folder, findings), findings.Count);
        folder.LinkIncludeFolders();
        folder.Write(YosysScript.GuardFile, YosysScript.Guards);
        folder.Write(YosysScript.ShieldFile, YosysScript.Shield);
        mender.Mend(NetlistFile.Of("-D", Encoding.UTF8.GetBytes(defines)));
        var sources = files.Select(folder.Read).Select(file => folder.Write(folder.NameOf(file), mender.Mend(file)));
        List<string> arguments = ["-q", "-f", Frontend, "-s", folder.Write("flc_script.ys", YosysScript.For(hierarchy, findings.ModulesWithLatches)), "-E", "flc_inputs", .. sources];
        var isOutlined = false;
        var (status, output, errors, _) = new ChildProcess(Program, arguments, folder.Root)
        {
            Task = ("Yosys", $"to read {files[0]}"),
            MemoryLimit = loader.Context.MemoryLimit,
            Cancellation = loader.Context.Cancellation,
            ShouldStop = () => !isOutlined && (isOutlined = YosysOutline.TryCheck(folder, files[0])) && findings.Learn(folder) > known,
        }.Run();
        var messages = errors + output;
        var lines = Array.ConvertAll(messages.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => folder.Restore(line));
        findings.SplitMemories.UnionWith(lines.Select(YosysMessages.SplitMemory).OfType<string>());
        if (status is null)
        {
            return null;
        }
        if (YosysMessages.Refusal(status.Value, lines, files[0]) is { } refusal)
        {
            throw new DiagnosticException(refusal);
        }
        return findings.Count > known ? null : new YosysResult(
            Encoding.UTF8.GetBytes(folder.Restore(File.ReadAllText(folder[YosysScript.NetlistFile]), name => System.Text.Json.JsonEncodedText.Encode(name).Value)),
            [.. lines.Where(line => line.Contains("Warning: ", StringComparison.Ordinal) && !YosysMessages.IsRoutine(line)), .. mender.Warnings.Select(line => folder.Restore(line)), .. guessesTop ? Guess(folder) : []],
            folder.Inputs("flc_inputs"));
    }

    // A proof of the wrong module would pass for one of the right module.
    private string[] Guess(YosysFolder folder)
    {
        List<string> Modules(string list) => [.. File.ReadLines(folder[list]).Where(line => line.StartsWith("  ", StringComparison.Ordinal)).Select(line => line.Trim())];
        return (Modules(YosysScript.TopFile), Modules(YosysScript.RootsFile)) is ([var top], { Count: > 1 } roots) && top != Path.GetFileNameWithoutExtension(NetlistFile.WithoutGzip(files[0]))
            ? [$"Warning: \"{top}\" is taken as the top module of {files[0]}, though nothing uses \"{roots.Find(root => root != top)}\" either; choose with -top"]
            : [];
    }

    private static (string Name, string Value) Setting(string option, string text, string absent) =>
        text.Split('=', 2) is [var name, var value] ? (Identifier(option, name), value) : (Identifier(option, text), absent);

    private static string Identifier(string option, string name) =>
        IdentifierPattern().IsMatch(name) ? name : throw DiagnosticException.Error($"{option} needs a plain Verilog name, and \"{name}\" is not one");

    [GeneratedRegex(@"\A[A-Za-z_][A-Za-z0-9_$]*\z")]
    private static partial Regex IdentifierPattern();

    [GeneratedRegex(@"\A[0-9'][0-9A-Za-z_']*\z")]
    private static partial Regex NumberPattern();
}
