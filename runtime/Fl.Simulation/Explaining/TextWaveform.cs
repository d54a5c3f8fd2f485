using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>A few nodes on the way to a failure, at the last few times that any of them changed.</summary>
internal static class TextWaveform
{
    private const int MostRows = 5, MostColumns = 12, MostEpochs = 2000, WidestName = 32;

    public static IEnumerable<string> Draw(Replay replay, Explanation explanation)
    {
        if (explanation.Time == 0 || explanation.Causes.Count == 0)
        {
            return [];
        }
        var causes = explanation.Causes.OrderBy(cause => HasJustChanged(replay, cause) ? 0 : 1).Select(cause => cause.Node);
        var names = explanation.Sources.Take(1).Select(source => source.Node).Concat(causes).Where(name => name != explanation.Node)
            .Distinct().Take(MostRows - 1).Append(explanation.Node).ToList();
        var nodes = names.ConvertAll(replay.Problem.Circuit.Find);
        var times = Columns(replay, nodes, explanation.Time);
        var rows = new List<string[]> { Row("time", times.Select(time => $"{time}")) };
        rows.AddRange(names.Select((name, i) => Row(name, times.Select(time => $"{Wording.Letter(replay.ValueOf(nodes[i], time))}"))));
        if (explanation.Kind != FailureKind.Overconstrained)
        {
            rows.Add(Row("expected", times.Select(time => $"{Wording.Letter(replay.Expected(nodes[^1], time))}".Replace('X', '-'))));
        }
        var nameWidth = rows.Max(row => row[0].Length);
        return rows.Select(row => "  " + string.Join(' ', row.Select((cell, i) => i == 0 ? cell.PadRight(nameWidth + 1) : cell.PadLeft(rows[0][i].Length))));
    }

    private static bool HasJustChanged(Replay replay, Cause cause) =>
        cause.Time > 0 && replay.ValueOf(replay.Problem.Circuit.Find(cause.Node), cause.Time - 1) != cause.Value;

    private static string[] Row(string name, IEnumerable<string> cells) => [Wording.Clip(name, WidestName), .. cells];

    private static List<long> Columns(Replay replay, List<Node> nodes, long last)
    {
        if (last < MostColumns)
        {
            return [.. Enumerable.Range(0, (int)last + 1).Select(time => (long)time)];
        }
        var times = new List<long> { last };
        var lastEpoch = replay.History.EpochAt(last);
        for (var epoch = lastEpoch; epoch >= Math.Max(0, lastEpoch - MostEpochs) && times.Count < MostColumns; epoch--)
        {
            var time = replay.History.StartOf(epoch);
            if (time < last && (time == 0 || nodes.Exists(node => replay.ValueOf(node, time) != replay.ValueOf(node, time - 1))))
            {
                times.Add(time);
            }
        }
        times.Reverse();
        return times;
    }
}
