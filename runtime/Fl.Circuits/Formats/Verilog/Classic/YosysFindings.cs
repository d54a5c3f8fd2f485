using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>What a run of Yosys has shown about a design, for the next run to mend.</summary>
internal sealed partial class YosysFindings
{
    /// <summary>The memories that Yosys turns into separate registers.</summary>
    public HashSet<string> SplitMemories { get; } = [];

    /// <summary>The writes at a variable index that Yosys may misplace, by the numbers that <see cref="VerilogWrites"/> gave them.</summary>
    public HashSet<int> DoubtfulWrites { get; } = [];

    /// <summary>Patterns that select them, and that hold no text of the user's but letters and digits.</summary>
    public HashSet<string> ModulesWithLatches { get; } = [];

    public int Count => SplitMemories.Count + DoubtfulWrites.Count + ModulesWithLatches.Count;

    /// <summary>Reads what a run wrote before its outline. Gives the count of all findings.</summary>
    public int Learn(YosysFolder folder, IReadOnlySet<string> wholeMemories)
    {
        // The words of a memory that is split are wires, named as it is with an index.
        var split = File.ReadLines(folder[YosysScript.WordsFile]).Select(line => WordOfMemory().Match(line).Groups["name"].Value);
        SplitMemories.UnionWith(split.Where(wholeMemories.Contains));
        DoubtfulWrites.UnionWith(VerilogWrites.Tags(File.ReadAllText(folder[VerilogWrites.TagsFile])));
        var modules = File.ReadLines(folder[YosysScript.LatchesFile]).Where(line => line.StartsWith("  ", StringComparison.Ordinal));
        ModulesWithLatches.UnionWith(modules.Select(line => $"*{Punctuation().Replace(line.Trim(), "?")}"));
        return Count;
    }

    [GeneratedRegex(@"(?<name>[\w$]+)\[-?\d+\]\z", RegexOptions.RightToLeft)]
    private static partial Regex WordOfMemory();

    [GeneratedRegex("[^A-Za-z0-9_]")]
    private static partial Regex Punctuation();
}
