using System.IO.Hashing;

namespace Fl.Runtime.Files;

/// <summary>What a path held at some moment: nothing, a folder's names, or a file's bytes. Times are not trusted.</summary>
internal sealed record FileStamp(string Path, long Length, UInt128 Hash)
{
    private const long Absent = -1;
    private const long Folder = -2;
    private const long Unreadable = -3;

    public static FileStamp Take(string path)
    {
        try
        {
            var hash = new XxHash128();
            if (Directory.Exists(path))
            {
                hash.Append(System.Text.Encoding.UTF8.GetBytes(string.Join('\0', Directory.GetFileSystemEntries(path).Order(StringComparer.Ordinal))));
                return new(path, Folder, hash.GetCurrentHashAsUInt128());
            }
            if (!File.Exists(path))
            {
                return new(path, Absent, 0);
            }
            using var stream = File.OpenRead(path);
            if (!stream.CanSeek || stream.Length == 0)
            {
                return new(path, stream.CanSeek ? 0 : Unreadable, 0);
            }
            hash.Append(stream);
            return new(path, stream.Length, hash.GetCurrentHashAsUInt128());
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return new(path, Unreadable, 0);
        }
    }

    public bool IsCurrent() => Length != Unreadable && Take(Path) == this;
}
