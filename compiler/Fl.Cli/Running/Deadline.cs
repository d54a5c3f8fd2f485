using Fl.Cli.Terminals;
using Fl.Diagnostics;
using Fl.Runtime;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Verdicts;

namespace Fl.Cli.Running;

/// <summary>Makes --timeout end the whole process, whatever it is doing then, and say what that was.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Its timer may use the token source until the process ends.")]
internal sealed class Deadline(CommonOptions options, Terminal terminal)
{
    /// <summary>How long a run that has been told to stop may take to export the check that it was in.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(20);

    private readonly CancellationTokenSource? stop = options is { Timeout: not null, ExportFolder: not null } ? new() : null;
    private volatile Machine? machine;
    private volatile Diagnostic? reached;

    public void Start()
    {
        if (options.Timeout is { } seconds)
        {
            new Thread(() => EndAfter(seconds)) { IsBackground = true }.Start();
        }
    }

    /// <summary>Runs the one session of this process, with a line of progress, and within the time and the memory.</summary>
    /// <param name="run">Given what to add to the session's options.</param>
    public Status Watch(Func<Func<SessionOptions, SessionOptions>, Status> run)
    {
        var progress = new ProgressLine(terminal);
        Start();
        try
        {
            return run(Adapt);
        }
        catch (OperationCanceledException) when (reached is not null)
        {
            terminal.Exit(reached);
            return Status.Limit;
        }

        SessionOptions Adapt(SessionOptions session)
        {
            MemoryWatch.Start(options, terminal);
            return session with { EndProcess = terminal.Exit, Pulse = Pulse, Cancellation = stop?.Token ?? default };
        }

        void Pulse(Machine running)
        {
            machine = running;
            progress.Pulse(running);
        }
    }

    private void EndAfter(double seconds)
    {
        Thread.Sleep(TimeSpan.FromSeconds(seconds));
        reached = Faults.OutOfTime(seconds, machine is { } running ? Activity.Of(running) : "");
        if (stop is not null && machine is not null)
        {
            stop.Cancel();
            Thread.Sleep(Grace);
        }
        terminal.Exit(reached);
    }
}
