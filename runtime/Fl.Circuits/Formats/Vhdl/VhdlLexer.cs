using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>Cuts VHDL into tokens, and refuses by name the constructs that lie outside the subset.</summary>
internal static class VhdlLexer
{
    public const string Identifier = "a name", Number = "a number", Quoted = "a literal", Skipped = "a generic clause";

    private static readonly string[] Marks = ["(", ")", ";", ":", ",", "&", "|", "=", "'"];

    private static readonly HashSet<string> Keywords =
    [
        "entity", "is", "port", "end", "architecture", "of", "begin", "signal", "constant", "component", "in", "out", "inout", "linkage", "buffer",
        "bus", "register", "to", "downto", "and", "or", "nand", "nor", "xor", "xnor", "not", "when", "else", "with", "select", "others", "guarded",
        "after", "block", "assert", "report", "severity", "map", "open",
    ];

    private static readonly HashSet<string> Constructs =
    [
        "process", "generate", "function", "procedure", "package", "configuration", "type", "subtype", "variable", "alias", "attribute",
        "transport", "disconnect", "file",
    ];

    public static DiagnosticException OutsideSubset(Place place, string construct) =>
        place.Error($"{construct} is outside the VHDL subset of Alliance", "standard VHDL is read through GHDL, from a .vhd file or with the option -ghdl");

    public static Tokens Read(NetlistFile file)
    {
        var tokens = new Tokens(file);
        var text = tokens.Text;
        DiagnosticException? firstRefusal = null;
        for (int at = 0, end; (at = tokens.Skip(at, letter => letter is ' ' or (>= '\t' and <= '\r') or '\x1A')) < text.Length; at = end)
        {
            var rest = text.AsSpan(at);
            end = at + 1;
            if (rest is ['-', '-', ..])
            {
                end = tokens.Skip(at, letter => letter is not ('\n' or '\v' or '\f'));
            }
            else if (rest is ['"', ..] or ['b' or 'B' or 'o' or 'O' or 'x' or 'X', '"', ..])
            {
                end = tokens.Skip(text.IndexOf('"', at) + 1, letter => letter is not ('"' or '\n')) + 1;
                tokens.Add(Quoted, at, end <= text.Length && text[end - 1] == '"' ? end : throw file[at].Error("this string is not closed on its line"));
            }
            else if (rest is ['\'', _, '\'', ..] && tokens.LastKind != Identifier)
            {
                tokens.Add(Quoted, at, end = at + 3);
            }
            else if (char.IsAsciiDigit(rest[0]))
            {
                tokens.Add(Number, at, end = tokens.Skip(at, letter => char.IsAsciiDigit(letter) || letter is '.' or '_'));
            }
            else if (char.IsLetter(rest[0]))
            {
                end = ReadWord(file, tokens, at, ref firstRefusal);
            }
            else if (rest is ['<' or ':' or '/', '=', ..] or ['=', '>', ..])
            {
                tokens.Add(rest[0] switch { '<' => "<=", ':' => ":=", '/' => "/=", _ => "=>" }, at, end = at + 2);
            }
            else if ("();:,&|='".IndexOf(rest[0], StringComparison.Ordinal) is >= 0 and var mark)
            {
                tokens.Nest(rest[0] == '(' ? 1 : rest[0] == ')' ? -1 : 0, at);
                tokens.Add(Marks[mark], at, end);
            }
            else
            {
                firstRefusal ??= rest[0] == '\\' ? throw OutsideSubset(file[at], "an extended identifier")
                    : rest is ['/', '*', ..] ? throw OutsideSubset(file[at], "a /* comment")
                    : rest[0] == '.' ? OutsideSubset(file[at], "a selected name, such as that of a direct entity instantiation,")
                    : "+-*/<>".Contains(rest[0], StringComparison.Ordinal) ? OutsideSubset(file[at], $"the operator {rest[0]}")
                    : throw tokens.BadCharacter(at);
            }
        }
        return firstRefusal is null ? tokens : throw firstRefusal;
    }

    // A construct such as a process is refused at once; a lesser refusal waits, since it may be only a part of one.
    private static int ReadWord(NetlistFile file, Tokens tokens, int at, ref DiagnosticException? firstRefusal)
    {
        var end = tokens.Skip(at, letter => char.IsLetterOrDigit(letter) || letter == '_');
        var word = tokens.Text[at..end].ToLowerInvariant();
        if (Constructs.Contains(word))
        {
            throw OutsideSubset(file[at], $"\"{word}\"");
        }
        if (word is "library" or "use")
        {
            // Such a clause only makes names visible, and a name that the subset lacks is refused where it is used.
            end = tokens.Skip(end, letter => letter is not (';' or '\n'));
            return end < tokens.Text.Length && tokens.Text[end] == ';' ? end + 1 : throw file[end].Error($"expected ; at the end of the {word} clause");
        }
        if (word == "generic")
        {
            var open = tokens.Skip(end, char.IsWhiteSpace);
            if (tokens.Text.AsSpan(open) is ['(', ..])
            {
                tokens.Add(Skipped, at, end = EndOfBrackets(file, tokens, open));
                return end;
            }
            firstRefusal ??= OutsideSubset(file[at], "\"generic map\"");
        }
        else if (word is "for" or "if" or "mod" or "rem" or "abs" or "sll" or "srl" or "rol" or "ror" or "unaffected")
        {
            firstRefusal ??= OutsideSubset(file[at], $"\"{word}\"");
        }
        else if (word == "block")
        {
            tokens.Nest(tokens.LastKind == "end" ? -1 : 1, at);
        }
        tokens.Add(Keywords.TryGetValue(word, out var keyword) ? keyword : Identifier, at, end);
        return end;
    }

    // Cell libraries keep areas and timing in generics. Nothing else can refer to one, so their text is not needed.
    private static int EndOfBrackets(NetlistFile file, Tokens tokens, int open)
    {
        for (int at = open, depth = 0; at < tokens.Text.Length; at++)
        {
            var rest = tokens.Text.AsSpan(at);
            depth += rest[0] == '(' ? 1 : rest[0] == ')' ? -1 : 0;
            if (depth == 0)
            {
                return at + 1;
            }
            at = rest is ['-', '-', ..] ? tokens.Skip(at, letter => letter != '\n') : rest[0] == '"' ? tokens.Skip(at + 1, letter => letter != '"') : at;
        }
        throw file[open].Error("the file ends before this ( is closed");
    }
}
