using System.IO.Compression;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>An offset in a netlist, which becomes a line and a column only if something must be said about it.</summary>
internal readonly record struct Place(NetlistFile File, int Offset)
{
    /// <summary>The offset of what is in no text.</summary>
    public const int Nowhere = -1;

    public Location? Location => File.Locate(Offset);

    /// <summary>The place of a column, or else of a line's first word, if its file can still be read.</summary>
    public static Place? Of(SourceLine? source, int? column = null)
    {
        if (source is null || !System.IO.File.Exists(source.File))
        {
            return null;
        }
        var file = NetlistFile.Read(source.File);
        var text = file.Bytes.Span;
        var start = 0;
        for (var line = source.Line; line > 1 && text[start..].IndexOf((byte)'\n') is >= 0 and var length; line--)
        {
            start += length + 1;
        }
        var (first, end) = (text[start..].IndexOfAnyExcept(" \t"u8), text[start..].IndexOf((byte)'\n'));
        return file[start + Math.Max(0, column is null || (end >= 0 && column > end + 1) ? first : column.Value - 1)];
    }

    public DiagnosticException Error(string message, string? hint = null) => DiagnosticException.Error(message, Location, hint);

    public DiagnosticException Limit(string message) => DiagnosticException.Limit(message, Location);

    public DiagnosticException BadCharacter(char letter) =>
        Error(Spelling.DescribeLookalike(letter) is { } lookalike ? $"this is {lookalike}" : $"the character U+{(int)letter:X4} has no meaning here");
}

/// <summary>The text of a netlist as UTF-8 with line feeds, however it was saved.</summary>
internal sealed class NetlistFile(string path, ReadOnlyMemory<byte> bytes)
{
    private const int NameBytesToABit = 64;

    private SourceText? decoded;
    private long vectorBits, declaredBits;

    public string Path { get; } = path;

    public ReadOnlyMemory<byte> Bytes { get; } = bytes;

    /// <summary>The file's name without its folder or its extensions.</summary>
    public string Stem => System.IO.Path.GetFileNameWithoutExtension(WithoutGzip(Path));

    public string Folder => System.IO.Path.GetDirectoryName(Path) is { Length: > 0 } folder ? folder : ".";

    public static string WithoutGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;

    public static string ExtensionOf(string path) => System.IO.Path.GetExtension(WithoutGzip(path)).ToLowerInvariant();

    public static NetlistFile Read(string path) => Of(path, ReadBytes(path));

    public static NetlistFile Of(string path, ReadOnlyMemory<byte> saved)
    {
        var file = new NetlistFile(path, SourceText.ToUtf8(saved));
        var nul = file.Bytes.Span.IndexOf((byte)0);
        return nul < 0 ? file : throw file[nul].Error("this is not a text file: it holds a NUL byte");
    }

    /// <summary>A file's bytes, uncompressed if it is gzipped.</summary>
    public static ReadOnlyMemory<byte> ReadBytes(string path)
    {
        try
        {
            var bytes = ReadWhole(path);
            return bytes is [0x1F, 0x8B, ..] ? Gunzip(path, bytes) : bytes;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw DiagnosticException.Error($"cannot read {path}: {fault.Message}");
        }
    }

    public Place this[int offset] => new(this, offset);

    /// <summary>The text as a string. From then on, offsets count characters and not bytes.</summary>
    public string Decode() => (decoded ??= new SourceText(Path, Encoding.UTF8.GetString(Bytes.Span))).Text;

    /// <summary>The width of a range. Widths are added up, so that a short file cannot ask for endless bits.</summary>
    public int Width(long first, long last, int offset)
    {
        var width = Math.Abs(first - last) + 1;
        if (width > Limits.VectorWidth)
        {
            throw this[offset].Limit($"a vector may be {Limits.VectorWidth:N0} bits wide, and this one is {width:N0}");
        }
        Spend(width, offset);
        return (int)width;
    }

    /// <summary>Counts the names of a vector's bits, which cost more when they are long or are being declared.</summary>
    public void Name(string stem, int width, int offset, bool isDeclared)
    {
        if (isDeclared && width > 1 && (declaredBits += width) > Limits.DeclaredBits + (8L * Bytes.Length))
        {
            throw this[offset].Limit($"the vectors that this file declares come to more than {Limits.DeclaredBits:N0} bits");
        }
        Spend(width > 1 ? (long)width * ((isDeclared ? 1 : 0) + (stem.Length / NameBytesToABit)) : 0, offset);
    }

    /// <summary>Marks the word that starts at an offset. A file with no text has no places.</summary>
    public Location? Locate(int offset)
    {
        if (decoded is not null)
        {
            var place = decoded.Locate(offset, 0);
            return place with { Length = WordLength(place.LineText, place.Column - 1) };
        }
        var text = Bytes.Span;
        if (offset < 0)
        {
            return null;
        }
        offset = Math.Min(offset, text.Length);
        var start = text[..offset].LastIndexOf((byte)'\n') + 1;
        var length = text[start..].IndexOf((byte)'\n');
        var line = Encoding.UTF8.GetString(length < 0 ? text[start..] : text.Slice(start, length));
        var column = Math.Min(line.Length, Encoding.UTF8.GetCharCount(text[start..offset]));
        return new Location(Path, text[..start].Count((byte)'\n') + 1, column + 1, WordLength(line, column), line);
    }

    private void Spend(long bits, int offset)
    {
        if ((vectorBits += bits) > Limits.VectorBits + (16L * Bytes.Length))
        {
            throw this[offset].Limit($"the vectors of this file come to more than {Limits.VectorBits:N0} bits");
        }
    }

    private static byte[] ReadWhole(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
        if (!stream.CanSeek)
        {
            var piped = new MemoryStream();
            stream.CopyTo(piped);
            return piped.ToArray();
        }
        var bytes = GC.AllocateUninitializedArray<byte>(stream.Length <= Limits.FileBytes ? (int)stream.Length : throw TooLarge(path));
        Pages.Populate(bytes, bytes.Length);
        stream.ReadExactly(bytes);
        return stream.ReadByte() < 0 ? bytes : throw new IOException("it is still being written, or is a device");
    }

    private static int WordLength(string line, int column) =>
        line.Skip(column).TakeWhile(letter => letter is not (' ' or '\t' or '(' or ')' or ',' or ';')).Count();

    private static DiagnosticException TooLarge(string path) => DiagnosticException.Limit($"{path} is larger than {Limits.FileBytes:N0} bytes");

    private static byte[] Gunzip(string path, byte[] packed)
    {
        // Measuring first refuses a bomb without storing it, and the stored length shows a file that was cut short.
        long length = 0;
        using (var measured = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress))
        {
            var buffer = new byte[1 << 16];
            for (int count; (count = measured.Read(buffer)) > 0;)
            {
                length += count;
                if (length > Limits.FileBytes)
                {
                    throw TooLarge(path);
                }
            }
        }
        if (packed.Length < 18 || BitConverter.ToUInt32(packed, packed.Length - 4) != length)
        {
            throw DiagnosticException.Error($"cannot read {path}: the compressed file is cut short, or is several files joined",
                hint: "uncompress it with gunzip");
        }
        var bytes = new byte[length];
        using var stream = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        stream.ReadExactly(bytes);
        return bytes;
    }
}
