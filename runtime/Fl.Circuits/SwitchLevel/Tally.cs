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

    /// <summary>Whether the weights of the signals that hold come to more than a bound.</summary>
    public static Signal Exceeds(GateGraph graph, List<(Signal Holds, int Weight)> terms, int bound)
    {
        // By what is left of the bound, whether the terms so far exceed it.
        var over = new Signal[bound + 1];
        foreach (var (holds, weight) in Enumerable.Reverse(terms))
        {
            for (var left = bound; left >= 0; left--)
            {
                var with = weight > left ? Signal.One : over[left - weight];
                over[left] = with == over[left] ? with : graph.Or(over[left], graph.And(holds, with));
            }
        }
        return over[bound];
    }
}
