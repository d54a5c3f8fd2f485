using System.Diagnostics;

namespace Fl.Benchmarks;

/// <summary>How soon the top level answers a statement, and watch a save.</summary>
internal sealed class Interactive : Benchmark
{
    public override string Name => "interactive";

    public override string Run(Bench bench)
    {
        using var repl = bench.Converse("repl");
        var answers = Enumerable.Range(0, 1005).Select(i => Milliseconds(
            () => repl.StandardInput.WriteLine($"let f{i} x = {(i == 0 ? "x" : $"f{i / 2} x")} + 1; (map f{i} [1, 2] fseq {i});"), repl.StandardOutput, $"{i}")).ToList();
        repl.Kill();

        var cold = 1000 * Startup.Cold(bench);
        using var watch = bench.Converse("watch", "long.fl");
        var saves = Enumerable.Range(100, 9).Select(version =>
        {
            Await(watch.StandardError, "Ctrl-C ends the watch");
            return Milliseconds(() => bench.Write("long.fl", Startup.TwoHundredLines(version)), watch.StandardOutput, $"{version}");
        }).Order().ToList();
        watch.Kill();
        return $"top level: the second statement {answers[1]:F0} ms, around the 10th {answers[5..15].Average():F0} ms, around the 1,000th {answers[995..].Average():F0} ms (at most 100); "
            + $"watch: {saves[saves.Count / 2]:F0} ms from a save, {saves[saves.Count / 2] / cold:F2} of a cold run (at most 0.2)";
    }

    private static double Milliseconds(Action ask, StreamReader output, string answer)
    {
        var start = Stopwatch.GetTimestamp();
        ask();
        Await(output, answer);
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    private static void Await(StreamReader output, string ending)
    {
        while (!(output.ReadLine() ?? throw new InvalidOperationException("flc ended early")).EndsWith(ending, StringComparison.Ordinal))
        {
        }
    }
}
