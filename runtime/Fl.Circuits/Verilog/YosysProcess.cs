using System.Diagnostics;
using System.Runtime.InteropServices;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Runs Yosys within the load's limits, and never for longer than this process lives.</summary>
internal static class YosysProcess
{
    private const int PollMilliseconds = 50;

    public static string Locate(string? setting)
    {
        var name = setting ?? "yosys";
        var candidates = name.Contains('/', StringComparison.Ordinal)
            ? [name]
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries).Select(folder => Path.Combine(folder, name));
        return Path.GetFullPath(candidates.FirstOrDefault(File.Exists) ?? throw DiagnosticException.Error(
            $"reading Verilog needs Yosys, and \"{name}\" was not found",
            hint: "install it (sudo apt-get install yosys), or give its path with the setting YOSYS"));
    }

    /// <param name="path">The main source, for messages.</param>
    /// <param name="isEnough">Asked once, when the outline is there. If it holds, Yosys is stopped, and there is no status.</param>
    public static (int? Status, string Messages) Run(string program, List<string> arguments, YosysFolder folder, string path, LoadContext context, Func<bool> isEnough)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder.Root, RedirectStandardError = true, RedirectStandardOutput = true, RedirectStandardInput = true })!;
        using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Stop());
        AppDomain.CurrentDomain.ProcessExit += Abandon;
        Process? watcher = null;
        try
        {
            watcher = Watch(process, folder);
            process.StandardInput.Close();
            var (errors, output) = (process.StandardError.ReadToEndAsync(), process.StandardOutput.ReadToEndAsync());
            for (var (isOutlined, hasEnded) = (false, false); !hasEnded;)
            {
                hasEnded = process.WaitForExit(PollMilliseconds);
                context.Cancellation.ThrowIfCancellationRequested();
                if (!isOutlined && (isOutlined = YosysOutline.TryCheck(folder, path)) && isEnough())
                {
                    Stop();
                    return (null, errors.Result + output.Result);
                }
                if (BytesOf(process) > context.MemoryLimit)
                {
                    throw DiagnosticException.Limit($"Yosys needs more memory to read {path} than the limit of {context.MemoryLimit >> 20} MB");
                }
            }
            return (process.ExitCode, errors.Result + output.Result);
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= Abandon;
            watcher?.Kill();
            watcher?.WaitForExit();
            watcher?.Dispose();
            Stop();
        }

        void Stop()
        {
            try
            {
                if (!process.HasExited)
                {
                    process.Kill(entireProcessTree: true);
                    process.WaitForExit();
                }
            }
            catch (InvalidOperationException)
            {
                // A signal came as the load was ending on another thread.
            }
        }

        void Abandon(object? sender, EventArgs exit)
        {
            Stop();
            folder.Dispose();
        }
    }

    // No handler of ours runs on SIGKILL, but the input of this shell then ends.
    private static Process? Watch(Process yosys, YosysFolder folder) => OperatingSystem.IsWindows() ? null : Process.Start(
        new ProcessStartInfo("/bin/sh", ["-c", "trap '' HUP INT TERM; read -r _; kill -9 \"$1\"; rm -rf -- \"$2\"", "flc-watcher", $"{yosys.Id}", folder.Root])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });

    private static long BytesOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.HasExited ? 0 : process.WorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
