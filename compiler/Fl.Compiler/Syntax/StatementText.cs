using Fl.Diagnostics;
using Superpower.Model;

namespace Fl.Compiler.Syntax;

/// <summary>The tokens between two semicolons. Each statement is parsed alone, so an error never reaches the next.</summary>
internal sealed class StatementText(SourceText source, Token<TokenKind>[] tokens, Span end, bool isClosed)
{
    public const int MaxNesting = 5000;
    public const int MaxTokens = 4_000_000;
    private const int MaxDigits = 1_000_000;

    public SourceText Source => source;

    public Span Span => Grammar.SpanOf(tokens[0]).To(Grammar.SpanOf(tokens[^1]));

    /// <summary>Whether a semicolon ends it, and not the end of the text.</summary>
    public bool IsClosed => isClosed;

    /// <summary>The offset of its semicolon. With none, it goes on for as long as the text may.</summary>
    public int End => isClosed ? end.Start : int.MaxValue;

    /// <summary>Its names and operators, whether or not it parses.</summary>
    public IEnumerable<NameExpr> Names =>
        tokens.Where(token => token.Kind == TokenKind.Name).Select(token => new NameExpr(Grammar.SpanOf(token), token.ToStringValue()));

    private bool HasOnlyValKeywords { get; init; }

    /// <summary>The comment lines directly above it.</summary>
    public string Documentation
    {
        get
        {
            var lines = new List<string>();
            var place = Locate(Span);
            var startsLine = place.LineText.AsSpan(0, place.Column - 1).IsWhiteSpace();
            for (var line = place.Line - 1; startsLine && source.Line(line)?.Trim() is ['/', '/', .. var text]; line--)
            {
                lines.Insert(0, text.Trim());
            }
            return string.Join(' ', lines);
        }
    }

    /// <summary>The names that it seems to declare, for when it is too broken to say.</summary>
    public IEnumerable<string> LikelyNames => tokens[0].Kind switch
    {
        TokenKind.Let or TokenKind.LetRec => NamesAfter(i => i == 0 || tokens[i].Kind == TokenKind.Also || StartsStatement(i)),
        TokenKind.LetType => NamesAfter(i => tokens[i].Kind is TokenKind.Bar or TokenKind.Comma || tokens[i].Span.EqualsValue("=")),
        _ => NamesAfter(StartsStatement),
    };

    /// <summary>The line after which a semicolon seems to be missing.</summary>
    public int? UnendedLine => Enumerable.Range(1, tokens.Length - 1)
        .Where(i => tokens[i].Position.Column == 1 && EndsOperand(tokens[i - 1]))
        .Where(i => StartsStatement(i) || (tokens[i].Kind == TokenKind.Name && EndsOperand(tokens[i])))
        .Select(i => (int?)Locate(Grammar.SpanOf(tokens[i - 1])).Line).FirstOrDefault();

    public static IEnumerable<StatementText> Split(SourceText source)
    {
        var pending = new List<Token<TokenKind>>();
        foreach (var token in Lexer.Tokenize(source.Text))
        {
            if (token.Kind == TokenKind.Semicolon && pending.Count > 0)
            {
                yield return new StatementText(source, [.. pending], Grammar.SpanOf(token), isClosed: true);
                pending.Clear();
            }
            else if (token.Kind is not (TokenKind.Semicolon or TokenKind.Comment) && pending.Count <= MaxTokens)
            {
                pending.Add(token);
            }
        }
        if (pending.Count > 0)
        {
            var last = Grammar.SpanOf(pending[^1]).End;
            yield return new StatementText(source, [.. pending], new Span(last, last), isClosed: false);
        }
    }

    /// <summary>Whether a text ends with the end of a statement, or holds none.</summary>
    public static bool IsComplete(string text) => Split(new SourceText("", text)).LastOrDefault()?.IsClosed != false;

    /// <summary>Whether it is a load of that file.</summary>
    public bool Loads(string file) =>
        tokens is [var word, { Kind: TokenKind.String } name] && word.Span.EqualsValue("load") && Lexer.Unquote(name.ToStringValue()) == file;

    public Location Locate(Span span) => source.Locate(span.Start, span.End - span.Start);

    /// <summary>
    /// The statement with val as a keyword before any pattern, or null if that changes nothing. A spec may use val as a
    /// name, so this reading is only for a statement that has no other.
    /// </summary>
    public StatementText? WithValKeywords()
    {
        var promoted = tokens.Select((token, i) => OpensPattern(i) ? new Token<TokenKind>(TokenKind.Val, token.Span) : token).ToArray();
        return Enumerable.Range(0, tokens.Length).Any(OpensPattern) ? new StatementText(source, promoted, end, isClosed) { HasOnlyValKeywords = true } : null;
    }

    /// <summary>The error of a token that belongs to another language, or null.</summary>
    public Diagnostic? ForeignToken(Func<string, bool> isDefined) => ForeignTokens.Find(tokens, isDefined, this);

