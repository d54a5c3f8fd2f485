using System.Runtime.InteropServices;

namespace Fl.Circuits;

/// <summary>Has Linux supply an array's memory in one go. A fault for each page would take longer than reading a file into it.</summary>
internal static unsafe partial class Pages
{
    public const long WorthAsking = 1 << 19;

    private const long Page = 4096;
    private const int AdviseHugePages = 14, PopulateForWriting = 23;

    /// <summary>Readies a new array that is about to be filled. It is only advice, so a refusal is harmless.</summary>
    public static void Populate(Array array, long bytes)
    {
        if (bytes >= WorthAsking && OperatingSystem.IsLinux())
        {
            Advise(array, bytes);
        }
    }

    /// <summary>Asks for huge pages wherever a range of addresses is first touched.</summary>
    public static void PreferHuge(nuint start, nuint bytes) =>
        _ = OperatingSystem.IsLinux() ? madvise((void*)(start & ~(nuint)(Page - 1)), bytes, AdviseHugePages) : 0;

    private static void Advise(Array array, long bytes)
    {
        // Only whole pages inside the array are named, and neither call changes their contents.
        fixed (byte* first = &MemoryMarshal.GetArrayDataReference(array))
        {
            var (start, end) = (((long)first + Page - 1) & -Page, ((long)first + bytes) & -Page);
            _ = madvise((void*)start, (nuint)(end - start), AdviseHugePages);
            _ = madvise((void*)start, (nuint)(end - start), PopulateForWriting);
        }
    }

    [LibraryImport("libc")]
    private static partial int madvise(void* address, nuint length, int advice);
}
