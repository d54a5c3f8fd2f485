using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Fl.Cli.Running;

namespace Fl.Cli.Commands;

/// <summary>Declares and reads the options that every command takes.</summary>
internal sealed class CommonOptionSet
{
    private const int MostTableBits = 30;

    private readonly Option<string[]> includes = new("-I") { Description = "A folder to search for loaded files and circuits; repeatable", HelpName = "DIR" };
    private readonly Option<int?> tableBits = new("-s") { Description = "Start with a BDD table of 2^N nodes", HelpName = "N", CustomParser = result => Count(result, MostTableBits) };
    private readonly Option<long?> maxMemory = new("--max-memory") { Description = "Stop with status 3 past this much memory, such as 512M or 4G", HelpName = "SIZE", CustomParser = Size };
    private readonly Option<double?> timeout = new("--timeout") { Description = "Stop with status 3 after this long", HelpName = "SECONDS", CustomParser = Seconds };
    private readonly Option<bool> noCache = new("--no-cache") { Description = "Neither read nor write the cache", Arity = ArgumentArity.Zero };
    private readonly Option<bool> stats = new("--stats") { Description = "Report the cache's answer, the time of each phase and the peak of BDD nodes", Arity = ArgumentArity.Zero };
    private readonly Option<bool> strict = new("--strict") { Description = "Fail on any sign that a proof says less than it seems to", Arity = ArgumentArity.Zero };
    private readonly Option<string?> report = new("--report") { Description = "Write a page and a VCD of the waveforms of each failed check to this folder", HelpName = "DIR" };
    private readonly Option<string[]> assignments = new("--set") { Description = "Override a setting of .vossrc; repeatable", HelpName = "KEY=VALUE" };

    public CommonOptionSet(Command root)
    {
        foreach (var option in (Option[])[includes, tableBits, maxMemory, timeout, noCache, stats, strict, report, assignments])
        {
            option.Recursive = true;
            root.Add(option);
        }
    }

    public static int? Count(ArgumentResult result, int most) => int.TryParse(result.Tokens[0].Value, NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count >= 1 && count <= most
        ? count : Refuse<int>(result, $"a whole number from 1 to {most}");

    public static T? Refuse<T>(ArgumentResult result, string wanted)
        where T : struct
    {
        result.AddError($"{(result.Parent as OptionResult)?.Option.Name} takes {wanted}, not \"{result.Tokens[0].Value}\"");
        return null;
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
        Assignments = [.. parsed.GetValue(assignments) ?? [], .. parsed.GetValue(strict) ? (string[])["STRICT=TRUE"] : []],
        Arguments = arguments,
    };

    private static double? Seconds(ArgumentResult result) => Positive(result.Tokens[0].Value) is <= 2_000_000 and var seconds ? seconds : Refuse<double>(result, "a number of seconds, up to 2000000");

    private static long? Size(ArgumentResult result)
    {
        var text = result.Tokens[0].Value.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        var unit = text.Length == 0 ? 0 : "KMGT".IndexOf(text[^1]) + 1;
        return Positive(unit == 0 ? text : text[..^1]) * (1L << (10 * unit)) is >= 1 << 20 and < 1L << 60 and var bytes ? (long)bytes : Refuse<long>(result, "a size of 1M or more, such as 512M or 4G");
    }

    private static double? Positive(string text) => double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number) && number > 0 ? number : null;
}
