using System.Globalization;
using System.Text;
using Fl.Diagnostics;
using Superpower;

namespace Fl.Circuits.Edif;

/// <summary>A word, or a bracketed list whose first word is its keyword.</summary>
internal sealed record EdifForm(Word Word, EdifForm[]? Items)
{
    private const string Atom = "a word";

    private static readonly TokenListParser<string, Word> Words = Tokens.Of(Atom), Close = Tokens.Of(")");
    private static readonly TokenListParser<string, EdifForm[]> Forms = Words.Select(word => new EdifForm(word, null)).Or(Parse.Ref(() => List!)).Many();

    private static readonly TokenListParser<string, EdifForm> List =
        Tokens.Of("(").IgnoreThen(Tokens.Of(Atom, lowerCase: true)).Then(keyword => Forms.Then(items => Close.Value(new EdifForm(keyword, items))));

    /// <summary>In lower case, or null for a word.</summary>
    public string? Keyword => Items is null ? null : Word.Text;

    public int Offset => Word.Offset;

    /// <summary>A string's text, without its quotes and with its %65% escapes replaced.</summary>
    public string Text => Word.Text[0] != '"' ? Word.Text : Word.Text.Contains('%', StringComparison.Ordinal) ? Unescape(Word.Text[1..^1]) : Word.Text[1..^1];

    public static EdifForm Read(NetlistFile file)
    {
        var tokens = new Tokens(file);
        var text = tokens.Text;
        for (int at = 0, end; (at = tokens.Skip(at, letter => letter <= ' ')) < text.Length; at = end)
        {
            if (text[at] is '(' or ')')
            {
                tokens.Nest(text[at] == '(' ? 1 : -1, at);
                tokens.Add(text[at] == '(' ? "(" : ")", at, end = at + 1);
                continue;
            }
            end = text[at] == '"'
                ? text.IndexOf('"', at + 1) + 1
                : tokens.Skip(at, letter => letter is > ' ' and not ('(' or ')' or '"') && (letter < 0x80 || Spelling.DescribeLookalike(letter) is null));
            tokens.Add(Atom, at, end > at ? end : throw (end == 0 && text[at] == '"' ? file[at].Error("the file ends before this string is closed") : tokens.BadCharacter(at)));
        }
        return tokens.Parse(List);
    }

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
