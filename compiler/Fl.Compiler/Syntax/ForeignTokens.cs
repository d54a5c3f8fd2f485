using Fl.Diagnostics;
using Superpower.Model;

namespace Fl.Compiler.Syntax;

/// <summary>
/// Looks in a statement that has failed for tokens as another language writes them. What the parser says of those is
/// beside the point, and is often about a later place.
/// </summary>
internal static class ForeignTokens
{
    private const int Window = 4;

    public static Diagnostic? Find(Token<TokenKind>[] tokens, Func<string, bool> isDefined, StatementText text)
    {
        for (var at = 0; at < tokens.Length; at++)
        {
            if (tokens[at].Kind == TokenKind.Name && isDefined(tokens[at].ToStringValue()))
            {
                continue;
            }
            var window = tokens[at..Math.Min(at + Window, tokens.Length)];
            if (Habits.OfTokens(Array.ConvertAll(window, token => token.ToStringValue()), IsTight(window), isFirst: at == 0) is var (message, hint))
            {
                return new Diagnostic(Severity.Error, message, text.Locate(Grammar.SpanOf(tokens[at])), hint);
            }
        }
        return null;
    }

    private static bool IsTight(Token<TokenKind>[] tokens) => tokens is [var first, var second, ..] && Grammar.SpanOf(first).End == second.Position.Absolute;
}
