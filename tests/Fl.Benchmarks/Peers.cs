using System.Text.RegularExpressions;

namespace Fl.Benchmarks;

/// <summary>The workloads that have twins for GHC, BuDDy, ABC and Icarus. It draws them in out/speed.svg.</summary>
internal sealed class Peers : Benchmark
{
    private const int Row = 24, Left = 270, Top = 36;
    private const double PerDoubling = 64, Parity = Left + (2 * PerDoubling);

    public override string Name => "peers";

    public override string Run(Bench bench)
    {
        if (Bench.Shared("bench/run") is not { } runner)
        {
            return "skipped: ../shared/bench is absent";
        }
        using var process = System.Diagnostics.Process.Start(new System.Diagnostics.ProcessStartInfo(runner, [bench.FlcPath]) { RedirectStandardOutput = true })!;
        var table = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Directory.CreateDirectory("out");
        File.WriteAllText(Path.Combine("out", "speed.svg"), Plot(Regex.Matches(table, @"^(\S+) .*\| (\w+).*speed +([\d.]+)", RegexOptions.Multiline)));
        return process.ExitCode == 0 ? "\n" + table : throw new InvalidOperationException(table);
    }

    private static string Plot(MatchCollection rows)
    {
        var bottom = Top + (Row * rows.Count);
        var axis = Enumerable.Range(-2, 8).Select(power => (X: Parity + (power * PerDoubling), Ratio: Math.Pow(2, power))).Select(tick =>
            $"<path d='M{tick.X} {Top}V{bottom}' stroke='{(tick.Ratio == 1 ? "#333" : "#ddd")}'/><text x='{tick.X}' y='{bottom + 16}' text-anchor='middle'>{tick.Ratio}</text>\n");
        var bars = rows.Select((row, i) =>
        {
            var (end, y) = (Parity + (Math.Log2(double.Parse(row.Groups[3].Value)) * PerDoubling), Top + (Row * i));
            return $"<text x='{Left - 10}' y='{y + 16}' text-anchor='end'>{row.Groups[1].Value}, against {row.Groups[2].Value}</text>"
                + $"<rect x='{Math.Min(end, Parity):F0}' y='{y + 4}' width='{Math.Abs(end - Parity):F0}' height='16' fill='{(end < Parity ? "#c0652b" : "#2b6cc0")}'/>"
                + $"<text x='{Math.Max(end, Parity) + 6:F0}' y='{y + 16}'>{row.Groups[3].Value}</text>\n";
        });
        return $"<svg xmlns='http://www.w3.org/2000/svg' width='800' height='{bottom + 26}' font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n"
            + $"<text x='{Parity}' y='22' text-anchor='middle'>The peer's time over flc's: above 1, flc is faster</text>\n{string.Concat(axis)}{string.Concat(bars)}</svg>\n";
    }
}
