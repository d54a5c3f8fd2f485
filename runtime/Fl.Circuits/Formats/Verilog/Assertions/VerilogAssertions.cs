namespace Fl.Circuits.Verilog;

/// <summary>An assertion, an assumption or a cover, by its tokens.</summary>
/// <param name="First">Its label, or else its keyword.</param>
/// <param name="Condition">The bracket around what it states.</param>
internal sealed record AssertionStatement(int First, int Keyword, int Condition, int End);

/// <summary>
/// Finds the assertions of a text, and drops them, with the declarations and the functions that only they need.
/// Where such a function guards other logic it gives X. <see cref="VerilogMonitors"/> comes first, and takes what it can check.
/// </summary>
internal static class VerilogAssertions
{
    /// <summary>A wire that is X.</summary>
    public const string Unknown = "flc_unknown";

    /// <summary>In the order of the text. One may lie in the action of another.</summary>
    public static List<AssertionStatement> Find(VerilogTokens text)
    {
        // In Verilog these are not keywords.
        var own = Enumerable.Range(0, text.Count).Where(at => text[at - 1] is "module" or "task").Select(at => text[at]).ToHashSet();
        var (blocks, found) = (new Stack<string>(), new List<AssertionStatement>());
        for (var at = 0; at < text.Count; at++)
        {
            switch (text[at])
            {
                case "begin" or "case" or "casez" or "casex":
                    blocks.Push(text[at]);
                    break;
                case "end" or "endcase":
                    blocks.TryPop(out _);
                    break;
                case "assert" or "assume" or "cover" or "restrict" when !own.Contains(text[at]) && text.StartsStatement(at) && Condition(text, at) is { } test:
                    found.Add(Read(text, at, test, isInCase: blocks.TryPeek(out var block) && block != "begin"));
                    break;
            }
        }
        return found;
    }

    public static void Drop(VerilogTokens text)
    {
        var statements = Find(text).ToDictionary(statement => statement.Keyword);
        int? undeclared = null;
        for (var at = 0; at < text.Count; at++)
        {
            switch (text[at])
            {
                case "module" or "interface" when text.HeaderOf(at) is { } header:
                    undeclared = header.End;
                    break;
                case "assert" or "assume" or "cover" or "restrict" when statements.TryGetValue(at, out var statement):
                    at = DropStatement(text, statement) - 1;
                    break;
                case "property" or "sequence" or "clocking" or "covergroup" or "checker" when EndOfDeclaration(text, at) is { } end:
                    text.Replace(text[at - 1] is "default" or "global" ? at - 1 : at, end, "");
                    at = end - 1;
                    break;
                case "default" when text[at + 1] == "disable" && text[at + 2] == "iff":
                    text.Replace(at, text.Find(at, ";") + 1, "");
                    at = text.Find(at, ";");
                    break;
                case "$initstate" or "$isunknown" or "$stable" or "$changed" or "$rose" or "$fell":
                    var after = text[at + 1] == "(" ? text.Skip(at + 1) : at + 1;

                    // A constant x would be taken for false, so it comes through a wire.
                    text.Replace(at, after, Unknown);
                    if (undeclared is { } semicolon)
                    {
                        text.Wrap(semicolon, semicolon + 1, "", $"wire {Unknown} = 1'bx;");
                    }
                    (at, undeclared) = (after - 1, null);
                    break;
            }
        }
    }

    /// <summary>Whether its action is part of the circuit.</summary>
    public static bool Assigns(VerilogTokens text, AssertionStatement statement) => Assigns(text, text.Skip(statement.Condition), statement.End);

    public static bool Assigns(VerilogTokens text, int first, int end)
    {
        for (var at = first; at < end; at = text.Skip(at))
        {
            if (text[at] is "=" or "<=" || text.IsStep(at))
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>The token after the property, sequence, clocking block or the like that a keyword declares, if it does.</summary>
    public static int? EndOfDeclaration(VerilogTokens text, int keyword)
    {
        var first = text[keyword - 1] is "default" or "global" ? keyword - 1 : keyword;
        if (!text.StartsStatement(first) || !(text.IsName(keyword + 1) || text[keyword + 1] == "@"))
        {
            return null;
        }
        if (text[keyword - 1] == "default" && text[keyword + 2] == ";")
        {
            return keyword + 3;
        }
        var end = text.Find(keyword, "end" + text[keyword], "endmodule");
        return text[end] != "end" + text[keyword] ? null : end + (text[end + 1] == ":" ? 3 : 1);
    }

    private static int? Condition(VerilogTokens text, int keyword)
    {
        var bracket = keyword + text[keyword + 1] switch { "property" or "sequence" or "final" => 2, "#" => 3, _ => 1 };
        return text[bracket] == "(" ? bracket : null;
    }

    private static AssertionStatement Read(VerilogTokens text, int keyword, int condition, bool isInCase)
    {
        var action = text.Skip(condition);
        var end = text[action] == "else" ? action : text.EndOfStatement(action);
        if (text[end] == "else" && text[action] != ";" && text[keyword] is "assert" or "assume")
        {
            end = text.EndOfStatement(end + 1);
        }

        // In a case, a name and a colon may be the item itself.
        var isPastItem = text[keyword - 3] is ":" or "else" || (text[keyword - 3] == ")" && text[text.OpenerOf(keyword - 3) - 1] == "if");
        var hasLabel = text[keyword - 1] == ":" && text.IsName(keyword - 2) && (!isInCase || isPastItem);
        return new AssertionStatement(hasLabel ? keyword - 2 : keyword, keyword, condition, end);
    }

    /// <summary>Gives the token from which to go on.</summary>
    private static int DropStatement(VerilogTokens text, AssertionStatement statement)
    {
        var (first, keyword, condition, end) = statement;
        if (!Assigns(text, statement))
        {
            text.Replace(first, end, ";");
            return end;
        }
        if (condition > keyword + 1)
        {
            throw text.PlaceOf(keyword).Error(
                "the action of this assertion assigns a variable, so the circuit would depend on it", "hide it with `ifndef SYNTHESIS");
        }
        KeepAction(text, statement);
        return keyword + 1;
    }

    /// <summary>Makes an <c>if</c> of an immediate assertion.</summary>
    public static void KeepAction(VerilogTokens text, AssertionStatement statement)
    {
        var action = text.Skip(statement.Condition);
        text.Rename(statement.Keyword, "if");
        text.Wrap(action - 1, action, "", text[action] == "else" ? ";" : "");
    }
}
