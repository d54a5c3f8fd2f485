using System.Runtime.CompilerServices;
using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>The values of a cone's cells at one time, and their propagation through zero-delay gates.</summary>
internal sealed class Network
{
    /// <summary>How often a cell of a loop may seem to change before that is put to the proof.</summary>
    private const int ChangesOnTrust = 3;

    /// <summary>Weakening is not monotone, so a loop may not converge. Every value on the way is sound, so it may stop anywhere.</summary>
    private const int ChangesUnderWeakening = 100;

    private readonly Cone cone;
    private readonly Agenda agenda;
    private readonly RailLogic logic;
    private readonly Timeline antecedent;
    private readonly Timeline weakenings;
    private readonly int weakenAbove;
    private DualRail[] values;

    /// <summary>For the loop being solved: what its cells held before, and how often each has changed.</summary>
    private readonly DualRail[] before;
    private readonly byte[] changes;

    /// <summary>A value not yet stored, kept where a collection finds it.</summary>
    private DualRail candidate;

    public Network(Cone cone, Agenda agenda, RailLogic logic, Timeline antecedent, Timeline weakenings, int weakenAbove, Scratch scratch)
    {
        (this.cone, this.agenda, this.logic, this.antecedent, this.weakenings, this.weakenAbove) = (cone, agenda, logic, antecedent, weakenings, weakenAbove);
        values = scratch.Values.Take(cone.Count);
        Sensitivity = cone.IsByDepth ? new Sensitivity(cone, agenda) : null;
        for (var cell = 0; cell < cone.Count; cell++)
        {
            values[cell] = DualRail.X;
        }
        var longestLoop = 0;
        for (var loop = 0; loop < cone.LoopStarts.Count; loop++)
        {
            longestLoop = Math.Max(longestLoop, cone.LoopEnds[loop] - cone.LoopStarts[loop]);
        }
        before = new DualRail[longestLoop];
        changes = new byte[longestLoop];
    }

    /// <summary>Records every change, in a scalar run that is to be explained.</summary>
    public History? History { get; init; }

    /// <summary>The first time at which each cell was weakened for its size; null until one is.</summary>
    public Dictionary<int, long>? Weakened { get; private set; }

    /// <summary>How many cells have been evaluated, as a measure of work.</summary>
    public long Evaluations { get; set; }

    public bool IsScalar
    {
        get
        {
            ulong all = 0;
            foreach (var value in values.AsSpan(0, cone.Count))
            {
                all |= value.Bits;
            }
            return new DualRail(all).IsScalar;
        }
    }

    /// <summary>Null unless the cone is sorted for <see cref="ScalarSweep"/>, which also reads the properties after this.</summary>
    public Sensitivity? Sensitivity { get; }

    public Agenda Agenda => agenda;

    public Cell[] Cells => cone.Cells;

    public DualRail[] Values => values;

    public DualRail[] Asserted => antecedent.Values;

    public Formula[] Cuts => weakenings.Guards;

    public ref DualRail this[int cell] => ref values[cell];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DualRail Read(int signal) => values[signal >> 1].NegatedBy(signal);

    /// <summary>Stores a value and, unless it is known to be the same, tells the cell's readers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(int cell, DualRail value)
    {
        var old = values[cell];
        values[cell] = value;
        if (old != value && (old.IsScalar || logic.Resolve(old) != logic.Resolve(value)))
        {
            if (Sensitivity is not null && value.IsScalar && value.Bits != 0)
            {
                Sensitivity.WakeReaders(cell, agenda.Words);
            }
            else
            {
                agenda.AddReadersOf(cell);
            }
            History?.Record(cell, value.Scalar);
        }
    }

    /// <summary>Evaluates the cells on the agenda, and those that they change.</summary>
    public void Settle()
    {
        var from = 0;
        for (var loop = 0; loop < cone.LoopStarts.Count; loop++)
        {
            var (start, end) = (cone.LoopStarts[loop], cone.LoopEnds[loop]);
            Sweep(from, start);
            if (agenda.Take(start, end) >= 0)
            {
                Solve(start, end);
            }
            from = end;
        }
        Sweep(from, cone.Count);
        logic.Serve(-1);
    }

    public void VisitFormulas(FormulaVisitor visitor)
    {
        visitor.Visit(values.AsSpan(0, cone.Count));
        visitor.Visit(before);
        candidate = visitor.Visit(candidate);
    }

    public void ReturnArrays(Scratch scratch) => scratch.Values.Return(ref values);

