using System.Runtime.InteropServices;

namespace Fl.Simulation.Packing;

/// <summary>An array that never moves and starts on a cache line. Its address is good for as long as it is reachable.</summary>
internal sealed unsafe class FixedArray<T>
    where T : unmanaged
{
    private const int Line = 64;

    private readonly long[] storage;

    public FixedArray(int length)
    {
        storage = GC.AllocateArray<long>(checked((int)((((long)length * sizeof(T)) + Line) / sizeof(long))) + 1, pinned: true);
        First = (T*)((Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) + Line - 1) & -Line);
        Length = length;
    }

    public T* First { get; }

    public int Length { get; }

    public ref T this[int index] => ref new Span<T>(First, Length)[index];
}
