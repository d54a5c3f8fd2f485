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
        for (var at = 0; at < stage.Count; at++)
        {
            var lane = stage[at];
            ref var gate = ref graph[lane];
            if (gate is { Kind: LaneKind.Carry, Follows: false })
            {
                rows.Add(ChainFrom(lane));
            }
            else if (gate.Kind != LaneKind.Carry)
            {
                var likeness = LikenessOf(lane, gate.Kind == LaneKind.And ? GatingOf(stage, at) : null);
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

    /// <summary>The operand that an And gate shares with the two made just before or just after it: a bit that gates a word.</summary>
    private Tap? GatingOf(List<int> stage, int at)
    {
        var gate = graph[stage[at]];
        return Gates(gate.A) ? gate.A : Gates(gate.B) ? gate.B : null;

        bool Gates(Tap tap) => (Reads(-1, tap) && Reads(-2, tap)) || (Reads(1, tap) && Reads(2, tap));

        bool Reads(int distance, Tap tap) =>
            (uint)(at + distance) < stage.Count && graph[stage[at + distance]] is { Kind: LaneKind.And } other
            && other.Order == gate.Order + distance && (other.A == tap || other.B == tap);
    }

    /// <summary>Gates are alike if one bit controls them, or else if their operands come from the same packs. An And's control goes first.</summary>
    private long LikenessOf(int lane, Tap? gating)
    {
        ref var gate = ref graph[lane];
        if (gate.Kind == LaneKind.Lookup)
        {
            return ((long)graph.Trees[lane].Shape << 4) | (long)gate.Kind;
        }
        if (gate.Kind == LaneKind.And && (gating is null ? OriginOf(gate.A) > OriginOf(gate.B) : gating == gate.B))
        {
            (gate.A, gate.B) = (gate.B, gate.A);
        }
        var isControlled = gate.Kind == LaneKind.Choose || gating is not null;
        return isControlled ? ~gate.A.Code : (OriginOf(gate.A) << 32) | (OriginOf(gate.B) << 4) | (long)gate.Kind;
    }

    private long OriginOf(Tap tap) => (IsPlaced(tap) ? (graph[tap.Lane].Pack + 1) << 2 : 0) | (tap.Code & 3);

    private bool IsPlaced(Tap tap) => !tap.IsConstant && graph[tap.Lane].Place >= 0;

    private List<Row> OfFamily(List<int> family)
    {
        var kind = graph[family[0]].Kind switch
        {
            LaneKind.Rails => PackKind.Rails,
            LaneKind.Lookup => PackKind.Lookups,
            _ => PackKind.Multiplexers,
        };
        var rows = new List<Row>();
        var loose = new List<int>();
        NoteColumns(family, isRead: true);
        foreach (var lane in family)
        {
            if (AnchorOf(lane) is > 0 and var anchor)
            {
                RowFor(rows, kind, graph[anchor].Pack, graph[anchor].Column).Add(lane, graph[anchor].Column);
            }
            else
            {
                loose.Add(lane);
            }
        }
        NoteColumns(family, isRead: false);
        AddByName(rows, kind, loose);
        return rows;
    }

    /// <summary>Registers and inputs have no operand with a place, so they start the words that other gates follow.</summary>
    private void AddByName(List<Row> rows, PackKind kind, List<int> lanes)
    {
        var (row, vector) = ((Row?)null, 0);
        lanes.Sort(CompareNames);
        foreach (var lane in lanes)
        {
            if (row is null || row.Members.Count == Pack.Width || graph[lane].Vector != vector)
            {
                rows.Add(row = new Row(kind));
                vector = graph[lane].Vector;
            }
            row.Add(lane, row.Members.Count);
        }
    }

    private int CompareNames(int one, int other)
    {
        ref var a = ref graph[one];
        ref var b = ref graph[other];
        return a.Vector != b.Vector ? a.Vector - b.Vector : a.Index != b.Index ? a.Index - b.Index : a.Order - b.Order;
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
