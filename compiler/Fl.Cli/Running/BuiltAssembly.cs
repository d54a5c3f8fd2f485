using Fl.Cli.Caching;
using Fl.Diagnostics;

namespace Fl.Cli.Running;

/// <summary>A built assembly ends in a checksum, which .NET ignores. Damaged code could prove anything, and .NET would run it.</summary>
internal static class BuiltAssembly
{
    private static ReadOnlySpan<byte> Mark => "flc seal"u8;

    public static byte[] Seal(byte[] code) => [.. code, .. Mark, .. BitConverter.GetBytes(CacheEntry.Checksum(code))];

    public static byte[] Open(string path, byte[] file) =>
        file.Length - Mark.Length - sizeof(uint) is > 0 and var length && file.AsSpan().SequenceEqual(Seal(file[..length])) ? file[..length]
            : throw DiagnosticException.Error($"{path} is damaged, or is not an assembly that flc built");
}
