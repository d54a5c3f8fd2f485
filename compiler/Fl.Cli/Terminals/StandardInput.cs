using System.Text;
using System.Text.Unicode;
using Microsoft.Win32.SafeHandles;

namespace Fl.Cli.Terminals;

/// <summary>The lines of standard input, in UTF-8, Latin-1 or what a byte-order mark says. A closed input has none.</summary>
internal sealed class StandardInput : IDisposable
{
    private const int Descriptor = 0;

    // Latin-1 keeps every byte, so each line can be judged as it comes.
    private readonly StreamReader reader = new(Open(), Encoding.Latin1);

    public string? ReadLine() => reader.ReadLine() is var line && line is not null && reader.CurrentEncoding.Equals(Encoding.Latin1)
        && Encoding.Latin1.GetBytes(line) is var bytes && Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : line;

    public void Dispose() => reader.Dispose();

    // The console's own stream would edit lines with escape codes, which a dumb terminal shows raw.
    private static Stream Open() => OperatingSystem.IsWindows() ? Console.OpenStandardInput()
        : Posix.IsInherited(Descriptor) ? new FileStream(new SafeFileHandle(Descriptor, ownsHandle: false), FileAccess.Read, 0)
        : Stream.Null;
}