    // Nothing before the start is on the agenda, and a cell outside a loop puts only later ones there.
    private void Sweep(int start, int end)
    {
        if (!cone.IsByDepth)
        {
            for (var cell = agenda.Take(start, end); cell >= 0; cell = agenda.Take(cell, end))
            {
                Store(cell, Evaluate(cell));
            }
            return;
        }
        for (var cell = start; (cell = ScalarSweep.UntilOther(this, cell, end)) < end;)
        {
            Store(cell, Evaluate(cell));
        }
    }

    /// <summary>Finds the least fixed point of a loop, starting from X.</summary>
    private void Solve(int start, int end)
    {
        for (var cell = start; cell < end; cell++)
        {
            (before[cell - start], changes[cell - start]) = (values[cell], 0);
            values[cell] = DualRail.X;
            agenda.Add(cell);
        }
        for (var cell = agenda.Take(start, end); cell >= 0; cell = agenda.Take(cell + 1, end) is >= 0 and var later ? later : agenda.Take(start, end))
        {
            ref var count = ref changes[cell - start];
            if (weakenAbove > 0 && count == ChangesUnderWeakening)
            {
                continue;
            }
            candidate = Evaluate(cell);
            var seemsChanged = logic.Resolve(candidate) != logic.Resolve(values[cell]);
            if (seemsChanged && (count < ChangesOnTrust || !logic.AreEqual(in candidate, in values[cell])))
            {
                count = (byte)Math.Min(count + 1, ChangesUnderWeakening);
                values[cell] = candidate;
                agenda.AddReadersOf(cell);
            }
        }
        for (var cell = start; cell < end; cell++)
        {
            var settled = values[cell];
            (values[cell], before[cell - start]) = (before[cell - start], default);
            Store(cell, settled);
        }
        while (agenda.Take(start, end) is >= 0 and var stale)
        {
            start = stale;
        }
    }

    private DualRail Evaluate(int index)
    {
        ref var cell = ref cone.Cells[index];
        logic.Serve(index);
        Evaluations++;
        var value = cell.Operation switch
        {
            Operation.And => And(Read(cell.A), Read(cell.B), cell.Unread),
            Operation.Select or Operation.Choose => Multiplex(cell.Operation, Read(cell.A), Read(cell.B), Read(cell.C)),
            Operation.Rails => new DualRail(Read(cell.A).High, Read(cell.B).High),
            Operation.Node => cell.B < 0 ? Read(cell.A) : Drive(Read(cell.A), cell.B),
            Operation.Driven => DualRail.Binary(antecedent.GuardAt(cell.B)),
            Operation.Zero => DualRail.Binary(Formula.False),
            _ => values[index],
        };
        return weakenAbove > 0 && !value.IsScalar && cell.Arity > 1 ? Weaken(index, value) : value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private DualRail And(DualRail a, DualRail b, Rails unread) =>
        new((unread & Rails.High) != 0 ? Formula.True : logic.And(a.High, b.High), (unread & Rails.Low) != 0 ? Formula.True : logic.Or(a.Low, b.Low));

    private DualRail Drive(DualRail excitation, int port)
    {
        var cut = weakenings.GuardAt(port);
        return logic.Join(logic.Meet(excitation, new DualRail(cut, cut)), antecedent.ValueAt(port));
    }

    private DualRail Multiplex(Operation operation, DualRail test, DualRail then, DualRail otherwise)
    {
        if (test.IsBinary)
        {
            return test.IsScalar
                ? test == DualRail.One ? then : otherwise
                : new DualRail(logic.Ite(test.High, then.High, otherwise.High), logic.Ite(test.High, then.Low, otherwise.Low));
        }
        var high = logic.Or(logic.And(test.High, then.High), logic.And(test.Low, otherwise.High));
        return new DualRail(high, operation == Operation.Select
            ? logic.And(logic.Or(test.Low, then.Low), logic.Or(test.High, otherwise.Low))
            : logic.Or(logic.And(test.High, then.Low), logic.And(test.Low, otherwise.Low)));
    }

    /// <summary>Computes a gate's rails at once, and makes one that would be too large true.</summary>
    private DualRail Weaken(int cell, DualRail value)
    {
        candidate = value;
        logic.BuildIfSmall(candidate.High, weakenAbove);
        if (!value.IsBinary)
        {
            logic.BuildIfSmall(candidate.Low, weakenAbove);
        }
        var known = logic.Resolve(candidate);
        if (!known.IsBuilt)
        {
            (Weakened ??= []).TryAdd(cell, logic.Time);
        }
        return new DualRail(known.High.IsGate ? Formula.True : known.High, known.Low.IsGate ? Formula.True : known.Low);
    }
}
