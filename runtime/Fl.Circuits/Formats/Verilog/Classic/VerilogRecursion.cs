namespace Fl.Circuits.Verilog;

/// <summary>Yosys has no limit on recursion. A function or a task that calls itself is made to call a twin, which counts how deep it is.</summary>
internal static class VerilogRecursion
{
    public const int Deepest = 1500;

    public static void Bound(VerilogTokens text)
    {
        for (var at = 0; at < text.Count; at = text.Skip(at))
        {
            if (text[at] is "function" or "task" && text.Find(at + 1, "end" + text[at], "function", "task") is var end
                && text[end] == "end" + text[at] && text.Find(at, ";") is var header && header < end)
            {
                var name = text.Find(at, "(", ";") - 1;
                bool IsCall(int call) => text[call] == text[name] && text[call - 1] is not ("." or "::") && text[call + 1] == "(" && text[call + 2] != ")";
                var calls = Enumerable.Range(header, end - header).Where(IsCall).ToList();
                if (calls.Count > 0 && text[name][0] != '\\')
                {
                    AddTwin(text, at, name, header, end, calls);
                }
            }
        }
    }

    private static void AddTwin(VerilogTokens text, int start, int name, int header, int end, List<int> calls)
    {
        // The depth is the last of the ports in brackets, or the first of those in the body.
        var (twin, hasBrackets) = ($"flc_{start}", text[name + 1] == "(");
        var ends = calls.Select(call => hasBrackets ? text.Skip(call + 1) - 1 : call + 1).ToHashSet();
        string WithDepth(int at, string depth) => !ends.Contains(at) ? text[at] : hasBrackets ? $", {depth})" : $"({depth}, ";
        var copy = text.Mended(start, end + 1, at => text[at] == text[name] && text[at - 1] is not ("." or "::") ? twin
            : at == header - 1 && hasBrackets ? ", input integer flc_depth)"
            : at == header ? $"; {(hasBrackets ? "" : "input integer flc_depth;")} if (flc_depth > {Deepest}) if ({VerilogRefusals.RecursionMark}(0)) begin end"
            : WithDepth(at, "flc_depth + 1"));
        text.Wrap(start, start + 1, copy);
        calls.ForEach(call => text.Rename(call, twin));
        foreach (var at in ends)
        {
            text.Rename(at, WithDepth(at, "1"));
        }
    }
}
