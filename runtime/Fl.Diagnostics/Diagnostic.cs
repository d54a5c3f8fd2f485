using System.Text;

namespace Fl.Diagnostics;

/// <summary>How grave a diagnostic is.</summary>
public enum Severity
{
    Warning,
    Error,

    /// <summary>An error that says a limit was reached, not that the input is wrong.</summary>
    Limit,
}

/// <summary>A marked stretch of one line. Lines and columns count from 1.</summary>
public sealed record Location(string File, int Line, int Column, int Length, string LineText)
{
    public override string ToString() => $"{File}:{Line}:{Column}";
}

/// <summary>An error or a warning, as data.</summary>
public sealed record Diagnostic(Severity Severity, string Message, Location? Location = null, string? Hint = null)
{
    private const int WidestLine = 120;

    /// <summary>Further lines, such as where an expectation came from.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The message with its place, the marked line, the notes and the hint.</summary>
    public override string ToString()
    {
        var text = new StringBuilder();
        text.Append(Location?.ToString() ?? "flc").Append(Severity == Severity.Warning ? ": warning: " : ": error: ").Append(Message);
        if (Location is { LineText.Length: > 0 })
        {
            AppendMarkedLine(text, Location);
        }
        foreach (var note in Notes)
        {
            text.Append("\n  ").Append(note);
        }
        return (Hint is null ? text : text.Append("\n  hint: ").Append(Hint)).ToString();
    }

    private static void AppendMarkedLine(StringBuilder text, Location place)
    {
        var column = Math.Clamp(place.Column - 1, 0, place.LineText.Length);
        var start = place.LineText.Length > WidestLine ? Math.Max(0, column - WidestLine / 2) : 0;
        var shown = place.LineText.AsSpan(start, Math.Min(WidestLine, place.LineText.Length - start));
        var gutter = $"\n{place.Line,5} | ";
        text.Append(gutter);
        foreach (var letter in shown)
        {
            // One column a character keeps the marks aligned, and keeps escape codes off the terminal.
            text.Append(char.IsControl(letter) ? ' ' : letter);
        }
        text.Append('\n').Append(' ', gutter.Length - 3).Append("| ").Append(' ', column - start)
            .Append('^', Math.Max(1, Math.Min(place.Length, shown.Length - (column - start))));
    }
}
