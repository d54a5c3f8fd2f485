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

    /// <summary>Why a run failed.</summary>
    public static Diagnostic Failure(int status, string[] lines, string path)
    {
        if (Array.Find(lines, line => line.Contains("ERROR: ", StringComparison.Ordinal)) is { } error)
        {
            return Read(error, error.Contains("exceeds implementation limit", StringComparison.Ordinal) ? Severity.Limit : Severity.Error);
        }
        if (lines.Any(line => line.Contains("bad_alloc", StringComparison.Ordinal)))
        {
            return new Diagnostic(Severity.Limit, $"Yosys ran out of memory on {path}");
        }
        var hint = status == Crashed ? "a module or a function that uses itself can cause this" : null;
        return new Diagnostic(Severity.Error, $"Yosys stopped with status {status} on {path} {lines.LastOrDefault()}".TrimEnd(), null, hint);
    }

    public static Diagnostic Read(string line, Severity severity)
    {
        var match = MessagePattern().Match(line);
        var message = match.Success ? match.Groups["text"].Value : line;
        var place = PlaceOf(match.Groups["place"].Value) ?? PlaceOf(MentionPattern().Match(message).Value);
        return new Diagnostic(severity, $"Yosys: {message}", place?.Location);
    }

    /// <summary>The place of <c>FILE:LINE</c> or <c>FILE:LINE.COLUMN-...</c>, if that file can be read.</summary>
    public static Place? PlaceOf(string source) => LineOf(source) is var (line, column) ? Place.Of(line, column) : null;

    /// <summary>Of the places that a flattened item lists, that of the item itself.</summary>
    public static (SourceLine Line, int? Column)? LineOf(string source)
    {
        source = source[(source.LastIndexOf('|') + 1)..];
        var colon = source.LastIndexOf(':');
        var numbers = source[(colon + 1)..].Split('.', '-');
        if (colon <= 0 || !int.TryParse(numbers[0], CultureInfo.InvariantCulture, out var line) || line == 0)
        {
            return null;
        }
        var hasColumn = int.TryParse(numbers.ElementAtOrDefault(1), CultureInfo.InvariantCulture, out var column);
        return (new SourceLine(source[..colon], line), hasColumn ? column : null);
    }

    [GeneratedRegex(@"^((?<place>.*?): )?(ERROR|Warning): (?<text>.*)$")]
    private static partial Regex MessagePattern();

    [GeneratedRegex(@"/[^$`':]*:\d+")]
    private static partial Regex MentionPattern();
}