    public Statement Parse()
    {
        CheckTokens();
        var result = Grammar.Statement(new TokenList<TokenKind>(tokens));
        if (result.HasValue && result.Remainder.IsAtEnd)
        {
            return result.Value;
        }
        var at = result.Remainder.Position;
        var found = at < tokens.Length ? $"\"{tokens[at].ToStringValue()}\"" : isClosed ? "\";\"" : "the end of the text";
        var expected = result.HasValue ? "\";\"" : string.Join(" or ", (result.Expectations ?? []).Distinct());
        var isValuePattern = at >= 2 && tokens[Math.Max(0, at - 3)..at].Zip(tokens[Math.Max(1, at - 2)..]).Any(pair =>
            pair is ({ Kind: TokenKind.Let }, { Kind: TokenKind.OpenRound or TokenKind.OpenSquare }));
        throw Messages.Syntax(Locate(at < tokens.Length ? Grammar.SpanOf(tokens[at]) : end), expected, found, isValuePattern);
    }

    private static bool EndsOperand(Token<TokenKind> token) =>
        token.Kind is TokenKind.Number or TokenKind.String or TokenKind.CloseRound or TokenKind.CloseSquare or TokenKind.CloseCurly or TokenKind.BeginAbstract
        || (token.Kind == TokenKind.Name && !Lexer.IsOperator(token.ToStringValue()));

    private bool OpensPattern(int at)
    {
        if (tokens[at].Kind != TokenKind.Name || !tokens[at].Span.EqualsValue("val"))
        {
            return false;
        }
        var depth = 0;
        for (var i = at + 1; i < tokens.Length && depth >= 0; i++)
        {
            var kind = tokens[i].Kind;
            depth += kind is TokenKind.OpenRound or TokenKind.OpenSquare or TokenKind.OpenCurly ? 1
                : kind is TokenKind.CloseRound or TokenKind.CloseSquare or TokenKind.CloseCurly ? -1 : 0;
            if (depth == 0 && (kind > TokenKind.Comma || tokens[i].Span.EqualsValue("=") || tokens[i].Span.EqualsValue("val")))
            {
                return i > at + 1 && tokens[i].Span.EqualsValue("=");
            }
        }
        return false;
    }

    private bool StartsStatement(int i) =>
        i > 0 && tokens[i].Position.Column == 1 && tokens[i].Kind is >= TokenKind.Let and not (TokenKind.In or TokenKind.Val);

    private IEnumerable<string> NamesAfter(Func<int, bool> marks) => Enumerable.Range(0, tokens.Length).Where(marks)
        .SelectMany(i => tokens.Skip(i + 1).SkipWhile(token => token.Kind == TokenKind.OpenRound).Take(1))
        .Where(token => token.Kind == TokenKind.Name).Select(token => token.ToStringValue());

    private void CheckTokens()
    {
        if (tokens.Length > MaxTokens)
        {
            throw Messages.PastLimit(Locate(Span), "the statement has more tokens", MaxTokens);
        }
        var open = new Stack<int>();
        for (var i = 0; i < tokens.Length; i++)
        {
            switch (tokens[i].Kind)
            {
                case TokenKind.Bad:
                    throw Messages.BadToken(Locate(Grammar.SpanOf(tokens[i])), tokens[i].ToStringValue());
                case TokenKind.Number when tokens[i].Span.Length > MaxDigits:
                    throw Messages.PastLimit(Locate(Grammar.SpanOf(tokens[i])), "the number has more digits", MaxDigits);
                case TokenKind.OpenRound or TokenKind.OpenSquare or TokenKind.OpenCurly:
                    open.Push(i);
                    if (open.Count > MaxNesting)
                    {
                        throw Messages.PastLimit(Locate(Grammar.SpanOf(tokens[i])), "brackets are nested deeper", MaxNesting);
                    }
                    break;
                case TokenKind.CloseRound or TokenKind.CloseSquare or TokenKind.CloseCurly when open.Count == 0:
                    throw Messages.Unopened(Locate(Grammar.SpanOf(tokens[i])), tokens[i].ToStringValue());
                case TokenKind.CloseRound or TokenKind.CloseSquare or TokenKind.CloseCurly when tokens[open.Peek()].Kind + 1 != tokens[i].Kind:
                    throw Unclosed(open.Peek());
                case TokenKind.CloseRound or TokenKind.CloseSquare or TokenKind.CloseCurly:
                    DemoteVal(open.Pop() - 1, i + 1);
                    break;
            }
        }
        if (open.Count > 0)
        {
            throw Unclosed(open.Peek());
        }
    }

    // Without = after its brackets, val is a plain name.
    private void DemoteVal(int before, int after)
    {
        if (!HasOnlyValKeywords && before >= 0 && tokens[before].Kind == TokenKind.Val && (after == tokens.Length || !tokens[after].Span.EqualsValue("=")))
        {
            tokens[before] = new Token<TokenKind>(TokenKind.Name, tokens[before].Span);
        }
    }

    private DiagnosticException Unclosed(int i) => Messages.Unclosed(Locate(Grammar.SpanOf(tokens[i])), tokens[i].ToStringValue());
}
