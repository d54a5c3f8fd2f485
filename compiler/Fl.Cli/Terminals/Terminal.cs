using System.Runtime.InteropServices;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Cli.Terminals;

/// <summary>Standard output and standard error, kept in order with each other and with a progress line. Any thread may write.</summary>
internal sealed class Terminal
{
    private const int OutputDescriptor = 1;
    private const int ErrorDescriptor = 2;
    private const int BufferedLetters = 1 << 15;
    private const string EraseLine = "\r\e[K";

    private readonly Lock gate = new();
    private readonly StringBuilder buffered = new();
    private bool showsProgress;
    private bool isMidLine;

    public Terminal() => (Output, Errors) = (new Writer(WriteOutput), new Writer(WriteError));

    public TextWriter Output { get; }

    public TextWriter Errors { get; }

    public TextWriter UnbufferedOutput => new Writer(text =>
    {
        WriteOutput(text);
        Drain();
    });

    /// <summary>Whether standard error is a terminal that can redraw a line.</summary>
    public static bool IsLive =>
        Environment.GetEnvironmentVariable("TERM") != "dumb" && (OperatingSystem.IsWindows() ? IsLiveOnWindows() : Posix.IsTerminal(ErrorDescriptor));

    public static bool AllowsColour => string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    /// <summary>Whether standard error is a file, and not a pipe to a program that reads what it says.</summary>
    public static bool LogsToFile()
    {
        if (OperatingSystem.IsWindows())
        {
            return Console.IsErrorRedirected;
        }
        using var errors = new FileStream(new Microsoft.Win32.SafeHandles.SafeFileHandle(ErrorDescriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return errors.CanSeek;
    }

    public void Report(Diagnostic diagnostic)
    {
        var text = diagnostic.ToString();
        var label = diagnostic.Severity == Severity.Warning ? "warning:" : "error:";
        var at = (diagnostic.Location?.ToString() ?? "flc").Length + 2;
        var colour = diagnostic.Severity == Severity.Warning ? 33 : 31;
        WriteError((IsLive && AllowsColour ? $"\e[1m{text[..at]}\e[{colour}m{label}\e[0m{text[(at + label.Length)..]}" : text) + "\n");
    }

    /// <summary>Shows a line that the next output replaces.</summary>
    public void Progress(string line)
    {
        lock (gate)
        {
            Drain();
            if (!isMidLine)
            {
                // Without wrapping, so that erasing one line is enough.
                Send(ErrorDescriptor, $"{EraseLine}\e[?7l{string.Concat(line.Where(letter => !char.IsControl(letter)))}\e[?7h");
                showsProgress = true;
            }
        }
    }

    /// <summary>Writes the buffered output, and leaves the progress line unless there was some.</summary>
    public void Drain()
    {
        lock (gate)
        {
            if (buffered.Length > 0)
            {
                var text = buffered.ToString();
                buffered.Clear();
                Emit(OutputDescriptor, text);
            }
        }
    }

    public void Flush() => WriteError("");

    /// <summary>Moves to a new line unless the output is at the start of one.</summary>
    public void EndLine()
    {
        Flush();
        WriteError(isMidLine ? "\n" : "");
    }

    /// <summary>Ends the process from any thread.</summary>
    public void Exit(Diagnostic cause)
    {
        lock (gate)
        {
            Report(cause);
            Environment.Exit((int)Faults.StatusOf(cause));
        }
    }

    private static bool IsLiveOnWindows() => !Console.IsErrorRedirected;

    private static void SendOnWindows(int descriptor, ReadOnlySpan<byte> bytes)
    {
        using var stream = descriptor == OutputDescriptor ? Console.OpenStandardOutput() : Console.OpenStandardError();
        stream.Write(bytes);
    }

    private static void Send(int descriptor, string text)
    {
        ReadOnlySpan<byte> bytes = Encoding.UTF8.GetBytes(text);
        if (OperatingSystem.IsWindows())
        {
            SendOnWindows(descriptor, bytes);
            return;
        }
        while (!bytes.IsEmpty)
        {
            var count = Posix.Write(descriptor, bytes);
            if (count < 0 && !CanRetry(descriptor, -count))
            {
                return;
            }
            bytes = bytes[Math.Max(count, 0)..];
        }
    }

    // Results that were lost must not end in the status of a pass.
    private static bool CanRetry(int descriptor, int error)
    {
        if (error == Posix.Interrupted || error == Posix.WouldBlock)
        {
            Thread.Sleep(1);
            return true;
        }
        if (descriptor == OutputDescriptor)
        {
            Send(ErrorDescriptor, error == Posix.BrokenPipe ? "" : $"flc: error: cannot write to standard output: {Marshal.GetPInvokeErrorMessage(error)}\n");
            Environment.Exit((int)Status.Error);
        }
        return false;
    }

    private void WriteOutput(string text)
    {
        lock (gate)
        {
            if (buffered.Append(text).Length > BufferedLetters)
            {
                Drain();
            }
        }
    }

    private void WriteError(string text)
    {
        lock (gate)
        {
            Drain();
            Emit(ErrorDescriptor, text);
        }
    }

    private void Emit(int descriptor, string text)
    {
        Send(ErrorDescriptor, showsProgress ? EraseLine : "");
        Send(descriptor, text);
        (showsProgress, isMidLine) = (false, text.Length == 0 ? isMidLine : text[^1] != '\n');
    }

    private sealed class Writer(Action<string> write) : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => write(value.ToString());

        public override void Write(string? value) => write(value ?? "");

        public override void Write(char[] buffer, int index, int count) => write(new string(buffer, index, count));
    }
}
