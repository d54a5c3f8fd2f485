using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Keeps what Yosys made for as long as every file that it read is unchanged. A damaged entry is a miss.</summary>
internal static class YosysCache
{
    private const int HashBytes = 16;

    /// <summary>The job's netlist, from the cache or else from Yosys.</summary>
    public static YosysResult Fetch(YosysJob job, Loader loader)
    {
        if (Find(job.Identity, loader) is { } known)
        {
            return known;
        }
        var started = DateTime.UtcNow;
        var result = job.Run();
        Array.ForEach(result.Inputs, loader.Context.Probed);
        var fingerprints = Array.ConvertAll(result.Inputs, Fingerprint);

        // A file that was edited during the run may not be the one that Yosys read.
        result = Array.TrueForAll(result.Inputs, file => File.GetLastWriteTimeUtc(file) < started) ? result with { Fingerprints = fingerprints } : result;
        Store(job.Identity, result, loader);
        return result;
    }

    public static YosysResult? Find(string identity, Loader loader)
    {
        var result = EntryFor(identity, loader) is { } entry ? TryRead(entry) : null;
        Array.ForEach(result?.Inputs ?? [], loader.Context.Probed);
        return result;
    }

    public static void Store(string identity, YosysResult result, Loader loader)
    {
        if (result.Fingerprints is not null && EntryFor(identity, loader) is { } entry)
        {
            TryWrite(entry, result);
        }
    }

    private static string? EntryFor(string identity, Loader loader) =>
        loader.Context.CacheFolder is { } folder ? Path.Combine(folder, Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(identity))) + ".yosys") : null;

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
            return inputs.Select(Fingerprint).SequenceEqual(fingerprints) ? new YosysResult(reader.ReadBytes(reader.ReadInt32()), warnings, inputs, fingerprints) : null;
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
                foreach (var strings in (string[][])[result.Inputs, result.Fingerprints!, result.Warnings])
                {
                    writer.Write(strings.Length);
                    Array.ForEach(strings, writer.Write);
                }
                writer.Write(result.Netlist.Length);
                writer.Write(result.Netlist);
            }
            var bytes = packed.ToArray();
            var folder = Path.GetDirectoryName(entry)!;
            _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(folder) : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            AtomicFile.Write(entry, stream => stream.Write([.. XxHash128.Hash(bytes), .. bytes]));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or DiagnosticException)
        {
            // The netlist is in hand; without the entry the next load is only slower.
        }
    }
}
