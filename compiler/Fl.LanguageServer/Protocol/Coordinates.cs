using Fl.Compiler.Syntax;
using Fl.Diagnostics;

namespace Fl.LanguageServer.Protocol;

/// <summary>Turns the compiler's offsets and paths into the protocol's positions and URIs, and back.</summary>
internal static class Coordinates
{
    public static Extent ExtentOf(this SourceText source, Span span) => new(source.PositionOf(span.Start), source.PositionOf(span.End));

    public static Extent ExtentOf(Location place) => new(new(place.Line - 1, place.Column - 1), new(place.Line - 1, place.Column - 1 + place.Length));

    public static int OffsetOf(this SourceText source, Position position)
    {
        var start = 0;
        for (var line = 1; line <= position.Line && source.Line(line) is { } text; line++)
        {
            start += text.Length + 1;
        }
        return Math.Min(source.Text.Length, start + Math.Clamp(position.Character, 0, source.Line(position.Line + 1)?.Length ?? 0));
    }

    /// <summary>A document that is no file, such as one never saved, gets a name in the working folder.</summary>
    public static string PathOf(string uri)
    {
        // VS Code escapes the colon of a drive, which .NET then takes for part of a name.
        var plain = OperatingSystem.IsWindows() ? uri.Replace("%3A", ":", StringComparison.OrdinalIgnoreCase) : uri;
        return Path.GetFullPath(Uri.TryCreate(plain, UriKind.Absolute, out var parsed) && parsed.IsFile ? parsed.LocalPath : Uri.EscapeDataString(uri));
    }

    public static string UriOf(string path)
    {
        var parts = path.Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString);
        return path.StartsWith(@"\\", StringComparison.Ordinal) ? "file:" + string.Join('/', parts) : "file:///" + string.Join('/', parts).TrimStart('/');
    }

    private static Position PositionOf(this SourceText source, int offset)
    {
        var place = source.Locate(offset, 0);
        return new Position(place.Line - 1, place.Column - 1);
    }
}
