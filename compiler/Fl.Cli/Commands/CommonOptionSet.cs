using System.CommandLine;
using Fl.Cli.Running;

namespace Fl.Cli.Commands;

/// <summary>Declares and reads the options that every command takes.</summary>
internal sealed class CommonOptionSet
{
    private const int MostTableBits = 30;

    private readonly Option<string[]> includes = Options.Named<string[]>("-I", "DIR", "A folder to search for loaded files and circuits; repeatable");
    private readonly Option<int?> tableBits = Options.Count("-s", MostTableBits, "Start with a BDD table of 2^N nodes");
    private readonly Option<long?> maxMemory = Options.Size("--max-memory", "Stop with status 3 past this much memory, such as 512M or 4G");
    private readonly Option<double?> timeout = Options.Seconds("--timeout", "Stop with status 3 after this long");
    private readonly Option<double?> checkTimeout = Options.Seconds("--check-timeout", "Give up a check after this long, go on, and end with status 3");
    private readonly Option<string?> export = Options.Named<string?>("--export", "DIR", "Write each check to this folder as AIGER, for another tool");
    private readonly Option<bool> noCache = Options.Flag("--no-cache", "Neither read nor write the cache");
    private readonly Option<bool> stats = Options.Flag("--stats", "Report the cache's answer, the times, the peak of BDD nodes and what settled each check");
    private readonly Option<bool> strict = Options.Flag("--strict", "Fail on any sign that a proof says less than it seems to");
    private readonly Option<string?> report = Options.Named<string?>("--report", "DIR", "Write a page and a VCD of each failed check to this folder");
    private readonly Option<string[]> assignments = Options.Named<string[]>("--set", "KEY=VALUE", "Override a setting of .vossrc; repeatable");

    public CommonOptionSet(Command root)
    {
        foreach (var option in (Option[])[includes, tableBits, maxMemory, timeout, checkTimeout, noCache, stats, strict, report, export, assignments])
        {
            option.Recursive = true;
            root.Add(option);
        }
    }

    public CommonOptions Read(ParseResult parsed, string[] arguments) => new()
    {
        Includes = parsed.GetValue(includes) ?? [],
        TableBits = parsed.GetValue(tableBits),
        MaxMemory = parsed.GetValue(maxMemory),
        Timeout = parsed.GetValue(timeout),
        NoCache = parsed.GetValue(noCache),
        Stats = parsed.GetValue(stats),
        ReportFolder = parsed.GetValue(report),
        ExportFolder = parsed.GetValue(export),
        Assignments = [.. parsed.GetValue(assignments) ?? [], .. SettingsOfOptions(parsed)],
        Arguments = arguments,
    };

    private IEnumerable<string> SettingsOfOptions(ParseResult parsed)
    {
        if (parsed.GetValue(strict))
        {
            yield return "STRICT=TRUE";
        }
        if (parsed.GetValue(checkTimeout) is { } seconds)
        {
            yield return "CHECK-TIMEOUT=" + seconds.ToString("0.#########", System.Globalization.CultureInfo.InvariantCulture);
        }
    }
}
