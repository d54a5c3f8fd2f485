using System.Diagnostics;
using Fl.Cli.Running;
using Fl.Cli.Terminals;

namespace Fl.Cli.Regression;

/// <summary>Shows a regression as it goes, and sums it up. Any thread may report to it.</summary>
internal sealed class Scoreboard(int total, CommonOptions options, Terminal terminal, TextWriter output)
{
    private const int MostLines = 30;

    private readonly Lock gate = new();
    private readonly List<SpecResult> results = [];
    private readonly List<string> running = [];
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly bool isLive = Terminal.IsLive;

    public double Seconds => Stopwatch.GetElapsedTime(start).TotalSeconds;

    public List<SpecResult> Results => [.. results.OrderBy(result => result.Spec, StringComparer.Ordinal)];

    public void Begin(string spec)
    {
        lock (gate)
        {
            running.Add(spec);
        }
    }

    public void End(SpecResult result)
    {
        lock (gate)
        {
            running.Remove(result.Spec);
            results.Add(result);
            var checks = result.Checks.Count == 1 ? "1 check" : $"{result.Checks.Count} checks";
            var detail = result.IsSkipped ? "unchanged since it passed" : result.Problem.Length > 0 ? result.Problem : $"{checks}, {result.Seconds:F2} s";
            output.Write($"{result.Label} {result.Spec} ({detail})\n");
        }
    }

    public void Redraw()
    {
        lock (gate)
        {
            terminal.Drain();
            if (isLive)
            {
                var failed = results.Count(result => result.Status != Status.Success);
                terminal.Progress($"[{results.Count}/{total}] {failed} failed, {Seconds:F0} s: {string.Join(", ", running)}");
            }
        }
    }

    public void Summarise()
    {
        // A pass may say less than it seems to.
        foreach (var result in Results.Where(result => result.Status == Status.Success && result.Messages.Length > 0))
        {
            static bool IsDoubt(string line) =>
                line.Contains(": warning: ", StringComparison.Ordinal) || line.StartsWith("the simulation", StringComparison.Ordinal);
            var doubts = result.Messages.Split('\n').Where(IsDoubt).ToList();
            output.Write(doubts.Count > 0 ? $"\nWARNINGS {result.Spec}\n" : "");
            Indent(string.Join('\n', doubts));
        }
        foreach (var result in Results.Where(result => result.Status != Status.Success && result.Problem != WorkerProcess.Interrupted))
        {
            output.Write($"\n{result.Label} {result.Spec}\n");
            foreach (var check in result.Checks.Where(check => !check.Passed))
            {
                Indent($"{(check.ReachedLimit ? "LIMIT" : "FAIL")} {check.Name}\n{check.Report}");
            }
            if (result.Status != Status.Refuted || result.Checks.All(check => check.Passed))
            {
                Indent(result.Messages.Contains(result.Problem, StringComparison.Ordinal) ? result.Messages : $"{result.Messages}{result.Problem}");
            }
            output.Write($"  rerun: {Shell.Join(["flc", result.Spec[0] == '-' ? "./" + result.Spec : result.Spec, .. options.Words()])}\n");
        }
        var skipped = results.Count(result => result.IsSkipped);
        var (passed, refuted) = (results.Count(result => result.Status == Status.Success) - skipped, results.Count(result => result.Status == Status.Refuted));
        var counts = $"{passed} passed, {refuted} failed, {total - passed - refuted - skipped} without a verdict, {skipped} skipped";
        output.Write($"\n{total} spec{(total == 1 ? "" : "s")} in {Seconds:F2} s: {counts}\n");
    }

    private void Indent(string text)
    {
        var lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var shown = lines.Length <= MostLines ? lines : [.. lines[..(MostLines / 2)], "...", .. lines[^(MostLines / 2)..]];
        output.Write(string.Concat(shown.Select(line => $"  {line}\n")));
    }
}
