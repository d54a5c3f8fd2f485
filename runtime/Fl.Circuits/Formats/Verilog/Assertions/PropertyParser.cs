using System.Globalization;

namespace Fl.Circuits.Verilog;

/// <summary>
/// Parses a concurrent assertion. A range of tokens is split at its loosest operator outside brackets, and a range with no
/// temporal operator is a condition, which stays Verilog. A named property or sequence is put in place with its arguments.
/// </summary>
/// <param name="use">Where the assertion stands, which decides what names mean.</param>
internal sealed class PropertyParser(AssertionScopes scopes, MonitorWriter monitor, int use)
{
    private const int MostParts = 2_000, MostRepeats = 256, Deepest = 200;

    private static readonly string[] Keywords =
    [
        "throughout", "within", "intersect", "first_match", "until", "s_until", "until_with", "s_until_with", "implies", "iff", "eventually",
        "s_eventually", "always", "s_always", "nexttime", "s_nexttime", "strong", "weak", "accept_on", "reject_on", "sync_accept_on",
        "sync_reject_on", "if", "case", "dist", "and", "or", "not", "disable", "@",
    ];

    private int parts, depth;

    /// <summary>The event that the assertion names, if it does.</summary>
    public string? Clock { get; private set; }

    /// <summary>The condition of its <c>disable iff</c>, if it has one.</summary>
    public string? Disable { get; private set; }

    /// <param name="isWhole">Whether these tokens are all of the assertion.</param>
    public Temporal Parse(VerilogTokens text, int first, int end, bool isWhole = false)
    {
        if (first >= end || ++parts > MostParts || ++depth > Deepest)
        {
            throw new UnsupportedAssertionException(first >= end ? "an operand is missing" : "it is too large, or refers to itself");
        }
        var parsed = Prefixed(text, first, end, isWhole) ?? Joined(text, first, end) ?? Repeated(text, first, end) ?? Primary(text, first, end, isWhole);
        depth--;
        return parsed;
    }

    private static bool IsImplication(VerilogTokens text, int at) => text[at] == "|" && text[at + 1] is "-" or "=" && text[at + 2] == ">";

    private static bool IsDelay(VerilogTokens text, int at) => text[at] == "#" && text[at + 1] == "#";

    private static bool IsRepeat(VerilogTokens text, int at) =>
        text[at] == "[" && (text[at + 1] is "*" or "=" || (text[at + 1], text[at + 2]) is ("-", ">") or ("+", "]"));

    private static IEnumerable<int> Outermost(VerilogTokens text, int first, int end, Func<int, bool> isWanted)
    {
        for (var at = first; at < end; at = text.Skip(at))
        {
            if (isWanted(at))
            {
                yield return at;
            }
        }
    }

    private Temporal? Prefixed(VerilogTokens text, int first, int end, bool isWhole)
    {
        if (text[first] == "@")
        {
            var rest = text.Skip(first + 1);
            var stated = text[first + 1] == "(" ? text.Copy(first + 2, rest - 1) : text[first + 1];
            var clock = scopes.Clocking(stated.Trim(), use) ?? stated;
            var isSame = Clock is null ? isWhole : MonitorWriter.IsSameEvent(Clock, clock);
            Clock = isSame || (Clock is null && monitor.Clock is { } own && MonitorWriter.IsSameEvent(own, clock))
                ? clock : throw new UnsupportedAssertionException("it must have one clock, at its start");
            monitor.Clock = Clock;
            return Parse(text, rest, end, isWhole);
        }
        if (text[first] != "disable" || text[first + 1] != "iff" || text[first + 2] != "(")
        {
            return null;
        }
        Disable = isWhole && Disable is null ? "" : throw new UnsupportedAssertionException("disable iff may only stand at its start");
        var body = Parse(text, text.Skip(first + 2), end, isWhole);
        Disable = monitor.Expression(text, first + 2, text.Skip(first + 2));
        return body;
    }

