using Fl.Diagnostics;

namespace Fl.Circuits.Edif;

/// <summary>
/// Reads EDIF's nested lists. It keeps no list of tokens and one string for each distinct word, since synthesis tools
/// write files of hundreds of megabytes.
/// </summary>
internal sealed class EdifParser(NetlistFile file)
{
    private readonly string text = file.Decode();
    private readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> words =
        new Dictionary<string, string>().GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly Dictionary<string, string> keywords = [];

    // The items of all the lists that are open, the innermost last.
    private readonly List<EdifForm> items = [];
    private int at;

    public EdifForm Read()
    {
        var root = Ahead("(") == '(' ? List(1) : throw file[at].Error("expected an EDIF file, which begins with (");
        SkipSpace();
        return at == text.Length ? root : throw file[at].Error("this follows the ) that ends the netlist");
    }

    private EdifForm List(int depth)
    {
        if (depth > Limits.Nesting)
        {
            throw file[at].Limit($"brackets may be nested {Limits.Nesting} deep");
        }
        at++;
        var keyword = Ahead("a keyword") is '(' or ')' ? throw NoKeyword(depth) : Word();
        var first = items.Count;
        while (Ahead(")") is not ')' and var next)
        {
            items.Add(next == '(' ? List(depth + 1) : Word());
        }
        at++;
        var inner = new EdifForm[items.Count - first];
        items.CopyTo(first, inner, 0, inner.Length);
        items.RemoveRange(first, inner.Length);
        if (!keywords.TryGetValue(keyword.Word, out var lower))
        {
            keywords[keyword.Word] = lower = keyword.Word.ToLowerInvariant();
        }
        return new EdifForm(lower, keyword.Offset, inner);
    }

    // What follows is read first, so that an endless run of brackets is refused for its depth.
    private DiagnosticException NoKeyword(int depth)
    {
        var offset = at;
        _ = text[at] == '(' ? List(depth + 1) : null;
        return file[offset].Error("expected a keyword after the (");
    }

    private EdifForm Word()
    {
        var start = at;
        if (text[at] == '"')
        {
            at = text.IndexOf('"', at + 1) is >= 0 and var close ? close + 1 : throw file[start].Error("the file ends before this string is closed");
        }
        for (; text[start] != '"' && at < text.Length && text[at] is > ' ' and not ('(' or ')' or '"'); at++)
        {
            if (text[at] >= 0x80 && Spelling.DescribeLookalike(text[at]) is { } lookalike)
            {
                throw file[at].Error($"this is {lookalike}");
            }
        }
        if (!words.TryGetValue(text.AsSpan(start..at), out var word))
        {
            // A writer may break a long string anywhere.
            var written = text[start..at];
            words.Dictionary[written] = word = written.Replace("\n", "", StringComparison.Ordinal);
        }
        return new EdifForm(word, start, null);
    }

    private char Ahead(string expected)
    {
        SkipSpace();
        return at < text.Length ? text[at] : throw file[text.AsSpan().TrimEnd().Length].Error($"the file ends too soon: expected {expected}");
    }

    private void SkipSpace()
    {
        while (at < text.Length && text[at] <= ' ')
        {
            at++;
        }
    }
}
