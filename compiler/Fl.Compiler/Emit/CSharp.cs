using System.Globalization;
using System.Text;
using Fl.Compiler.Core;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Emit;

/// <summary>Spells things in C#. All of a user's text goes through here, so that it stays text.</summary>
internal static class CSharp
{
    /// <summary>The start of an identifier. The caller adds a suffix, which makes it unique and no keyword.</summary>
    public static string Identifier(string name) => string.Concat(name.Where(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_').Take(40)) switch
    {
        "" => "op",
        [>= '0' and <= '9', ..] digits => "n" + digits,
        var plain => plain,
    };

    public static string String(string? text)
    {
        if (text is null)
        {
            return "null";
        }
        var quoted = new StringBuilder("\"");
        foreach (var letter in text)
        {
            _ = letter is '"' or '\\' ? quoted.Append('\\').Append(letter) : letter is >= ' ' and <= '~' ? quoted.Append(letter)
                : quoted.Append("\\u").Append(((int)letter).ToString("x4", CultureInfo.InvariantCulture));
        }
        return quoted.Append('"').ToString();
    }

    /// <summary>A directive that maps the lines after it to FL.</summary>
    public static string Line(Site? site) => site is null ? "#line hidden"
        : $"#line {site.Line} \"{string.Concat(site.File.Select(letter => letter is '"' or '\u2028' or '\u2029' || char.IsControl(letter) ? '_' : letter))}\"";

    public static string Type(Form form) => form switch { Form.Integer => "Integer", Form.String => "string", Form.Bool => "bool", _ => "Value" };

    public static string Word(long word) => word switch
    {
        Words.Unit => "Words.Unit",
        Words.Pair => "Words.Pair",
        Words.Nil => "Words.Nil",
        Words.Cons => "Words.Cons",
        _ => $"0x{word:X}",
    };
}
