namespace Fl.Circuits.Verilog;

/// <summary>
/// Marks what the step from slang to Yosys would misread without an error. A mark is a name that nothing declares, or a size
/// that is not allowed, so slang stops at it only if that part of the design is elaborated.
/// </summary>
internal static class SlangRefusals
{
    private const string WaitMark = "flc_waits";

    /// <summary>What is wrong, if a message of slang is about a mark.</summary>
    public static string? Explain(string message) =>
        message.Contains(WaitMark, StringComparison.Ordinal) ? "a circuit cannot wait here: an event control may only start an always block" : null;

    public static void Mark(VerilogTokens text)
    {
        VerilogCellModels.RequireBothDriven(text, 0, text.Count);
        for (var at = 0; at < text.Count; at++)
        {
            // Ignoring delays ignores these too.
            if (text[at] == "@" && !text[at - 1].StartsWith("always", StringComparison.Ordinal))
            {
                text.Replace(at, text[at + 1] == "(" ? text.Skip(at + 1) : text.SkipReference(at + 1), $"#({WaitMark})");
            }
            else if (text[at] == "wait" && text[at + 1] == "(")
            {
                text.Replace(at, text.Skip(at + 1), $"#({WaitMark})");
            }
            else if (text[at] == "{" && text[at + 1] is "<<" or ">>" && text[text.Skip(at)] is "=" or "<=")
            {
                RequireSameWidth(text, at);
            }
        }
    }

    // A stream that is assigned takes the leftmost bits of a wider value, and would get the rightmost. Its slice is then given no size.
    private static void RequireSameWidth(VerilogTokens text, int stream)
    {
        var (list, value) = (text.Find(stream + 1, "{"), text.Skip(stream) + 1);
        if (text[list] != "{" || text[value + 1] is "<<" or ">>" && text[value] == "{")
        {
            return;
        }
        var width = string.Join(" + ", text.Items(list).Select(item => $"$bits({text.Copy(item.First, item.End)})"));
        var size = text.Copy(stream + 2, list) is { Length: > 0 } stated ? (text.IsIntegerType(stream + 2) ? $"$bits({stated})" : stated) : "1";
        text.Replace(stream + 1, list, $"{text[stream + 1]} ({width} == $bits({text.Copy(value, text.Find(value, ";", ","))}) ? {size} : 0)");
    }
}
