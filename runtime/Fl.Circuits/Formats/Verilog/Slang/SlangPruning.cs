namespace Fl.Circuits.Verilog;

/// <summary>slang checks every module, so a fault in a test bench would stop the design beside it. This drops the modules that the top cannot reach.</summary>
internal static class SlangPruning
{
    public static void DropUnused(List<VerilogTokens> texts, string top)
    {
        // Any mention of a name counts as a use.
        var modules = new List<(string Name, VerilogTokens Text, int First, int End)>();
        var reached = new HashSet<string> { top };
        foreach (var text in texts)
        {
            for (var at = 0; at < text.Count; at++)
            {
                var header = text[at] == "module" ? text.HeaderOf(at) : null;
                if (header is not null && text.Find(header.End, "endmodule", "module") is var end && text[end] == "endmodule")
                {
                    modules.Add((text[header.Name].TrimStart('\\'), text, at, end + (text[end + 1] == ":" ? 3 : 1)));
                    at = modules[^1].End - 1;
                }
                else
                {
                    reached.Add(text[at].TrimStart('\\'));
                }
            }
        }
        var (byName, pending) = (modules.ToLookup(module => module.Name), new Stack<string>(reached));
        while (pending.TryPop(out var name))
        {
            foreach (var (_, text, first, end) in byName[name])
            {
                for (var at = first; at < end; at++)
                {
                    if (text[at].TrimStart('\\') is var word && byName.Contains(word) && reached.Add(word))
                    {
                        pending.Push(word);
                    }
                }
            }
        }
        foreach (var (_, text, first, end) in modules.Where(module => !reached.Contains(module.Name)))
        {
            // Its attributes need something to stand before.
            text.Replace(first, end, ";");
        }
    }
}
