namespace Fl.Circuits.Verilog;

/// <summary>Marks, as <see cref="VerilogRefusals"/> does, the uses of types that Yosys's own parser misreads.</summary>
internal sealed class VerilogTypeRefusals(HashSet<string> types)
{
    public const string ArrayMark = "`flc_typed_array", MemberMark = "$flc_member_index", RealMark = "$flc_real_operand";

    // These outlast a file, since a package may declare them.
    private readonly HashSet<string> members = [], reals = [];

    public void Mark(VerilogTokens text)
    {
        var signals = new HashSet<string>();
        for (var at = 0; at < text.Count; at++)
        {
            if (text[at] == "endmodule")
            {
                signals.Clear();
            }
            else if (text.DeclaresSignal(at))
            {
                signals.UnionWith(text.DeclaredNames(at).Select(name => text[name]));
            }
            else if (text[at] is "parameter" or "localparam" or "real" or "realtime")
            {
                reals.UnionWith(text.DeclaredNames(at).Where(name => IsRealDeclaration(text, at, name)).Select(name => text[name]));
            }
            else if (text[at] is "struct" or "union")
            {
                LearnMembers(text, at);
            }
            else if (types.Contains(text[at]) && text[at + 1] == "[" && text.IsRange(at + 1) && text.IsName(text.SkipReference(at)))
            {
                text.Wrap(at, at + 1, ArrayMark + " ");
            }
            else if (text[at] == "." && members.Contains(text[at + 1]) && text[at + 2] == "[")
            {
                MarkIndex(text, at + 2, signals);
            }
            else if (EndOfReal(text, at) is { } end && MeetsSignal(text, at, signals))
            {
                text.Wrap(at, end, $" {RealMark}(", ")");
            }
        }
    }

    private static void MarkIndex(VerilogTokens text, int bracket, HashSet<string> signals)
    {
        var end = text.Find(bracket + 1, "+:", "-:");
        if (Enumerable.Range(bracket, Math.Max(0, end - bracket)).Any(at => signals.Contains(text[at])))
        {
            text.Wrap(bracket + 1, end, $" {MemberMark}(", ")");
        }
    }

    private static bool EndsOperands(string word) => word is "" or ";" or "," or "=" or "[" or "]" or "{" or "}" or "#" or "&&" or "||";

    // The operands of the same expression, out through plain brackets.
    private static bool MeetsSignal(VerilogTokens text, int real, HashSet<string> signals)
    {
        var first = real;
        int Before() => text[first - 1] is ")" or "]" or "}" ? text.OpenerOf(first - 1) : first - 1;
        for (; !EndsOperands(text[first - 1]) || text[first - 1] is "]" or "}"; first = Before())
        {
            var isAssignment = text[first - 1] == "<=" && text[text.Find(first, ";")] == ";";
            if (isAssignment || (text[first - 1] == "(" && text[first - 2] is ['$', ..] or "if" or "case" or "while"))
            {
                break;
            }
        }
        var end = first;
        while (text[end] is not ("" or ";" or "," or ")" or "]" or "}" or "&&" or "||"))
        {
            end = text.Skip(end);
        }
        var isConverted = text[first - 1] == "#" || (text[first - 1] == "(" && text[first - 2] is "$rtoi" or "$clog2");
        return !isConverted && Enumerable.Range(first, end - first).Any(at => signals.Contains(text[at]) && text[at - 1] != ".");
    }

    private int? EndOfReal(VerilogTokens text, int at)
    {
        var word = text[at];
        if (word is "$itor" or "$ceil" or "$floor" or "$sqrt" or "$pow" or "$ln" or "$log10" or "$exp" or "$sin" or "$cos" && text[at + 1] == "(")
        {
            return text.Skip(at + 1);
        }
        if (!text.IsNumber(at, at + 1) || text[at - 1] == ".")
        {
            return reals.Contains(word) && text[at - 1] != "." && text[at + 1] != "=" ? at + 1 : null;
        }
        var last = text[at + 1] == "." && text.IsNumber(at + 2, at + 3) ? at + 2 : at;
        return text[last][^1] is 'e' or 'E' ? last + 3 : last > at || word.AsSpan().ContainsAny('e', 'E') ? last + 1 : null;
    }

    // A parameter with no type takes that of its value.
    private bool IsRealDeclaration(VerilogTokens text, int keyword, int name)
    {
        if (text[keyword] is "real" or "realtime" || text.DeclaredNames(keyword).First() > keyword + 1)
        {
            return text[keyword] is "real" or "realtime";
        }
        for (var (at, end) = (name + 2, text.Find(name, ",", ";")); at < end; at = text[at] is "$rtoi" or "$clog2" ? text.Skip(at + 1) : at + 1)
        {
            if (EndOfReal(text, at) is not null)
            {
                return true;
            }
        }
        return false;
    }

    private void LearnMembers(VerilogTokens text, int keyword)
    {
        var brace = text.Find(keyword, "{", ";");
        for (var member = brace + 1; text[brace] == "{" && member < text.Skip(brace) - 1; member = text.Find(member, ";") + 1)
        {
            members.UnionWith(text.DeclaredNames(member).Select(name => text[name]));
        }
        if (text[brace] == "{" && text[text.Skip(brace)] == "[")
        {
            text.Wrap(keyword, keyword + 1, ArrayMark + " ");
        }
    }
}
