using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Keeps what was made of a design for as long as every file that was read, or missed, is unchanged. A damaged entry is a miss.</summary>
internal sealed class YosysCache(string identity, LoadContext context)
{
    private const int HashBytes = 16;
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly DateTime started = DateTime.UtcNow;

    private string? Entry => context.CacheFolder is { } folder
        ? Path.Combine(folder, Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(identity))) + ".yosys")
        : null;

    /// <summary>What <see cref="Store"/> was given, read back.</summary>
    public T? Find<T>(Func<BinaryReader, T> read)
        where T : class
    {
        try
        {
            var bytes = File.Exists(Entry) ? File.ReadAllBytes(Entry) : [];
            if (bytes.Length < HashBytes || !bytes.AsSpan(0, HashBytes).SequenceEqual(XxHash128.Hash(bytes.AsSpan(HashBytes))))
            {
                return null;
            }
            var packed = new MemoryStream(bytes, HashBytes, bytes.Length - HashBytes);
            using var reader = new BinaryReader(new BufferedStream(new DeflateStream(packed, CompressionMode.Decompress), 1 << 16));
            var (inputs, fingerprints) = (ReadStrings(reader), ReadStrings(reader));
            Array.ForEach(inputs, context.Probed);
            return inputs.Select(Fingerprint).SequenceEqual(fingerprints) ? read(reader) : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return null;
        }
    }

    public void Store(string[] inputs, Action<BinaryWriter> write)
    {
        try
        {
            var fingerprints = Entry is null ? [] : Array.ConvertAll(inputs, Fingerprint);

            // A file that was edited during the run may not be the one that Yosys read.
            if (Entry is not { } entry || Array.Exists(inputs, file => File.GetLastWriteTimeUtc(file) >= started))
            {
                return;
            }
            var packed = new MemoryStream();
            using (var writer = new BinaryWriter(new BufferedStream(new DeflateStream(packed, CompressionLevel.Fastest), 1 << 16)))
            {
                WriteStrings(writer, inputs);
                WriteStrings(writer, fingerprints);
                write(writer);
            }
            var (bytes, folder) = (packed.ToArray(), context.CacheFolder!);
            _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(folder) : Directory.CreateDirectory(folder, Private);
            AtomicFile.Write(entry, stream => stream.Write([.. XxHash128.Hash(bytes), .. bytes]));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or DiagnosticException)
        {
            // The circuit is in hand; without the entry the next load is only slower.
        }
    }

    public static string[] ReadStrings(BinaryReader reader) => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];

    public static void WriteStrings(BinaryWriter writer, IReadOnlyCollection<string> strings)
    {
        writer.Write(strings.Count);
        foreach (var text in strings)
        {
            writer.Write(text);
        }
    }

    private static string Fingerprint(string file) => File.Exists(file) ? Convert.ToHexString(XxHash128.Hash(File.ReadAllBytes(file))) : "absent";
}
