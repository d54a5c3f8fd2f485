using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>
/// No value of 0s and 1s matches a label with x or z in a <c>case</c>, or with x in a <c>casez</c>. Yosys 0.23 takes it for a pattern,
/// and drops the later items that the pattern would cover.
/// </summary>
internal static partial class VerilogCases
{
    public static void DropUnmatchable(VerilogTokens text)
    {
        for (var at = 0; at < text.Count; at = text.Skip(at))
        {
            // A subject that is a parameter may itself have an x.
            if (text[at] is "case" or "casez" && text[at + 1] == "(" && !IsParameter(text, at + 2))
            {
                var unmatchable = text[at] == "case" ? UnknownOrFloating() : Unknown();
                for (var item = text.Skip(at + 1); text[item] is not ("endcase" or "endmodule" or "");)
                {
                    item = Math.Max(item + 1, Drop(text, at + 1, item, unmatchable));
                }
            }
        }
    }

    private static bool IsParameter(VerilogTokens text, int name) => text[name + 1] == ")" && text.Parameters.Contains(text[name]);

    /// <summary>Gives the next item.</summary>
    private static int Drop(VerilogTokens text, int subject, int item, Regex unmatchable)
    {
        var colon = text.EndOfLabels(item);
        var (end, labels) = (text.EndOfStatement(colon + 1), new List<(int First, int End)>());
        for (var first = item; first < colon; first = labels[^1].End + 1)
        {
            labels.Add((first, Math.Min(colon, text.Find(first, ",", ";"))));
        }
        var kept = labels.FindAll(label => label.End - label.First > 2 || !unmatchable.IsMatch(text.Copy(label.First, label.End)));
        foreach (var (first, last) in labels.Except(kept))
        {
            // It still has a say in the width and the sign of the comparison.
            text.Wrap(subject, text.Skip(subject), "(1'b1 ? ", $": {Unknowns().Replace(text.Copy(first, last), "0")})");
        }
        if (kept.Count < labels.Count)
        {
            text.Replace(item, kept.Count > 0 ? colon : end, string.Join(", ", kept.Select(label => text.Copy(label.First, label.End))));
        }
        return end;
    }

    [GeneratedRegex(@"\A\d* ?'([sS]?[bodhBODH]\s*\w*)?[xXzZ?]")]
    private static partial Regex UnknownOrFloating();

    [GeneratedRegex(@"\A\d* ?'([sS]?[bodhBODH]\s*[\w?]*)?[xX]")]
    private static partial Regex Unknown();

    [GeneratedRegex("[xXzZ?]")]
    private static partial Regex Unknowns();
}
