using System.Globalization;
using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Turns what Yosys says about a Verilog file into diagnostics with the file's own line.</summary>
internal static partial class YosysMessages
{
    private const int Crashed = 128 + 11;

    /// <summary>Whether a warning is about how Yosys works, and not about the design.</summary>
    public static bool IsRoutine(string line) =>
        line.Contains("limited support for tri-state", StringComparison.Ordinal) || line.Contains("with list of registers", StringComparison.Ordinal)
        || line.Contains("Selection ", StringComparison.Ordinal);

    /// <summary>The memory that Yosys turned into separate registers, if the line says so.</summary>
    public static string? SplitMemory(string line) => SplitPattern().Match(line) is { Success: true } match ? match.Groups["name"].Value : null;

    /// <summary>Why a run gave no netlist that can be trusted, if it did not.</summary>
    public static Diagnostic? Refusal(int status, string[] lines, string path)
    {
        // Yosys makes a new wire of one bit for such a name, and only warns.
        if (Array.Find(lines, ReferencePattern().IsMatch) is { } reference)
        {
            return Read(reference, Severity.Error) with { Hint = "Yosys cannot follow a name into another module; pass the signal through a port" };
        }
        if (status == 0)
        {
            return null;
        }
        if (Array.Find(lines, line => line.Contains("ERROR: ", StringComparison.Ordinal)) is not { } error)
        {
            return lines.Any(line => line.Contains("bad_alloc", StringComparison.Ordinal))
                ? new Diagnostic(Severity.Limit, $"Yosys ran out of memory on {path}")
                : new Diagnostic(Severity.Error, $"Yosys stopped with status {status} on {path} {lines.LastOrDefault()}".TrimEnd(), null, status == Crashed ? "a module or a function that uses itself can cause this" : null);
        }
        if (VerilogRefusals.Explain(error) is var (message, hint))
        {
            return Read(error, VerilogRefusals.IsLimit(error) ? Severity.Limit : Severity.Error) with { Message = message, Hint = hint };
        }
        return Read(error, error.Contains("exceeds implementation limit", StringComparison.Ordinal) ? Severity.Limit : Severity.Error);
    }

    public static Diagnostic Read(string line, Severity severity)
    {
        var match = MessagePattern().Match(line);
        var message = match.Success ? match.Groups["text"].Value : line;
        var place = PlaceOf(match.Groups["place"].Value) ?? PlaceOf(MentionPattern().Match(message).Value);
        return new Diagnostic(severity, $"Yosys: {message}", place?.Location);
    }

    /// <summary>The place of <c>FILE:LINE</c> or <c>FILE:LINE.COLUMN-...</c>, if that file can be read.</summary>
    public static Place? PlaceOf(string? source)
    {
        var match = PlacePattern().Match(source?.Split('|')[^1] ?? "");
        if (!match.Success || !File.Exists(match.Groups["file"].Value))
        {
            return null;
        }
        var file = NetlistFile.Read(match.Groups["file"].Value);
        var text = file.Bytes.Span;
        var start = 0;
        for (var line = int.Parse(match.Groups["line"].Value, CultureInfo.InvariantCulture); line > 1 && text[start..].IndexOf((byte)'\n') is >= 0 and var length; line--)
        {
            start += length + 1;
        }
        var column = int.TryParse(match.Groups["column"].Value, CultureInfo.InvariantCulture, out var stated) ? stated - 1 : text[start..].IndexOfAnyExcept(" \t"u8);
        return file[start + Math.Max(0, column)];
    }

    [GeneratedRegex(@"(?<name>[\w$]+) with list of registers")]
    private static partial Regex SplitPattern();

    [GeneratedRegex(@"Warning: Identifier `\S+\.\S+' is implicitly declared")]
    private static partial Regex ReferencePattern();

    [GeneratedRegex(@"^((?<place>.*?): )?(ERROR|Warning): (?<text>.*)$")]
    private static partial Regex MessagePattern();

    [GeneratedRegex(@"/[^$`':]*:\d+")]
    private static partial Regex MentionPattern();

    [GeneratedRegex(@"^(?<file>.+):(?<line>\d{1,9})(\.(?<column>\d{1,6})-.*)?$")]
    private static partial Regex PlacePattern();
}
