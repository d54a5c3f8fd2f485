using System.Globalization;
using System.Runtime.InteropServices;
using Fl.Cli.Terminals;
using Fl.Diagnostics;

namespace Fl.Cli.Caching;

/// <summary>The user's cache. Whatever goes wrong with it, the run goes on without.</summary>
internal sealed class CacheFolder
{
    private const string Ending = ".flcache";
    private const long DefaultLimit = 512 << 20;
    private const int TrimsPerLimit = 64;

    private readonly string root;

    private CacheFolder(string root) => this.root = root;

    /// <summary>Where the cache is, or would be. Null for a user with no home.</summary>
    public static string? Location => Variable("FLC_CACHE_DIR") ?? (UserCaches is { } all ? Path.Combine(all, "flc") : null);

    private static string? UserCaches => OperatingSystem.IsWindows() ? Variable("LOCALAPPDATA")
        : Variable("XDG_CACHE_HOME") ?? (Variable("HOME") is { } home ? Path.Combine(home, ".cache") : null);

    /// <summary>Holds the netlists that Yosys made.</summary>
    public string Circuits => Path.Combine(root, "flc-circuits");

    /// <summary>Holds what flc test knows of earlier runs.</summary>
    public string Runs => Path.Combine(root, "flc-runs");

    /// <summary>Holds the sources of the libraries, for an editor to open.</summary>
    public string Libraries => Path.Combine(root, "flc-libraries");

    /// <summary>The lines that were typed at the top level.</summary>
    public string History => Path.Combine(root, "flc-history");

    private static long Limit => long.TryParse(Variable("FLC_CACHE_BYTES"), out var given) ? given : DefaultLimit;

    /// <summary>The cache, unless it cannot be made or someone else could put code in it.</summary>
    public static CacheFolder? Open(Action<Diagnostic> warn)
    {
        if (Location is not { } root || (!Directory.Exists(root) && !TryCreate(root)))
        {
            return null;
        }
        if (OperatingSystem.IsWindows() || ((File.GetUnixFileMode(root) & (UnixFileMode.GroupWrite | UnixFileMode.OtherWrite)) == 0 && Posix.IsOwn(root)))
        {
            var cache = new CacheFolder(root);
            if (Directory.Exists(cache.Circuits))
            {
                cache.CountNewCircuits();
            }
            return cache;
        }
        const string Hint = "make it your own, with mode 700, or set FLC_CACHE_DIR";
        warn(new Diagnostic(Severity.Warning, $"the cache {root} is not used, because another user could write to it", null, Hint));
        return null;
    }

    public static void Clear()
    {
        foreach (var file in Location is { } root ? new CacheFolder(root).Files() : [])
        {
            file.Delete();
        }
    }

    public string EntryFor(string key, byte[] spec)
    {
        var number = ((ulong)CacheEntry.Checksum(MemoryMarshal.AsBytes(key.AsSpan())) << 32) | CacheEntry.Checksum(spec);
        return Path.Combine(root, number.ToString(CultureInfo.InvariantCulture) + Ending);
    }

    public void Store(string file, byte[] contents)
    {
        try
        {
            TryCreate(Path.GetDirectoryName(file)!);
            AtomicFile.Write(file, stream =>
            {
                if (!OperatingSystem.IsWindows())
                {
                    File.SetUnixFileMode(((FileStream)stream).SafeFileHandle, UnixFileMode.UserRead | UnixFileMode.UserWrite);
                }
                stream.Write(contents);
            });

            // Listing a large cache takes a while, so it is done about once for each sixty-fourth of the limit written.
            if (Random.Shared.NextInt64(Math.Max(1, Limit / TrimsPerLimit)) < contents.Length)
            {
                Trim();
            }
        }
        catch (Exception fault) when (fault is DiagnosticException or IOException or UnauthorizedAccessException)
        {
            // A full or read-only disk costs only the next run's time.
        }
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static bool TryCreate(string folder)
    {
        try
        {
            const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
            _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(folder) : Directory.CreateDirectory(folder, Private);
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    // The circuit loader stores its entries itself, so they are counted at the next run.
    private void CountNewCircuits()
    {
        var mark = Path.Combine(root, $"counted{Ending}.mark");
        try
        {
            if (Directory.GetLastWriteTimeUtc(Circuits) > File.GetLastWriteTimeUtc(mark))
            {
                Trim();
                File.WriteAllBytes(mark, []);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // A cache that cannot be trimmed cannot grow either.
        }
    }

    private void Trim()
    {
        var limit = Limit;
        foreach (var file in Files().OrderByDescending(file => file.LastWriteTimeUtc).Where(file => (limit -= file.Length) < 0))
        {
            file.Delete();
        }
    }

    // FLC_CACHE_DIR may name a folder with other things in it.
    private static IEnumerable<FileInfo> AllBelow(string folder) =>
        Directory.Exists(folder) ? new DirectoryInfo(folder).EnumerateFiles("*", SearchOption.AllDirectories) : [];

    private IEnumerable<FileInfo> Files() =>
        Directory.Exists(root) ? new DirectoryInfo(root).EnumerateFiles($"*{Ending}*").Concat(new[] { Circuits, Runs, Libraries }.SelectMany(AllBelow)) : [];
}
