using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Fl.Cli.Caching;
using Fl.Cli.Regression;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Diagnostics;

namespace Fl.Cli.Commands;

/// <summary>flc test.</summary>
/// <param name="Shard">Which share of how many, from 1.</param>
/// <param name="SbatchOptions">Null unless the specs go to Slurm.</param>
internal sealed record TestCommand(string[] Paths, int? Jobs, (int Index, int Count) Shard, string? JUnitFile, bool OnlyChanged, string[]? SbatchOptions)
{
    private const int RedrawMilliseconds = 100;

    public bool PrintsJson { get; init; }

    public Status Run(CommonOptions options, Terminal terminal)
    {
        if (JUnitFile?.EndsWith(".fl", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw DiagnosticException.Error($"the report would replace {JUnitFile}", null, "give its name after --junit, as in --junit report.xml");
        }
        if (PrintsJson && Array.Find(Paths, path => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)) is { } file)
        {
            throw DiagnosticException.Error("--json takes no file", null, $"it prints to standard output: --json > {file}");
        }
        var specs = FindSpecs();
        var history = new PastResults(options.NoCache ? null : CacheFolder.Open(terminal.Report), options);
        var board = new Scoreboard(specs.Count, options, terminal, PrintsJson ? terminal.Errors : terminal.Output);
        var due = new List<(string Spec, double Seconds)>();
        foreach (var spec in specs)
        {
            var (last, stillPasses) = history.Recall(spec, verifies: OnlyChanged);
            if (stillPasses)
            {
                board.End(last! with { IsSkipped = true, Seconds = 0 });
            }
            else
            {
                due.Add((spec, last?.Seconds ?? double.MaxValue));
            }
        }
        if (due.Count > 0)
        {
            RunAll([.. due.OrderByDescending(spec => spec.Seconds).Select(spec => spec.Spec)], options, board, history);
        }
        board.Summarise();
        if (JUnitFile is not null)
        {
            JUnitReport.Write(JUnitFile, board.Results, board.Seconds);
        }
        var worst = board.Results.Select(result => result.Status).Aggregate(Status.Success, Faults.Worse);
        var status = board.Results.Count < specs.Count ? Status.Error : worst;
        if (PrintsJson)
        {
            terminal.Output.Write(JsonReport.Write(board.Results, status, board.Seconds));
        }
        return status;
    }

    // A folder that cannot be read is an error, since it may hold a spec that would fail. Links to folders are followed once.
    private static IEnumerable<string> SpecsBelow(string folder, HashSet<string> visited) =>
        !visited.Add(Posix.RealPath(folder)) ? [] : Directory.EnumerateFiles(folder).Where(file => file.EndsWith("spec.fl", StringComparison.OrdinalIgnoreCase))
            .Concat(Directory.EnumerateDirectories(folder).Order(StringComparer.Ordinal).SelectMany(inner => SpecsBelow(inner, visited)));

    private List<string> FindSpecs()
    {
        static IEnumerable<string> SpecsAt(string path) =>
            Directory.Exists(path) ? SpecsBelow(path, []) : File.Exists(path) ? [path] : throw DiagnosticException.Error($"cannot find {path}");
        var all = Paths.SelectMany(SpecsAt).DistinctBy(Path.GetFullPath).Order(StringComparer.Ordinal).ToList();
        var share = all.Where((_, index) => index % Shard.Count == Shard.Index - 1).ToList();
        return share.Count > 0 ? share
            : all.Count > 0 ? throw DiagnosticException.Error($"shard {Shard.Index}/{Shard.Count} has no spec, because there are only {all.Count}")
            : throw DiagnosticException.Error($"there is no spec in {string.Join(", ", Paths)}", null, "a folder stands for the files named *spec.fl below it");
    }

    private void RunAll(List<string> specs, CommonOptions options, Scoreboard board, PastResults history)
    {
        using var interruption = new CancellationTokenSource();
        using var interrupts = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var terminations = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        var queue = new ConcurrentQueue<string>(specs);
        Task[] work = SbatchOptions is not null ? [Start(() => new SlurmArray(specs, SbatchOptions, Jobs, options).Run(Done, interruption.Token))]
            : [.. Enumerable.Range(0, Math.Min(Jobs ?? Environment.ProcessorCount, specs.Count)).Select(_ => Start(Work))];
        var all = Task.WhenAll(work);
        while (Task.WaitAny([all], RedrawMilliseconds) < 0)
        {
            board.Redraw();
        }
        all.GetAwaiter().GetResult();

        static Task Start(Action action) => Task.Factory.StartNew(action, TaskCreationOptions.LongRunning);

        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = true;
            interruption.Cancel();
        }

        void Work()
        {
            using var worker = new WorkerProcess(options);
            while (queue.TryDequeue(out var spec))
            {
                board.Begin(spec);
                var isStopped = interruption.IsCancellationRequested;
                Done(isStopped ? new SpecResult(spec, Status.Error, WorkerProcess.Interrupted) : worker.Run(spec, interruption.Token));
            }
        }

        void Done(SpecResult result)
        {
            board.End(result);
            if (result.Problem != WorkerProcess.Interrupted)
            {
                history.Record(result);
            }
        }
    }
}
