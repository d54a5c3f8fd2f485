using Fl.Diagnostics;
using Fl.Runtime.Files;

namespace Fl.Runtime;

/// <summary>All that a session takes from its host.</summary>
public sealed record SessionOptions
{
    /// <summary>Takes the values of statements, <c>print</c>, and a line for each check.</summary>
    public TextWriter Output { get; init; } = TextWriter.Null;

    /// <summary>Takes warnings, failure reports and traces.</summary>
    public TextWriter Messages { get; init; } = TextWriter.Null;

    public Settings Settings { get; init; } = new();

    /// <summary>Where circuits are looked for, in order.</summary>
    public IReadOnlyList<string> SearchFolders { get; init; } = ["."];

    /// <summary>The FL value <c>argv</c>.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>The most bytes for BDDs, stack and growth of the managed heap together. The default is 80% of the machine's memory.</summary>
    public long? MemoryLimit { get; init; }

    /// <summary>Where to write a page and a value change dump for each check that a simulation fails.</summary>
    public string? ReportFolder { get; init; }

    /// <summary>Stops whatever the session is evaluating, with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Where to write each check as AIGER.</summary>
    internal string? ExportFolder { get; init; }

    /// <summary>Whether each check says what settled it.</summary>
    internal bool ShowsMethods { get; init; }

    /// <summary>The first BDD table holds two to this power nodes.</summary>
    internal int? InitialTableBits { get; init; }

    /// <summary>Whether a value that was cut off by cancellation or a limit can be asked for again. See Machine.DropsCaptures.</summary>
    internal bool Resumable { get; init; } = true;

    /// <summary>Whether the session may steer the process's garbage collector at all times.</summary>
    internal bool OwnsProcess { get; init; }

    /// <summary>Reports a failure and never returns. Unwinding millions of frames takes seconds, which a command can save.</summary>
    internal Action<Diagnostic>? EndProcess { get; init; }

    /// <summary>Called often during an evaluation, on the thread that waits for it.</summary>
    internal Action<Evaluation.Machine>? Pulse { get; init; }

    /// <summary>Told of each check as it ends.</summary>
    internal Action<CheckResult>? Checked { get; init; }

    /// <summary>Told every file that the run reads, or looks for and finds absent.</summary>
    internal Action<string>? Probed { get; init; }

    /// <summary>Where the run may keep what it derives from circuits.</summary>
    internal string? CacheFolder { get; init; }

    /// <summary>Circuits that earlier sessions of the process have read.</summary>
    internal CircuitCache? Circuits { get; init; }
}
