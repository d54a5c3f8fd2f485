using System.Text;
using System.Text.Unicode;

namespace Fl.Diagnostics;

/// <summary>The text of a file, with every line ending in a line feed alone.</summary>
public sealed class SourceText(string path, string text, int firstLine = 1)
{
    private int[]? lineStarts;
    private string?[] lines = [];

    public string Path { get; } = path;

    /// <summary>The number of the first line, which is not 1 for a piece of a longer input.</summary>
    public int FirstLine { get; } = firstLine;

    public string Text { get; } = text.Contains('\r') ? text.Replace("\r\n", "\n").Replace('\r', '\n') : text;

    /// <summary>Reads a file's bytes, however it was saved.</summary>
    public static SourceText Decode(string path, ReadOnlyMemory<byte> bytes) => new(path, Encoding.UTF8.GetString(ToUtf8(bytes).Span));

    /// <summary>
    /// Turns UTF-8, UTF-16 or Latin-1, with any line ending, into UTF-8 with line feeds and no byte-order mark.
    /// A clean file is returned without a copy.
    /// </summary>
    public static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> bytes)
    {
        var utf8 = bytes.Span switch
        {
            [0xEF, 0xBB, 0xBF, ..] => ToUtf8(bytes[3..]),
            [0xFF, 0xFE, ..] => Recode(Encoding.Unicode, bytes.Span[2..]),
            [0xFE, 0xFF, ..] => Recode(Encoding.BigEndianUnicode, bytes.Span[2..]),
            [not 0, 0, not 0, 0, ..] => Recode(Encoding.Unicode, bytes.Span),
            [0, not 0, 0, not 0, ..] => Recode(Encoding.BigEndianUnicode, bytes.Span),
            var other => Utf8.IsValid(other) ? bytes : Recode(Encoding.Latin1, other),
        };
        return utf8.Span.Contains((byte)'\r') ? WithLineFeeds(utf8.Span) : utf8;
    }

    /// <summary>The place of a stretch of the text.</summary>
    public Location Locate(int offset, int length)
    {
        offset = Math.Clamp(offset, 0, Text.Length);
        lineStarts ??= FindLineStarts();
        var found = Array.BinarySearch(lineStarts, offset);
        var line = found >= 0 ? found : ~found - 1;
        var (column, text) = (offset - lineStarts[line], Line(line + FirstLine)!);
        return new Location(Path, line + FirstLine, column + 1, Math.Min(length, text.Length - column), text);
    }

    /// <summary>A line by its number, or null if the text has no such line.</summary>
    public string? Line(int number)
    {
        lineStarts ??= FindLineStarts();
        var line = number - FirstLine;
        return line < 0 || line >= lineStarts.Length ? null
            : lines[line] ??= Text[lineStarts[line]..(line + 1 < lineStarts.Length ? lineStarts[line + 1] - 1 : Text.Length)];
    }

    private int[] FindLineStarts()
    {
        var starts = new List<int> { 0 };
        for (var at = Text.IndexOf('\n'); at >= 0; at = Text.IndexOf('\n', at + 1))
        {
            starts.Add(at + 1);
        }
        lines = new string?[starts.Count];
        return [.. starts];
    }

    private static ReadOnlyMemory<byte> Recode(Encoding from, ReadOnlySpan<byte> bytes) => Encoding.UTF8.GetBytes(from.GetString(bytes));

    private static ReadOnlyMemory<byte> WithLineFeeds(ReadOnlySpan<byte> bytes)
    {
        var clean = new byte[bytes.Length];
        var count = 0;
        for (var i = 0; i < bytes.Length; i++)
        {
            if (bytes[i] != '\n' || i == 0 || bytes[i - 1] != '\r')
            {
                clean[count++] = bytes[i] == '\r' ? (byte)'\n' : bytes[i];
            }
        }
        return clean.AsMemory(0, count);
    }
}
