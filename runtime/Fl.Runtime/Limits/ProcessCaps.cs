using System.Runtime.InteropServices;
using Fl.Diagnostics;

namespace Fl.Runtime.Limits;

/// <summary>How much memory the process can have: the machine's or its container's, within what <c>ulimit -v</c> and <c>ulimit -d</c> allow.</summary>
internal static unsafe partial class ProcessCaps
{
    private const int Data = 2, Addresses = 9, MostArenas = -8;

    private const long LeastStack = 64 << 20;

    /// <summary>The addresses that .NET's code and threads take, beside the half that it reserves for the heap and the fifth for compiled code.</summary>
    private const long RuntimeAddresses = 700 << 20;

    private const long RuntimeData = 160 << 20;

    public static bool IsCapped => Math.Min(Cap(Addresses), Cap(Data)) < long.MaxValue;

    public static Diagnostic Reached => new(Severity.Limit, "the run needs more memory than this process may have", Hint: Cap(Addresses) < long.MaxValue
        ? "ulimit -v counts the addresses that .NET only reserves: lift it, and use --max-memory" : "raise the ulimit, or the limit of the container");

    /// <summary>The memory limit of a run that states none.</summary>
    public static long UsualLimit => Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 10 * 8, Cap(Data) / 10 * 8);

    /// <summary>The managed heap that still leaves the collector room to work. Past a cap, .NET aborts.</summary>
    public static long Heap(long stackBytes, long nativeBytes)
    {
        // In a container, .NET keeps its heap to less than the memory that it sees.
        var info = GC.GetGCMemoryInfo();
        var contained = info.TotalAvailableMemoryBytes < info.HighMemoryLoadThresholdBytes ? info.TotalAvailableMemoryBytes / 10 * 9 : long.MaxValue;
        return Math.Min(contained, Math.Min(Cap(Addresses) / 2, Cap(Data) - RuntimeData - stackBytes - nativeBytes) / 4 * 3);
    }

    /// <summary>A stack of at most some size, which leaves room for the rest. Both caps count all of it, touched or not.</summary>
    public static int Stack(int most)
    {
        var (byAddresses, byData) = (((Cap(Addresses) / 10 * 3) - RuntimeAddresses) / 3 * 2, Cap(Data) / 4);
        return (int)Math.Clamp(Math.Min(byAddresses, byData), LeastStack, most) & -(1 << 20);
    }

    /// <summary>Stops the C library from reserving 64 MB for each thread, if addresses are scarce.</summary>
    public static void SpareAddresses()
    {
        try
        {
            _ = Cap(Addresses) < long.MaxValue ? mallopt(MostArenas, 1) : 0;
        }
        catch (EntryPointNotFoundException)
        {
            // Only glibc has the habit, and the call.
        }
    }

    private static long Cap(int resource)
    {
        var limits = stackalloc ulong[2];
        return OperatingSystem.IsLinux() && getrlimit(resource, limits) == 0 ? (long)Math.Min(limits[0], long.MaxValue) : long.MaxValue;
    }

    [LibraryImport("libc")]
    private static partial int getrlimit(int resource, ulong* limits);

    [LibraryImport("libc")]
    private static partial int mallopt(int parameter, int value);
}
