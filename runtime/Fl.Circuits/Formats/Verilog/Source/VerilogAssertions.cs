namespace Fl.Circuits.Verilog;

/// <summary>
/// The one place where assertions, assumptions and covers leave a design, on either route. With them go the declarations and
/// the functions that only they need. Where such a function guards other logic it gives X.
/// </summary>
internal static class VerilogAssertions
{
    /// <summary>A wire that is X.</summary>
    public const string Unknown = "flc_unknown";

    public static void Drop(VerilogTokens text)
    {
        // In Verilog these are not keywords.
        var own = Enumerable.Range(0, text.Count).Where(at => text[at - 1] is "module" or "task").Select(at => text[at]).ToHashSet();
        var blocks = new Stack<string>();
        int? undeclared = null;
        for (var at = 0; at < text.Count; at++)
        {
            switch (text[at])
            {
                case "module" or "interface" when text.HeaderOf(at) is { } header:
                    undeclared = header.End;
                    break;
                case "begin" or "case" or "casez" or "casex":
                    blocks.Push(text[at]);
                    break;
                case "end" or "endcase":
                    blocks.TryPop(out _);
                    break;
                case "assert" or "assume" or "cover" or "restrict" when !own.Contains(text[at]) && text.StartsStatement(at) && Condition(text, at) is { } test:
                    at = DropStatement(text, at, test, isInCase: blocks.TryPeek(out var block) && block != "begin") - 1;
                    break;
                case "property" or "sequence" or "clocking" or "covergroup" or "checker" when EndOfDeclaration(text, at) is { } end:
                    text.Replace(text[at - 1] is "default" or "global" ? at - 1 : at, end, "");
                    at = end - 1;
                    break;
                case "default" when text[at + 1] == "disable" && text[at + 2] == "iff":
                    text.Replace(at, text.Find(at, ";") + 1, "");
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

    /// <summary>The bracket of an assertion's condition.</summary>
    private static int? Condition(VerilogTokens text, int keyword)
    {
        var bracket = keyword + text[keyword + 1] switch { "property" or "sequence" or "final" => 2, "#" => 3, _ => 1 };
        return text[bracket] == "(" ? bracket : null;
    }

    /// <summary>Gives the token from which to go on.</summary>
    private static int DropStatement(VerilogTokens text, int keyword, int condition, bool isInCase)
    {
        var action = text.Skip(condition);
        var end = text[action] == "else" ? action : text.EndOfStatement(action);
        if (text[end] == "else" && text[action] != ";" && text[keyword] is "assert" or "assume")
        {
            end = text.EndOfStatement(end + 1);
        }
        var first = text[keyword - 1] == ":" && text.IsName(keyword - 2) && !isInCase ? keyword - 2 : keyword;
        if (!Assigns(text, action, end))
        {
            text.Replace(first, end, ";");
            return end;
        }
        if (condition > keyword + 1)
        {
            throw text.PlaceOf(keyword).Error(
                "the action of this assertion assigns a variable, so the circuit would depend on it", "hide it with `ifndef SYNTHESIS");
        }

        // The action is part of the circuit.
        text.Rename(keyword, "if");
        text.Wrap(action - 1, action, "", text[action] == "else" ? ";" : "");
        return keyword + 1;
    }

    private static bool Assigns(VerilogTokens text, int first, int end)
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

    private static int? EndOfDeclaration(VerilogTokens text, int keyword)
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
}
