using System.Numerics;

namespace Fl.Simulation.Packing;

/// <summary>
/// Takes some bits of a pack's value to an operand of another: mask, rotate, multiply. It either shifts many columns
/// and multiplies by one, or brings one to column 0 and multiplies by all the columns that read it.
/// </summary>
/// <param name="Target">The operand's word among those of all packs, above six bits of rotation.</param>
internal readonly record struct Route(ulong Mask, uint Spread, uint Target);

/// <summary>The packs of a graph with every lane X, and the routes between them.</summary>
internal sealed class Wiring
{
    /// <summary>Routes are looked at so many at a time, so as many more may be read after the last.</summary>
    public const int Batch = 16;

    private readonly LaneGraph graph;
    private readonly List<Route> routes = [];

    /// <summary>For each route, twice its source pack, plus one if it is delayed.</summary>
    private readonly List<int> sources = [];

    public Wiring(LaneGraph graph)
    {
        this.graph = graph;
        var kinds = Layout.Arrange(graph);
        Packs = new Pack[kinds.Count];
        Loops = new int[kinds.Count];
        var laneAt = new int[kinds.Count * Pack.Width];
        for (var lane = 2; lane < graph.Count; lane++)
        {
            if (graph[lane] is { Kind: not LaneKind.Absent } gate)
            {
                (laneAt[gate.Place], Loops[gate.Pack]) = (lane, gate.Loop);
                Packs[gate.Pack].Marked |= gate.Follows || gate.Kind is LaneKind.And or LaneKind.Select ? 1u << gate.Column : 0;
            }
        }
        for (var index = 0; index < Packs.Length; index++)
        {
            ref var pack = ref Packs[index];
            var lanes = laneAt.AsSpan(index * Pack.Width, Pack.Width);
            (pack.A, pack.B, pack.C) = (Connect(lanes, index, 0), Connect(lanes, index, 1), Connect(lanes, index, 2));
            (pack.Value, pack.Asserted, pack.Kind, pack.IsInLoop) = (ulong.MaxValue, ulong.MaxValue, kinds[index], Loops[index] != 0);
        }
        (Starts, Routes, Columns) = (new int[(2 * Packs.Length) + 2], new Route[routes.Count], new uint[routes.Count + Batch]);
        SortBySource();
    }

    public Pack[] Packs { get; }

    /// <summary>The loop of each pack, or 0.</summary>
    public int[] Loops { get; }

    /// <summary>Two for each pack: where its immediate routes start, and where its delayed ones do.</summary>
    public int[] Starts { get; }

    public Route[] Routes { get; }

    /// <summary>The columns that each route reads.</summary>
    public uint[] Columns { get; }

    public static ulong ValueOf(Tap constant) => constant.Lane == Tap.X.Lane ? Pack.Column : constant.IsNegated ? Pack.Not(1) : 1;

    /// <summary>Makes the routes into one operand of a pack, and gives its first value.</summary>
    private ulong Connect(ReadOnlySpan<int> lanes, int pack, int operand)
    {
        var (value, open) = (0UL, 0u);

        // Each is a place in a pack, above the two marks of a tap.
        Span<int> taps = stackalloc int[Pack.Width];
        for (var column = 0; column < Pack.Width; column++)
        {
            var tap = graph[lanes[column]][operand];
            value |= (tap.IsConstant ? ValueOf(tap) : Pack.Column) << column;
            open |= tap.IsConstant ? 0 : 1u << column;
            taps[column] = (graph[tap.Lane].Place << 2) | (tap.NegatedIf(graph[tap.Lane].IsInverted).Code & 3);
        }
        while (open != 0)
        {
            open ^= AddRoute(taps, open, (pack * Pack.Words) + operand);
        }
        return value;
    }

    /// <summary>Serves the lowest open column and as many others as one route can, and gives those columns.</summary>
    private uint AddRoute(ReadOnlySpan<int> taps, uint open, int word)
    {
        var first = BitOperations.TrailingZeroCount(open);
        var (pack, from) = Math.DivRem(taps[first] >> 2, Pack.Width);
        uint same = 0, shifted = 0;
        for (var rest = open; rest != 0; rest &= rest - 1)
        {
            var column = BitOperations.TrailingZeroCount(rest);
            same |= taps[column] == taps[first] ? 1u << column : 0;
            shifted |= taps[column] - taps[first] == (column - first) << 2 && from + column - first < Pack.Width ? 1u << column : 0;
        }
        var spreads = BitOperations.PopCount(same) > BitOperations.PopCount(shifted);
        var (read, shift) = spreads ? (1u << from, -from) : (BitOperations.RotateLeft(shifted, from - first), first - from);
        var marks = new Tap(taps[first] & 3);
        var rotation = (shift + (marks.IsNegated ? Pack.Width : 0)) & 63;
        routes.Add(new Route(read * Pack.Column, spreads ? same : 1, ((uint)word << 6) | (uint)rotation));
        sources.Add((2 * pack) + (marks.IsDelayed ? 1 : 0));
        return spreads ? same : shifted;
    }

    // The counts go two places up, so that filling moves each start into its own place.
    private void SortBySource()
    {
        foreach (var source in sources)
        {
            Starts[source + 2]++;
        }
        for (var i = 1; i < Starts.Length; i++)
        {
            Starts[i] += Starts[i - 1];
        }
        for (var i = 0; i < routes.Count; i++)
        {
            var place = Starts[sources[i] + 1]++;
            (Routes[place], Columns[place]) = (routes[i], (uint)routes[i].Mask);
        }
        for (var pack = 0; pack < Packs.Length; pack++)
        {
            (Packs[pack].FirstRoute, Packs[pack].RouteCount) = (Starts[2 * pack], Starts[(2 * pack) + 1] - Starts[2 * pack]);
        }
    }
}
