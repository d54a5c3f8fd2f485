namespace Fl.Simulation.Packing;

/// <summary>
/// Finds the ripples of adders, counters and comparisons: long paths of And gates that were made close together. With
/// the right gates inverted, each step of a path only ands or ors something onto the one before. So on either rail it
/// generates or propagates a carry, and one machine addition evaluates a whole pack of them exactly.
/// </summary>
internal static class Chains
{
    /// <summary>Gates further apart belong to different operations on words, which pack better bit beside bit.</summary>
    private const int Near = 8;

    private const int Shortest = 6;

    public static void Find(LaneGraph graph)
    {
        var (lengths, before, isContinued) = (new int[graph.Count], new Tap[graph.Count], new bool[graph.Count]);
        for (var lane = 2; lane < graph.Count; lane++)
        {
            ref var gate = ref graph[lane];
            if (gate.Kind == LaneKind.And && gate.Loop == 0)
            {
                var (byA, byB) = (LengthThrough(gate.A, gate.Order), LengthThrough(gate.B, gate.Order));
                lengths[lane] = Math.Max(byA, byB) + 1;
                before[lane] = lengths[lane] == 1 ? Tap.Zero : byA > byB ? gate.A : gate.B;
                isContinued[before[lane].Lane] = true;
            }
        }
        var path = new List<int>();
        for (var last = 2; last < graph.Count; last++)
        {
            if (lengths[last] >= Shortest && !isContinued[last])
            {
                path.Clear();
                for (var lane = last; lane != 0; lane = before[lane].Lane)
                {
                    path.Add(lane);
                }
                path.Reverse();
                Rewrite(graph, path, before);
            }
        }

        int LengthThrough(Tap tap, int order) =>
            tap.IsImmediate && !isContinued[tap.Lane] && Math.Abs(order - graph[tap.Lane].Order) <= Near ? lengths[tap.Lane] : 0;
    }

    /// <summary>The first gate of the path stays as it is, and is the carry in.</summary>
    private static void Rewrite(LaneGraph graph, List<int> path, Tap[] before)
    {
        var isInverted = StartsInverted(graph, path, before);
        for (var step = 1; step < path.Count; step++)
        {
            ref var gate = ref graph[path[step]];
            ref var earlier = ref graph[path[step - 1]];
            var link = before[path[step]];
            var side = gate.A == link ? gate.B : gate.A;
            isInverted ^= link.IsNegated;
            (gate.Kind, gate.IsInverted, gate.C) = (LaneKind.Carry, isInverted, link.NegatedIf(isInverted));
            (gate.A, gate.B) = isInverted ? (!side, Tap.One) : (Tap.Zero, side);
            if (step > 1 && isInverted && !earlier.IsInverted && earlier.Readers == 1)
            {
                (gate.B, gate.C, earlier.Kind) = (earlier.B, earlier.C, LaneKind.Absent);
            }
        }
    }

    /// <summary>An And and the Or after it share a lane if nothing else reads the And. This picks the polarity in which more do.</summary>
    private static bool StartsInverted(LaneGraph graph, List<int> path, Tap[] before)
    {
        var (isInverted, votes) = (false, 0);
        for (var step = 1; step < path.Count; step++)
        {
            if (before[path[step]].IsNegated)
            {
                votes += graph[path[step - 1]].Readers > 1 ? 0 : isInverted ? 1 : -1;
                isInverted = !isInverted;
            }
        }
        return votes > 0;
    }
}
