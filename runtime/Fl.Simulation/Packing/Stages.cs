namespace Fl.Simulation.Packing;

/// <summary>
/// Sorts lanes into stages, whose lanes may share packs. Invariant: a lane's immediate operands are in earlier stages,
/// except for the neighbour that a carry follows, and within a loop, whose stages are consecutive and hold nothing else.
/// </summary>
internal static class Stages
{
    /// <summary>Each stage lists its lanes in the order that their gates were made.</summary>
    public static List<List<int>> Of(LaneGraph graph)
    {
        var deepest = AssignLevels(graph);
        var (plain, looped) = (new List<int>?[deepest + 1], new List<List<int>>?[deepest + 1]);
        foreach (var lane in InOrderMade(graph))
        {
            (plain[graph[lane].Level] ??= []).Add(lane);
        }
        for (var lane = 2; lane < graph.Count; lane = EndOfLoop(graph, lane))
        {
            if (graph[lane].Loop != 0)
            {
                (looped[graph[lane].Level] ??= []).AddRange(OfLoop(graph, lane));
            }
        }
        var stages = new List<List<int>>();
        for (var level = 0; level <= deepest; level++)
        {
            stages.Add(plain[level] ?? []);
            stages.AddRange(looped[level] ?? []);
        }
        return stages;
    }

    private static int EndOfLoop(LaneGraph graph, int first)
    {
        var end = first + 1;
        while (end < graph.Count && graph[first].Loop != 0 && graph[end].Loop == graph[first].Loop)
        {
            end++;
        }
        return end;
    }

    private static int AssignLevels(LaneGraph graph)
    {
        var deepest = 0;
        var chainLengths = new int[graph.Count];
        for (int first = 2, end; first < graph.Count; first = end)
        {
            end = EndOfLoop(graph, first);
            var level = 0;
            for (var lane = first; lane < end; lane++)
            {
                ref var gate = ref graph[lane];
                level = Math.Max(level, Math.Max(LevelOf(gate.A), Math.Max(LevelOf(gate.B), LevelOf(gate.C))));
            }
            level += TryFollow(first) ? 0 : 1;
            for (var lane = first; lane < end; lane++)
            {
                graph[lane].Level = level;
            }
            deepest = Math.Max(deepest, level);
        }
        return deepest;

        int LevelOf(Tap tap) => tap.IsImmediate ? graph[tap.Lane].Level : 0;

        // A carry joins its neighbour's pack if its other operands are ready by then, and so cannot depend on that pack.
        bool TryFollow(int lane)
        {
            ref var gate = ref graph[lane];
            ref var earlier = ref graph[gate.C.Lane];
            var isLinked = gate.Kind == LaneKind.Carry && earlier.Kind == LaneKind.Carry;
            gate.Follows = isLinked && Math.Max(LevelOf(gate.A), LevelOf(gate.B)) < earlier.Level && chainLengths[gate.C.Lane] < Pack.Width - 1;
            if (gate.Follows)
            {
                (earlier.Next, chainLengths[lane], gate.C) = (lane, chainLengths[gate.C.Lane] + 1, Tap.Zero);
            }
            return gate.Follows;
        }
    }

    private static int[] InOrderMade(LaneGraph graph)
    {
        var keys = new List<long>();
        for (var lane = 2; lane < graph.Count; lane++)
        {
            if (graph[lane] is { Kind: not LaneKind.Absent, Loop: 0 })
            {
                keys.Add(((long)graph[lane].Order << 32) | (uint)lane);
            }
        }
        keys.Sort();
        var lanes = new int[keys.Count];
        for (var i = 0; i < lanes.Length; i++)
        {
            lanes[i] = (int)keys[i];
        }
        return lanes;
    }

    /// <summary>By depth, leaving out the operands that close the loop.</summary>
    private static List<List<int>> OfLoop(LaneGraph graph, int first)
    {
        var stages = new List<List<int>>();
        var depths = new int[EndOfLoop(graph, first) - first];
        for (var i = 0; i < depths.Length && graph[first].Kind != LaneKind.Absent; i++)
        {
            for (var operand = 0; operand < Lane.Operands; operand++)
            {
                var tap = graph[first + i][operand];
                var isEarlier = tap.IsImmediate && tap.Lane >= first && tap.Lane < first + i;
                depths[i] = Math.Max(depths[i], isEarlier ? depths[tap.Lane - first] + 1 : 0);
            }
            if (depths[i] == stages.Count)
            {
                stages.Add([]);
            }
            stages[depths[i]].Add(first + i);
        }
        return stages;
    }
}
