using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using Fl.Diagnostics;
using Fl.Runtime.Files;

namespace Fl.Cli.Caching;

/// <summary>A place where load looked, and what was there, if anything.</summary>
internal sealed record CacheInput(string Path, byte[]? Contents);

/// <summary>
/// A compiled spec on disk. It holds its inputs whole, so a hit is decided by comparing bytes and no collision of
/// hashes can run the wrong proof. A checksum at its end catches damage.
/// </summary>
internal sealed record CacheEntry(byte[] Assembly, List<Diagnostic> Warnings)
{
    /// <summary>CRC-32C, which the processor computes with no library to load.</summary>
    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var sum = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            sum = BitOperations.Crc32C(sum, MemoryMarshal.Read<ulong>(bytes));
        }
        foreach (var rest in bytes)
        {
            sum = BitOperations.Crc32C(sum, rest);
        }
        return ~sum;
    }

    /// <summary>The entry, if it is whole and all its inputs are as they were.</summary>
    public static CacheEntry? Read(string file, string key, byte[] spec, Action<string>? probed)
    {
        try
        {
            var bytes = File.Exists(file) ? File.ReadAllBytes(file) : [];
            var summed = bytes.Length - sizeof(uint);
            if (summed <= 0 || Checksum(new ReadOnlySpan<byte>(bytes, 0, summed)) != BitConverter.ToUInt32(bytes, summed))
            {
                return null;
            }
            var input = new BinaryReader(new MemoryStream(bytes));
            var isCurrent = input.ReadString() == key && IsSame(ReadBytes(input), spec);
            for (var count = isCurrent ? input.ReadInt32() : 0; isCurrent && count > 0; count--)
            {
                var path = input.ReadString();
                probed?.Invoke(path);
                isCurrent = IsSame(ReadBytes(input), SourceFile.Read(path));
            }
            return isCurrent ? new CacheEntry(ReadBytes(input)!, ReadWarnings(input)) : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or DiagnosticException)
        {
            return null;
        }
    }

    public byte[] ToBytes(string key, byte[] spec, List<CacheInput> inputs)
    {
        var stream = new MemoryStream();
        using var output = new BinaryWriter(stream, Encoding.UTF8);
        output.Write(key);
        WriteBytes(output, spec);
        output.Write(inputs.Count);
        foreach (var (path, contents) in inputs)
        {
            output.Write(path);
            WriteBytes(output, contents);
        }
        WriteBytes(output, Assembly);
        output.Write(Warnings.Count);
        foreach (var (_, message, place, hint) in Warnings)
        {
            Array.ForEach([message, place!.File], output.Write);
            Array.ForEach([place.Line, place.Column, place.Length], output.Write);
            Array.ForEach([place.LineText, hint ?? ""], output.Write);
        }
        output.Write(Checksum(stream.GetBuffer().AsSpan(0, (int)stream.Length)));
        return stream.ToArray();
    }

    private static List<Diagnostic> ReadWarnings(BinaryReader input)
    {
        var warnings = new List<Diagnostic>();
        for (var count = input.ReadInt32(); count > 0; count--)
        {
            var message = input.ReadString();
            var place = new Location(input.ReadString(), input.ReadInt32(), input.ReadInt32(), input.ReadInt32(), input.ReadString());
            var hint = input.ReadString();
            warnings.Add(new Diagnostic(Severity.Warning, message, place, hint.Length > 0 ? hint : null));
        }
        return warnings;
    }

    private static bool IsSame(byte[]? then, byte[]? now) => then is null ? now is null : now is not null && then.AsSpan().SequenceEqual(now);

    private static byte[]? ReadBytes(BinaryReader input) => input.ReadInt32() is >= 0 and var length ? input.ReadBytes(length) : null;

    private static void WriteBytes(BinaryWriter output, byte[]? bytes)
    {
        output.Write(bytes?.Length ?? -1);
        output.Write(bytes ?? []);
    }
}
