using System.Globalization;
using Fl.Diagnostics;

namespace Fl.Runtime;

/// <summary>How a Boolean is written.</summary>
internal enum PrintFormat
{
    Sop,
    Infix,
    Tree,
}

/// <summary>The settings of a <c>.vossrc</c> file.</summary>
public sealed record Settings
{
    private static readonly string[] Keys =
    [
        "VOSS-LIBRARY-DIRECTORY", "PRINT-ALIASES", "PRINT-FORMAT", "MAX-PRODUCTS-IN-SOP-TO-PRINT", "PRINT-TIME", "NOTIFY-OK-A-FAILURES",
        "NOTIFY-OK-C-FAILURES", "NOTIFY-TRAJECTORY-FAILURES", "NOTIFY-CHECK-FAILURES", "PRINT-FAILURE-FORMULA", "STEP-LIMIT", "DELAY-MODEL",
        "DYNAMIC-ORDERING", "YOSYS", "OPTIMISE", "STRESS-BDDS", "STRICT", "VACUOUS", "ENGINE", "CHECK-TIMEOUT",
    ];

    private static readonly string[] DelayModels = ["UNIT-DELAY", "MINIMUM-DELAY", "MAXIMUM-DELAY", "AVERAGE-DELAY", "BOUNDED-DELAY"];

    internal string? LibraryDirectory { get; init; }

    internal bool PrintAliases { get; init; } = true;

    internal PrintFormat PrintFormat { get; init; }

    internal int MaxProducts { get; init; } = 5;

    internal bool PrintTime { get; init; } = true;

    internal bool NotifyOkAFailures { get; init; } = true;

    internal bool NotifyOkCFailures { get; init; } = true;

    internal bool NotifyTrajectoryFailures { get; init; } = true;

    internal bool NotifyCheckFailures { get; init; } = true;

    internal bool PrintFailureFormula { get; init; } = true;

    internal int StepLimit { get; init; } = 100;

    /// <summary>A <see cref="Circuits.DelayModel"/>, kept as a number so that a spec with no circuit never loads that assembly.</summary>
    internal int DelayModel { get; init; }

    internal bool DynamicOrdering { get; init; } = true;

    internal string? Yosys { get; init; }

    internal bool Optimise { get; init; } = true;

    internal bool StressBdds { get; init; }

    internal bool Strict { get; init; }

    internal bool OnlyWarnsOfVacuity { get; init; }

    /// <summary>A <see cref="Logic.ProofEngine"/>, kept as a number for the same reason as <see cref="DelayModel"/>.</summary>
    internal int Engine { get; init; }

    /// <summary>The seconds that one check may take, or zero for no limit.</summary>
    internal double CheckTimeout { get; init; }

    /// <summary>These settings with one changed. In a key, case does not matter, and - and _ are the same.</summary>
    /// <exception cref="ArgumentException">The key is unknown, or the value is not one that it takes.</exception>
    public Settings With(string key, string value)
    {
        try
        {
            return With(key, value, null, null, unknown => throw new DiagnosticException(unknown));
        }
        catch (DiagnosticException wrong)
        {
            throw new ArgumentException($"{wrong.Message}; {wrong.Diagnostic.Hint}".TrimEnd(';', ' '));
        }
    }

    /// <summary>A setting as a file would give it, or null unless a spec may change it. None that decides a verdict is among those.</summary>
    internal string? ChangeableValue(string key) => Normalised(key) switch
    {
        "PRINT-FORMAT" => Spelt(PrintFormat),
        "DELAY-MODEL" => DelayModels[DelayModel],
        "MAX-PRODUCTS-IN-SOP-TO-PRINT" => Spelt(MaxProducts),
        "STEP-LIMIT" => Spelt(StepLimit),
        "PRINT-ALIASES" => Spelt(PrintAliases),
        "PRINT-TIME" => Spelt(PrintTime),
        "NOTIFY-OK-A-FAILURES" => Spelt(NotifyOkAFailures),
        "NOTIFY-OK-C-FAILURES" => Spelt(NotifyOkCFailures),
        "NOTIFY-TRAJECTORY-FAILURES" => Spelt(NotifyTrajectoryFailures),
        "NOTIFY-CHECK-FAILURES" => Spelt(NotifyCheckFailures),
        "PRINT-FAILURE-FORMULA" => Spelt(PrintFailureFormula),
        "DYNAMIC-ORDERING" => Spelt(DynamicOrdering),
        _ => null,
    };

