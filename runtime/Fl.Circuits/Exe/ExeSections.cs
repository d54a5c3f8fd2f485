using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Reads or writes the counted arrays of an .exe file, and sums what passes.</summary>
internal sealed class ExeSections(Stream stream, string path)
{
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
        var count = ReadInteger();
        var elements = count >= 0 && (long)count * Unsafe.SizeOf<T>() <= stream.Length - stream.Position ? GC.AllocateUninitializedArray<T>(count) : throw Damaged();
        for (var at = 0; at < count; at += Chunk)
        {
            ReadRaw(MemoryMarshal.AsBytes(elements.AsSpan(at, Math.Min(Chunk, count - at))));
        }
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

    // Elements at a time: few enough to be still in the cache when they are summed.
    private static int Chunk => 1 << 15;

    private void Sum(ReadOnlySpan<byte> bytes)
    {
        var sum = crc;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            sum = BitOperations.Crc32C(sum, word);
        }
        foreach (var rest in bytes[(bytes.Length & ~7)..])
        {
            sum = BitOperations.Crc32C(sum, rest);
        }
        crc = sum;
    }
}
