using System.Globalization;
using System.Text.RegularExpressions;
using Fl.Cli.Running;
using Fl.Diagnostics;

namespace Fl.Cli.Regression;

/// <summary>
/// Runs specs as a Slurm job array. The tasks and this process meet only in a folder under the working folder: a spec
/// passes if its task left a result there that says so, whatever Slurm says of the task.
/// </summary>
/// <param name="mostAtOnce">How many tasks may run together, or null to leave that to Slurm.</param>
internal sealed class SlurmArray(IReadOnlyList<string> specs, IReadOnlyList<string> sbatchOptions, int? mostAtOnce, CommonOptions options)
{
    private const string PlanFile = "plan";
    private const int PollMilliseconds = 250;
    private const int SlowestQueryMilliseconds = 10_000;

    // The tasks run on while the controller restarts or its backup takes over.
    private const int LongestOutageMilliseconds = 10 * 60_000;

    // Slurm signals all the processes of a task that it preempts, and one of them may be the first to die.
    private const int SignalMilliseconds = 1000;

    // A shared file system may show a file some seconds after another machine wrote it.
    private const int GraceMilliseconds = 5000;

    private readonly string folder = Path.GetFullPath($".flc-slurm-{Path.GetRandomFileName()}");
    private readonly HashSet<int> waiting = [.. Enumerable.Range(0, specs.Count)];
    private int tasks;
    private long lastAnswer;
    private string fate = "ended with no result";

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
            // A task that is requeued starts again from its beginning.
            if (File.Exists(ResultFile(folder, i)))
            {
                continue;
            }
            var result = worker.Run(specs[i], CancellationToken.None);
            Thread.Sleep(result.Status == Status.Error ? SignalMilliseconds : 0);
            AtomicFile.Write(ResultFile(folder, i), stream => stream.Write(Wire.Bytes(output => output.Write(result))));
        }
        return Status.Success;
    }

    public void Run(Action<SpecResult> done, CancellationToken interruption)
    {
        tasks = Math.Min(specs.Count, Slurm.LargestArray(sbatchOptions));
        Directory.CreateDirectory(folder);
        string? job = null;
        try
        {
            job = Submit();
            Await(job, done, interruption);
        }
        finally
        {
            var survival = job is not null && waiting.Count > 0 && Slurm.Execute("scancel", [.. cluster, job]) is (false, var refusal) && !IsForgotten(refusal)
                ? $"; job {job} may still be running: {refusal.Trim()}"
                : "";
            foreach (var i in job is null ? [] : waiting)
            {
                var log = Path.Combine(folder, $"{i % tasks}.log");
                var cause = interruption.IsCancellationRequested ? WorkerProcess.Interrupted : $"its Slurm task {job}_{i % tasks} {fate}";
                done(new SpecResult(specs[i], Status.Error, cause + survival)
                {
                    Messages = File.Exists(log) ? File.ReadAllText(log) : "",
                });
            }
            Remove();
        }
    }

    private static string ResultFile(string folder, int spec) => Path.Combine(folder, $"{spec}.result");

    private static bool IsForgotten(string complaint) => complaint.Contains("Invalid job id", StringComparison.Ordinal);

    private string Submit()
    {
        File.WriteAllBytes(Path.Combine(folder, PlanFile), Wire.Bytes(output =>
        {
            output.Write(tasks);
            output.WriteAll(specs, output.Write);
        }));
        var script = Path.Combine(folder, "task.sh");
        var command = Shell.Join([.. Shell.Self, "slurm-task", folder, .. options.Words()]);
        File.WriteAllText(script, $"#!/bin/sh\nexec {command} >>{Shell.Join([folder])}/\"$SLURM_ARRAY_TASK_ID.log\" 2>&1\n");

        // Slurm adds to the log why it ended a task. It takes the whole path for a pattern, in which nothing stands for a backslash.
        var log = folder.Contains('\\') ? "/dev/null" : $"{folder.Replace("%", "%%")}/%a.log";

        // The job's number is needed at once, to follow the job and to cancel it.
        var given = sbatchOptions.Where(option => option is not ("--quiet" or "-Q" or "--wait" or "-W"));
        var array = $"--array=0-{tasks - 1}" + (mostAtOnce is { } most ? $"%{most}" : "");
        string[] own = ["--parsable", array, $"--chdir={Environment.CurrentDirectory}", $"--output={log}", "--open-mode=append"];
        var (succeeded, text) = Slurm.Execute("sbatch", ["--job-name=flc", .. given, .. own, script]);
        var job = Regex.Match(text, @"^(\d+)(?:;(\S+))?", RegexOptions.Multiline);
        cluster = job.Groups[2].Success ? [$"--clusters={job.Groups[2].Value}"] : [];
        return succeeded && job.Success ? job.Groups[1].Value : throw DiagnosticException.Error($"sbatch refused the job array: {text.Trim()}");
    }

    private void Await(string job, Action<SpecResult> done, CancellationToken interruption)
    {
        var start = Environment.TickCount64;
        var (nextQuery, giveUpAt) = (start, long.MaxValue);
        lastAnswer = start;
        while (waiting.Count > 0 && !interruption.WaitHandle.WaitOne(PollMilliseconds))
        {
            // The clock is read first, so that the last look comes after the time is up, however long anything took.
            var isLastLook = Environment.TickCount64 >= giveUpAt;
            Collect(done);
            if (isLastLook)
            {
                return;
            }
            if (waiting.Count > 0 && giveUpAt == long.MaxValue && Environment.TickCount64 >= nextQuery)
            {
                var isGone = IsGone(job);
                var now = Environment.TickCount64;
                giveUpAt = isGone ? now + GraceMilliseconds : giveUpAt;

                // The controller serves everyone, so a long regression asks it less often.
                nextQuery = now + Math.Min((now - start) / 10, SlowestQueryMilliseconds);
            }
        }
        Collect(done);
    }

    private void Collect(Action<SpecResult> done)
    {
        var present = Directory.GetFiles(folder, "*.result").ToHashSet();
        foreach (var i in waiting.Where(i => present.Contains(ResultFile(folder, i))).ToList())
        {
            using var input = new BinaryReader(File.OpenRead(ResultFile(folder, i)));
            done(input.ReadResult());
            waiting.Remove(i);
        }
    }

    /// <summary>Whether the job has left the queue, or the controller has been silent too long to say.</summary>
    private bool IsGone(string job)
    {
        var (succeeded, queue) = Slurm.Execute("squeue", [.. cluster, "--noheader", "--all", "--format=%i", $"--jobs={job}"]);
        if (succeeded)
        {
            lastAnswer = Environment.TickCount64;
            return !Regex.IsMatch(queue, @"^\s*\d", RegexOptions.Multiline);
        }
        var isLost = Environment.TickCount64 - lastAnswer > LongestOutageMilliseconds;
        fate = isLost ? $"could not be followed: {queue.Trim()}" : fate;
        return isLost || IsForgotten(queue);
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
