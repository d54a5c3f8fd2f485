using System.Diagnostics;
using Fl.Cli.Running;

namespace Fl.Cli.Regression;

/// <summary>Runs specs in a long-lived child process, and starts another whenever one ends.</summary>
internal sealed class WorkerProcess(CommonOptions options) : IDisposable
{
    public const string Interrupted = "the regression was interrupted";

    private Process? process;

    public SpecResult Run(string spec, CancellationToken interruption)
    {
        var worker = process ??= Start();
        var (start, checks) = (Stopwatch.GetTimestamp(), new List<CheckOutcome>());
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        deadline.CancelAfter(options.Timeout is { } seconds ? TimeSpan.FromSeconds(seconds) : Timeout.InfiniteTimeSpan);
        SpecResult? result = null;
        var reply = Reply.LastResult;
        using (deadline.Token.Register(() => Kill(worker)))
        {
            try
            {
                worker.StandardInput.BaseStream.Write(Wire.Bytes(wire => wire.Write(spec)));
                worker.StandardInput.BaseStream.Flush();
                var replies = new BinaryReader(new BufferedStream(worker.StandardOutput.BaseStream));
                while ((reply = (Reply)replies.ReadByte()) == Reply.Check)
                {
                    checks.Add(replies.ReadCheck());
                }
                result = replies.ReadResult();
            }
            catch (IOException)
            {
                worker.WaitForExit();
            }
        }
        result ??= (interruption.IsCancellationRequested ? new SpecResult(spec, Status.Error, Interrupted)
            : deadline.IsCancellationRequested ? new SpecResult(spec, Status.Limit, Faults.OutOfTime(options.Timeout!.Value).Message)
            : new SpecResult(spec, Status.Error, $"its worker process died, with status {worker.ExitCode}")) with
        { Checks = checks, Seconds = Stopwatch.GetElapsedTime(start).TotalSeconds };
        if (reply != Reply.Result || deadline.IsCancellationRequested || worker.HasExited)
        {
            Dispose();
        }
        return result;
    }

    public void Dispose()
    {
        process?.Kill();
        process?.Dispose();
        process = null;
    }

    // Yosys may be running under it.
    private static void Kill(Process worker) => worker.Kill(entireProcessTree: true);

    private Process Start()
    {
        var self = Shell.Self;
        var worker = Process.Start(new ProcessStartInfo(self[0], [.. self[1..], "worker", .. options.Words()])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

        // Only the .NET runtime writes there, as it dies, and that is no text for a user.
        var errors = worker.StandardError.BaseStream;
        new Thread(() => Discard(errors)) { IsBackground = true }.Start();
        return worker;
    }

    private static void Discard(Stream stream)
    {
        using (stream)
        {
            stream.CopyTo(Stream.Null);
        }
    }
}
