using System.Globalization;

namespace Fl.Circuits.Spice;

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

    private Diagnostics.DiagnosticException Malformed() => setting.Place.Error(
        $"cannot work out a number from \"{text}\"", "a value may use + - * / **, brackets, parameters, and sqrt abs int min max pow");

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

    // Powers group from the left. Simulators disagree on -a**b and on an odd power of a negative number.
    private double Power()
    {
        var isNegated = Ahead == '-';
        var value = Signed();
        while (Take("**") || Take("^"))
        {
            var exponent = Signed();
            value = isNegated || (value < 0 && exponent % 2 != 0)
                ? throw setting.Place.Error($"simulators disagree on the sign of the power in \"{text}\"", "write -(a**b), or pow(a, b)")
                : Math.Pow(value, exponent);
        }
        return value;
    }

    private double Signed()
    {
        if (++depth > Limits.Nesting)
        {
            throw setting.Place.Limit($"brackets and parameters may be nested {Limits.Nesting} deep");
        }
        var value = Take("-") ? -Signed() : Take("+") ? Signed() : Primary();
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
        if (text.AsSpan(at) is ['e' or 'E' or 'd' or 'D', >= '0' and <= '9', ..] or ['e' or 'E' or 'd' or 'D', '+' or '-', >= '0' and <= '9', ..])
        {
            digits += "e" + text[(at + 1)..(at += 2)] + Run(char.IsAsciiDigit);
        }

        // Letters after the suffix only name the unit.
        var letters = Run(char.IsLetter);
        var scale = letters.ToLowerInvariant() switch
        {
            ['m', 'e', 'g', ..] or ['x', ..] => 1e6,
            ['m', 'i', 'l', ..] => 25.4e-6,
            ['m', ..] when letters[0] == 'M' && scope.Dialect.HasMega => 1e6,
            ['t', ..] => 1e12,
            ['g', ..] => 1e9,
            ['k', ..] => 1e3,
            ['m', ..] => 1e-3,
            ['u' or 'µ' or 'μ', ..] => 1e-6,
            ['n', ..] => 1e-9,
            ['p', ..] => 1e-12,
            ['f', ..] => 1e-15,
            ['a', ..] => 1e-18,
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
