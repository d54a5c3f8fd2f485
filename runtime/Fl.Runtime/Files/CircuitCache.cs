using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Runtime.Files;

/// <summary>Keeps the circuits that a long-lived process has read, for as long as every file behind them stays the same.</summary>
internal sealed class CircuitCache
{
    private const long MostBytes = 256 << 20;

    private readonly Dictionary<string, Entry> entries = [];
    private long bytes;

    public Circuit Load(string file, string options, LoadContext context)
    {
        var key = string.Join('\0', [file, options, context.DelayModel.ToString(), context.Yosys, Environment.CurrentDirectory, .. context.SearchFolders]);
        if (entries.TryGetValue(key, out var known) && known.Inputs.TrueForAll(input => input.IsCurrent()))
        {
            known.Inputs.ForEach(input => context.Probed(input.Path));
            known.Warnings.ForEach(context.Warn);

            // Each load is a circuit of its own, with its own last simulation, as it is with no cache.
            return new Circuit(known.Circuit.Parts);
        }
        var (inputs, warnings) = (new List<FileStamp>(), new List<Diagnostic>());
        var circuit = CircuitLoader.Load(file, LoadOptions.Parse(options), context with
        {
            Probed = context.Probed + (path => inputs.Add(FileStamp.Take(path))),
            Warn = context.Warn + warnings.Add,
        });
        bytes += inputs.Sum(input => Math.Max(input.Length, 0));
        if (bytes > MostBytes)
        {
            entries.Clear();
            bytes = 0;
        }
        entries[key] = new Entry(circuit, inputs, warnings);
        return circuit;
    }

    private sealed record Entry(Circuit Circuit, List<FileStamp> Inputs, List<Diagnostic> Warnings);
}
