using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Fl.Cli.Commands;

/// <summary>The kinds of option, each with the reading of its value.</summary>
internal static class Options
{
    private const int MostSeconds = 2_000_000;

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<T> Named<T>(string name, string value, string description) => new(name) { Description = description, HelpName = value };

    public static Option<int?> Count(string name, int most, string description) => Parsed(name, "N", description, $"a whole number from 1 to {most}",
        text => Whole(text) is >= 1 and var count && count <= most ? count : (int?)null);

    public static Option<double?> Seconds(string name, string description) => Parsed(name, "SECONDS", description, $"a number of seconds, up to {MostSeconds}",
        text => Positive(text) is <= MostSeconds and var seconds ? seconds : (double?)null);

    public static Option<long?> Size(string name, string description) => Parsed(name, "SIZE", description, "a size of 1M or more, such as 512M or 4G", Bytes);

    public static Option<(int, int)?> Share(string name, string description) => Parsed(name, "I/N", description, "I/N, with I from 1 to N", IndexAndCount);

    private static Option<T?> Parsed<T>(string name, string value, string description, string wanted, Func<string, T?> parse)
        where T : struct
    {
        return new(name) { Description = description, HelpName = value, CustomParser = Read };

        T? Read(ArgumentResult result)
        {
            var parsed = parse(result.Tokens[0].Value);
            if (parsed is null)
            {
                result.AddError($"{name} takes {wanted}, not \"{result.Tokens[0].Value}\"");
            }
            return parsed;
        }
    }

    private static (int, int)? IndexAndCount(string text) =>
        text.Split('/') is [var i, var n] && (Whole(i), Whole(n)) is ( >= 1 and var index, { } count) && index <= count ? (index, count) : null;

    private static long? Bytes(string written)
    {
        var text = written.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        var unit = text.Length == 0 ? 0 : "KMGT".IndexOf(text[^1]) + 1;
        var bytes = Positive(unit == 0 ? text : text[..^1]) * (1L << (10 * unit));
        return bytes is >= 1 << 20 and < 1L << 60 ? (long)bytes : null;
    }

    private static int? Whole(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static double? Positive(string text) =>
        double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number) && number > 0 ? number : null;
}
