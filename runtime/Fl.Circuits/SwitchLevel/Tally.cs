namespace Fl.Circuits;

/// <summary>Counts signals, as far as a small number.</summary>
internal static class Tally
{
    /// <summary>By n, from 0 to the limit, whether at least n of the signals hold.</summary>
    public static Signal[] AtLeast(GateGraph graph, ReadOnlySpan<Signal> signals, int limit)
    {
        var counts = new Signal[limit + 1];
        counts[0] = Signal.One;
        if (signals.Length <= 1)
        {
            counts[1] = graph.Any(signals);
            return counts;
        }
        var (left, right) = (AtLeast(graph, signals[..(signals.Length / 2)], limit), AtLeast(graph, signals[(signals.Length / 2)..], limit));
        for (var count = 1; count <= limit; count++)
        {
            for (var onLeft = 0; onLeft <= count; onLeft++)
            {
                counts[count] = graph.Or(counts[count], graph.And(left[onLeft], right[count - onLeft]));
            }
        }
        return counts;
    }
}
