using System.Collections.Concurrent;
using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Runtime.Limits;

namespace Fl.LanguageServer.Analysis;

/// <summary>A circuit that has been read, or why it could not be.</summary>
internal sealed record LoadedCircuit(Circuit? Circuit, Diagnostic? Error)
{
    /// <summary>The hints that have been worked out, since each looks at every name.</summary>
    public Dictionary<string, string?> Hints { get; } = [];
}

/// <summary>Reads circuits in the background, one at a time, so that no edit waits for Yosys. It keeps those that a document still loads.</summary>
/// <param name="contextOf">Given a spec's folder.</param>
internal sealed class CircuitStore(Func<string, LoadContext> contextOf, Action loaded) : IDisposable
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(5);

    private readonly Dictionary<(string Folder, string Options, string File), Entry> entries = [];
    private Task last = Task.CompletedTask;

    /// <summary>Null while it is being read.</summary>
    public LoadedCircuit? Get(SpecAnalysis spec, CircuitLoad load)
    {
        var key = (Folder: Path.GetDirectoryName(spec.Source.Path)!, load.Options, File: load.File.Expr.Value);
        if (entries.GetValueOrDefault(key) is not { IsStale: false } entry)
        {
            entries.GetValueOrDefault(key)?.Dispose();
            var fresh = entry = entries[key] = new Entry();
            var context = contextOf(key.Folder);
            last = last.ContinueWith(_ => Read(fresh, key.Options, key.File, context), default, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
        }
        entry.IsWanted = true;
        return entry.Result;
    }

    /// <summary>Drops the circuits that nothing has asked for since the last sweep.</summary>
    public void Sweep()
    {
        foreach (var (key, entry) in entries.ToList())
        {
            if (!entry.IsWanted)
            {
                entries.Remove(key);
                entry.Dispose();
            }
            entry.IsWanted = false;
        }
    }

    public void Dispose() => entries.Values.ToList().ForEach(entry => entry.Dispose());

    private void Read(Entry entry, string options, string file, LoadContext context)
    {
        if (entry.Dropped.IsCancellationRequested)
        {
            return;
        }
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(entry.Dropped);
        deadline.CancelAfter(TimeLimit);
        context = context with { Cancellation = deadline.Token, Probed = entry.Stamp };
        try
        {
            using var thread = new DeepThread();
            thread.Run(() => entry.Result = new LoadedCircuit(CircuitLoader.Load(file, LoadOptions.Parse(options), context), null));
        }
        catch (Exception fault)
        {
            var message = fault is OperationCanceledException ? $"reading it took more than {TimeLimit.TotalMinutes} minutes" : fault.Message;
            entry.Result = new LoadedCircuit(null, (fault as DiagnosticException)?.Diagnostic ?? new Diagnostic(Severity.Error, message));
        }
        loaded();
    }

    private sealed class Entry : IDisposable
    {
        private readonly CancellationTokenSource dropping = new();
        private readonly ConcurrentDictionary<string, DateTime> stamps = [];

        public LoadedCircuit? Result { get; set; }

        public bool IsWanted { get; set; }

        public CancellationToken Dropped => dropping.Token;

        public bool IsStale => Result is not null && stamps.Any(stamp => File.GetLastWriteTimeUtc(stamp.Key) != stamp.Value);

        public void Stamp(string path) => stamps.TryAdd(path, File.GetLastWriteTimeUtc(path));

        // The source has no timer, and the reader may still ask for its token.
        public void Dispose() => dropping.Cancel();
    }
}
