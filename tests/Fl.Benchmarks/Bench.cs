using System.Diagnostics;

namespace Fl.Benchmarks;

/// <summary>A scratch folder with a cache of its own, in which programs are timed. It needs GNU time.</summary>
internal sealed class Bench(string flc) : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("flc-bench").FullName;

    public string FlcPath => flc;

    /// <summary>A path in the third-party material that may lie beside the checkout, or null if it is absent.</summary>
    public static string? Shared(string path) => Path.GetFullPath(Path.Combine("..", "shared", path)) is var full && Path.Exists(full) ? full : null;

    public string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(folder, name), text);
        return name;
    }

    /// <summary>The best of some runs of flc, after one that fills the cache.</summary>
    public Cost Flc(string? expected, int rounds, params string[] arguments)
    {
        Once(flc, expected, arguments);
        return Run(flc, expected, rounds, arguments);
    }

    public Cost EmptyProgram() => Run(Environment.ProcessPath!, "", 10, Program.Idle);

    /// <summary>The best of some runs of a program. One whose output is not the expected has no time.</summary>
    public Cost Run(string program, string? expected, int rounds, params string[] arguments) =>
        Enumerable.Range(0, rounds).Select(_ => Once(program, expected, arguments)).MinBy(cost => cost.Seconds)!;

    /// <summary>Starts flc, to talk to it.</summary>
    public Process Converse(params string[] arguments) => Process.Start(new ProcessStartInfo(flc, arguments)
    {
        WorkingDirectory = folder,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        Environment = { ["FLC_CACHE_DIR"] = Path.Combine(folder, "cache") },
    })!;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private Cost Once(string program, string? expected, string[] arguments)
    {
        var start = new ProcessStartInfo("time", ["-f", "%M", "-o", "peak", program, .. arguments]) { WorkingDirectory = folder, RedirectStandardOutput = true };
        start.Environment["FLC_CACHE_DIR"] = Path.Combine(folder, "cache");
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0 && (expected ?? output) == output
            ? new Cost(seconds, double.Parse(File.ReadAllText(Path.Combine(folder, "peak"))) / 1024, output)
            : throw new InvalidOperationException($"{Path.GetFileName(program)} gave status {process.ExitCode} and \"{output[..Math.Min(100, output.Length)]}\"");
    }
}
