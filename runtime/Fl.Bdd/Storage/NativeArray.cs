using System.Runtime.InteropServices;

namespace Fl.Bdd.Storage;

/// <summary>A zeroed, growable array outside the managed heap, without bounds checks. Copies of it share one block.</summary>
internal unsafe struct NativeArray<T> : IDisposable where T : unmanaged
{
    public T* Items;

    public NativeArray(long length) => Grow(length);

    public long Length { get; private set; }

    public readonly long Bytes => Length * sizeof(T);

    public readonly ref T this[uint index] => ref Items[index];

    /// <summary>Keeps the items, which may move. On failure nothing changes.</summary>
    public void Grow(long length)
    {
        Items = (T*)NativeBlocks.Grow(Items, (nuint)Bytes, (nuint)(length * sizeof(T)));
        Length = length;
    }

    public readonly void Clear() => NativeMemory.Clear(Items, (nuint)Bytes);

    public void Dispose()
    {
        NativeBlocks.Free(Items, (nuint)Bytes);
        Items = null;
        Length = 0;
    }
}

/// <summary>
/// Zeroed memory. On Linux large blocks are mapped directly: they then grow without a copy, cost nothing
/// until touched, go back to the system when freed, and get huge pages, which spare most TLB misses.
/// </summary>
internal static unsafe partial class NativeBlocks
{
    private const nuint HugePage = 2 << 20;
    private const int ReadWrite = 3, PrivateAnonymous = 0x22, MayMove = 1, AdviseHugePages = 14;

    public static void* Grow(void* block, nuint oldSize, nuint size)
    {
        if (IsMapped(oldSize))
        {
            return Mapped(mremap(block, WholePages(oldSize), WholePages(size), MayMove), oldSize);
        }
        var grown = IsMapped(size) ? Map(size) : AllocateZeroed(size);
        NativeMemory.Copy(block, grown, oldSize);
        NativeMemory.Free(block);
        return grown;
    }

    public static void Free(void* block, nuint size)
    {
        if (IsMapped(size))
        {
            _ = munmap(block, WholePages(size));
        }
        else
        {
            NativeMemory.Free(block);
        }
    }

    private static bool IsMapped(nuint size) => size >= HugePage / 2 && OperatingSystem.IsLinux();

    private static nuint WholePages(nuint size) => (size + HugePage - 1) & ~(HugePage - 1);

    private static void* Map(nuint size)
    {
        var block = Mapped(mmap(null, WholePages(size), ReadWrite, PrivateAnonymous, -1, 0), size);
        _ = madvise(block, WholePages(size), AdviseHugePages);
        return block;
    }

    private static void* Mapped(void* block, nuint size) => (nint)block == -1 ? throw new BddMemoryException((long)size) : block;

    private static void* AllocateZeroed(nuint size)
    {
        try
        {
            return NativeMemory.AllocZeroed(size);
        }
        catch (OutOfMemoryException)
        {
            throw new BddMemoryException((long)size);
        }
    }

    [LibraryImport("libc")]
    private static partial void* mmap(void* address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc")]
    private static partial void* mremap(void* address, nuint oldLength, nuint length, int flags);

    [LibraryImport("libc")]
    private static partial int munmap(void* address, nuint length);

    [LibraryImport("libc")]
    private static partial int madvise(void* address, nuint length, int advice);
}
