using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Verdicts;

namespace Fl.Cli.Terminals;

/// <summary>Keeps a long evaluation's output flowing, and says how it is going: in place on a terminal, and now and then in a file.</summary>
internal sealed class ProgressLine(Terminal terminal)
{
    private const int QuietMilliseconds = 2000;
    private const int RedrawMilliseconds = 250;
    private const int FirstLoggedMilliseconds = 30_000, LongestSilenceMilliseconds = 600_000;

    private long start = Environment.TickCount64;
    private long nextDraw = QuietMilliseconds;

    public void Restart() => (start, nextDraw) = (Environment.TickCount64, QuietMilliseconds);

    public void Pulse(Machine machine)
    {
        terminal.Drain();
        var elapsed = Environment.TickCount64 - start;
        if (elapsed < nextDraw)
        {
            return;
        }
        if (Terminal.IsLive)
        {
            nextDraw = elapsed + RedrawMilliseconds;
            terminal.Progress(Summary(machine, elapsed));
            return;
        }
        nextDraw = elapsed < FirstLoggedMilliseconds ? FirstLoggedMilliseconds : elapsed + Math.Min(elapsed, LongestSilenceMilliseconds);
        if (elapsed >= FirstLoggedMilliseconds && Terminal.LogsToFile())
        {
            terminal.Errors.Write($"{PlaceOf(machine)}: still running after {elapsed / 1000} s{Activity.Of(machine)}\n");
        }
    }

    private static string PlaceOf(Machine machine) =>
        machine.Statement is { Length: > 0 } statement && Site.Decode(statement) is var site ? $"{site.File}:{site.Line}" : "flc";

    private static string Summary(Machine machine, long elapsed)
    {
        var nodes = machine.BooleansIfUsed is { } store ? $", {store.Manager.LiveNodes:N0} BDD nodes" : "";
        var search = machine.BooleansIfUsed?.Prover.Effort is var (method, gates) ? $", {Activity.WordFor(method)} on {gates:N0} gates" : "";
        var time = machine.Options.Settings.PrintTime && machine.SimulationsIfUsed?.Simulator.Time is { } now ? $", simulating time {now}" : "";
        return $"{PlaceOf(machine)}: {elapsed / 1000} s{time}{nodes}{search}, {Environment.WorkingSet >> 20} MB";
    }
}
