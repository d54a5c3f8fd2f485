using System.Runtime.InteropServices;
using System.Text;

[assembly: System.Runtime.CompilerServices.DisableRuntimeMarshalling]

namespace Fl.Cli.Terminals;

/// <summary>The system calls that .NET offers only through its console, which is slow to start, or not at all.</summary>
internal static unsafe class Posix
{
    public const int Interrupted = 4;
    public const int BrokenPipe = 32;

    private const int LongestPath = 4096;
    private const int WorkingFolder = -100;
    private const uint OwnerWanted = 8;
    private const int StatusWords = 64;
    private const int OwnerWord = 5;
    private const int GetDescriptorFlags = 1;
    private const int CloseOnExec = 1;
    private const int FileTooLarge = 25;
    private const nint Ignore = 1;

    public static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>Makes a write past <c>ulimit -f</c> fail as on a full disk, in place of killing the process.</summary>
    public static void SurviveLargeFiles() => _ = OperatingSystem.IsWindows() ? 0 : signal(FileTooLarge, Ignore);

    public static bool IsTerminal(int descriptor) => isatty(descriptor) == 1;

    /// <summary>Whether a descriptor was open when the process started. If not, .NET may have taken its number for a pipe of its own.</summary>
    public static bool IsInherited(int descriptor) => fcntl(descriptor, GetDescriptorFlags) is >= 0 and var flags && (flags & CloseOnExec) == 0;

    /// <summary>The count of bytes written, or the error's number negated.</summary>
    public static int Write(int descriptor, ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
        {
            return (int)write(descriptor, start, bytes.Length) is >= 0 and var count ? count : -Marshal.GetLastSystemError();
        }
    }

    /// <summary>Whether a file belongs to the user who is running this. Only Linux is asked.</summary>
    public static bool IsOwn(string path)
    {
        var status = new uint[StatusWords];
        fixed (byte* name = Encoding.UTF8.GetBytes(path + "\0"))
        fixed (uint* words = status)
        {
            return !OperatingSystem.IsLinux() || (statx(WorkingFolder, name, 0, OwnerWanted, words) == 0 && status[OwnerWord] == geteuid());
        }
    }

    /// <summary>A path with every link followed.</summary>
    public static string RealPath(string path)
    {
        var resolved = stackalloc byte[LongestPath];
        fixed (byte* name = Encoding.UTF8.GetBytes(path + "\0"))
        {
            return OperatingSystem.IsWindows() || realpath(name, resolved) is null ? Path.GetFullPath(path) : Marshal.PtrToStringUTF8((nint)resolved)!;
        }
    }

    [DllImport("libc")]
    private static extern byte* realpath(byte* path, byte* resolved);

    [DllImport("libc")]
    private static extern nint write(int descriptor, byte* bytes, nint count);

    [DllImport("libc")]
    private static extern int fcntl(int descriptor, int command);

    [DllImport("libc")]
    private static extern nint signal(int number, nint handler);

    [DllImport("libc")]
    private static extern int isatty(int descriptor);

    [DllImport("libc")]
    private static extern int statx(int folder, byte* path, int flags, uint wanted, uint* status);

    [DllImport("libc")]
    private static extern uint geteuid();
}
