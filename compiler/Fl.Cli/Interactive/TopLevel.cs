using System.Runtime.Loader;
using Fl.Cli.Caching;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Compiler;
using Fl.Compiler.Statements;
using Fl.Diagnostics;
using Fl.Runtime;

namespace Fl.Cli.Interactive;

/// <summary>Compiles and runs statements as they come, in one session that outlives every error. It needs a deep stack.</summary>
internal sealed class TopLevel : IDisposable
{
    private readonly CommonOptions options;
    private readonly Terminal terminal;
    private readonly ProgressLine progress;
    private readonly Session session;
    private readonly AssemblyLoadContext code = new("top level");
    private readonly Lock gate = new();
    private CancellationTokenSource? running;
    private Status worst;
    private bool endsRefuted;

    public TopLevel(CommonOptions options, Terminal terminal)
    {
        (this.options, this.terminal, progress) = (options, terminal, new ProgressLine(terminal));
        var settings = options.ReadSettings("", terminal.Report);
        var cache = options.NoCache ? null : CacheFolder.Open(terminal.Report);
        Compiler = new InteractiveCompiler(new CompilerOptions { SearchFolders = ["", .. options.LoadFolders(settings)], Optimise = settings.Optimise });
        session = new Session(options.Session("", settings, terminal.Output, terminal.Errors) with { Pulse = progress.Pulse, CacheFolder = cache?.Circuits });
    }

    public InteractiveCompiler Compiler { get; }

    public bool HasQuit { get; private set; }

    /// <summary>The highest status that any statement has earned.</summary>
    public Status Status => Faults.Worse(worst, endsRefuted ? Status.Refuted : Status.Success);

    /// <summary>Stops the statements that are running. Any thread may call it.</summary>
    public void Interrupt()
    {
        lock (gate)
        {
            running?.Cancel();
        }
    }

    public void Perform(SourceText source)
    {
        using var interruption = running = new CancellationTokenSource();
        foreach (var outcome in Compiler.Read(source))
        {
            Perform(outcome, interruption.Token);
            terminal.Flush();
            if (HasQuit || interruption.IsCancellationRequested)
            {
                break;
            }
        }
        lock (gate)
        {
            running = null;
        }
    }

    public void Dispose() => session.Dispose();

    private void Perform(Outcome outcome, CancellationToken interruption)
    {
        switch (outcome)
        {
            case Declared declared:
                terminal.Output.Write(Help.Listing(declared.Symbols));
                break;
            case Answer answer:
                terminal.Output.Write(answer.Text);
                break;
            case Reported reported:
                Report(reported.Diagnostic);
                worst = Faults.Worse(worst, session.Machine.Options.Settings.Strict ? Status.Refuted : Status.Success);
                break;
            case Runnable runnable:
                Run(runnable, interruption);
                break;
            default:
                HasQuit = true;
                break;
        }
    }

    private void Run(Runnable runnable, CancellationToken interruption)
    {
        using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        var statistics = options.Stats ? new Statistics(terminal.Errors) : null;
        try
        {
            var image = Compiler.Emit(runnable.Statement);
            var statement = CompiledSpec.From(code.LoadFromStream(new MemoryStream(image.Code)), image.Name);
            statistics?.Lap("compile");
            if (options.Timeout is { } seconds)
            {
                cancellation.CancelAfter(TimeSpan.FromSeconds(seconds));
            }
            progress.Restart();
            var verdict = session.Run(statement, cancellation.Token).Verdict;
            worst = Faults.Worse(worst, verdict == Verdict.Unfinished ? Status.Limit : Status.Success);

            // Unless it ran a refuted simulation, a Boolean other than T is a verdict only in the last statement, and only where there is no check.
            var ledger = session.Machine.Ledger;
            worst = Faults.Worse(worst, ledger.HasFailed ? Status.Refuted : Status.Success);
            endsRefuted = verdict == Verdict.Failed && ledger.Checks.Count == 0;
            statistics?.Lap("run");
        }
        catch (OperationCanceledException)
        {
            Report(interruption.IsCancellationRequested ? new Diagnostic(Severity.Error, "interrupted") : Faults.OutOfTime(options.Timeout!.Value));
        }
        catch (Exception fault)
        {
            Report(Faults.Describe(fault));
        }
    }

    private void Report(Diagnostic diagnostic)
    {
        terminal.Report(diagnostic);
        worst = Faults.Worse(worst, Faults.StatusOf(diagnostic));
    }
}
