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
    public static (int Status, string Messages) Run(string program, List<string> arguments, YosysFolder folder, string path, LoadContext context)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder.Root, RedirectStandardError = true, RedirectStandardOutput = true, RedirectStandardInput = true })!;
        using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Stop());
        AppDomain.CurrentDomain.ProcessExit += Abandon;
        try
        {
            process.StandardInput.Close();
            var (errors, output) = (process.StandardError.ReadToEndAsync(), process.StandardOutput.ReadToEndAsync());
            for (var (isOutlined, hasEnded) = (false, false); !hasEnded;)
            {
                hasEnded = process.WaitForExit(PollMilliseconds);
                context.Cancellation.ThrowIfCancellationRequested();
                isOutlined = isOutlined || YosysOutline.TryCheck(folder, path);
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
            Stop();
        }

        void Stop()
        {
            if (!process.HasExited)
            {
                process.Kill(entireProcessTree: true);
                process.WaitForExit();
            }
        }

        void Abandon(object? sender, EventArgs exit)
        {
            Stop();
            folder.Dispose();
        }
    }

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
