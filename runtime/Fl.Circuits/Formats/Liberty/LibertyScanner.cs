using System.Buffers;
using System.Text;

namespace Fl.Circuits.Liberty;

/// <summary>An attribute, as in <c>name : value;</c> or <c>name (values);</c>, or a group, which has statements in braces.</summary>
internal sealed record LibertyStatement(string Name, List<string> Values, int Offset)
{
    public List<LibertyStatement> Children { get; } = [];

    public LibertyStatement? this[string name] => Children.FindLast(child => child.Name == name);

    public string Value => Values.Count > 0 ? Values[0] : "";
}

/// <summary>Reads Liberty's statements. Most of a library is timing, so a group that is not wanted is passed over by its braces alone.</summary>
internal sealed class LibertyScanner(NetlistFile file, int at)
{
    private static readonly SearchValues<byte> Structure = SearchValues.Create("{}\"/"u8), WordEnds = SearchValues.Create(" \t\r\n(){};,\":\\"u8);

    private ReadOnlySpan<byte> Rest => file.Bytes.Span[at..];

    /// <summary>The next statement, with the statements of each group that is wanted; null at a closing brace or the end.</summary>
    public LibertyStatement? Read(Func<string, bool> isWanted, int depth = 0)
    {
        while (Peek() == ';')
        {
            at++;
        }
        if (Peek() is '}' or '\0')
        {
            return null;
        }
        var offset = at;
        var statement = new LibertyStatement(Word(), [], offset);

        // An attribute with an unseen mark in its name would be passed over as unknown.
        if (statement.Name.AsSpan().IndexOfAnyExceptInRange(' ', '~') is >= 0 and var odd)
        {
            throw file[offset + odd].BadCharacter(statement.Name[odd]);
        }
        if (Takes(':'))
        {
            statement.Values.Add(Peek() == '"' ? Word() : RestOfLine());
            return statement;
        }
        if (!Takes('('))
        {
            throw file[offset].Error($"expected a colon or a bracket after \"{statement.Name}\"");
        }
        while (!Takes(')'))
        {
            if (!Takes(',') && !Takes(':'))
            {
                statement.Values.Add(Word());
            }
        }
        if (Takes('{'))
        {
            ReadBody(statement, isWanted, depth);
        }
        return statement;
    }

    private void ReadBody(LibertyStatement group, Func<string, bool> isWanted, int depth)
    {
        if (!isWanted(group.Name))
        {
            SkipBody(group);
            return;
        }
        if (depth > Limits.Nesting)
        {
            throw file[group.Offset].Limit($"groups may be nested {Limits.Nesting} deep");
        }
        while (Read(isWanted, depth + 1) is { } child)
        {
            group.Children.Add(child);
        }
        if (!Takes('}'))
        {
            throw NeverClosed(group);
        }
    }

    private void SkipBody(LibertyStatement group)
    {
        for (var depth = 1; depth > 0;)
        {
            at += Rest.IndexOfAny(Structure) is >= 0 and var next ? next : throw NeverClosed(group);
            if (Rest[0] == '"')
            {
                SkipString();
            }
            else if (!SkipsComment())
            {
                depth += Rest[0] == '{' ? 1 : Rest[0] == '}' ? -1 : 0;
                at++;
            }
        }
    }

    private Diagnostics.DiagnosticException NeverClosed(LibertyStatement group) => file[group.Offset].Error($"this {group.Name} has no closing brace");

    private void SkipString() => at += Rest[1..].IndexOf((byte)'"') is >= 0 and var length ? length + 2 : throw file[at].Error("this string is never closed");

    private bool SkipsComment()
    {
        var start = at;
        if (Rest.StartsWith("/*"u8))
        {
            at += Rest[2..].IndexOf("*/"u8) is >= 0 and var length ? length + 4 : throw file[at].Error("this comment is never closed");
        }
        else if (Rest.StartsWith("//"u8))
        {
            at += Rest.IndexOf((byte)'\n') is >= 0 and var length ? length : Rest.Length;
        }
        return at > start;
    }

    /// <summary>The next character that is no space, comment or continuation.</summary>
    private char Peek()
    {
        do
        {
            at += Rest.Length - Rest.TrimStart(" \t\r\n\\"u8).Length;
        }
        while (SkipsComment());
        return Rest.IsEmpty ? '\0' : (char)Rest[0];
    }

    private bool Takes(char mark)
    {
        var isThere = Peek() == mark;
        at += isThere ? 1 : 0;
        return isThere;
    }

    private static bool IsInRange(ReadOnlySpan<byte> word) => word.TrimEnd("0123456789"u8) is [.., (byte)'['];

    private string Word()
    {
        var (isQuoted, start) = (Peek() == '"', at);
        if (isQuoted)
        {
            SkipString();
            return Encoding.UTF8.GetString(file.Bytes.Span[(start + 1)..(at - 1)]).Replace('\\', ' ');
        }
        do
        {
            at += at > start ? 1 : 0;
            at += Rest.IndexOfAny(WordEnds) is >= 0 and var length ? length : Rest.Length;
        }
        while (Rest is [(byte)':', ..] && IsInRange(file.Bytes.Span[start..at]));
        return at > start ? Encoding.UTF8.GetString(file.Bytes.Span[start..at]) : throw file[at].Error("expected a name or a value");
    }

    // Without quotes, a value runs to its semicolon, which some writers leave out.
    private string RestOfLine()
    {
        var value = new StringBuilder();
        while (Rest is [not ((byte)';' or (byte)'\n' or (byte)'}'), ..])
        {
            if (Rest[0] == '\\')
            {
                Peek();
                value.Append(' ');
            }
            else
            {
                value.Append(SkipsComment() ? ' ' : (char)file.Bytes.Span[at++]);
            }
        }
        return value.ToString().Trim();
    }
}
