using System.Globalization;
using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>An error that GHDL gave, at a line of the file with some number.</summary>
internal sealed record GhdlError(int File, int Line, int Column, string Message);

/// <summary>What one run of GHDL gave: a netlist, or else its errors.</summary>
internal sealed record GhdlRun(string? Netlist, List<GhdlError> Errors, string Failure);

/// <summary>The GHDL at hand. It reads copies with names of ours, and each of the user's words is checked or is the value of an option.</summary>
internal sealed partial class GhdlProgram(string program, LoadContext context, string source)
{
    public const string InstallHint = "install it with: sudo apt-get install ghdl";

    // No memories are extracted or expanded, and nothing is cleaned away: those passes lose flip-flops and names.
    // These come last, since --std undoes -frelaxed.
    private static readonly string[] Options =
    [
        "-fsynopsys", "-fexplicit", "-frelaxed", "--mb-comments", "-fno-caret-diagnostics",
        "--no-formal", "-dm", "-de", "-dc", "--out=raw", "--disp-noinline",
    ];

    public static string? Find(LoadContext context) => ChildProcess.Find(context.Ghdl ?? "ghdl");

    public GhdlRun Run(IEnumerable<byte[]> files, IEnumerable<string> options, string top)
    {
        string? folder = null;
        try
        {
            folder = Directory.CreateTempSubdirectory("flc-ghdl").FullName;
            var names = new List<string>();
            foreach (var file in files)
            {
                names.Add(string.Create(CultureInfo.InvariantCulture, $"flc_{names.Count}.vhd"));
                File.WriteAllBytes(Path.Combine(folder, names[^1]), file);
            }
            return Read(new ChildProcess(program, ["--synth", .. options, .. Options, .. names, "-e", top], folder)
            {
                Task = ("GHDL", $"to read {source}"),
                MemoryLimit = context.MemoryLimit,
                Cancellation = context.Cancellation,
            }.Run());
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or System.ComponentModel.Win32Exception)
        {
            throw DiagnosticException.Error($"cannot run {program} in {Path.GetTempPath()}: {fault.Message}");
        }
        finally
        {
            if (Directory.Exists(folder))
            {
                Directory.Delete(folder, recursive: true);
            }
        }
    }

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    private GhdlRun Read(ChildResult run)
    {
        var lines = run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var errors = lines.Select(line => Error().Match(line)).Where(match => match.Success).Select(match => match.Groups)
            .Select(parts => new GhdlError(Number(parts["file"]), Number(parts["line"]), Number(parts["column"]), parts["text"].Value))
            .ToList();
        if (run.Status == 0 && errors.Count == 0)
        {
            return new GhdlRun(run.Output, errors, "");
        }
        if (run.Errors.Contains("raised STORAGE_ERROR", StringComparison.Ordinal))
        {
            throw DiagnosticException.Limit($"GHDL ran out of memory or of stack while reading {source}");
        }
        var said = Array.Find(lines, line => line.StartsWith("raised ", StringComparison.Ordinal))
            ?? Array.Find(lines, line => !Remark().IsMatch(line))?.Split(": ", 2)[^1];
        var failure = run.Errors.Contains("GHDL Bug occurred", StringComparison.Ordinal) ? $"GHDL crashed on {source}: {said}"
            : said is null ? $"GHDL ended with status {run.Status} while reading {source}, and gave no reason"
            : $"GHDL cannot read {source}: {said}";
        return new GhdlRun(null, errors, failure);
    }

    [GeneratedRegex(@"^flc_(?<file>[0-9]{1,9})\.vhd:(?<line>[0-9]{1,9}):(?<column>[0-9]{1,9}):((error:)? |(?=\(assertion (error|failure)\)))(?<text>.*)")]
    private static partial Regex Error();

    [GeneratedRegex(@":(warning|note):|:\((assertion|report) (warning|note)\)")]
    private static partial Regex Remark();
}