    private Temporal? Joined(VerilogTokens text, int first, int end)
    {
        if (Outermost(text, first, end, at => IsImplication(text, at)).FirstOrDefault(-1) is >= 0 and var arrow)
        {
            var (left, right) = (Parse(text, first, arrow), Parse(text, arrow + 3, end));
            return new Temporal.Implies(text[arrow + 1] == "=" ? Temporal.Then(left, Temporal.Always) : left, right);
        }
        foreach (var word in (string[])["or", "and"])
        {
            if (Outermost(text, first, end, at => text[at] == word).LastOrDefault(-1) is >= 0 and var middle)
            {
                var (left, right) = (Parse(text, first, middle), Parse(text, middle + 1, end));
                return word == "or" ? new Temporal.Either(left, right) : new Temporal.Both(left, right);
            }
        }
        if (text[first] == "not")
        {
            return new Temporal.Not(Parse(text, first + 1, end));
        }
        return Outermost(text, first, end, at => IsDelay(text, at)).LastOrDefault(-1) is >= 0 and var delay ? Delayed(text, first, delay, end) : null;
    }

    private Temporal.Delay Delayed(VerilogTokens text, int first, int sign, int end)
    {
        var (count, left) = (sign + 2, sign == first ? Temporal.Always : Parse(text, first, sign));
        var rest = text.Skip(count);
        rest += text[rest].StartsWith('\'') && text.IsNumber(count, rest) && text.AreAdjacent(count) ? 1 : 0;
        rest += text.IsName(count) && text[rest] == ":" && text[rest + 1] == ":" ? 3 : 0;
        var (least, most) = text[count] != "[" ? (text.Copy(count, rest), text.Copy(count, rest)) : Bounds(text, count + 1, rest - 1);
        return new Temporal.Delay(left, least, most, Parse(text, rest, end));
    }

    private static (string Least, string? Most) Bounds(VerilogTokens text, int first, int end)
    {
        if (end == first + 1 && text[first] is "*" or "+")
        {
            return (text[first] == "*" ? "0" : "1", null);
        }
        var colon = Math.Min(text.EndOfLabels(first), end);
        var least = text.Copy(first, colon);
        return (least, colon == end ? least : text[colon + 1] == "$" ? null : text.Copy(colon + 1, end));
    }

    private Temporal? Repeated(VerilogTokens text, int first, int end)
    {
        if (text[end - 1] != "]" || text.OpenerOf(end - 1) is var bracket && !IsRepeat(text, bracket))
        {
            return null;
        }
        static int Count(string? count) => int.TryParse(count?.Trim('(', ')', ' '), CultureInfo.InvariantCulture, out var number) ? number : 0;
        var (least, most) = text[bracket + 1] == "*" ? Bounds(text, bracket + 2, end - 1) : ("", "");
        if (Count(least) < 1 || Count(most) < Count(least) || Count(most) > MostRepeats)
        {
            throw new UnsupportedAssertionException($"{text.Copy(bracket, end)}is not [*N] or [*M:N] with numbers from 1 to {MostRepeats}");
        }
        var (once, before) = (Parse(text, first, bracket), parts);
        var repeated = once;
        for (var count = Count(most) - 1; count > 0; count--)
        {
            repeated = count >= Count(least) ? new Temporal.Either(once, Temporal.Then(once, repeated)) : Temporal.Then(once, repeated);
        }
        parts = before + Count(most);
        return repeated;
    }

    private Temporal Primary(VerilogTokens text, int first, int end, bool isWhole)
    {
        if (text[first] == "(" && text.Skip(first) == end)
        {
            return text.Items(first).Count <= 1 ? Parse(text, first + 1, end - 1, isWhole)
                : throw new UnsupportedAssertionException("a sequence may not assign variables or call tasks");
        }
        var name = text[first + 1] == ":" && text[first + 2] == ":" ? first + 3 : first;
        int? arguments = text[name + 1] == "(" && name + 1 < end ? name + 1 : null;
        if (text.Skip(arguments ?? name) == end && scopes.Declaration(text[name], use) is { } declaration)
        {
            var body = PropertyInstance.Expand(declaration, text, arguments);
            return Parse(body, 0, body.Count, isWhole);
        }
        for (var at = first; at < end; at++)
        {
            var isTemporal = Keywords.Contains(text[at]) || text[at] == "#" || IsImplication(text, at) || IsRepeat(text, at);
            if (isTemporal || (text[at - 1] != "." && scopes.Declaration(text[at], use) is not null))
            {
                throw new UnsupportedAssertionException($"\"{text[at]}\" is not supported in {text.Copy(first, end).Trim()}");
            }
        }
        return new Temporal.Condition(monitor.Expression(text, first, end));
    }
}
