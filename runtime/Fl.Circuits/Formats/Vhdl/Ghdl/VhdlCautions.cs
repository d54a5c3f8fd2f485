namespace Fl.Circuits.Vhdl;

/// <summary>Warns where the hardware that synthesis gives is not what a simulator would show.</summary>
internal static class VhdlCautions
{
    public static void Warn(VhdlText text, VhdlOutline outline, Loader loader)
    {
        var signals = outline.Declarations.Where(declared => declared.Role is VhdlRole.Port or VhdlRole.Signal && declared.After.Text == text)
            .SelectMany(declared => declared.Names.Select(name => (declared.After.Unit, name))).ToHashSet();
        var (unit, minds) = ("", loader.Context.DelayModel != DelayModel.Unit);
        for (var at = 0; at < text.Count; at = text.Skip(at))
        {
            unit = text[at] == "architecture" && text[at + 2] == "of" ? text[at + 3] : unit;
            if (text[at] == "after" && minds)
            {
                loader.Warn("GHDL drops this delay and every other, whatever DELAY-MODEL is", text.PlaceOf(at).Location, "give delays in a .del file");
                minds = false;
            }
            else if (text[at] is "fixed_pkg" or "float_pkg" or "fixed_generic_pkg" or "float_generic_pkg" && text[at - 2] == "ieee")
            {
                var message = $"{text[at]} calls functions of numeric_std that GHDL 2.0 may synthesise wrongly, and they cannot be replaced there";
                loader.Doubt(message, text.PlaceOf(at).Location, "compare the circuit with a simulator");
            }
            else if (text[at] == "process" && text[at + 1] == "(" && Unlisted(text, at + 1, name => signals.Contains((unit, name))) is { } read)
            {
                var message = $"\"{text[read]}\" is not in the sensitivity list, and the process is read as if it were";
                loader.Warn(message, text.PlaceOf(read).Location, "a simulator may give other values; write process (all)");
            }
        }
    }

    /// <summary>
    /// GHDL 2.0 writes a constant of 64, 96, 128... bits as 0 if all but its top 32 bits are 0. Its netlist does not tell that from
    /// a real 0, so a literal of that form is refused, and a design that has such a 0 at all gets a warning.
    /// </summary>
    public static void CheckWideZeros(List<VhdlText> texts, RawNetlist raw, Loader loader)
    {
        if (raw.DoubtfulZero is not var (module, width))
        {
            return;
        }
        foreach (var text in texts)
        {
            if (Enumerable.Range(0, text.Count).Cast<int?>().FirstOrDefault(at => IsLost(text[at!.Value - 1], text[at.Value])) is { } literal)
            {
                throw text.PlaceOf(literal).Error("GHDL 2.0 would take this constant for 0", "assign its top 32 bits apart from the rest");
            }
        }
        loader.Doubt(
            $"{module} has a constant 0 of {width} bits, and GHDL 2.0 also writes that for a constant in which only the top 32 bits are set",
            null,
            "if the design computes one, such as 2**32 in 64 bits, assign its top 32 bits apart from the rest");
    }

    private static bool IsLost(string radix, string literal)
    {
        var (digits, toAWord) = (literal.Trim('"').Replace("_", "", StringComparison.Ordinal), radix.EndsWith('x') ? 8 : 32);
        return literal.StartsWith('"') && digits.Length > toAWord && digits.Length % toAWord == 0 && digits.All(char.IsAsciiHexDigit)
            && digits.TrimEnd('0').Length is > 0 and var set && set <= toAWord;
    }

    /// <summary>A signal that a process with no clock edge reads and does not wait for.</summary>
    private static int? Unlisted(VhdlText text, int list, Func<string, bool> isSignal)
    {
        var body = text.Skip(list);
        var known = Enumerable.Range(list, body - list).Select(at => text[at]).ToHashSet();
        var (end, first) = (text.Find(body, "process"), (int?)null);
        for (var at = body; at < end && !known.Contains("all"); at++)
        {
            if (text[at] is "rising_edge" or "falling_edge" or "event" or "stable")
            {
                return null;
            }
            var isTarget = text[at - 1] is ";" or "begin" or "then" or "else" or "loop" or "=>" && text[text.Find(at, "<=", ";", "when")] == "<=";
            if (isSignal(text[at]) && !known.Contains(text[at]) && !isTarget && text[at - 1] != "." && text[at + 1] is not ("'" or "=>"))
            {
                first ??= at;
            }
            if (text[at + 1] is ":" or "," && text[at - 1] is "variable" or "constant" or "for")
            {
                known.Add(text[at]);
            }
        }
        return first;
    }
}
