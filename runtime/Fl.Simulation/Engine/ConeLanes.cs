using Fl.Circuits;
using Fl.Simulation.Packing;

namespace Fl.Simulation.Engine;

/// <summary>A cone as a graph to be packed, for a stretch of time in which only some of its ports change.</summary>
internal sealed class ConeLanes
{
    private readonly Cone cone;
    private readonly Stimulus stimulus;
    private readonly bool[] isBusy;
    private readonly Tap[] taps;

    /// <param name="isBusy">By port, whether its stimulus changes at some time from the present step on.</param>
    public ConeLanes(Cone cone, Stimulus stimulus, bool[] isBusy)
    {
        (this.cone, this.stimulus, this.isBusy) = (cone, stimulus, isBusy);
        Graph = new LaneGraph(cone.Count);
        taps = new Tap[cone.Count];
        for (int cell = 0, loop = 0; cell < cone.Count;)
        {
            if (loop < cone.LoopStarts.Count && cone.LoopStarts[loop] == cell)
            {
                AddLoop(cell, cone.LoopEnds[loop], loop + 1);
                cell = cone.LoopEnds[loop++];
            }
            else
            {
                taps[cell] = Add(cell++);
            }
        }
        foreach (var delay in cone.Delays)
        {
            var input = TapOf(cone.Cells[delay].A);
            Graph[taps[delay].Lane].B = input;
            Graph.Keep(input);
        }
    }

    public LaneGraph Graph { get; }

    /// <summary>The Node and Driven cells that have lanes of their own.</summary>
    public List<int> Forced { get; } = [];

    public Tap TapOf(int signal) => taps[signal >> 1].NegatedIf((signal & 1) != 0);

    private static LaneKind KindOf(Operation operation) => operation switch
    {
        Operation.And => LaneKind.And,
        Operation.Select => LaneKind.Select,
        Operation.Choose => LaneKind.Choose,
        Operation.Rails => LaneKind.Rails,
        _ => LaneKind.Forced,
    };

    private void AddLoop(int start, int end, int number)
    {
        for (var cell = start; cell < end; cell++)
        {
            taps[cell] = Tap.Of(Graph.Count + cell - start);
        }
        for (var cell = start; cell < end; cell++)
        {
            AddAsItIs(cell, number);
        }
    }

    private Tap Add(int index)
    {
        ref var cell = ref cone.Cells[index];
        return cell.Operation switch
        {
            Operation.Zero => Tap.Zero,
            Operation.Unknown => Tap.X,
            Operation.Previous => Graph.Add(LaneKind.Delay, Tap.Zero, Tap.Zero, Tap.Zero, cone.GateOf(index)),
            Operation.Node when !isBusy[cell.B] && Steady(ref cell) is { } known && Graph.CanStandIn(known) => known,
            Operation.Node or Operation.Driven => AddAsItIs(index, loop: 0),
            _ => Graph.Share(KindOf(cell.Operation), Operand(ref cell, 0), Operand(ref cell, 1), Operand(ref cell, 2), cone.GateOf(index)),
        };
    }

    private Tap AddAsItIs(int index, int loop)
    {
        ref var cell = ref cone.Cells[index];
        var (kind, order) = (KindOf(cell.Operation), cone.GateOf(index));
        if (kind != LaneKind.Forced)
        {
            return Graph.Add(kind, Operand(ref cell, 0), Operand(ref cell, 1), Operand(ref cell, 2), order, loop);
        }
        var tap = Graph.Add(kind, Tap.One, cell.Arity == 0 ? Tap.X : TapOf(cell.A), Tap.X, order, loop);
        if (cell.B >= 0)
        {
            Forced.Add(index);
        }
        return tap;
    }

    private Tap Operand(ref Cell cell, int operand) => operand < cell.Arity ? TapOf(cell[operand]) : Tap.Zero;

    /// <summary>A node whose stimulus stays as it is may be a wire or a constant.</summary>
    private Tap? Steady(ref Cell node)
    {
        var excitation = stimulus.IsCut(node.B) ? Tap.X : TapOf(node.A);
        var asserted = stimulus.Antecedent.ValueAt(node.B);
        if (asserted == DualRail.X)
        {
            return excitation;
        }
        return excitation.Lane == Tap.X.Lane && asserted.IsBinary ? Tap.Zero.NegatedIf(asserted == DualRail.One) : null;
    }
}
