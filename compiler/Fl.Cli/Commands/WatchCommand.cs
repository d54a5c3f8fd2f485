using System.Collections.Concurrent;
using System.Diagnostics;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Runtime.Files;

namespace Fl.Cli.Commands;

/// <summary>flc watch. It polls, because file systems that are shared over a network send no notices.</summary>
internal static class WatchCommand
{
    private const int PollMilliseconds = 5;

    public static Status Run(string spec, CommonOptions options, Terminal terminal)
    {
        SpecLoader.ReadSpec(spec);
        Warmup.Compiler();
        var circuits = new CircuitCache();
        while (true)
        {
            var seen = new ConcurrentDictionary<string, (long, DateTime)>();
            using var stale = new CancellationTokenSource();
            var run = Task.Run(() => RunOnce(spec, options, terminal, circuits, path => seen.TryAdd(path, Look(path)), stale.Token));
            string? changed;
            while ((changed = seen.FirstOrDefault(file => Look(file.Key) != file.Value).Key) is null)
            {
                Thread.Sleep(PollMilliseconds);
            }
            stale.Cancel();
            run.GetAwaiter().GetResult();
            AwaitQuiet(changed);
            terminal.Errors.Write($"\nwatch: {changed} changed\n");
        }
    }

    private static void RunOnce(string spec, CommonOptions options, Terminal terminal, CircuitCache circuits, Action<string> probed, CancellationToken stale)
    {
        using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(stale);
        cancellation.CancelAfter(options.Timeout is { } seconds ? TimeSpan.FromSeconds(seconds) : Timeout.InfiniteTimeSpan);
        var start = Stopwatch.GetTimestamp();
        var run = new SpecRun(options, terminal.UnbufferedOutput, terminal.Errors, terminal.Report)
        {
            Probed = probed,
            Adapt = session => session with { Circuits = circuits, Cancellation = cancellation.Token, Pulse = new ProgressLine(terminal).Pulse },
        };
        string outcome;
        try
        {
            outcome = run.Run(spec) switch
            {
                Status.Success => run.Verdict == Runtime.Verdict.Passed ? "passed" : "ran",
                Status.Refuted => "failed",
                _ => "stopped at an error",
            };
        }
        catch (OperationCanceledException)
        {
            outcome = stale.IsCancellationRequested ? "interrupted" : "timed out";
        }
        terminal.EndLine();
        terminal.Errors.Write($"watch: {outcome} after {Stopwatch.GetElapsedTime(start).TotalSeconds:F2} s; Ctrl-C ends the watch\n");
    }

    // An editor may save a file in several writes.
    private static void AwaitQuiet(string path)
    {
        (long, DateTime) before;
        do
        {
            before = Look(path);
            Thread.Sleep(PollMilliseconds);
        }
        while (Look(path) != before);
    }

    private static (long Length, DateTime Written) Look(string path)
    {
        try
        {
            var named = new FileInfo(path);
            var file = named.LinkTarget is null ? named : (FileInfo)named.ResolveLinkTarget(returnFinalTarget: true)!;
            return (file.Exists ? file.Length : -1, file.LastWriteTimeUtc);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return default;
        }
    }
}
