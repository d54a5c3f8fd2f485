using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Fl.Cli.Running;
using Fl.Diagnostics;

namespace Fl.Cli.Regression;

/// <summary>
/// Runs specs as a Slurm job array. The tasks and this process meet only in a folder under the working folder: a spec
/// passes if its task left a result there that says so, whatever Slurm says of the task.
/// </summary>
internal sealed class SlurmArray(IReadOnlyList<string> specs, IReadOnlyList<string> sbatchOptions, CommonOptions options)
{
    private const string PlanFile = "plan";
    private const int PollMilliseconds = 250;
    private const int SlowestQueryMilliseconds = 10_000;
    private const int MostFailedQueries = 30;

    // A shared file system may show a file some seconds after another machine wrote it.
    private const int GraceMilliseconds = 5000;

    private readonly string folder = Path.GetFullPath($".flc-slurm-{Path.GetRandomFileName()}");
    private readonly HashSet<int> waiting = [.. Enumerable.Range(0, specs.Count)];
    private int tasks;

    // A job's number means nothing on another cluster, or names another job.
    private string[] cluster = [];

    /// <summary>The work of one task of the array.</summary>
    public static Status RunTask(string folder, CommonOptions options)
    {
        using var plan = new BinaryReader(File.OpenRead(Path.Combine(folder, PlanFile)));
        var (tasks, specs) = (plan.ReadInt32(), plan.ReadAll(plan.ReadString));
        using var worker = new WorkerProcess(options);
        for (var i = int.Parse(Environment.GetEnvironmentVariable("SLURM_ARRAY_TASK_ID")!, CultureInfo.InvariantCulture); i < specs.Count; i += tasks)
        {
            var result = worker.Run(specs[i], CancellationToken.None);
            AtomicFile.Write(ResultFile(folder, i), stream => stream.Write(Wire.Bytes(output => output.Write(result))));
        }
        return Status.Success;
    }

    public void Run(Action<SpecResult> done, CancellationToken interruption)
    {
        tasks = Math.Min(specs.Count, LargestArray());
        Directory.CreateDirectory(folder);
        string? job = null;
        try
        {
            job = Submit();
            Await(job, done, interruption);
        }
        finally
        {
            if (job is not null && waiting.Count > 0)
            {
                Execute("scancel", [.. cluster, job]);
            }
            foreach (var i in job is null ? [] : waiting)
            {
                var log = Path.Combine(folder, $"{i % tasks}.log");
                done(new SpecResult(specs[i], Status.Error, interruption.IsCancellationRequested ? WorkerProcess.Interrupted : $"its Slurm task {job}_{i % tasks} ended with no result")
                {
                    Messages = File.Exists(log) ? File.ReadAllText(log) : "",
                });
            }
            Remove();
        }
    }

    private static string ResultFile(string folder, int spec) => Path.Combine(folder, $"{spec}.result");

    private static int LargestArray()
    {
        var (succeeded, configuration) = Execute("scontrol", "show", "config");
        var limits = Regex.Matches(configuration, @"(?:MaxArraySize\s*= |max_array_tasks=)(\d+)").Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture));
        return !succeeded ? throw DiagnosticException.Error($"Slurm does not answer: {configuration.Trim()}")
            : limits.DefaultIfEmpty().Min() is > 0 and var limit ? limit : throw DiagnosticException.Error("this Slurm cluster allows no job arrays: its MaxArraySize is 0");
    }

    private static (bool Succeeded, string Text) Execute(string program, params string[] arguments)
    {
        try
        {
            var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

            // These would filter the queue, and make a running job look finished or spare it.
            foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal) || name.StartsWith("SCANCEL_", StringComparison.Ordinal)).ToList())
            {
                start.Environment.Remove(name);
            }
            using var process = Process.Start(start)!;
            var errors = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? (true, output) : (false, errors.Result);
        }
        catch (Win32Exception)
        {
            throw DiagnosticException.Error($"--slurm needs Slurm's {program}, which is not on the PATH", null, "on Debian: apt-get install slurm-client");
        }
    }

    private string Submit()
    {
        File.WriteAllBytes(Path.Combine(folder, PlanFile), Wire.Bytes(output =>
        {
            output.Write(tasks);
            output.WriteAll(specs, output.Write);
        }));
        var script = Path.Combine(folder, "task.sh");
        File.WriteAllText(script, $"#!/bin/sh\nexec {Shell.Join([.. Shell.Self, "slurm-task", folder, .. options.Words()])}\n");
        var (succeeded, text) = Execute("sbatch",
            ["--job-name=flc", .. sbatchOptions, "--parsable", $"--array=0-{tasks - 1}", $"--chdir={Environment.CurrentDirectory}", $"--output={Path.GetFileName(folder)}/%a.log", script]);
        var job = Regex.Match(text, @"^(\d+)(?:;(\S+))?", RegexOptions.Multiline);
        cluster = job.Groups[2].Success ? [$"--clusters={job.Groups[2].Value}"] : [];
        return succeeded && job.Success ? job.Groups[1].Value : throw DiagnosticException.Error($"sbatch refused the job array: {text.Trim()}");
    }

    private void Await(string job, Action<SpecResult> done, CancellationToken interruption)
    {
        var (start, nextQuery, giveUpAt, failedQueries) = (Environment.TickCount64, 0L, long.MaxValue, 0);
        while (waiting.Count > 0 && Environment.TickCount64 < giveUpAt && !interruption.WaitHandle.WaitOne(PollMilliseconds))
        {
            var present = Directory.GetFiles(folder, "*.result").ToHashSet();
            foreach (var i in waiting.Where(i => present.Contains(ResultFile(folder, i))).ToList())
            {
                using var input = new BinaryReader(File.OpenRead(ResultFile(folder, i)));
                done(input.ReadResult());
                waiting.Remove(i);
            }
            var now = Environment.TickCount64;
            if (now >= nextQuery && giveUpAt == long.MaxValue)
            {
                // The controller serves everyone, so a long regression asks it less often.
                nextQuery = now + Math.Min((now - start) / 10, SlowestQueryMilliseconds);
                var (succeeded, queue) = Execute("squeue", [.. cluster, "--noheader", "--all", "--format=%i", $"--jobs={job}"]);
                failedQueries = succeeded ? 0 : failedQueries + 1;
                var isGone = succeeded ? !Regex.IsMatch(queue, @"^\s*\d", RegexOptions.Multiline) : queue.Contains("Invalid job id", StringComparison.Ordinal) || failedQueries > MostFailedQueries;
                giveUpAt = isGone ? now + GraceMilliseconds : giveUpAt;
            }
        }
    }

    private void Remove()
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (IOException)
        {
            // A task that is being cancelled may still be writing its log.
        }
    }
}
