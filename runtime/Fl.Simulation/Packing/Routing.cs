using System.Numerics;

namespace Fl.Simulation.Packing;

/// <summary>
/// Takes some bits of a pack's value to an operand of another: mask, rotate, multiply. It either shifts many columns
/// and multiplies by one, or brings one to column 0 and multiplies by all the columns that read it. One that multiplies
/// by zero only wakes its target.
/// </summary>
/// <param name="Target">The operand's word among those of all packs, above six bits of rotation.</param>
internal readonly record struct Route(uint Columns, uint Spread, uint Target)
{
    public ulong Move(ulong bits) => BitOperations.RotateLeft(bits & (Columns * Pack.Column), (int)Target) * Spread;
}

/// <summary>A growing list of routes, with where each comes from.</summary>
internal sealed class Routing(LaneGraph graph)
{
    public List<Route> Routes { get; } = [];

    /// <summary>For each route, twice its source pack, plus one if it is delayed.</summary>
    public List<int> Sources { get; } = [];

    /// <summary>Adds the routes that fill a word with a tap for each column. Gives its value while every lane is X.</summary>
    public ulong Connect(ReadOnlySpan<Tap> taps, int word)
    {
        var (value, open) = (0UL, 0u);

        // Each is a place in a pack, above the two marks of a tap.
        Span<int> places = stackalloc int[Pack.Width];
        for (var column = 0; column < Pack.Width; column++)
        {
            var tap = taps[column];
            value |= (tap.IsConstant ? tap.Constant : Pack.Column) << column;
            open |= tap.IsConstant ? 0 : 1u << column;
            places[column] = (graph[tap.Lane].Place << 2) | (tap.NegatedIf(graph[tap.Lane].IsInverted).Code & 3);
        }
        while (open != 0)
        {
            open ^= AddRoute(places, open, word);
        }
        return value;
    }

    /// <summary>Adds a route that wakes a pack when some columns of another change.</summary>
    public void Alert(int source, uint columns, int pack)
    {
        Routes.Add(new Route(columns, 0, (uint)(pack * Pack.Words) << 6));
        Sources.Add(source);
    }

    /// <summary>Serves the lowest open column and as many others as one route can, and gives those columns.</summary>
    private uint AddRoute(ReadOnlySpan<int> places, uint open, int word)
    {
        var first = BitOperations.TrailingZeroCount(open);
        var (pack, from) = Math.DivRem(places[first] >> 2, Pack.Width);
        uint same = 0, shifted = 0;
        for (var rest = open; rest != 0; rest &= rest - 1)
        {
            var column = BitOperations.TrailingZeroCount(rest);
            same |= places[column] == places[first] ? 1u << column : 0;
            shifted |= places[column] - places[first] == (column - first) << 2 && from + column - first < Pack.Width ? 1u << column : 0;
        }
        var spreads = BitOperations.PopCount(same) > BitOperations.PopCount(shifted);
        var (read, shift) = spreads ? (1u << from, -from) : (BitOperations.RotateLeft(shifted, from - first), first - from);
        var marks = new Tap(places[first] & 3);
        var rotation = (shift + (marks.IsNegated ? Pack.Width : 0)) & 63;
        Routes.Add(new Route(read, spreads ? same : 1, ((uint)word << 6) | (uint)rotation));
        Sources.Add((2 * pack) + (marks.IsDelayed ? 1 : 0));
        return spreads ? same : shifted;
    }
}