    /// <summary>These settings with the lines of a file applied.</summary>
    internal Settings With(SourceText file, Action<Diagnostic> warn)
    {
        var (settings, start) = (this, 0);
        foreach (var whole in file.Text.Split('\n'))
        {
            var comment = whole.TrimStart().StartsWith('#') ? 0 : whole.Replace('\t', ' ').IndexOf(" #", StringComparison.Ordinal);
            var line = comment < 0 ? whole : whole[..comment];
            var equals = line.IndexOf('=');
            if (equals >= 0)
            {
                var (key, value) = (Field(file, start, line[..equals]), Field(file, start + equals + 1, line[(equals + 1)..]));
                settings = settings.With(key.Text, value.Text, key.Place, value.Place, warn);
            }
            else if (line.Trim().Length > 0)
            {
                throw DiagnosticException.Error("a setting has the form KEY = VALUE", Field(file, start, line).Place);
            }
            start += whole.Length + 1;
        }
        return settings;
    }

    internal Settings With(string key, string value, Location? keyPlace, Location? valuePlace, Action<Diagnostic> warn)
    {
        var name = Normalised(key);
        switch (name)
        {
            case "VOSS-LIBRARY-DIRECTORY": return this with { LibraryDirectory = Folder() };
            case "PRINT-ALIASES": return this with { PrintAliases = Flag() };
            case "PRINT-FORMAT": return this with { PrintFormat = (PrintFormat)Choice("SOP", "INFIX", "TREE") };
            case "MAX-PRODUCTS-IN-SOP-TO-PRINT": return this with { MaxProducts = Count() };
            case "PRINT-TIME": return this with { PrintTime = Flag() };
            case "NOTIFY-OK-A-FAILURES": return this with { NotifyOkAFailures = Flag() };
            case "NOTIFY-OK-C-FAILURES": return this with { NotifyOkCFailures = Flag() };
            case "NOTIFY-TRAJECTORY-FAILURES": return this with { NotifyTrajectoryFailures = Flag() };
            case "NOTIFY-CHECK-FAILURES": return this with { NotifyCheckFailures = Flag() };
            case "PRINT-FAILURE-FORMULA": return this with { PrintFailureFormula = Flag() };
            case "STEP-LIMIT": return this with { StepLimit = Count() };
            case "DELAY-MODEL": return this with { DelayModel = Choice(DelayModels) };
            case "ENGINE": return this with { Engine = Choice("AUTO", "BDD", "SAT") };
            case "CHECK-TIMEOUT": return this with { CheckTimeout = Seconds() };
            case "DYNAMIC-ORDERING": return this with { DynamicOrdering = Flag() };
            case "YOSYS": return this with { Yosys = value.Length > 0 ? Unquoted() : null };
            case "OPTIMISE": return this with { Optimise = Flag() };
            case "STRESS-BDDS": return this with { StressBdds = Flag() };
            case "STRICT": return this with { Strict = Flag() };
            case "VACUOUS": return this with { OnlyWarnsOfVacuity = Choice("FAIL", "WARN") == 1 };
            default:
                warn(new Diagnostic(Severity.Warning, $"there is no setting {key}", keyPlace, Lookalike(key) ?? Spelling.Suggest(name, Keys)));
                return this;
        }

        bool Flag() => Choice("TRUE", "FALSE") == 0;

        int Choice(params string[] good) => Array.IndexOf(good, Normalised(value)) is >= 0 and var index
            ? index : throw Bad($"one of {string.Join(", ", good)}");

        int Count() => int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count > 0
            ? count : throw Bad("a whole number from 1 to 2147483647");

        double Seconds() => double.TryParse(value, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var seconds) && seconds <= 2_000_000
            ? seconds : throw Bad("a number of seconds up to 2000000, or 0 for no limit");

        // In a file, a relative folder is relative to that file.
        string? Folder() => value.Length == 0 ? null : Path.Combine(Path.GetDirectoryName(keyPlace?.File) ?? "", Unquoted());

        // No path holds a NUL, and one that begins with a curly quote was meant to be quoted.
        string Unquoted() => value.Contains('\0') || Lookalike(value[..1]) is not null ? throw Bad("a path") : value.Trim('"');

        DiagnosticException Bad(string good) => DiagnosticException.Error($"{name} cannot be \"{value}\"", valuePlace, Lookalike(value) ?? $"it takes {good}");
    }

    private static string Normalised(string word) => word.ToUpperInvariant().Replace('_', '-');

    private static string Spelt(object value) => Convert.ToString(value, CultureInfo.InvariantCulture)!.ToUpperInvariant();

    private static string? Lookalike(string text) => Spelling.FindLookalike(text) is { } found ? $"it holds {found}" : null;

    private static (string Text, Location Place) Field(SourceText file, int offset, string padded) =>
        (padded.Trim(), file.Locate(offset + padded.Length - padded.TrimStart().Length, padded.Trim().Length));
}
