namespace Fl.Runtime;

/// <summary>What a spec's run amounts to.</summary>
public enum Verdict
{
    /// <summary>It refuted nothing, but proved nothing either.</summary>
    None,
    Passed,
    Failed,

    /// <summary>A check reached a limit before it was proved or refuted.</summary>
    Unfinished,
}

/// <summary>The outcome of one <c>check</c>.</summary>
public sealed record CheckResult(string Name, bool Passed)
{
    /// <summary>Values of variables under which the check fails. A variable that is left out may take either value.</summary>
    public IReadOnlyDictionary<string, bool> Counterexample { get; init; } = System.Collections.ObjectModel.ReadOnlyDictionary<string, bool>.Empty;

    /// <summary>The node of the earliest failure, when a simulation caused it.</summary>
    public string? Node { get; init; }

    /// <summary>The time of the earliest failure, when a simulation caused it.</summary>
    public long? Time { get; init; }

    /// <summary>Whether it reached a limit, and so was neither proved nor refuted.</summary>
    public bool ReachedLimit { get; init; }

    /// <summary>The failure, explained for a person.</summary>
    public string Report { get; init; } = "";
}

/// <summary>The outcome of running a spec.</summary>
public sealed record RunResult(Verdict Verdict, IReadOnlyList<CheckResult> Checks);
