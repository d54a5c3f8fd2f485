using System.ComponentModel;
using System.Diagnostics;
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
    // Verilog gives x for a division by zero, where Yosys's divider gives a number.
    private const string DivisionGuard = """
        (* techmap_celltype = "$div $mod" *)
        module guard (A, B, Y);
          parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1, _TECHMAP_CELLTYPE_ = "";
          input [A_WIDTH-1:0] A; input [B_WIDTH-1:0] B; output [Y_WIDTH-1:0] Y;
          wire [Y_WIDTH-1:0] result;
          generate
            if (_TECHMAP_CELLTYPE_ == "$div")
              \$div #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) inner (.A(A), .B(B), .Y(result));
            else
              \$mod #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) inner (.A(A), .B(B), .Y(result));
          endgenerate
          assign Y = |B ? result : {Y_WIDTH{1'bx}};
        endmodule
        """;

    private readonly Loader loader;
    private readonly string[] files, folders;
    private readonly string script, defines;

    public YosysJob(Loader loader, string? top, string[] files, List<string> parameters)
    {
        this.loader = loader;
        this.files = Array.ConvertAll(files, Path.GetFullPath);
        folders = [.. this.files.Select(file => Path.GetDirectoryName(file)!).Concat(loader.IncludePaths.Where(Directory.Exists).Select(Path.GetFullPath)).Distinct()];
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
        Frontend = $"verilog{(files.Any(file => Formats.ExtensionOf(file) == ".sv") ? " -sv" : "")}{(top is null ? "" : " -defer")}{string.Concat(folders.Select((_, at) => $" -Iflc_folder{at}"))}";

        // No pass here optimises: those that do may replace an x, or trust an initial value. Shifts stay whole, since their mapping drops x too.
        script = $"""
            hierarchy {(top is null ? "-auto-top" : $"-top {Identifier("-top", top)}{overrides}")}
            proc -noopt
            chformal -remove
            memory_collect
            memory_map
            setattr -mod -unset keep_hierarchy
            setattr -unset keep_hierarchy
            flatten
            tribuf
            techmap -max_iter 1 -map flc_guard.v
            {string.Concat(YosysCell.Shifts.Select(type => $"chtype -map {type} flc_{type[1..]}; "))}
            techmap
            {string.Concat(YosysCell.Shifts.Select(type => $"chtype -map flc_{type[1..]} {type}; "))}
            insbuf
            setattr -unset src t:$_*
            write_json flc_netlist.json
            """;
        Program = Locate(loader.Context.Yosys);
        loader.Context.Probed(Program);
    }

    public string Program { get; }

    /// <summary>Everything but the files' contents that decides the result.</summary>
    public string Identity => string.Join('\0', [Program, $"{Installed.Length} {Installed.LastWriteTimeUtc.Ticks}", Frontend, script, DivisionGuard, defines, .. files, .. folders]);

    private string Frontend { get; }

    private FileInfo Installed => new(File.ResolveLinkTarget(Program, returnFinalTarget: true)?.FullName ?? Program);

    public YosysResult Run()
    {
        DirectoryInfo? scratch = null;
        try
        {
            scratch = Directory.CreateTempSubdirectory("flc-yosys");
            return RunIn(scratch.FullName);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or Win32Exception)
        {
            throw DiagnosticException.Error($"cannot run {Program}: {fault.Message}");
        }
        finally
        {
            scratch?.Delete(recursive: true);
        }
    }

    private YosysResult RunIn(string scratch)
    {
        string Write(string name, ReadOnlySpan<byte> bytes)
        {
            File.WriteAllBytes(Path.Combine(scratch, name), bytes);
            return name;
        }

        // What Yosys calls each file, so that its messages and its list of inputs can be put back in the user's terms.
        var renames = new Dictionary<string, string>();
        for (var at = 0; at < folders.Length; at++)
        {
            Directory.CreateSymbolicLink(Path.Combine(scratch, $"flc_folder{at}"), folders[at]);
            renames[$"flc_folder{at}/"] = folders[at] + "/";
        }
        Write("flc_guard.v", Encoding.UTF8.GetBytes(DivisionGuard));
        List<string> arguments = ["-q", "-f", Frontend, "-s", Write("flc_script.ys", Encoding.UTF8.GetBytes(script)), "-E", "flc_inputs", Write("flc_defines.v", Encoding.UTF8.GetBytes(defines))];
        for (var at = 0; at < files.Length; at++)
        {
            // Yosys gets a clean copy, since it reads no other encoding. The copy lies among links to its neighbours, which $readmemh may want.
            var text = NetlistFile.Read(files[at]).Bytes;
            Directory.CreateDirectory(Path.Combine(scratch, $"flc_source{at}"));
            if (text.Span.IndexOf("$readmem"u8) >= 0)
            {
                LinkNeighbours(Path.GetDirectoryName(files[at])!, Path.Combine(scratch, $"flc_source{at}"));
            }
            arguments.Add(Write($"flc_source{at}/flc_text.v", text.Span));
            renames[arguments[^1]] = files[at];
            renames[$"flc_source{at}/"] = Path.GetDirectoryName(files[at]) + "/";
        }
        string Restore(string text) => ScratchNamePattern().Replace(text, match => renames.GetValueOrDefault(match.Value, match.Value));
        var (status, messages) = Execute(arguments, scratch);
        var lines = Array.ConvertAll(messages.Split('\n', StringSplitOptions.RemoveEmptyEntries), Restore);
        if (status != 0)
        {
            var error = Array.Find(lines, line => line.Contains("ERROR: ", StringComparison.Ordinal)) ?? $"stopped with status {status}: {lines.LastOrDefault()}";
            throw new DiagnosticException(YosysMessages.Read(error, Severity.Error));
        }
        var listed = File.ReadAllText(Path.Combine(scratch, "flc_inputs"));
        var read = InputPattern().Matches(listed[(listed.IndexOf(':', StringComparison.Ordinal) + 1)..]).Select(match => match.Value.Replace("\\ ", " ", StringComparison.Ordinal));
        var json = Encoding.UTF8.GetString(File.ReadAllBytes(Path.Combine(scratch, "flc_netlist.json")));
        return new YosysResult(
            Encoding.UTF8.GetBytes(ScratchNamePattern().Replace(json, match => System.Text.Json.JsonEncodedText.Encode(Restore(match.Value)).Value)),
            Array.FindAll(lines, line => line.Contains("Warning: ", StringComparison.Ordinal) && !YosysMessages.IsRoutine(line)),
            [.. files.Concat(read.SelectMany(file => Candidates(file, Restore))).Distinct()]);
    }

    // A file found in one include folder would be hidden by a new one of its name in another.
    private IEnumerable<string> Candidates(string file, Func<string, string> restore) =>
        file.StartsWith("flc_folder", StringComparison.Ordinal) ? folders.Select(folder => Path.Combine(folder, file[(file.IndexOf('/', StringComparison.Ordinal) + 1)..]))
        : Path.IsPathRooted(restore(file)) ? [restore(file)]
        : [];

    private static void LinkNeighbours(string folder, string mirror)
    {
        foreach (var entry in Directory.EnumerateFileSystemEntries(folder).Where(entry => Path.GetFileName(entry) != "flc_text.v"))
        {
            File.CreateSymbolicLink(Path.Combine(mirror, Path.GetFileName(entry)), entry);
        }
    }

    private (int Status, string Messages) Execute(List<string> arguments, string folder)
    {
        using var process = Process.Start(new ProcessStartInfo(Program, arguments) { WorkingDirectory = folder, RedirectStandardError = true, RedirectStandardOutput = true, RedirectStandardInput = true })!;
        using var stop = loader.Context.Cancellation.Register(() => process.Kill(entireProcessTree: true));
        process.StandardInput.Close();
        var output = process.StandardOutput.ReadToEndAsync();
        var messages = process.StandardError.ReadToEnd() + output.Result;
        process.WaitForExit();
        loader.Context.Cancellation.ThrowIfCancellationRequested();
        return (process.ExitCode, messages);
    }

    private static string Locate(string? setting)
    {
        var name = setting ?? "yosys";
        var candidates = name.Contains('/', StringComparison.Ordinal)
            ? [name]
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries).Select(folder => Path.Combine(folder, name));
        return Path.GetFullPath(candidates.FirstOrDefault(File.Exists) ?? throw DiagnosticException.Error(
            $"reading Verilog needs Yosys, and \"{name}\" was not found",
            hint: "install it (sudo apt-get install yosys), or give its path with the setting YOSYS"));
    }

    private static (string Name, string Value) Setting(string option, string text, string absent) =>
        text.Split('=', 2) is [var name, var value] ? (Identifier(option, name), value) : (Identifier(option, text), absent);

    private static string Identifier(string option, string name) =>
        IdentifierPattern().IsMatch(name) ? name : throw DiagnosticException.Error($"{option} needs a plain Verilog name, and \"{name}\" is not one");

    [GeneratedRegex(@"\A[A-Za-z_][A-Za-z0-9_$]*\z")]
    private static partial Regex IdentifierPattern();

    [GeneratedRegex(@"\A[0-9'][0-9A-Za-z_']*\z")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"flc_folder\d+/|flc_source\d+/(flc_text\.v)?")]
    private static partial Regex ScratchNamePattern();

    [GeneratedRegex(@"(\\ |\S)+")]
    private static partial Regex InputPattern();
}
