using System.Text;
using Superpower.Model;

namespace Fl.Compiler.Syntax;

/// <summary>Cuts FL text into tokens. It never fails: what it cannot read is a bad token, which spoils only its own statement.</summary>
internal static class Lexer
{
    private const string Symbols = "+-*/<>=!?@#$%^&|~:`";

    public static bool IsOperator(string name) => Symbols.Contains(name[0]);

    /// <summary>The characters that a string token stands for.</summary>
    public static string Unquote(string token)
    {
        var text = new StringBuilder();
        for (var i = 1; i < token.Length - 1; i++)
        {
            // Any other backslash is kept, as Verilog's escaped names need.
            var isEscape = token[i] == '\\' && token[i + 1] is 'n' or 't' or '\\' or '"' or '\'';
            text.Append(!isEscape ? token[i] : token[++i] switch { 'n' => '\n', 't' => '\t', var other => other });
        }
        return text.ToString();
    }

    /// <summary>The tokens, one at a time, so that a statement past its limit is refused before the rest is stored.</summary>
    public static IEnumerable<Token<TokenKind>> Tokenize(string text)
    {
        var (span, inType) = (new TextSpan(text), false);
        while (!span.IsAtEnd)
        {
            var start = span.Position.Absolute;
            if (text[start] is ' ' or '\t' or '\n' or '\f' or '\v')
            {
                span = span.Skip(1);
                continue;
            }
            var (kind, end) = Scan(text, start, inType);
            var opensType = kind is TokenKind.HasType or TokenKind.LetType or TokenKind.Abbreviation;
            inType = opensType || (inType && kind is not (TokenKind.Semicolon or TokenKind.CloseCurly));
            yield return new Token<TokenKind>(kind, span.First(end - start));
            span = span.Skip(end - start);
        }
    }

    private static (TokenKind Kind, int End) Scan(string text, int at, bool inType) => text.AsSpan(at) switch
    {
        ['/', '/', ..] => (TokenKind.Comment, LineEnd(text, at)),
        ['/', '\\', ..] => (TokenKind.Also, at + 2),
        [':', ':', ..] => (TokenKind.HasType, at + 2),
        ['(', ..] => (TokenKind.OpenRound, at + 1),
        [')', ..] => (TokenKind.CloseRound, at + 1),
        ['[', ..] => (TokenKind.OpenSquare, at + 1),
        [']', ..] => (TokenKind.CloseSquare, at + 1),
        ['{', ..] => (TokenKind.OpenCurly, at + 1),
        ['}', ..] => (TokenKind.CloseCurly, at + 1),
        [',', ..] => (TokenKind.Comma, at + 1),
        [';', ..] => (TokenKind.Semicolon, at + 1),
        ['.', ..] => (TokenKind.Dot, at + 1),
        ['\\', ..] => (TokenKind.Lambda, at + 1),
        ['"' or '\'', ..] => ScanString(text, at),
        [>= '0' and <= '9', ..] => ScanNumber(text, at),
        ['*', ..] when inType => (TokenKind.TypeVariable, NameEnd(text, Skip(text, at, letter => letter == '*'))),
        ['-', '>', ..] when inType => (TokenKind.Name, at + 2),
        ['#' or '=', ..] when inType => (TokenKind.Name, at + 1),
        ['|', '_', '|', ..] => (TokenKind.Name, at + 3),
        _ when OpensQuantifier(text, at) => (TokenKind.Quantifier, at + 1),
        [var first, ..] when Symbols.Contains(first) => ScanOperator(text, at),
        [var first, ..] when IsLetter(first) || first == '_' => ScanWord(text, at),
        _ => (TokenKind.Bad, at + (char.IsSurrogatePair(text, at) ? 2 : 1)),
    };

    private static (TokenKind, int) ScanWord(string text, int at)
    {
        var end = NameEnd(text, at);
        return (text.AsSpan(at, end - at) switch
        {
            "let" => TokenKind.Let,
            "letrec" => TokenKind.LetRec,
            "in" => TokenKind.In,
            "val" when text.AsSpan(end).TrimStart() is ['(' or '[', ..] => TokenKind.Val,
            "lettype" => TokenKind.LetType,
            "new_type_abbrev" => TokenKind.Abbreviation,
            "begin_abstype" => TokenKind.BeginAbstract,
            "end_abstype" => TokenKind.EndAbstract,
            "infix" or "infixr" => TokenKind.Infix,
            "nonfix" or "postfix" => TokenKind.Fix,
            "print_all_fns" => TokenKind.PrintAll,
            "quit" => TokenKind.Quit,
            _ => TokenKind.Name,
        }, end);
    }

    private static (TokenKind, int) ScanOperator(string text, int at)
    {
        var end = at + 1;
        while (end < text.Length && Symbols.Contains(text[end]) && text.AsSpan(end) is not ['/', '/' or '\\', ..] && !OpensQuantifier(text, end))
        {
            end++;
        }
        return (text.AsSpan(at, end - at) switch { "=>" => TokenKind.Then, "|" => TokenKind.Bar, _ => TokenKind.Name }, end);
    }

    private static (TokenKind, int) ScanNumber(string text, int at)
    {
        var end = text.AsSpan(at) switch
        {
            ['0', 'x' or 'X', var digit, ..] when char.IsAsciiHexDigit(digit) => Skip(text, at + 2, char.IsAsciiHexDigit),
            ['0', 'b' or 'B', '0' or '1', ..] => Skip(text, at + 2, letter => letter is '0' or '1'),
            _ => Skip(text, at, char.IsAsciiDigit),
        };

        // 0b12 must not read as 0b1 applied to 2.
        return end < text.Length && char.IsAsciiDigit(text[end]) ? (TokenKind.Bad, NameEnd(text, end)) : (TokenKind.Number, end);
    }

    private static (TokenKind, int) ScanString(string text, int at)
    {
        for (var i = at + 1; i < text.Length && text[i] != '\n'; i += text.AsSpan(i) is ['\\', not '\n', ..] ? 2 : 1)
        {
            if (text[i] == text[at])
            {
                return (TokenKind.String, i + 1);
            }
        }

        // A semicolon that ends the line is left, so that the next statement is read on its own.
        var line = text.AsSpan(at, LineEnd(text, at) - at).TrimEnd();
        return (TokenKind.Bad, at + line.Length - (line[^1] == ';' ? 1 : 0));
    }

    private static bool OpensQuantifier(string text, int at)
    {
        if (text[at] is not ('!' or '?'))
        {
            return false;
        }
        var name = Skip(text, at + 1, char.IsWhiteSpace);
        var end = NameEnd(text, name);
        return end > name && text.AsSpan(end).TrimStart() is ['.', ..];
    }

    private static int NameEnd(string text, int at) => Skip(text, at, letter => IsLetter(letter) || char.IsDigit(letter) || letter is '_' or '\'');

    // A ligature from a PDF would make a name that looks like another.
    private static bool IsLetter(char letter) => char.IsLetter(letter) && letter is not (>= '\uFB00' and <= '\uFB04');

    private static int LineEnd(string text, int at) => text.IndexOf('\n', at) is >= 0 and var end ? end : text.Length;

    private static int Skip(string text, int at, Func<char, bool> over)
    {
        while (at < text.Length && over(text[at]))
        {
            at++;
        }
        return at;
    }
}
