using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>How an outside program ended.</summary>
/// <param name="Status">Null if it was stopped: by the caller, or at its time limit.</param>
internal sealed record ChildResult(int? Status, string Output, string Errors, TimeSpan Elapsed);

/// <summary>Runs an outside program within limits, and never for longer than this process lives.</summary>
/// <param name="Folder">A scratch folder, in which it runs. It is removed if this process dies meanwhile.</param>
internal sealed record ChildProcess(string Program, IReadOnlyList<string> Arguments, string Folder)
{
    private const int PollMilliseconds = 50, LongestOutput = 1_000_000_000;

    /// <summary>What is being done, as in "Yosys needs more memory to read a.v".</summary>
    public (string Who, string Purpose) Task { get; init; } = (Path.GetFileName(Program), "to finish");

    public long MemoryLimit { get; init; } = long.MaxValue;

    public TimeSpan TimeLimit { get; init; } = TimeSpan.MaxValue;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Asked as the program runs, and once after it ends. It may throw.</summary>
    public Func<bool> ShouldStop { get; init; } = static () => false;

    /// <summary>The full path of a program that is named by a path or is on PATH, or null.</summary>
    public static string? Find(string name) => Find(name, Environment.GetEnvironmentVariable("PATH") ?? "", OperatingSystem.IsWindows() ? ".exe" : "");

    /// <param name="ending">What the system's programs end in, which a name may leave out.</param>
    public static string? Find(string name, string searchPath, string ending)
    {
        var folders = searchPath.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        var file = name.EndsWith(ending, StringComparison.OrdinalIgnoreCase) ? name : name + ending;
        var candidates = Path.GetFileName(name) != name ? [file, name] : Array.ConvertAll(folders, folder => Path.Combine(folder.Trim('"'), file));
        return Array.Find(candidates, File.Exists) is { } found ? Path.GetFullPath(found) : null;
    }

    /// <summary>Text that changes when a program is replaced.</summary>
    public static string IdentityOf(string program)
    {
        var installed = new FileInfo(File.ResolveLinkTarget(program, returnFinalTarget: true)?.FullName ?? program);
        return $"{program} {installed.Length} {installed.LastWriteTimeUtc.Ticks}";
    }

    /// <exception cref="DiagnosticException">The program passed the memory limit.</exception>
    /// <exception cref="System.ComponentModel.Win32Exception">It could not be started.</exception>
    public ChildResult Run()
    {
        var clock = Stopwatch.StartNew();
        using var process = Start(Program, Arguments);
        using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Stop(process));
        AppDomain.CurrentDomain.ProcessExit += Abandon;
        Process? watcher = null;
        try
        {
            watcher = Watch(process);
            process.StandardInput.Close();
            var (errors, output) = (ReadAsync(process.StandardError), ReadAsync(process.StandardOutput));
            var status = Await(process, clock, [errors, output]);
            Stop(process);
            return new ChildResult(status, output.GetAwaiter().GetResult(), errors.GetAwaiter().GetResult(), clock.Elapsed);
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= Abandon;
            watcher?.Kill();
            watcher?.WaitForExit();
            watcher?.Dispose();
            Stop(process);
        }

        void Abandon(object? sender, EventArgs exit)
        {
            Stop(process);
            if (Directory.Exists(Folder))
            {
                Directory.Delete(Folder, recursive: true);
            }
        }
    }

    private static void Stop(Process process)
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
            // A signal came as the run was ending on another thread.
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

    private DiagnosticException PastLimit() =>
        DiagnosticException.Limit($"{Task.Who} needs more memory {Task.Purpose} than the limit of {MemoryLimit >> 20} MB");

    // A character takes two bytes, and is held twice at the end.
    private async Task<string> ReadAsync(StreamReader reader)
    {
        var (text, buffer) = (new StringBuilder(), new char[1 << 12]);
        while (await reader.ReadAsync(buffer).ConfigureAwait(false) is > 0 and var length)
        {
            if (text.Append(buffer, 0, length).Length > Math.Min(MemoryLimit / 4, LongestOutput))
            {
                throw text.Length > LongestOutput ? DiagnosticException.Limit($"{Task.Who} wrote more than {LongestOutput:N0} characters") : PastLimit();
            }
        }
        return text.ToString();
    }

    private int? Await(Process process, Stopwatch clock, Task<string>[] readers)
    {
        for (var hasEnded = false; !hasEnded;)
        {
            hasEnded = process.WaitForExit(PollMilliseconds);
            Cancellation.ThrowIfCancellationRequested();
            if (ShouldStop() || (!hasEnded && clock.Elapsed > TimeLimit))
            {
                return null;
            }
            if (BytesOf(process) > MemoryLimit)
            {
                throw PastLimit();
            }
            Array.Find(readers, reader => reader.IsFaulted)?.GetAwaiter().GetResult();
        }
        return process.ExitCode;
    }

    private Process Start(string program, IEnumerable<string> arguments) => Process.Start(new ProcessStartInfo(program, arguments)
    {
        WorkingDirectory = Folder,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    })!;

    // No handler of ours runs on SIGKILL, but the input of this shell then ends.
    private Process? Watch(Process child) => OperatingSystem.IsWindows() ? null
        : Start("/bin/sh", ["-c", "trap '' HUP INT TERM; read -r _; kill -9 \"$1\"; rm -rf -- \"$2\"", "flc-watcher", $"{child.Id}", Folder]);
}
