using System.Text;

namespace Fl.Circuits.Verilog;

/// <summary>A <c>`define</c>. In its words and its arguments a carriage return stands for a line end, which the output must not gain.</summary>
/// <param name="Parameters">Null if it takes no brackets.</param>
internal sealed record VerilogMacro(List<(string Name, string? Default)>? Parameters, List<string> Body)
{
    /// <summary>Reads what follows the name.</summary>
    public static VerilogMacro Read(Func<string> next, Place place)
    {
        var word = next();
        List<(string, string?)>? parameters = null;
        if (word == "(")
        {
            var declared = Arguments(next, place).Select(text => text.Split('=', 2, StringSplitOptions.TrimEntries));
            parameters = [.. declared.Select(parts => (parts[0], parts.ElementAtOrDefault(1)))];
            word = next();
        }
        var body = new List<string>();
        for (var isQuoted = false; word != "" && (isQuoted || word is not ("\n" or "\r")); word = next())
        {
            isQuoted ^= word == "\"\"\"";
            if (word != "\"\"\"" && (body.Count > 0 || !string.IsNullOrWhiteSpace(word)))
            {
                body.Add(OnOneLine(word));
            }
        }
        return new VerilogMacro(parameters, body);
    }

    /// <summary>Reads the arguments, if it takes any, and gives the body with them in place.</summary>
    public IEnumerable<string> Expand(string name, Func<string> next, Place place)
    {
        if (Parameters is null)
        {
            return Body;
        }
        var opening = next();
        while (opening != "" && string.IsNullOrWhiteSpace(opening))
        {
            opening = next();
        }
        var given = opening == "(" ? Arguments(next, place) : throw place.Error($"the macro {name} needs its arguments in brackets");
        if (given.Count > Parameters.Count || Parameters.Skip(given.Count).Any(parameter => parameter.Default is null))
        {
            var names = string.Join(", ", Parameters.Select(parameter => parameter.Name));
            throw place.Error($"the macro {name} has the parameters ({names}), and is given {given.Count}");
        }
        var values = new Dictionary<string, string>();
        foreach (var (at, (parameter, usual)) in Parameters.Index())
        {
            values[parameter] = given.ElementAtOrDefault(at) is { Length: > 0 } value ? value : usual ?? "";
        }
        return Body.Select(word => values.GetValueOrDefault(word, word));
    }

    private static List<string> Arguments(Func<string> next, Place place)
    {
        var (arguments, text, depth, kept) = (new List<string>(), new StringBuilder(), 0, 0);
        while (depth >= 0)
        {
            var word = next() is { Length: > 0 } read ? read : throw place.Error("the brackets of this macro are never closed");
            depth += word switch { "(" or "[" or "{" => 1, ")" or "]" or "}" => -1, _ => 0 };
            if (depth < 0 || (depth == 0 && word == ","))
            {
                arguments.Add(text.ToString(0, kept).TrimStart());
                (text.Length, kept) = (0, 0);
                continue;
            }

            // An escaped name ends at a space, so it keeps one.
            word = OnOneLine(word);
            text.Append(word).Append(word[0] == '\\' ? " " : "");
            kept = string.IsNullOrWhiteSpace(word) ? kept : text.Length;
        }
        return arguments;
    }

    // A comment stays, since it may speak to Yosys.
    private static string OnOneLine(string word) => word switch
    {
        ['/', '/', .. var comment] => $"/*{comment.Replace("*/", "", StringComparison.Ordinal)} */",
        ['\\', .., '\n'] => "\r",
        _ => word.Replace('\n', '\r'),
    };
}
