using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Fl.Cli.Running;
using Fl.Diagnostics;
using Fl.Runtime;
using Fl.Runtime.Files;

namespace Fl.Cli.Regression;

/// <summary>What a worker sends next.</summary>
internal enum Reply : byte
{
    Check,
    Result,

    /// <summary>A result, after which the worker ends.</summary>
    LastResult,
}

/// <summary>The far side of a <see cref="WorkerProcess"/>: runs the specs that standard input names, one at a time.</summary>
internal sealed class Worker(CommonOptions options)
{
    private const long RetireAtBytes = 1L << 30;
    private const long TidyAtBytes = 64 << 20;

    private readonly Stream replies = Console.OpenStandardOutput();
    private readonly CircuitCache circuits = new();

    public Status Serve()
    {
        // Ctrl-C reaches the whole process group, and is for the parent to handle.
        using var interrupts = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var requests = new System.Collections.Concurrent.BlockingCollection<string>();
        new Thread(() => Listen(requests.Add)) { IsBackground = true }.Start();
        foreach (var spec in requests.GetConsumingEnumerable())
        {
            // Earlier specs' garbage would loosen this one's memory limit.
            if (GC.GetTotalMemory(forceFullCollection: false) > TidyAtBytes)
            {
                GC.Collect();
            }
            Run(spec);
        }
        return Status.Success;
    }

    // The input ends when the parent does, however it ends, and no worker may outlive it.
    private static void Listen(Action<string> request)
    {
        using var input = new BinaryReader(Console.OpenStandardInput());
        try
        {
            while (true)
            {
                request(input.ReadString());
            }
        }
        catch (IOException)
        {
            Environment.Exit(0);
        }
    }

    private void Run(string spec)
    {
        var (output, messages, checks, inputs) = (new Transcript(), new Transcript(), new List<CheckOutcome>(), new Dictionary<string, FileStamp>());
        var (start, began, problem) = (Stopwatch.GetTimestamp(), DateTime.UtcNow, "");
        var run = new SpecRun(options.ForSpec(spec), output, messages, Report)
        {
            Probed = path => _ = inputs.ContainsKey(path) || inputs.TryAdd(path, FileStamp.Take(path)),
            Adapt = session => session with { Circuits = circuits, Checked = Checked, EndProcess = End },
        };
        var status = run.Run(spec);
        if (status == Status.Success && run.Verdict != Verdict.Passed)
        {
            (status, problem) = (Status.Error, "it checks nothing: give it a check, or end it with the Boolean of a simulation");
        }
        problem = run.Verdict == Verdict.Unfinished ? "a check reached a limit" : problem;
        var retires = status == Status.Limit || Environment.WorkingSet > RetireAtBytes;
        Finish(status == Status.Success && problem.Length > 0 ? Status.Error : status, isLast: retires);

        bool IsUnchanged(FileStamp input) => input.IsCurrent() && (input.Length < 0 || File.GetLastWriteTimeUtc(input.Path) < began);

        void Report(Diagnostic diagnostic)
        {
            messages.Write(diagnostic + "\n");
            problem = diagnostic.Severity == Severity.Warning || problem.Length > 0 ? problem : diagnostic.Message;
        }

        void Checked(CheckResult check)
        {
            checks.Add(new CheckOutcome(check.Name, check.Passed, check.Report, check.ReachedLimit));
            Send(Reply.Check, wire => wire.Write(checks[^1]));
        }

        void End(Diagnostic cause)
        {
            Report(cause);
            Finish(Faults.StatusOf(cause), isLast: true);
        }

        void Finish(Status final, bool isLast)
        {
            Send(isLast ? Reply.LastResult : Reply.Result, wire => wire.Write(new SpecResult(spec, final, problem)
            {
                Seconds = Stopwatch.GetElapsedTime(start).TotalSeconds,
                Checks = checks,
                Output = output.ToString(),
                Messages = messages.ToString(),

                // A file that changed during the run may have been read either way.
                Inputs = final == Status.Success && inputs.Values.All(IsUnchanged) ? [.. inputs.Values] : [],
            }));
            if (isLast)
            {
                Environment.Exit(0);
            }
        }
    }

    private void Send(Reply kind, Action<BinaryWriter> write) => replies.Write([(byte)kind, .. Wire.Bytes(write)]);

    /// <summary>Keeps the start and the end of what a spec writes.</summary>
    private sealed class Transcript : TextWriter
    {
        private const int KeptAtEachEnd = 1 << 16;
        private const string Gap = "\n[... more was written here ...]\n";

        private readonly StringBuilder text = new();

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(string? value)
        {
            if (text.Append(value).Length > 4 * KeptAtEachEnd)
            {
                text.Remove(KeptAtEachEnd, text.Length - 2 * KeptAtEachEnd).Insert(KeptAtEachEnd, Gap);
            }
        }

        public override string ToString() => text.ToString();
    }
}
