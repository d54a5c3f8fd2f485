using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Cli.Regression;

/// <summary>Slurm's commands.</summary>
internal static class Slurm
{
    /// <summary>The most tasks that an array may have on every cluster that sbatch could choose.</summary>
    public static int LargestArray(IReadOnlyList<string> sbatchOptions)
    {
        var named = Regex.Matches(string.Join(' ', sbatchOptions), @"(?:^| )(?:--clusters?[= ]|-M ?)(\S+)").LastOrDefault()?.Groups[1].Value
            ?? Environment.GetEnvironmentVariable("SBATCH_CLUSTERS") ?? Environment.GetEnvironmentVariable("SLURM_CLUSTERS") ?? "";
        return named.Split(',').Min(cluster =>
        {
            var (succeeded, configuration) = Execute("scontrol", [.. cluster is "" or "all" ? [] : (string[])[$"--clusters={cluster}"], "show", "config"]);
            if (!succeeded)
            {
                throw DiagnosticException.Error($"Slurm does not answer: {configuration.Trim()}");
            }
            var stated = Regex.Matches(configuration, @"(?:MaxArraySize\s*= |max_array_tasks=)(\d+)");
            var limit = stated.Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)).DefaultIfEmpty().Min();
            return limit > 0 ? limit : throw DiagnosticException.Error("this Slurm cluster allows no job arrays: its MaxArraySize is 0");
        });
    }

    public static (bool Succeeded, string Text) Execute(string program, params string[] arguments)
    {
        try
        {
            var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

            foreach (var name in start.Environment.Keys.Where(name => Misleads(name, program)).ToList())
            {
                start.Environment.Remove(name);
            }
            using var process = Process.Start(start)!;
            var errors = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? (true, output) : (false, errors.Result);
        }
        catch (Win32Exception)
        {
            throw DiagnosticException.Error($"--slurm needs Slurm's {program}, which is not on the PATH", null, "on Debian: apt-get install slurm-client");
        }
    }

    private static bool Misleads(string variable, string program)
    {
        // A filter on the queue would make a running job look finished, or spare it.
        var isFilter = variable.StartsWith("SQUEUE_", StringComparison.Ordinal) || variable.StartsWith("SCANCEL_", StringComparison.Ordinal);

        // Only sbatch chooses a cluster, and it must neither wait nor divert a task's errors.
        return isFilter || variable is "SBATCH_WAIT" or "SBATCH_ERROR" || (variable == "SLURM_CLUSTERS" && program != "sbatch");
    }
}
