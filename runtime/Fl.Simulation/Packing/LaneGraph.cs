namespace Fl.Simulation.Packing;

/// <summary>
/// The gates to be packed, each after its operands except in a loop. It drops constants, copies and repeats only
/// where no four-valued result can tell. A delay ends as a mark on the operands that read it.
/// </summary>
internal sealed class LaneGraph(int capacity)
{
    private readonly Lane[] lanes = new Lane[capacity + 2];
    private readonly Dictionary<Shape, int> shared = new(capacity);
    private readonly List<int> kept = [];

    public int Count { get; private set; } = 2;

    /// <summary>By the lane of each lookup.</summary>
    public Dictionary<int, Tree> Trees { get; } = [];

    public ref Lane this[int lane] => ref lanes[lane];

    /// <summary>Adds a lane as it is.</summary>
    public Tap Add(LaneKind kind, Tap a, Tap b, Tap c, int order, int loop = 0)
    {
        lanes[Count] = new Lane { Kind = kind, A = a, B = b, C = c, Order = order, Loop = loop, Place = -1 };
        return Tap.Of(Count++);
    }

    /// <summary>Adds a gate that is in no loop, unless something known has its value.</summary>
    public Tap Share(LaneKind kind, Tap a, Tap b, Tap c, int order)
    {
        if (Folded(kind, a, b, c) is { } known && CanStandIn(known))
        {
            return known;
        }
        var shape = kind == LaneKind.And && a.Code > b.Code ? new Shape(kind, b.Code, a.Code, c.Code) : new Shape(kind, a.Code, b.Code, c.Code);
        return shared.TryAdd(shape, Count) ? Add(kind, a, b, c, order) : Tap.Of(shared[shape]);
    }

    /// <summary>A loop's lanes seem to change whenever it is solved, which a copy of one does not.</summary>
    public bool CanStandIn(Tap tap) => lanes[tap.Lane].Loop == 0;

    /// <summary>Says that a lane will be read from outside.</summary>
    public void Keep(Tap tap) => kept.Add(tap.Lane);

    /// <summary>Turns delays into marks, counts readers, and drops the lanes that nothing kept depends on.</summary>
    public void Finish()
    {
        for (var lane = 2; lane < Count; lane++)
        {
            ref var gate = ref lanes[lane];
            if (gate.Kind != LaneKind.Delay)
            {
                (gate.A, gate.B, gate.C) = (Direct(gate.A), Direct(gate.B), Direct(gate.C));
            }
        }
        foreach (ref var gate in lanes.AsSpan(0, Count))
        {
            if (gate.Kind == LaneKind.Delay)
            {
                (gate.Kind, gate.A, gate.B) = (LaneKind.And, Tap.One, gate.B.Delayed);
            }
        }
        CountReaders();
    }

    private static Tap? Folded(LaneKind kind, Tap a, Tap b, Tap c) => kind switch
    {
        LaneKind.And when b == Tap.Zero => Tap.Zero,
        LaneKind.And when b == Tap.One || a == b => a,
        LaneKind.And or LaneKind.Select or LaneKind.Choose when a == Tap.One => b,
        LaneKind.And or LaneKind.Select or LaneKind.Choose when a == Tap.Zero => c,
        _ => null,
    };

    private Tap Direct(Tap tap) => lanes[tap.Lane].Kind == LaneKind.Delay ? lanes[tap.Lane].B.Delayed.NegatedIf(tap.IsNegated) : tap;

    private void CountReaders()
    {
        while (kept.Count > 0)
        {
            ref var gate = ref lanes[kept[^1]];
            kept.RemoveAt(kept.Count - 1);
            for (var operand = gate.Readers++ == 0 ? 0 : Lane.Operands; operand < Lane.Operands; operand++)
            {
                kept.Add(gate[operand].Lane);
            }
        }
        foreach (ref var gate in lanes.AsSpan(0, Count))
        {
            gate.Kind = gate.Readers == 0 ? LaneKind.Absent : gate.Kind;
        }
    }

    private readonly record struct Shape(LaneKind Kind, int A, int B, int C);
}
