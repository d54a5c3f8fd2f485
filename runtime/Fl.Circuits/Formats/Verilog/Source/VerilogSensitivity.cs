namespace Fl.Circuits.Verilog;

/// <summary>Synthesis completes a sensitivity list and a simulator does not, so a proof may hold of a block that simulates otherwise.</summary>
internal static class VerilogSensitivity
{
    public static IEnumerable<string> Warnings(VerilogTokens text)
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
            else if (text[at] == "always" && text[at + 1] == "@" && text[at + 2] == "(" && Missing(text, at + 2, signals) is { } missing)
            {
                yield return $"{text.LineOf(at)}: Warning: \"{missing}\" is not in this sensitivity list;"
                    + " the block is read as always @*, and a simulator would differ";
            }
        }
    }

    private static string? Missing(VerilogTokens text, int list, HashSet<string> signals)
    {
        var body = text.Skip(list);
        var covered = Enumerable.Range(list, body - list).Select(at => text[at]).ToHashSet();
        if (covered.Overlaps(["posedge", "negedge"]) || text[list + 1] == "*")
        {
            return null;
        }
        var (end, reads) = (text.EndOfStatement(body), new List<string>());
        for (var at = body; at < end; at++)
        {
            if (text[at] is ['$', ..] and not ("$signed" or "$unsigned") or "assert" && text[at + 1] == "(")
            {
                at = text.Skip(at + 1) - 1;
            }
            else if (text[at] == "{" && text[text.Skip(at)] is "=" or "<=")
            {
                covered.UnionWith(Enumerable.Range(at, text.Skip(at) - at).Select(part => text[part]));
            }
            else if (signals.Contains(text[at]) && text[at - 1] != ".")
            {
                var startsStatement = text[at - 1] is ";" or ")" or ":" or "begin" or "else" or "end" or "endcase";
                var isTarget = text[text.SkipReference(at)] == "=" || (text[text.SkipReference(at)] == "<=" && startsStatement);
                (isTarget ? (ICollection<string>)covered : reads).Add(text[at]);
            }
        }
        return reads.Find(name => !covered.Contains(name));
    }
}
