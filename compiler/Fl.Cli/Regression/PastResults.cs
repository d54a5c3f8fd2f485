using System.IO.Hashing;
using System.Text;
using Fl.Cli.Caching;
using Fl.Cli.Running;

namespace Fl.Cli.Regression;

/// <summary>Each spec's last result, for --changed and for starting the longest first.</summary>
internal sealed class PastResults(CacheFolder? cache, CommonOptions options)
{
    private const int ChecksumBytes = 16;

    // All that a result depends on, besides the files that its run names.
    private readonly string conditions = string.Join('\0', [
        Generated.Toolchain.Stamp, Environment.CurrentDirectory, Environment.GetEnvironmentVariable("HOME"), Environment.GetEnvironmentVariable("PATH"),
        .. (options with { Stats = false }).Words(),
        .. OwnAssemblies]);

    private static IEnumerable<string> OwnAssemblies => new DirectoryInfo(AppContext.BaseDirectory).EnumerateFiles("*l*.dll")
        .Select(file => $"{file.Name} {file.Length} {file.LastWriteTimeUtc.Ticks}")
        .Order(StringComparer.Ordinal);

    /// <summary>The last result, and whether running the spec again would surely pass.</summary>
    public (SpecResult? Last, bool StillPasses) Recall(string spec, bool verifies)
    {
        try
        {
            var bytes = cache is not null && File.Exists(FileOf(spec)) ? File.ReadAllBytes(FileOf(spec)) : [];
            if (bytes.Length <= ChecksumBytes || !XxHash128.Hash(bytes.AsSpan(ChecksumBytes)).AsSpan().SequenceEqual(bytes.AsSpan(0, ChecksumBytes)))
            {
                return default;
            }
            using var input = new BinaryReader(new MemoryStream(bytes[ChecksumBytes..]));
            var isComparable = input.ReadString() == conditions;
            var seconds = BitConverter.ToDouble(bytes, bytes.Length - sizeof(double));
            var last = isComparable ? input.ReadResult() : new SpecResult(spec, Status.Error) { Seconds = seconds };
            return (last, verifies && last is { Status: Status.Success, Inputs.Count: > 0 } && last.Spec == spec && last.Inputs.All(file => file.IsCurrent()));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }

    public void Record(SpecResult result)
    {
        var bytes = Wire.Bytes(output =>
        {
            output.Write(conditions);
            output.Write(result with { Output = "", Messages = "" });
            output.Write(result.Seconds);
        });
        cache?.Store(FileOf(result.Spec), [.. XxHash128.Hash(bytes), .. bytes]);
    }

    private string FileOf(string spec) => Path.Combine(cache!.Runs, Convert.ToHexString(XxHash128.Hash(Encoding.UTF8.GetBytes(Path.GetFullPath(spec)))));
}
