using System.Globalization;
using System.Text;

namespace Fl.Circuits.Spice;

/// <summary>The parameters in force, over those of an enclosing scope. A parameter is worked out when it is first needed.</summary>
internal sealed class SpiceScope(SpiceScope? outer)
{
    private readonly Dictionary<string, Setting> settings = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, double> values = new(StringComparer.OrdinalIgnoreCase);

    public void Define(Setting setting) => settings[setting.Name] = setting;

    public void Fix(string name, double value) => values[name] = value;

    public double Evaluate(Setting setting) => new SpiceExpression(setting, this, 0).Evaluate();

    public double? Find(string name, int depth)
    {
        if (values.TryGetValue(name, out var value))
        {
            return value;
        }

        // While it is being worked out, a parameter's own name means the one outside.
        return settings.Remove(name, out var setting) ? values[name] = new SpiceExpression(setting, this, depth).Evaluate() : outer?.Find(name, depth);
    }
}

/// <summary>NAME=VALUE on a card, with the value as it was written.</summary>
internal sealed record Setting(string Name, string Text, Place Place)
{
    /// <summary>The first word from some on that belongs to a setting, or the count of words if none does.</summary>
    public static int Start(LineScanner line, int word)
    {
        while (word < line.Count && !line[word].Contains((byte)'=') && !line.Is(word, "params:") && !(word + 1 < line.Count && line[word + 1][0] == '='))
        {
            word++;
        }
        return word;
    }

    /// <summary>The settings from a word to the end of the card. Spaces may surround the =, and may be inside a value.</summary>
    public static List<Setting> Read(LineScanner line, int word)
    {
        var settings = new List<Setting>();
        for (word += line.Is(word, "params:") ? 1 : 0; word < line.Count;)
        {
            var (place, text) = (line.Place(word), new StringBuilder(line.String(word++)));
            if (word < line.Count && line[word][0] == '=')
            {
                text.Append(line.String(word++));
            }
            for (var end = Start(line, text[^1] == '=' ? word + 1 : word); word < Math.Min(end, line.Count); word++)
            {
                text.Append(' ').Append(line.String(word));
            }
            settings.Add(text.ToString().Split('=', 2) is [{ Length: > 0 } name, var value] ? new Setting(name, value.TrimEnd(','), place) : throw place.Error("expected NAME=VALUE"));
        }
        return settings;
    }
}

/// <summary>Arithmetic over parameters and numbers with unit suffixes.</summary>
internal sealed class SpiceExpression(Setting setting, SpiceScope scope, int depth)
{
    private readonly string text = setting.Text;
    private int at;

    private char Ahead
    {
        get
        {
            while (at < text.Length && char.IsWhiteSpace(text[at]))
            {
                at++;
            }
            return at < text.Length ? text[at] : '\0';
        }
    }

    public double Evaluate()
    {
        var value = Sum();
        return Ahead == '\0' && double.IsFinite(value) ? value : throw Malformed();
    }

    private Diagnostics.DiagnosticException Malformed() => setting.Place.Error($"cannot work out a number from \"{text}\"", "a value may use + - * / **, brackets, parameters, and sqrt abs int min max pow");

    private bool Take(string symbol)
    {
        var found = Ahead == symbol[0] && text.AsSpan(at).StartsWith(symbol);
        at += found ? symbol.Length : 0;
        return found;
    }

    private double Sum()
    {
        var value = Product();
        while (Ahead is '+' or '-')
        {
            value += text[at++] == '+' ? Product() : -Product();
        }
        return value;
    }

    private double Product()
    {
        var value = Power();
        while (Ahead is '*' or '/')
        {
            value = text[at++] == '*' ? value * Power() : value / Power();
        }
        return value;
    }

    private double Power()
    {
        if (++depth > Limits.Nesting)
        {
            throw setting.Place.Limit($"brackets and parameters may be nested {Limits.Nesting} deep");
        }
        var value = Take("-") ? -Power() : Take("+") ? Power() : Primary();
        value = Take("**") || Take("^") ? Math.Pow(value, Power()) : value;
        depth--;
        return value;
    }

    private double Primary()
    {
        if (Ahead is '(' or '{' or '\'' or '"')
        {
            var close = text[at++] switch { '(' => ")", '{' => "}", var quote => quote.ToString() };
            return Sum() is var inner && Take(close) ? inner : throw Malformed();
        }
        if (char.IsAsciiDigit(Ahead) || Ahead == '.')
        {
            return Number();
        }
        var name = Run(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_') is { Length: > 0 } word ? word : throw Malformed();
        return Take("(") ? Call(name) : scope.Find(name, depth) ?? throw setting.Place.Error($"the parameter \"{name}\" has no value here");
    }

    private double Call(string name)
    {
        List<double> arguments = [Sum()];
        while (Take(","))
        {
            arguments.Add(Sum());
        }
        return (Take(")") ? name.ToLowerInvariant() : "", arguments) switch
        {
            ("sqrt", [var x]) => Math.Sqrt(x),
            ("abs", [var x]) => Math.Abs(x),
            ("int", [var x]) => Math.Truncate(x),
            ("min", _) => arguments.Min(),
            ("max", _) => arguments.Max(),
            ("pow", [var x, var y]) => Math.Pow(x, y),
            _ => throw Malformed(),
        };
    }

    private double Number()
    {
        var digits = Run(letter => char.IsAsciiDigit(letter) || letter == '.');
        if (text.AsSpan(at) is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
        {
            digits += text[at..(at += 2)] + Run(char.IsAsciiDigit);
        }

        // Letters after the suffix only name the unit.
        var scale = Run(char.IsLetter).ToLowerInvariant() switch
        {
            ['m', 'e', 'g', ..] or ['x', ..] => 1e6,
            ['m', 'i', 'l', ..] => 25.4e-6,
            [var suffix, ..] => suffix switch { 't' => 1e12, 'g' => 1e9, 'k' => 1e3, 'm' => 1e-3, 'u' or 'µ' or 'μ' => 1e-6, 'n' => 1e-9, 'p' => 1e-12, 'f' => 1e-15, 'a' => 1e-18, _ => 1 },
            _ => 1,
        };
        return double.TryParse(digits, CultureInfo.InvariantCulture, out var value) ? value * scale : throw Malformed();
    }

    private string Run(Func<char, bool> passes)
    {
        var start = at;
        while (at < text.Length && passes(text[at]))
        {
            at++;
        }
        return text[start..at];
    }
}
