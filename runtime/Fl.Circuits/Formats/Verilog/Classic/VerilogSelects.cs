using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>Spells out the width and the sign in the selects where Yosys 0.23 takes the wrong ones. The meaning stays the same.</summary>
internal sealed partial class VerilogSelects
{
    private const int IntegerBits = 32, LongestCopy = 2000;

    // This outlasts a file, since a package may declare them.
    private bool hasNarrowSignedValues;

    /// <summary>An index as a signed number of the same value, given as it was written and as it is mended.</summary>
    public static string Signed(string plain, string mended) => $"$signed({{{IsNegative(plain)}, {mended}}})";

    public void Respell(VerilogTokens text, Dictionary<int, VerilogMemory> memories)
    {
        bool MayBeNarrowAndSigned(int at) => text[at] is "signed" or "$signed" or "byte" or "shortint" or "import" or "::" or ['\'', 's' or 'S', ..];
        hasNarrowSignedValues |= Enumerable.Range(0, text.Count).Any(MayBeNarrowAndSigned);
        var assignments = text.Assignments().ToDictionary(assignment => assignment.Target);

        // Unless the words are registers, Yosys turns round a write to part of a rising word, and stops at a memory that nothing reads.
        var qualified = Enumerable.Range(0, memories.Count > 0 ? text.Count : 0).Where(at => text[at] == ".").Select(at => text[at + 1]).ToHashSet();
        bool IsUnread(IEnumerable<int> uses) => uses.All(at => assignments.ContainsKey(at) && !qualified.Contains(text[at]));
        bool IsTurned(IGrouping<VerilogMemory, int> uses) =>
            uses.Key.HasRisingWords && uses.Any(at => assignments.ContainsKey(at) && VerilogMemories.PartOfWord(text, at, uses.Key) is not null);
        var toSplit = memories.GroupBy(use => use.Value, use => use.Key).Where(uses => IsUnread(uses) || IsTurned(uses)).Select(uses => uses.Key).ToHashSet();
        foreach (var keyword in toSplit.Select(memory => memory.Keyword).OfType<int>().Distinct())
        {
            text.Wrap(keyword, keyword + 1, "(* mem2reg *) ");
        }

        // What lies inside a select comes later in the text, and must be mended first.
        for (var at = text.Count - 1; at >= 0; at--)
        {
            if (text[at] == "[" && text.Find(at + 1, "-:") is var end && text[end] == "-:" && end > at + 1 && !text.IsNumber(at + 1, end))
            {
                // The low end of the select wraps round if the index is unsigned.
                text.Wrap(at + 1, end, $"$signed({{{IsNegative(text.Copy(at + 1, end))}, ", "})");
            }
            else if (text[at] == "$bits" && text[at + 1] == "(" && text.IsName(at + 2) && text.SkipReference(at + 2) is var stop
                && stop > at + 3 && text[stop] == ")")
            {
                // Of a select or a member, Yosys gives the size of the whole.
                text.Wrap(at + 2, stop, "{", "}");
            }
            if (memories.TryGetValue(at, out var memory))
            {
                GuardAddress(text, at, memory, memory.IsSplit || toSplit.Contains(memory));
            }
            if (assignments.TryGetValue(at, out var assignment) && (memory is null || VerilogMemories.PartOfWord(text, at, memory) is not null))
            {
                SizeValue(text, assignment, isInWord: memory is not null);
            }
        }
    }

    private static string IsSigned(string expression) => $"((1'b1 ? 1'sb1 : ({expression})) < 1'sb0)";

    private static string IsNegative(string expression) => $"({IsSigned(expression)} ? ({expression}) < 1'sb0 : 1'b0)";

    private void GuardAddress(VerilogTokens text, int name, VerilogMemory memory, bool isSplit)
    {
        for (var (at, dimension) = (name + 1, 0); dimension < memory.Dimensions.Count && text[at] == "["; (at, dimension) = (text.Skip(at), dimension + 1))
        {
            var (end, (left, right)) = (text.Find(at + 1, "+:", "-:"), memory.Dimensions[dimension]);
            if (text[end] != "]" || end == at + 1 || text.IsNumber(at + 1, end) || text.IsRange(at))
            {
                continue;
            }
            var falls = $"({left}) > ({right})";
            var (plain, low, high) = (text.Copy(at + 1, end), $"({falls} ? ({right}) : ({left}))", $"(({left}) > ({right}) ? ({left}) : ({right}))");

            // Mended copies of mended copies would grow without bound.
            var index = text.Mended(at + 1, end) is { Length: < LongestCopy } mended ? mended : plain;
            if (isSplit || memory.Dimensions.Count > 1)
            {
                // Separate registers are chosen by the low bits alone, and a row runs on into the next. So an address outside is made unknown.
                var above = memory.Dimensions.Count > 1 ? $" || ({high} + 1 != 1 << $clog2({high} + 1) ? {{{index}}} > {high} : 1'b0)" : "";
                var below = left == "0" || right == "0" ? "" : $" || ({low} > 0 ? {{{index}}} < {low} : 1'b0)";
                text.Wrap(at + 1, end, $"{IsNegative(index)} || |(({index}) >> $clog2({high} + 1)){above}{below} ? {IntegerBits}'bx : {{", "}");
            }
            else if (hasNarrowSignedValues)
            {
                // An address is taken as unsigned, so a negative one must be wide enough to lie outside the memory.
                var padding = $"({IsSigned(plain)} && $bits({{{plain}}}) < {IntegerBits} ? {IntegerBits} - $bits({{{plain}}}) : 0)";
                text.Wrap(at + 1, end, $"{{{{{padding}{{({index}) < 1'sb0}}}}, ", "}");
            }
        }
    }

    // What is written to a variable part of a vector is computed unsigned, and as wide as the whole vector.
    // What is written to a constant part of a word is not widened to that part.
    private void SizeValue(VerilogTokens text, VerilogAssignment assignment, bool isInWord)
    {
        var (name, sign, end) = assignment;
        var select = text.LastPart(name, sign);
        var first = text[sign + 1] == "#" ? text.Skip(sign + 2) : sign + 1;
        if (text[select] != "[" || first >= end || text[name - 1] == "assign" || (!isInWord && (text.IsNumber(select + 1, sign - 1) || text.IsRange(select))))
        {
            return;
        }
        var (colon, value) = (text.Find(select + 1, "+:", "-:"), text.Copy(first, end));
        var zeros = text.IsRange(select) ? $"{{{text.WidthOfRange(select)}{{1'b0}}}}"
            : text[colon] != "]" ? $"{{({text.Copy(colon + 1, sign - 1)}){{1'b0}}}}"
            : DependsOnHighBits().IsMatch(value) || hasNarrowSignedValues ? $"1'b1 ? 1'b0 : {text.Copy(name, sign)}" : null;
        if (zeros is null || Floats().IsMatch(value))
        {
            return;
        }
        foreach (var fill in Enumerable.Range(first, end - first).Where(at => text[at] is "'1" or "'x" or "'X"))
        {
            text.Wrap(fill, fill + 1, text[fill] == "'1" ? "(~1'b0 | " : "$signed(", ")");
        }
        text.Wrap(first, end, " $unsigned((", $") ^ $signed({zeros}))");
    }

    [GeneratedRegex(@">>|[/%]|\*\*|'1")]
    private static partial Regex DependsOnHighBits();

    // An operator would turn z into x, and hide a three-state driver.
    [GeneratedRegex(@"'([sS]?[bodhBODH]\s*\w*)?[zZ?]")]
    private static partial Regex Floats();
}
