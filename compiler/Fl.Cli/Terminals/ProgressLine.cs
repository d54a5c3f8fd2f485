using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Cli.Terminals;

/// <summary>Keeps a long evaluation's output flowing, and on a terminal says how it is going.</summary>
internal sealed class ProgressLine(Terminal terminal)
{
    private const int QuietMilliseconds = 2000;
    private const int RedrawMilliseconds = 250;

    private long start = Environment.TickCount64;
    private long nextDraw = QuietMilliseconds;

    public void Restart() => (start, nextDraw) = (Environment.TickCount64, QuietMilliseconds);

    public void Pulse(Machine machine)
    {
        terminal.Drain();
        var elapsed = Environment.TickCount64 - start;
        if (elapsed >= nextDraw)
        {
            nextDraw = Terminal.IsLive ? elapsed + RedrawMilliseconds : long.MaxValue;
            Draw(machine, elapsed);
        }
    }

    private void Draw(Machine machine, long elapsed)
    {
        if (Terminal.IsLive)
        {
            var place = machine.Statement is { Length: > 0 } statement && Site.Decode(statement) is var site ? $"{site.File}:{site.Line}" : "running";
            var nodes = machine.BooleansIfUsed is { } store ? $", {store.Manager.LiveNodes:N0} BDD nodes" : "";
            var time = machine.Options.Settings.PrintTime && machine.SimulationsIfUsed?.Simulator.Time is { } now ? $", simulating time {now}" : "";
            terminal.Progress($"{place}: {elapsed / 1000} s{time}{nodes}, {Environment.WorkingSet >> 20} MB");
        }
    }
}
