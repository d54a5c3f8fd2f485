using System.Globalization;

namespace Fl.Circuits.Verilog;

/// <summary>Marks the loops whose text shows that they never end once they start. Yosys stops at the mark only if one does start.</summary>
internal static class VerilogLoops
{
    private const int LongestStride = 64;
    private const string Stop = $" if ({VerilogRefusals.LoopMark}(0)) begin end else ";

    /// <summary>Yosys gives a counter the sign of each value that it takes, so each is given the counter's own.</summary>
    public static void KeepSigns(VerilogTokens text)
    {
        for (var at = 0; at < text.Count; at++)
        {
            if (text[at] != "for" || text[at + 1] != "(" || text.Find(at + 2, "=", ";") is var sign && text[sign] != "=")
            {
                continue;
            }
            var (counter, test) = (text[sign - 1], text.Find(sign, ";"));
            var step = text.Find(test + 1, ";") + 1;
            var cast = IsSignedCounter(text, sign, counter) ? "$signed" : "$unsigned";
            text.Wrap(sign + 1, Math.Max(test, sign + 2), $" {cast}((", ") + 0)");
            if (text[step] == counter && text[step + 1] == "=" && step + 2 < text.Skip(at + 1) - 1)
            {
                text.Wrap(step + 2, text.Skip(at + 1) - 1, $" {cast}((", ") + 0)");
            }
            else if (text[step] == counter && text[step + 2] == "=" && text[step + 1] is "+" or "-" or "*" && step + 3 < text.Skip(at + 1) - 1)
            {
                text.Wrap(step + 3, text.Skip(at + 1) - 1, $" {cast}((", ") + 0)");
            }
        }
    }

    // By the last declaration before the loop.
    private static bool IsSignedCounter(VerilogTokens text, int loop, string counter)
    {
        for (var at = loop; at >= 0 && text[at] != "endmodule"; at--)
        {
            var isInteger = text[at] is "integer" or "int" or "genvar" or "byte" or "shortint" or "longint";
            if ((isInteger || text[at] is "reg" or "logic" or "bit") && text.DeclaredNames(at).Any(name => text[name] == counter))
            {
                return isInteger ? text[at + 1] != "unsigned" : text[at + 1] == "signed";
            }
        }
        return text.SignedNames.Contains(counter) || text.Integers.Contains(counter);
    }

    public static bool HasEndless(VerilogTokens text) => Endless(text).Any();

    public static void MarkEndless(VerilogTokens text)
    {
        foreach (var (at, test, step, body) in Endless(text))
        {
            text.Wrap(body - 1, body, "", Stop);

            // In a procedure, Yosys looks into the body only when it has unrolled the whole loop.
            if (text[at] == "for" && text.Find(at + 2, "=", ";") is var sign && text[sign] == "=" && !text.Declared("genvar").Contains(text[sign - 1]))
            {
                var starts = text.Mended(test, step - 1, word => text[word] == text[sign - 1] ? $"({text.Copy(sign + 1, test - 1)})" : text[word]);
                text.Wrap(at, at + 1, $"if ({starts}) begin{Stop}; end else ");
            }
        }
    }

    private static IEnumerable<(int Keyword, int Test, int Step, int Body)> Endless(VerilogTokens text)
    {
        for (var at = 0; at < text.Count; at++)
        {
            if (text[at] is not ("for" or "while") || text[at + 1] != "(" || text.Skip(at + 1) is var body && body <= at + 2)
            {
                continue;
            }
            var test = text[at] == "for" ? text.Find(at + 2, ";") + 1 : at + 2;
            var step = text[at] == "for" ? text.Find(test, ";") + 1 : body;
            if (step <= body && IsEndless(text, test, step, body))
            {
                yield return (at, test, step, body);
            }
        }
    }

    private static bool IsEndless(VerilogTokens text, int test, int step, int body)
    {
        var tested = Enumerable.Range(test, Math.Max(0, step - 1 - test)).Where(text.IsName).ToList();
        var (end, names) = (text.EndOfStatement(body), tested.Select(at => text[at]).ToHashSet());
        if (tested.Exists(at => text[at + 1] == "(") || Enumerable.Range(body, Math.Max(0, end - body)).Any(at => MayChange(text, at, names)))
        {
            return false;
        }
        var counter = text[step] is "+" or "-" ? text[step + 2] : text[step];
        if (step == body || !names.Contains(counter))
        {
            return text[step] != "{" || step == body;
        }
        var (stride, relation, bound) = (Stride(text, step, body - 1), text[test + 1], Number(text, test + 2, step - 1));
        var isCompound = text.Find(test + 2, ";", "&", "|", "^", "?", "==", "!=", "<", ">", "<=", ">=") != step - 1;
        if (stride is null or 0 || text[test] != counter || tested.Count(at => text[at] == counter) > 1 || isCompound)
        {
            return stride == 0;
        }

        // Yosys counts in 32 bits whatever the width of the counter, so it would wrap round only after 2^31 steps.
        bool IsUnsigned() => !text.SignedNames.Contains(counter) && !text.Declared("genvar").Contains(counter)
            && text.Declared("reg", "logic", "bit", "unsigned").Contains(counter);
        return text.Integers.Contains(counter)
            ? Math.Abs(stride.Value) <= LongestStride && (stride > 0 ? relation is ">" or ">=" : relation is "<" or "<=" && IsSigned(text, test + 2, step - 1))
            : relation == ">=" && bound == 0 && IsUnsigned();
    }

    // An unsigned bound would make -1 the greatest of numbers, which ends the loop.
    private static bool IsSigned(VerilogTokens text, int first, int end) =>
        end == first + 1 && (text.IsNumber(first, end) || text.Integers.Contains(text[first]));

    private static bool MayChange(VerilogTokens text, int at, HashSet<string> names) =>
        text[at] is "disable" or "break" or "return"
        || (text[at] == "{" && text[text.Skip(at)] == "=")
        || (text.IsName(at) && text[at + 1] is "(" or ";" && text[at - 1] is ";" or ")" or "begin" or "else" or "end"
            && text[at] is not ("if" or "for" or "case" or "while"))
        || (names.Contains(text[at]) && text.SkipReference(at) is var sign
            && (text[sign] is "=" or "<<=" or ">>=" or "<<<=" or ">>>=" || text[sign + 1] == "=" || text.IsStep(sign) || text.IsStep(at - 2)));

    private static long? Stride(VerilogTokens text, int first, int end)
    {
        var words = Enumerable.Range(first, Math.Max(0, end - first)).Select(at => text[at]).ToList();
        return words switch
        {
            [_, "+", "+"] or ["+", "+", _] => 1,
            [_, "-", "-"] or ["-", "-", _] => -1,
            [var counter, "=", var same] when same == counter => 0,
            [_, "+" or "-", "=", _] => (words[1] == "+" ? 1 : -1) * Number(text, end - 1, end),
            [var counter, "=", var same, "+" or "-", _] when same == counter => (words[3] == "+" ? 1 : -1) * Number(text, end - 1, end),
            _ => null,
        };
    }

    private static long? Number(VerilogTokens text, int first, int end) =>
        end == first + 1 && int.TryParse(text[first], NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
}
