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
            else if (text[at] == "process" && text[at + 1] == "(" && Unlisted(text, at + 1, name => signals.Contains((unit, name))) is { } read)
            {
                var message = $"\"{text[read]}\" is not in the sensitivity list, and the process is read as if it were";
                loader.Warn(message, text.PlaceOf(read).Location, "a simulator may give other values; write process (all)");
            }
        }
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
