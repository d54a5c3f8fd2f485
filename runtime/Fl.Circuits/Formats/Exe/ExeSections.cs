using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Reads or writes the counted arrays of an .exe file, and sums what passes.</summary>
internal sealed class ExeSections(Stream stream, string path)
{
    // Little enough at a time to be still in the cache when it is summed.
    private const int Chunk = 1 << 17;

    private uint crc = uint.MaxValue;

    public uint Checksum => ~crc;

    public DiagnosticException Error(string message, string hint) => DiagnosticException.Error(message, new Location(path, 1, 1, 0, ""), hint);

    public DiagnosticException Damaged() => Error("this circuit file is damaged or cut short", "convert the netlist again");

    public void Write<T>(ReadOnlySpan<T> elements)
        where T : unmanaged
    {
        WriteRaw(BitConverter.GetBytes(elements.Length));
        for (var at = 0; at < elements.Length; at += Chunk)
        {
            WriteRaw(MemoryMarshal.AsBytes(elements.Slice(at, Math.Min(Chunk, elements.Length - at))));
        }
    }

    public void WriteRaw(ReadOnlySpan<byte> bytes)
    {
        stream.Write(bytes);
        Sum(bytes);
    }

    public T[] Read<T>()
        where T : unmanaged
    {
        var elements = new T[ReadCount(Unsafe.SizeOf<T>())];
        Fill(elements, (long)elements.Length * Unsafe.SizeOf<T>());
        return elements;
    }

    public int ReadInteger()
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        ReadRaw(bytes);
        return BitConverter.ToInt32(bytes);
    }

    public void ReadRaw(Span<byte> bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw Damaged();
        }
        Sum(bytes);
    }

    private int ReadCount(int size) => ReadInteger() is >= 0 and var count && (long)count * size <= stream.Length - stream.Position ? count : throw Damaged();

    // Not generic, so that none of it has to be compiled at run time.
    private void Fill(Array elements, long bytes)
    {
        Pages.Populate(elements, bytes);
        for (long at = 0; at < bytes; at += Chunk)
        {
            ReadRaw(MemoryMarshal.CreateSpan(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(elements), (nint)at), (int)Math.Min(Chunk, bytes - at)));
        }
    }

    private void Sum(ReadOnlySpan<byte> bytes)
    {
        var sum = crc;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            // Code that is compiled ahead of time would make a call of the portable form.
            var word = BinaryPrimitives.ReadUInt64LittleEndian(bytes);
            sum = Sse42.X64.IsSupported ? (uint)Sse42.X64.Crc32(sum, word) : BitOperations.Crc32C(sum, word);
        }
        foreach (var rest in bytes)
        {
            sum = BitOperations.Crc32C(sum, rest);
        }
        crc = sum;
    }
}
