using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>What a load needs from the program around it.</summary>
public sealed record LoadContext
{
    /// <summary>Where a circuit file is looked for, in order. Paths in the options are relative to the first.</summary>
    public IReadOnlyList<string> SearchFolders { get; init; } = ["."];

    /// <summary>Cell libraries to search after those that the options name. One that does not exist is passed over.</summary>
    public IReadOnlyList<string> LibraryFolders { get; init; } = [];

    public Action<Diagnostic> Warn { get; init; } = static _ => { };

    /// <summary>Told every path that is read, or looked for and found absent.</summary>
    public Action<string> Probed { get; init; } = static _ => { };

    public CancellationToken Cancellation { get; init; }

    /// <summary>Where netlists that Yosys made are kept, or null to keep none.</summary>
    public string? CacheFolder { get; init; }

    /// <summary>The Yosys program, or null to look on PATH.</summary>
    public string? Yosys { get; init; }

    /// <summary>The GHDL program, or null to look on PATH.</summary>
    internal string? Ghdl { get; init; }

    /// <summary>The bytes of memory that Yosys or GHDL may take, and that a hierarchy may expand to.</summary>
    public long MemoryLimit { get; init; } = long.MaxValue;

    public DelayModel DelayModel { get; init; }
}
