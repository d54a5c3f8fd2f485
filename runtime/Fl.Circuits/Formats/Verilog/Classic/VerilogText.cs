using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>Respells the Verilog that Yosys 0.23 misreads without a word. Every line keeps its number.</summary>
internal static partial class VerilogText
{
    /// <summary>Yosys has no limit on a declaration, and would try to make it.</summary>
    private const int LongestMemory = 1 << 24;

    private const string Gap = @"(?>\s+|`line .*|//.*|/\*[\s\S]*?\*/)*";

    public static string Respell(string text, YosysFolder folder) => Constructs().Replace(text, match =>
    {
        var widest = match.Groups["vector"].Success ? Limits.VectorWidth : LongestMemory;
        if (match.Groups["left"].Success && Math.Abs(Number(match.Groups["left"]) - Number(match.Groups["right"])) >= widest)
        {
            throw folder.PlaceOf(VerilogPreprocessor.LineOf(text, match.Index)).Limit($"this range may have {widest:N0} members");
        }
        var gate = match.Groups["gates"] is { Success: true } gates ? $"notif1{WithEnablesNegated(gates.Value)}" : match.Value;
        return match.Groups["default"].Success ? "default:" : gate;
    });

    private static double Number(Group digits) => double.Parse(digits.Value.Replace("_", "", StringComparison.Ordinal), CultureInfo.InvariantCulture);

    // Each gate is (output, input, enable). A delay in brackets follows a #.
    private static string WithEnablesNegated(string gates)
    {
        var (text, depth, commas, isDelay, last) = (new StringBuilder(), 0, 0, false, ' ');
        foreach (var letter in Comments().Replace(gates, comment => comment.Value[0] == '/' ? new string('\n', comment.Value.Count('\n')) : comment.Value))
        {
            if (letter is '(' or '{' && depth++ == 0)
            {
                (commas, isDelay) = (0, last == '#');
            }
            last = char.IsWhiteSpace(letter) ? last : letter;
            text.Append(letter);
            text.Append(letter is ')' or '}' && --depth == 0 && commas == 2 ? ")" : letter == ',' && depth == 1 && !isDelay && ++commas == 2 ? "~(" : "");
        }
        return text.ToString();
    }

    // Yosys may drop a default that has no colon, and takes notif0 for notif1.
    // Comments, strings and escaped names are matched to be passed over.
    [GeneratedRegex($$"""
        //.*|/\*[\s\S]*?(\*/|\z)|"(?>\\.|[^"\\\n])*"|\\\S+
        |(?<vector>\b(input|output|inout|wire|reg|logic|signed)\s*)?\[\s*(?<left>[0-9][0-9_]*)\s*:\s*(?<right>[0-9][0-9_]*)\s*\]
        |(?<![\w$`])(?<default>default)(?![\w$])(?!{{Gap}}(:|clocking\b|disable\b))
        |(?<![\w$`])notif0(?![\w$])(?<gates>(?>//.*|/\*[\s\S]*?\*/|[^;])*)
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Constructs();

    [GeneratedRegex(@"\\\S+|//.*|/\*[\s\S]*?\*/")]
    private static partial Regex Comments();
}
