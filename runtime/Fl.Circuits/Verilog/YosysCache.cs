using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Keeps what Yosys made for as long as every file that it read is unchanged. A damaged entry is a miss.</summary>
internal static class YosysCache
{
    private const int HashBytes = 16;

    public static YosysResult Fetch(YosysJob job, Loader loader)
    {
        var entry = loader.Context.CacheFolder is { } folder ? Path.Combine(folder, Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(job.Identity))) + ".yosys") : null;
        var result = entry is null ? null : TryRead(entry);
        if (result is null)
        {
            var started = DateTime.UtcNow;
            result = job.Run();

            // A file that was edited during the run may not be the one that Yosys read.
            if (entry is not null && Array.TrueForAll(result.Inputs, file => File.GetLastWriteTimeUtc(file) < started))
            {
                TryWrite(entry, result);
            }
        }
        foreach (var file in result.Inputs)
        {
            loader.Context.Probed(file);
        }
        return result;
    }

    private static string Fingerprint(string file) => File.Exists(file) ? Convert.ToHexString(XxHash128.Hash(File.ReadAllBytes(file))) : "absent";

    private static YosysResult? TryRead(string entry)
    {
        try
        {
            var bytes = File.Exists(entry) ? File.ReadAllBytes(entry) : [];
            if (bytes.Length < HashBytes || !bytes.AsSpan(0, HashBytes).SequenceEqual(XxHash128.Hash(bytes.AsSpan(HashBytes))))
            {
                return null;
            }
            using var reader = new BinaryReader(new DeflateStream(new MemoryStream(bytes, HashBytes, bytes.Length - HashBytes), CompressionMode.Decompress));
            string[] Strings() => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
            var (inputs, fingerprints, warnings) = (Strings(), Strings(), Strings());
            return inputs.Select(Fingerprint).SequenceEqual(fingerprints) ? new YosysResult(reader.ReadBytes(reader.ReadInt32()), warnings, inputs) : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return null;
        }
    }

    private static void TryWrite(string entry, YosysResult result)
    {
        try
        {
            var packed = new MemoryStream();
            using (var writer = new BinaryWriter(new DeflateStream(packed, CompressionLevel.Fastest)))
            {
                foreach (var strings in (string[][])[result.Inputs, Array.ConvertAll(result.Inputs, Fingerprint), result.Warnings])
                {
                    writer.Write(strings.Length);
                    Array.ForEach(strings, writer.Write);
                }
                writer.Write(result.Json.Length);
                writer.Write(result.Json);
            }
            var bytes = packed.ToArray();
            Directory.CreateDirectory(Path.GetDirectoryName(entry)!);
            AtomicFile.Write(entry, stream => stream.Write([.. XxHash128.Hash(bytes), .. bytes]));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or DiagnosticException)
        {
            // The netlist is in hand; without the entry the next load is only slower.
        }
    }
}
