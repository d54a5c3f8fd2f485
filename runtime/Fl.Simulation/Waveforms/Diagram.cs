using Fl.Simulation.Explaining;

namespace Fl.Simulation.Waveforms;

/// <summary>
/// Lays tracks out on pages in the guide's patterns: a low line where a node may be 0, a high line where it may
/// be 1, grey where it may be X, and black where it may be overconstrained.
/// </summary>
internal sealed class Diagram
{
    private const double Margin = 28, Header = 34, RowPitch = 20, RowHeight = 13, Pen = 0.9;

    /// <summary>Changes closer than this are drawn as one, which bounds the file's size.</summary>
    private const double Finest = 1;
    private const int WidestName = 36;

    private readonly Canvas canvas;
    private readonly List<Track> tracks;
    private readonly long end;
    private readonly double left, width;

    /// <summary>If the run is mostly idle, the times of its changes, which are then spaced evenly.</summary>
    private readonly List<long>? moments;

    public Diagram(Canvas canvas, List<Track> tracks, long end)
    {
        (this.canvas, this.tracks, this.end) = (canvas, tracks, end);
        left = Margin + (Canvas.LetterWidth * (2 + Math.Min(WidestName, tracks.Select(track => track.Name.Length).Append(4).Max())));
        width = canvas.Width - Margin - left;
        var times = tracks.SelectMany(track => track.Changes).Select(change => change.Time).Append(0).Append(end).Distinct().Order().ToList();
        moments = end > width && times.Count < end / 50 ? times : null;
    }

    public void Draw(string title, Explanation? failure)
    {
        var rowsPerPage = (int)((canvas.Height - (2 * Margin) - Header) / RowPitch);
        var heading = failure is null ? title : $"{title}: {failure.Node} fails at time {failure.Time}";
        for (var first = 0; first == 0 || first < tracks.Count; first += rowsPerPage)
        {
            var rows = Math.Min(rowsPerPage, tracks.Count - first);
            canvas.BeginPage((2 * Margin) + Header + (rows * RowPitch));
            canvas.Text(Margin, Margin, Wording.Clip(heading, (int)((canvas.Width - (2 * Margin)) / Canvas.LetterWidth)), Ink.Black);
            DrawAxis(rows * RowPitch);
            for (var row = 0; row < rows; row++)
            {
                var track = tracks[first + row];
                var top = Margin + Header + (row * RowPitch);
                var fails = track.Name == failure?.Node;
                canvas.Text(Margin, top + RowHeight - 3, Wording.Clip(track.Name, WidestName), fails ? Ink.Red : Ink.Black);
                DrawTrack(track.Changes, top);
                if (fails)
                {
                    canvas.Box(XOf(failure!.Time), top + RowHeight + 2, Math.Max(4, XOf(failure.Time + 1) - XOf(failure.Time)), 2, Ink.Red);
                }
            }
            canvas.EndPage();
        }
        canvas.Finish();
    }

    private double XOf(long time) => left + (width * (moments is null ? (double)time / end
        : (moments.BinarySearch(time) is var found && found >= 0 ? found : ~found - 0.5) / (moments.Count - 1.0)));

    private void DrawAxis(double height)
    {
        var room = Canvas.LetterWidth * ($"{end}".Length + 2);
        long step = 1;
        for (var i = 0; step * width / end < room; i++)
        {
            step = i % 3 == 1 ? step / 2 * 5 : step * 2;
        }
        var free = 0.0;
        foreach (var time in moments ?? [.. Enumerable.Range(0, (int)(end / step) + 1).Select(tick => tick * step)])
        {
            if (XOf(time) >= free)
            {
                canvas.Box(XOf(time) - 0.25, Margin + Header - 8, 0.5, height + 6, Ink.Faint);
                canvas.Text(XOf(time) - (Canvas.LetterWidth * $"{time}".Length / 2), Margin + Header - 11, $"{time}", Ink.Black);
                free = XOf(time) + room - 0.01;
            }
        }
    }

    private void DrawTrack(List<Change> changes, double top)
    {
        var before = Levels.None;
        for (var i = 0; i < changes.Count;)
        {
            var (from, levels, formula) = (XOf(changes[i].Time), changes[i].Levels, changes[i].Formula);
            for (i++; i < changes.Count && XOf(changes[i].Time) - from < Finest && EndOf(i) - XOf(changes[i].Time) < Finest; i++)
            {
                (levels, formula) = (levels | changes[i].Levels, null);
            }
            DrawSegment(from, EndOf(i - 1) - from, top, levels, formula);
            if (before != Levels.None && levels != Levels.None)
            {
                canvas.Box(from - (Pen / 2), top, Pen, RowHeight, Ink.Black);
            }
            before = levels;
        }

        double EndOf(int change) => XOf(change + 1 < changes.Count ? changes[change + 1].Time : end);
    }

    private void DrawSegment(double x, double length, double top, Levels levels, string? formula)
    {
        if ((levels & (Levels.X | Levels.Top)) != 0)
        {
            canvas.Box(x, top, length, RowHeight, levels.HasFlag(Levels.Top) ? Ink.Black : Ink.Grey);
        }
        if (levels.HasFlag(Levels.One))
        {
            canvas.Box(x, top, length, Pen, Ink.Black);
        }
        if (levels.HasFlag(Levels.Zero))
        {
            canvas.Box(x, top + RowHeight - Pen, length, Pen, Ink.Black);
        }
        var letters = (int)((length - 4) / Canvas.LetterWidth);
        if (formula is not null && letters >= Math.Min(formula.Length, 6))
        {
            canvas.Text(x + 2, top + RowHeight - 4, Wording.Clip(formula, letters), levels.HasFlag(Levels.Top) ? Ink.Faint : Ink.Black);
        }
    }
}
