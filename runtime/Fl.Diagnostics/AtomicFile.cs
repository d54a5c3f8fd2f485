namespace Fl.Diagnostics;

/// <summary>Writes files so that a reader, or a run after a crash, sees the old contents or the new, never a part.</summary>
public static class AtomicFile
{
    internal const string TooLarge = "the file would be larger than the file system or the ulimit allows";

    /// <summary>
    /// Writes to a temporary name and renames. A link is followed, the file keeps its permissions, and a device such as
    /// /dev/stdout is written in place. A file system error becomes a diagnostic.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        string? temporary = null;
        try
        {
            var given = new FileInfo(path);
            var target = IsDevice(given.FullName) || given.LinkTarget is null ? given.FullName : given.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            if (IsDevice(target))
            {
                using var device = new FileStream(target, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
                write(device);
                return;
            }
            temporary = $"{target}.{Path.GetRandomFileName()}.tmp";
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target)
                    && File.GetUnixFileMode(target) is var mode && mode != File.GetUnixFileMode(stream.SafeFileHandle))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, mode);
                }
                write(stream);
            }
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException { ParamName: "path" or "fileName" })
        {
            throw DiagnosticException.Error($"cannot write {path}: {(temporary is null ? fault.Message : fault.Message.Replace(temporary, path))}");
        }
        catch (Exception fault) when (IsTooLarge(fault))
        {
            throw DiagnosticException.Error($"cannot write {path}: {TooLarge}");
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    /// <summary>Whether an exception is how .NET reports EFBIG.</summary>
    internal static bool IsTooLarge(Exception fault) =>
        fault is ArgumentOutOfRangeException { ParamName: "value" } && fault.Message.Contains("file length", StringComparison.Ordinal);

    private static bool IsDevice(string path) =>
        Path.GetDirectoryName(path) is "/dev" or "/dev/fd" or "/dev/pts" || path.StartsWith("/proc/", StringComparison.Ordinal);
}
