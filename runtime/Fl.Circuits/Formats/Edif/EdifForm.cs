using System.Globalization;
using System.Text;

namespace Fl.Circuits.Edif;

/// <summary>A word, or a bracketed list whose first word is its keyword.</summary>
internal sealed record EdifForm(string Word, int Offset, EdifForm[]? Items)
{
    /// <summary>In lower case, or null for a word.</summary>
    public string? Keyword => Items is null ? null : Word;

    /// <summary>A string's text, without its quotes and with its %65% escapes replaced.</summary>
    public string Text => Word[0] != '"' ? Word : Word.Contains('%', StringComparison.Ordinal) ? Unescape(Word[1..^1]) : Word[1..^1];

    public EdifForm? Find(string keyword) => Array.Find(Items ?? [], item => item.Keyword == keyword);

    private static string Unescape(string text)
    {
        var (parts, plain) = (text.Split('%'), new StringBuilder());
        for (var at = 0; at < parts.Length; at++)
        {
            var codes = parts[at].Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (at % 2 == 1 && at + 1 < parts.Length && Array.TrueForAll(codes, code => byte.TryParse(code, CultureInfo.InvariantCulture, out _)))
            {
                plain.Append(Array.ConvertAll(codes, code => (char)byte.Parse(code, CultureInfo.InvariantCulture)));
            }
            else
            {
                plain.Append(at % 2 == 1 ? $"%{parts[at]}{(at + 1 < parts.Length ? "%" : "")}" : parts[at]);
            }
        }
        return plain.ToString();
    }
}
