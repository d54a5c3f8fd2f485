using Fl.Runtime.Files;

namespace Fl.Cli.Regression;

internal sealed record CheckOutcome(string Name, bool Passed, string Report, bool ReachedLimit = false);

/// <summary>What one spec of a regression came to.</summary>
/// <param name="Problem">Why it has no verdict, if it has none.</param>
internal sealed record SpecResult(string Spec, Status Status, string Problem = "")
{
    public double Seconds { get; init; }

    public IReadOnlyList<CheckOutcome> Checks { get; init; } = [];

    public string Output { get; init; } = "";

    public string Messages { get; init; } = "";

    /// <summary>Every file that the result depends on, as it was.</summary>
    public IReadOnlyList<FileStamp> Inputs { get; init; } = [];

    /// <summary>Whether it is the result of an earlier run, on the same inputs.</summary>
    public bool IsSkipped { get; init; }

    public string Label => IsSkipped ? "SKIP" : Status switch { Status.Success => "PASS", Status.Refuted => "FAIL", Status.Limit => "LIMIT", _ => "ERROR" };
}
