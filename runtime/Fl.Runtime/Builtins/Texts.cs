using System.Globalization;
using System.Numerics;
using System.Text;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Files;
using Fl.Runtime.Limits;
using Fl.Runtime.Printing;

namespace Fl.Runtime.Builtins;

/// <summary>Formatting, reading and searching text. strings.fl exports the hidden ones.</summary>
public static class Texts
{
    [Builtin("sprintf", "* format -> * -> string",
        "Fills a literal format with a tuple of values: %d, %x, %X, %o and %b take integers, %s a string and %B a Boolean. "
        + "A width pads on the left (%4d), with zeros (%04x), or on the right (%-8s). %% is a percent sign.")]
    public static string Format(Machine m, string format, [Lazy] Value values) => TextFormat.Fill(m, format, values);

    [Builtin("printf", "* format -> * -> void", "Prints what sprintf gives.")]
    public static void Print(Machine m, string format, [Lazy] Value values) => m.Options.Output.Write(Format(m, format, values));

    [Builtin("print_message", "string -> void", "Writes a string to standard error.", Hidden = true)]
    public static void PrintMessage(Machine m, string text) => m.Options.Messages.Write(text);

    [Builtin("read_lines", "string -> string list", "The lines of a text file, without their ends. The file is looked for as a circuit is.")]
    public static Value ReadLines(Machine m, string file, string? site)
    {
        try
        {
            var text = FindText(m, file);
            var lines = text.Split('\n');
            return Value.List(lines[^1].Length == 0 ? lines[..^1] : lines, Value.Of);
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site) { Culprit = file };
        }
    }

    [Builtin("str2int", "string -> int", "The integer that a string spells, as an FL literal does, with a sign if any. It fails on other text.", Hidden = true)]
    public static Integer ToInteger(string text, string? site)
    {
        var unsigned = text.AsSpan().Trim();
        var isNegative = unsigned is ['-', ..];
        unsigned = unsigned is ['-' or '+', ..] ? unsigned[1..] : unsigned;
        var style = unsigned switch
        {
            ['0', 'x' or 'X', ..] => NumberStyles.AllowHexSpecifier,
            ['0', 'b' or 'B', ..] => NumberStyles.AllowBinarySpecifier,
            _ => NumberStyles.None,
        };
        var digits = style == NumberStyles.None ? unsigned : unsigned[2..];

        // Without the zero, a top bit would be read as a sign.
        return digits is [.., not '\0'] && BigInteger.TryParse($"0{digits}", style, CultureInfo.InvariantCulture, out var number)
            ? Integer.Of(isNegative ? -number : number)
            : throw new Failure($"str2int: \"{text}\" is not an integer", site, "for hexadecimal digits, put 0x before them");
    }

    [Builtin("strcmp", "string -> string -> int", "-1, 0 or 1, as the first string is before, equal to or after the second, by character codes.",
        Total = true, Hidden = true)]
    public static Integer Compare(string a, string b) => Math.Sign(string.CompareOrdinal(a, b));

    [Builtin("str_is_prefix", "string -> string -> bool", "Whether the second string starts with the first.", Total = true, Hidden = true)]
    public static bool IsPrefix(string prefix, string text) => text.StartsWith(prefix, StringComparison.Ordinal);

    [Builtin("str_is_suffix", "string -> string -> bool", "Whether the second string ends with the first.", Total = true, Hidden = true)]
    public static bool IsSuffix(string suffix, string text) => text.EndsWith(suffix, StringComparison.Ordinal);

    [Builtin("str_split", "string -> string -> string list", "`str_split separator text` is the parts between the separators, empty ones too.", Hidden = true)]
    public static Value Split(string separator, string text, string? site) => separator.Length > 0
        ? Value.List(text.Split(separator), Value.Of)
        : throw new Failure("str_split: the separator is empty", site, "explode gives the characters");

    [Builtin("str_join", "string -> string list -> string", "`str_join separator parts` joins the parts, with the separator between them.", Hidden = true)]
    public static string Join(Machine m, string separator, Value parts)
    {
        var (text, between) = (new StringBuilder(), "");
        foreach (var part in parts.Items(m))
        {
            TextLimit.Check(text.Append(between).Append(part.Text));
            between = separator;
        }
        return text.ToString();
    }

    [Builtin("str_matches", "string -> string -> bool",
        "`str_matches pattern text`: in the pattern * is any text and ? any one character. All else, brackets too, is itself.", Total = true, Hidden = true)]
    public static bool Matches(string pattern, string text)
    {
        // Only the last star need ever take more, so there is one place to go back to.
        var (inPattern, inText, afterStar, starEnd) = (0, 0, -1, 0);
        while (inText < text.Length)
        {
            var wanted = inPattern < pattern.Length ? pattern[inPattern] : (char?)null;
            if (wanted == '*')
            {
                (afterStar, starEnd) = (++inPattern, inText);
            }
            else if (wanted == '?' || wanted == text[inText])
            {
                inText += wanted == '?' && char.IsSurrogatePair(text, inText) ? 2 : 1;
                inPattern++;
            }
            else if (afterStar >= 0)
            {
                starEnd += char.IsSurrogatePair(text, starEnd) ? 2 : 1;
                (inPattern, inText) = (afterStar, starEnd);
            }
            else
            {
                return false;
            }
        }
        return !pattern.AsSpan(inPattern).ContainsAnyExcept('*');
    }

    private static string FindText(Machine m, string file)
    {
        string[] paths = file.Length == 0 || file.Contains('\0') ? []
            : [.. m.Options.SearchFolders.DefaultIfEmpty("").Select(folder => Path.Combine(folder, file)).Distinct()];
        foreach (var path in paths)
        {
            m.Options.Probed?.Invoke(path);
            if (SourceFile.Read(path) is { } bytes)
            {
                return SourceText.Decode(path, bytes).Text;
            }
        }
        var notes = Array.ConvertAll(paths, path => $"tried {path}");
        throw new DiagnosticException(new Diagnostic(Severity.Error, $"read_lines: cannot find the file \"{file}\"") { Notes = notes });
    }
}
