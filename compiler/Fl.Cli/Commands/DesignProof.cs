using System.Diagnostics;
using Fl.Cli.Caching;
using Fl.Cli.Regression;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Runtime;
using Fl.Runtime.Evaluation;

namespace Fl.Cli.Commands;

/// <summary>Runs checks of designs in a session that has no spec.</summary>
/// <param name="title">What the JUnit report calls the run.</param>
internal sealed class DesignProof(string title, string? junit, CommonOptions options, Terminal terminal)
{
    private readonly List<CheckOutcome> checks = [];
    private readonly long start = Stopwatch.GetTimestamp();

    public Status Run(Action<Machine> prove) => new Deadline(options, terminal).Watch(adapt =>
    {
        var given = options.Session("", options.ReadSettings("", terminal.Report), terminal.Output, terminal.Errors) with
        {
            CacheFolder = options.NoCache ? null : CacheFolder.Open(terminal.Report)?.Circuits,
            Checked = check => checks.Add(new CheckOutcome(check.Name, check.Passed, check.Report, check.ReachedLimit)),
        };

        // If --timeout ends the process, an older file must not be left to read as a pass.
        Report(Status.Limit, "the run did not finish");
        using var session = new Session(adapt(given));
        try
        {
            return Report(session.Invoke(machine =>
            {
                prove(machine);
                return Faults.StatusOf(machine.Ledger.Verdict);
            }), "");
        }
        catch (FlException failure)
        {
            terminal.Report(failure.Diagnostic);
            return Report(Faults.StatusOf(failure.Diagnostic), failure.Diagnostic.Message);
        }
    });

    private Status Report(Status status, string problem)
    {
        if (junit is not null)
        {
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            JUnitReport.Write(junit, [new SpecResult(title, status, problem) { Checks = checks, Seconds = seconds }], seconds);
        }
        return status;
    }
}
