using System.Numerics;

namespace Fl.Simulation.Packing;

/// <summary>Lanes that keep their distances from each other when they are put in a pack.</summary>
internal sealed class Row(PackKind kind)
{
    public PackKind Kind => kind;

    public uint Columns { get; private set; }

    /// <summary>Each is a lane times the width of a pack, plus its column.</summary>
    public List<int> Members { get; } = [];

    /// <summary>The pack whose columns it copies, or -1.</summary>
    public int Source { get; init; } = -1;

    public void Add(int lane, int column)
    {
        Members.Add((lane * Pack.Width) + column);
        Columns |= 1u << column;
    }

    public void Absorb(Row other)
    {
        Members.AddRange(other.Members);
        Columns |= other.Columns;
    }
}

/// <summary>
/// Guesses the words of a stage. Gates that look alike each take the column of an operand, so that one shift moves all
/// those operands at once. A bad guess costs only time.
/// </summary>
internal sealed class Rows(LaneGraph graph)
{
    /// <summary>How many recent rows are tried for a lane, which keeps the work linear.</summary>
    private const int Recent = 40;

    /// <summary>By pack and operand, the columns that the family in hand reads.</summary>
    private readonly uint[] columnsRead = new uint[graph.Count * Lane.Operands];

    public List<Row> Of(List<int> stage)
    {
        var (rows, families, byLikeness) = (new List<Row>(), new List<List<int>>(), new Dictionary<long, List<int>>());
        foreach (var lane in stage)
        {
            ref var gate = ref graph[lane];
            if (gate is { Kind: LaneKind.Carry, Follows: false })
            {
                rows.Add(ChainFrom(lane));
            }
            else if (gate.Kind != LaneKind.Carry)
            {
                var likeness = LikenessOf(ref gate);
                if (!byLikeness.TryGetValue(likeness, out var family))
                {
                    families.Add(byLikeness[likeness] = family = []);
                }
                family.Add(lane);
            }
        }
        foreach (var family in families)
        {
            AddMerged(rows, OfFamily(family));
        }
        return rows;
    }

    /// <summary>A word that came from several packs is put together again.</summary>
    private static void AddMerged(List<Row> rows, List<Row> parts)
    {
        Row? last = null;
        foreach (var part in parts)
        {
            if (last is not null && (last.Columns & part.Columns) == 0)
            {
                last.Absorb(part);
            }
            else
            {
                rows.Add(last = part);
            }
        }
    }

    private Row ChainFrom(int first)
    {
        var row = new Row(PackKind.Carries);
        for (var lane = first; lane != 0; lane = graph[lane].Next)
        {
            row.Add(lane, row.Members.Count);
        }
        return row;
    }

    /// <summary>Multiplexers are alike if they have one test, and other gates if their operands come from the same packs.</summary>
    private long LikenessOf(ref Lane gate)
    {
        if (gate.Kind == LaneKind.And && OriginOf(gate.A) > OriginOf(gate.B))
        {
            (gate.A, gate.B) = (gate.B, gate.A);
        }
        var operands = gate.Kind == LaneKind.Choose ? gate.A.Code : (OriginOf(gate.A) << 28) | OriginOf(gate.B);
        return (operands << 4) | (long)gate.Kind;
    }

    private long OriginOf(Tap tap) => (IsPlaced(tap) ? (graph[tap.Lane].Pack + 1) << 2 : 0) | (tap.Code & 3);

    private bool IsPlaced(Tap tap) => !tap.IsConstant && graph[tap.Lane].Place >= 0;

    private List<Row> OfFamily(List<int> family)
    {
        var kind = graph[family[0]].Kind == LaneKind.Rails ? PackKind.Rails : PackKind.Multiplexers;
        var rows = new List<Row>();
        var (loose, looseKin) = ((Row?)null, 0);
        NoteColumns(family, isRead: true);
        foreach (var lane in family)
        {
            if (AnchorOf(lane) is > 0 and var anchor)
            {
                RowFor(rows, kind, graph[anchor].Pack, graph[anchor].Column).Add(lane, graph[anchor].Column);
                continue;
            }
            if (loose is null || loose.Members.Count == Pack.Width || KinOf(lane) != looseKin)
            {
                rows.Add(loose = new Row(kind));
                looseKin = KinOf(lane);
            }
            loose.Add(lane, loose.Members.Count);
        }
        NoteColumns(family, isRead: false);
        return rows;
    }

    private static Row RowFor(List<Row> rows, PackKind kind, int source, int column)
    {
        for (var at = Math.Max(0, rows.Count - Recent); at < rows.Count; at++)
        {
            if (rows[at].Source == source && (rows[at].Columns & (1u << column)) == 0)
            {
                return rows[at];
            }
        }
        rows.Add(new Row(kind) { Source = source });
        return rows[^1];
    }

    /// <summary>Flip-flops come before their data has a place. Those of one register mostly load through one test.</summary>
    private int KinOf(int lane) =>
        graph[lane].B is { IsDelayed: true } data && graph[data.Lane] is { Kind: LaneKind.Choose } loader ? loader.A.Code : 0;

    private void NoteColumns(List<int> family, bool isRead)
    {
        foreach (var lane in family)
        {
            for (var operand = 0; operand < Lane.Operands; operand++)
            {
                if (graph[lane][operand] is var tap && IsPlaced(tap))
                {
                    ref var columns = ref columnsRead[(graph[tap.Lane].Pack * Lane.Operands) + operand];
                    columns = isRead ? columns | (1u << graph[tap.Lane].Column) : 0;
                }
            }
        }
    }

    /// <summary>The operand that is part of the widest word, or 0 if none is part of any.</summary>
    private int AnchorOf(int lane)
    {
        var (anchor, widest) = (0, 1);
        for (var operand = 0; operand < Lane.Operands; operand++)
        {
            var tap = graph[lane][operand];
            var width = IsPlaced(tap) ? BitOperations.PopCount(columnsRead[(graph[tap.Lane].Pack * Lane.Operands) + operand]) : 0;
            (anchor, widest) = width > widest ? (tap.Lane, width) : (anchor, widest);
        }
        return anchor;
    }
}
