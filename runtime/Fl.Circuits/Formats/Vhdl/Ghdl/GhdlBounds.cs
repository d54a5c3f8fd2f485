namespace Fl.Circuits.Vhdl;

/// <summary>
/// GHDL 2.0 gives a variable the bounds of its initial value, in place of those that it is declared with. It does not do so to
/// a constant, so the value passes through one of the variable's subtype.
/// </summary>
internal static class GhdlBounds
{
    /// <summary>The text to add after some tokens.</summary>
    public static IEnumerable<(int Token, string Text)> Additions(VhdlText text)
    {
        for (var at = 1; at < text.Count; at = text.Skip(at))
        {
            if (text[at] != "variable" || text[at - 1] == ":")
            {
                continue;
            }
            var (colon, sign, end) = (text.Find(at, ":", ";"), text.Find(at, ":=", ";"), text.Find(at, ";"));
            if (colon < sign && sign < end && text[end] == ";" && !IsScalar(text[colon + 1]) && !TakesItsBounds(text, sign + 1, end))
            {
                // The value as it was written is left to a constant that nothing reads, so every line keeps its number.
                var (name, subtype) = ($"flc_value_{at}", text.Copy(colon + 1, sign));
                yield return (at - (text[at - 1] == "shared" ? 2 : 1), $" constant {name} : {subtype} := {text.Copy(sign + 1, end)};");
                yield return (sign, $" {name}; constant {name}_unread : {subtype} :=");
            }
        }
    }

    private static bool IsScalar(string type) =>
        type is "integer" or "natural" or "positive" or "real" or "time" or "boolean" or "bit" or "std_logic" or "std_ulogic" or "character" or "line";

    private static bool TakesItsBounds(VhdlText text, int first, int end) => text[first] is "new" or "null"
        || (end - first <= 2 && text[end - 1] is ['"', ..])
        || (text[first] == "(" && text.Skip(first) == end && text[text.Find(first + 1, "others")] == "others");
}
