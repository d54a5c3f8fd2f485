namespace Fl.Simulation.Engine;

/// <summary>Orders cells by their distance from the inputs and delays, so that neighbours seldom depend on each other.</summary>
internal static class DepthOrder
{
    /// <summary>The new place of each cell. The constants stay first, and the cells of a loop stay neighbours.</summary>
    public static int[] Places(Cone cone)
    {
        var depths = new int[cone.Count];
        var deepest = 0;
        for (int start = 0, end, loop = 0; start < cone.Count; start = end)
        {
            end = loop < cone.LoopStarts.Count && cone.LoopStarts[loop] == start ? cone.LoopEnds[loop++] : start + 1;
            var depth = 0;
            for (var cell = start; cell < end; cell++)
            {
                for (var operand = cone.Cells[cell].Arity - 1; operand >= 0; operand--)
                {
                    depth = Math.Max(depth, depths[cone.Cells[cell][operand] >> 1] + 1);
                }
            }
            depths.AsSpan(start, end - start).Fill(depth);
            deepest = Math.Max(deepest, depth);
        }
        var next = new int[deepest + 2];
        foreach (var depth in depths)
        {
            next[depth + 1]++;
        }
        for (var depth = 1; depth < next.Length; depth++)
        {
            next[depth] += next[depth - 1];
        }
        foreach (ref var depthThenPlace in depths.AsSpan())
        {
            depthThenPlace = next[depthThenPlace]++;
        }
        return depths;
    }
}
