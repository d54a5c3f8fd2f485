using System.Numerics;

namespace Fl.Simulation.Packing;

/// <summary>Gives each lane its place: stage by stage, the widest rows first, each in the first recent pack where it fits.</summary>
internal sealed class Layout
{
    private const int Recent = 16;

    private readonly LaneGraph graph;
    private readonly List<uint> taken = [];
    private readonly List<PackKind> kinds = [];

    private Layout(LaneGraph graph) => this.graph = graph;

    /// <summary>Gives the kind of each pack.</summary>
    public static List<PackKind> Arrange(LaneGraph graph)
    {
        var (layout, rows) = (new Layout(graph), new Rows(graph));
        foreach (var stage in Stages.Of(graph))
        {
            var first = layout.taken.Count;
            foreach (var row in rows.Of(stage).OrderByDescending(row => row.Members.Count))
            {
                layout.Place(row, Math.Max(first, layout.taken.Count - Recent));
            }
        }
        return layout.kinds;
    }

    private void Place(Row row, int first)
    {
        // A pack of lookups has one address, so it takes no second row.
        for (var pack = first; pack < taken.Count && row.Kind != PackKind.Lookups; pack++)
        {
            if (kinds[pack] == row.Kind && ShiftToFit(row.Columns, taken[pack]) is { } shift)
            {
                Put(row, pack, shift);
                return;
            }
        }
        taken.Add(0);
        kinds.Add(row.Kind);
        Put(row, taken.Count - 1, 0);
    }

    private static int? ShiftToFit(uint columns, uint taken)
    {
        if ((columns & taken) == 0)
        {
            return 0;
        }
        var lowest = BitOperations.TrailingZeroCount(columns);
        var hasRoom = BitOperations.PopCount(columns) <= BitOperations.PopCount(~taken);
        for (var shift = -lowest; hasRoom && shift <= BitOperations.LeadingZeroCount(columns); shift++)
        {
            if ((BitOperations.RotateLeft(columns, shift) & taken) == 0)
            {
                return shift;
            }
        }
        return null;
    }

    private void Put(Row row, int pack, int shift)
    {
        taken[pack] |= BitOperations.RotateLeft(row.Columns, shift);
        foreach (var member in row.Members)
        {
            graph[member / Pack.Width].Place = (pack * Pack.Width) + (member % Pack.Width) + shift;
        }
    }
}
