namespace Fl.Circuits.Verilog;

/// <summary>Respells <c>$anyseq</c>, <c>$anyconst</c> and the attributes of those names as marked wires that nothing drives.</summary>
internal static class VerilogFreeValues
{
    public static bool IsFunction(string word) => word is "$anyseq" or "$anyconst";

    public static void MarkAttribute(VerilogTokens text, int at)
    {
        if (text[at] is "anyseq" or "anyconst" && text[at - 1] is "*" or "," && text[text.Find(at, ")") - 1] == "*" && text[at + 2] != "0")
        {
            text.Rename(at, MonitorNames.Prefix + text[at]);
        }
    }

    /// <summary>
    /// Takes a call that is all of an assignment's value, or that states its width. Any other is left for Yosys to refuse,
    /// since a wire that is too narrow would hide values.
    /// </summary>
    /// <param name="item">The first token of the assignment or the declaration, if it is in no procedure.</param>
    /// <returns>The declaration of its wire, if that is still to be placed.</returns>
    public static string Respell(VerilogTokens text, int call, int? item, Func<string, string> fresh)
    {
        var (end, target) = (MonitorWriter.EndOfCall(text, call), TargetBefore(text, call - 1));
        var isWhole = text[call - 1] is "=" or "<=" && text[end] == ";" && text.IsName(target) && (item is not null || text.StartsStatement(target));
        if (!isWhole && end <= call + 3)
        {
            return "";
        }
        var (name, attribute) = (fresh(MonitorNames.Helper), MonitorNames.Prefix + text[call][1..]);
        var isDeclaration = isWhole && item is { } first && text[first] != "assign";
        var width = end > call + 3 ? text.Copy(call + 1, end) : $"$bits(~{text.Copy(target, call - 1)})";
        var declaration = $"(* {attribute} *) wire [{width}-1:0] {name};";
        if (isDeclaration)
        {
            text.Rewrite(call - 1, end, $"; {declaration} assign {text[target]} = {name}");
            return "";
        }
        text.Rewrite(call, end, name);
        return declaration;
    }

    private static int TargetBefore(VerilogTokens text, int sign)
    {
        var name = text.NameBefore(sign);
        while (text[name - 1] == ".")
        {
            name = text.NameBefore(name - 1);
        }
        return name;
    }
}
