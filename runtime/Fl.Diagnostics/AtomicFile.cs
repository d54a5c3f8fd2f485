namespace Fl.Diagnostics;

/// <summary>Writes files so that a reader, or a run after a crash, sees the old contents or the new, never a part.</summary>
public static class AtomicFile
{
    /// <summary>Writes to a temporary name and renames. A file system error becomes a diagnostic.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var temporary = $"{path}.{Path.GetRandomFileName()}.tmp";
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
            }
            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw DiagnosticException.Error($"cannot write {path}: {fault.Message.Replace(Path.GetFullPath(temporary), path)}");
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }
}
