using System.Globalization;
using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>The sizes that Yosys reports before it flattens, by which a design past a limit is refused while that is still cheap.</summary>
internal sealed partial class YosysOutline
{
    public const string HierarchyFile = "flc_hierarchy";

    private const int RecentBytes = 1 << 16;

    // Selecting less than everything keeps stat from walking the hierarchy, which may be exponential.
    public static readonly string Commands = string.Create(CultureInfo.InvariantCulture, $"""
        tee -q -o flc_sizes stat t:* m:* %u
        tee -q -o flc_too_wide select -list s:{Limits.VectorWidth + 1}:{int.MaxValue}
        tee -q -o flc_memories dump m:*
        tee -q -o flc_outlined log
        """);

    private readonly Dictionary<string, List<(string Type, double Count)>> parts = [];
    private readonly Dictionary<string, double?> sizes = [];

    /// <summary>Removes what an earlier run left.</summary>
    public static void Forget(YosysFolder folder) => Array.ForEach(["flc_outlined", HierarchyFile], name => File.Delete(folder[name]));

    /// <summary>Refuses a design past a limit. Gives false if the outline is not there yet.</summary>
    public static bool TryCheck(YosysFolder folder, string path)
    {
        if (!File.Exists(folder["flc_outlined"]))
        {
            CheckDepth(folder[HierarchyFile], path);
            return false;
        }
        if (File.ReadLines(folder["flc_too_wide"]).FirstOrDefault(line => line.Length > 0) is { } wire)
        {
            throw DiagnosticException.Limit($"a vector may be {Limits.VectorWidth:N0} bits wide, and {folder.Restore(wire)} in {path} is wider");
        }
        if (NegativeMemory().Match(File.ReadAllText(folder["flc_memories"])) is { Success: true } memory)
        {
            throw DiagnosticException.Error($"Yosys would confuse the words of \"{memory.Groups["name"]}\", since some have a negative index",
                YosysMessages.PlaceOf(folder.Restore(memory.Groups["source"].Value))?.Location, "number them from 0");
        }
        var outline = new YosysOutline();
        outline.Read(File.ReadLines(folder["flc_sizes"]));
        return outline.parts.Keys.FirstOrDefault(module => outline.SizeOf(module, 0) > Limits.Instances) is not { } large ? true
            : throw DiagnosticException.Limit(
                $"\"{large}\" in {path} expands to more than {Limits.Instances:N0} cells and bits of memory, or {Limits.Nesting} levels of hierarchy");
    }

    // A module that contains itself with ever new parameters keeps the hierarchy pass going. Its log indents each level by four.
    private static void CheckDepth(string log, string path)
    {
        if (!File.Exists(log))
        {
            return;
        }
        using var stream = new FileStream(log, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        stream.Position = Math.Max(0, stream.Length - RecentBytes);
        using var recent = new StreamReader(stream);
        if (DeepModule().Matches(recent.ReadToEnd()).FirstOrDefault(line => line.Groups["indent"].Length > 4 * (Limits.Nesting + 2)) is { } deep)
        {
            throw DiagnosticException.Limit(
                $"\"{deep.Groups["name"]}\" in {path} lies more than {Limits.Nesting} levels deep in the hierarchy; does it contain itself?");
        }
    }

    [GeneratedRegex(@"Used module:(?<indent> +)[^\\\n]*\\(?<name>[^\\\n]+)[\\\n]")]
    private static partial Regex DeepModule();

    [GeneratedRegex(@"(attribute .src ""(?<source>.*)""\s+)?memory .*offset -\d+ .(?<name>\S+)")]
    private static partial Regex NegativeMemory();

    private void Read(IEnumerable<string> lines)
    {
        var module = new List<(string, double)>();
        foreach (var words in lines.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
        {
            if (words is ["===", var name, ..])
            {
                parts[name] = module = [];
            }
            else if (words is [_, _] or ["Number", "of", "memory", "bits:", _] && double.TryParse(words[^1], CultureInfo.InvariantCulture, out var count))
            {
                module.Add((words[^2], Math.Abs(count)));
            }
        }
    }

    private double SizeOf(string type, int depth)
    {
        if (!parts.TryGetValue(type, out var inner) || depth > Limits.Nesting)
        {
            return inner is null ? 1 : double.PositiveInfinity;
        }
        if (sizes.TryAdd(type, null))
        {
            sizes[type] = 1 + inner.Sum(part => part.Count * SizeOf(part.Type, depth + 1));
        }
        return sizes[type] ?? throw DiagnosticException.Error($"\"{type}\" contains itself");
    }
}
