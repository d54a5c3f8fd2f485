using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>Spells out the width and the sign in the selects where Yosys 0.23 takes the wrong ones. The meaning stays the same.</summary>
/// <param name="splitMemories">The memories that Yosys turns into separate registers.</param>
internal sealed partial class VerilogSelects(IReadOnlySet<string> splitMemories)
{
    private const int IntegerBits = 32;

    // These outlast a file, since it may be included in another.
    private readonly HashSet<string> memories = [], zeroBased = [];
    private readonly Dictionary<string, string> addressBits = [];
    private bool hasNarrowSignedValues;

    /// <summary>The vectors with a write that Yosys may misplace if it makes them latches.</summary>
    public HashSet<string> UnsafeAsLatches { get; } = [];

    public void Respell(VerilogTokens text)
    {
        var (declarations, nets) = (new HashSet<int>(), new HashSet<int>());
        for (var at = 0; at < text.Count; at++)
        {
            hasNarrowSignedValues |= text[at] is "signed" or "$signed" or "byte" or "shortint" or "import" or "::" or ['\'', 's' or 'S', ..];
            if (text[at] is "input" or "output" or "wire" or "reg" or "logic" or "bit" or "integer" or "int" or "byte" or "shortint" or "longint")
            {
                declarations.UnionWith(DeclaredNames(text, at));
                nets.UnionWith(text[at] == "wire" ? DeclaredNames(text, at) : []);
            }
        }
        var assignments = text.Assignments().ToDictionary(assignment => assignment.Target);
        for (var at = 0; at < text.Count; at++)
        {
            if (declarations.Contains(at))
            {
                Declare(text, at, nets.Contains(at) || splitMemories.Contains(text[at]));
            }
            else if (assignments.TryGetValue(at, out var assignment))
            {
                SizeValue(text, assignment);
            }
            if (text[at] == "[" && text.Find(at + 1, "-:") is var end && end > at + 1 && !IsNumber(text, at + 1, end))
            {
                SignIndex(text, at + 1, end, memories.Contains(text[at - 1]) && !declarations.Contains(at - 1));
            }
        }
    }

    /// <summary>The names in a declaration, given its keyword.</summary>
    public static IEnumerable<int> DeclaredNames(VerilogTokens text, int keyword)
    {
        for (var at = keyword + 1; text[at] is not ("" or ";" or ")" or "(" or "input" or "output" or "inout" or "parameter"); at = text[at] == "=" ? text.Find(at, ",", ";") : text.Skip(at))
        {
            if (text.IsName(at) && text[at] is not ("signed" or "unsigned" or "reg" or "logic" or "wire") && text[text.SkipReference(at)] is "," or ";" or "=" or ")")
            {
                yield return at;
            }
        }
    }

    private static bool IsNumber(VerilogTokens text, int first, int end) => end == first + 1 && char.IsAsciiDigit(text[first][0]);

    private static string IsSigned(string expression) => $"((1'b1 ? 1'sb1 : ({expression})) < 1'sb0)";

    private void Declare(VerilogTokens text, int name, bool isSplit)
    {
        _ = text[name + 1] == "[" ? memories.Add(text[name]) : memories.Remove(text[name]);
        _ = (text[name - 1] == "," ? zeroBased.Contains(text[name - 2]) : (text[name - 3], text[name - 2], text[name - 1]) is (":", "0", "]")) ? zeroBased.Add(text[name]) : zeroBased.Remove(text[name]);
        addressBits.Remove(text[name]);
        if (isSplit && text[name + 1] == "[" && text.Skip(name + 1) is var end && text[end] != "[" && text.Find(name + 2, ":", "?") is var colon && text[colon] != "?")
        {
            var left = text.Copy(name + 2, colon);
            addressBits[text[name]] = text[colon] == ":" && text.Copy(colon + 1, end - 1) is var right ? $"$clog2((({left}) > ({right}) ? ({left}) : ({right})) + 1)" : $"$clog2({left})";
        }
    }

    private void SignIndex(VerilogTokens text, int first, int end, bool isAddress)
    {
        if (text[end] == "-:")
        {
            // The low end of the select wraps round if the index is unsigned.
            var index = text.Copy(first, end);
            text.Wrap(first, end, $"({IsSigned(index)} ? $signed({index}) : $signed({{1'b0, ", "}))");
        }
        else if (isAddress && addressBits.TryGetValue(text[first - 2], out var bits) && text[text.Find(first, ":", "+:", "?")] is "]" or "?")
        {
            // Separate registers are chosen by the low bits alone, so an address outside them is made unknown.
            var index = text.Copy(first, end);
            var isOutside = $"({IsSigned(index)} ? ({index}) < 1'sb0 : 1'b0) || |(({index}) >> {bits})";
            text.Wrap(first, end, $"{isOutside} ? {IntegerBits}'bx : {{", "}");
        }
        else if (isAddress && hasNarrowSignedValues && text.Find(first, ":", "+:", "?") is var stop && text[stop] is "]" or "?")
        {
            // An address is taken as unsigned, so a negative one must be wide enough to lie outside the memory.
            var index = text.Copy(first, end);
            text.Wrap(first, end, $"{{{{({IsSigned(index)} && $bits({index}) < {IntegerBits} ? {IntegerBits} - $bits({index}) : 0){{({index}) < 1'sb0}}}}, ", "}");
        }
    }

    // What is written to a variable part of a vector is computed unsigned, and as wide as the whole vector.
    private void SizeValue(VerilogTokens text, VerilogAssignment assignment)
    {
        var (name, sign, end) = assignment;
        var select = name + 1;
        while (select < sign && text.Skip(select) < sign)
        {
            select = text.Skip(select);
        }
        var first = text[sign + 1] == "#" ? text.Skip(sign + 2) : sign + 1;
        if (text[select] != "[" || first >= end || memories.Contains(text[name]) || text[name - 1] == "assign" || IsNumber(text, select + 1, sign - 1))
        {
            return;
        }
        var (colon, value) = (text.Find(select + 1, "+:", "-:"), text.Copy(first, end));
        if (text[colon] == "-:" || (!zeroBased.Contains(text[name]) && text[text.Find(select + 1, ":", "?")] != ":"))
        {
            UnsafeAsLatches.Add(text[name]);
        }
        var zeros = text[colon] != "]" ? $"{{({text.Copy(colon + 1, sign - 1)}){{1'b0}}}}"
            : text[text.Find(select + 1, ":", "?")] == ":" ? null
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

    [GeneratedRegex(@">>|[/%`]|\*\*|'1")]
    private static partial Regex DependsOnHighBits();

    // An operator would turn z into x, and hide a three-state driver.
    [GeneratedRegex(@"'([sS]?[bodhBODH]\s*\w*)?[zZ?]")]
    private static partial Regex Floats();
}
