using Fl.Diagnostics;
using Superpower;
using Superpower.Model;

namespace Fl.Circuits;

/// <summary>A name or a literal, and where it stands.</summary>
internal sealed record Word(string Text, int Offset);

/// <summary>
/// The tokens of a file, for a Superpower grammar. A token's kind is a string, which is also how an error names it:
/// Superpower's code for reference types is compiled ahead of time, and its code for our enums would not be.
/// </summary>
internal sealed class Tokens(NetlistFile file)
{
    private readonly List<(string Kind, int Start, int End)> tokens = [];
    private int depth;

    public string Text { get; } = file.Decode();

    public string? LastKind => tokens.Count > 0 ? tokens[^1].Kind : null;

    /// <summary>Reads a token of one kind.</summary>
    public static TokenListParser<string, Word> Of(string kind, bool lowerCase = false)
    {
        string[] expected = [kind.Contains(' ', StringComparison.Ordinal) ? kind : $"\"{kind}\""];
        return input =>
        {
            var next = input.ConsumeToken();
            if (!next.HasValue || next.Value.Kind != kind)
            {
                return TokenListParserResult.Empty<string, Word>(input, expected);
            }
            var text = next.Value.Span.Length == kind.Length && next.Value.Span.EqualsValue(kind) ? kind : next.Value.ToStringValue();
            return TokenListParserResult.Value(new Word(lowerCase ? text.ToLowerInvariant() : text, next.Value.Position.Absolute), input, next.Remainder);
        };
    }

    public void Add(string kind, int start, int end) => tokens.Add((kind, start, end));

    /// <summary>Counts a level of nesting in or out, so that the grammar's recursion stays shallow.</summary>
    public void Nest(int change, int offset)
    {
        depth = Math.Max(0, depth + change);
        if (depth > Limits.Nesting)
        {
            throw file[offset].Limit($"brackets and blocks may be nested {Limits.Nesting} deep");
        }
    }

    /// <summary>The end of the run of characters that starts at an offset and passes a test.</summary>
    public int Skip(int offset, Func<char, bool> passes)
    {
        while (offset < Text.Length && passes(Text[offset]))
        {
            offset++;
        }
        return offset;
    }

    public DiagnosticException BadCharacter(int offset) => file[offset].BadCharacter(Text[offset]);

    public T Parse<T>(TokenListParser<string, T> grammar)
    {
        var spans = new Token<string>[tokens.Count];
        for (var at = 0; at < spans.Length; at++)
        {
            spans[at] = new Token<string>(tokens[at].Kind, new TextSpan(Text, new Position(tokens[at].Start, 1, 1), tokens[at].End - tokens[at].Start));
        }
        var result = grammar(new TokenList<string>(spans));
        if (result.HasValue && result.Remainder.IsAtEnd)
        {
            return result.Value;
        }
        var expected = !result.HasValue && result.Expectations is { Length: > 0 } some ? $"expected {string.Join(" or ", some.Distinct())}" : null;
        if (result.Remainder.IsAtEnd)
        {
            throw file[Text.AsSpan().TrimEnd().Length].Error("the file ends too soon" + (expected is null ? "" : $": {expected}"));
        }
        var found = result.Remainder.ConsumeToken().Value;
        var shown = found.Span.Length > 40 || found.ToStringValue() == "\n" ? found.Kind : $"\"{found.ToStringValue()}\"";
        throw file[found.Position.Absolute].Error(expected is null ? $"{shown} does not belong here" : $"{expected}, not {shown}");
    }
}
