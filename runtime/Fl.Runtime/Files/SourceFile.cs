using Fl.Diagnostics;

namespace Fl.Runtime.Files;

/// <summary>Reads FL and settings files.</summary>
internal static class SourceFile
{
    public const int MaxBytes = 64 << 20;

    /// <summary>The file's bytes, or null if there is no such file. A pipe or a device is read to its end, or to the limit.</summary>
    public static byte[]? Read(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            var (bytes, count) = (new byte[Math.Min(stream.CanSeek ? stream.Length : 0, MaxBytes) + 1], 0);
            while (stream.Read(bytes.AsSpan(count)) is > 0 and var read)
            {
                count += read;
                if (count > MaxBytes)
                {
                    throw DiagnosticException.Limit($"{path} is larger than the limit of {MaxBytes >> 20} MB");
                }
                Array.Resize(ref bytes, count < bytes.Length ? bytes.Length : count * 2);
            }
            return bytes[..count];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw DiagnosticException.Error($"cannot read {path}: {fault.Message}");
        }
    }
}
