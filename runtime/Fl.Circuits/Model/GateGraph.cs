using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>A growing expression graph. It folds only what changes no four-valued result.</summary>
internal sealed class GateGraph
{
    private Gate[] gates;

    // Open addressing over the gates that are shared; 0 is free.
    private int[] shared = new int[16];
    private int sharedCount;

    public GateGraph(int expected = 16)
    {
        gates = GC.AllocateUninitializedArray<Gate>(Math.Max(2, expected));
        Add(new Gate(Operation.Zero, default));
        Add(new Gate(Operation.Unknown, default));
    }

    public int Count { get; private set; }

    /// <summary>Whether equal gates are made once. A netlist's own tables seldom repeat, so their reader saves the look-up.</summary>
    public bool Shares { get; set; } = true;

    public Span<Gate> Gates => gates.AsSpan(0, Count);

    public Memory<Gate> Storage => gates.AsMemory(0, Count);

    public Signal Top => Rails(Signal.Zero, Signal.Zero);

    /// <summary>Appends a gate as it is, unshared, so that it may be overwritten later.</summary>
    public Signal Add(Gate gate)
    {
        if (Count == gates.Length)
        {
            Grow();
        }
        gates[Count] = gate;
        return Signal.Of(Count++);
    }

    public Signal And(Signal a, Signal b) =>
        a == Signal.Zero || b == Signal.Zero ? Signal.Zero
        : a == Signal.One || a == b ? b
        : b == Signal.One ? a
        : Make(a.Code < b.Code ? new Gate(Operation.And, a, b) : new Gate(Operation.And, b, a));

    public Signal Or(Signal a, Signal b) => !And(!a, !b);

    public Signal Xor(Signal a, Signal b) => Select(a, !b, b);

    public Signal Select(Signal condition, Signal then, Signal otherwise) =>
        condition.IsBinaryConstant || then.IsBinaryConstant || otherwise.IsBinaryConstant
            ? Or(And(condition, then), And(!condition, otherwise))
            : Make(new Gate(Operation.Select, condition, then, otherwise));

    public Signal Choose(Signal condition, Signal then, Signal otherwise) =>
        condition == Signal.One ? then
        : condition == Signal.Zero ? otherwise
        : Make(new Gate(Operation.Choose, condition, then, otherwise));

    public Signal Rails(Signal up, Signal down) =>
        up == !down ? up
        : up == Signal.One && down == Signal.One ? Signal.X
        : Make(new Gate(Operation.Rails, up, down));

    public Signal Previous(Signal a) =>
        a.Gate == Signal.X.Gate ? Signal.X : Make(new Gate(Operation.Previous, Signal.Of(a.Gate))).NegatedIf(a.IsNegated);

    public Signal Held(Signal a, int steps) =>
        steps == 0 ? Signal.One : steps == 1 ? Previous(a) : Make(new Gate(Operation.Held, a, new Signal(steps)));

    public Signal Driven(Node node) => Make(new Gate(Operation.Driven, default, new Signal(node.Index)));

    /// <summary>Whether a signal equals its value of one step ago.</summary>
    public Signal Stable(Signal a) => !Xor(a, Previous(a));

    /// <summary>Makes a gate that is neither a constant nor tied to a node, over other operands.</summary>
    public Signal Remake(Gate gate, Signal a, Signal b, Signal c) => gate.Operation switch
    {
        Operation.And => And(a, b),
        Operation.Select => Select(a, b, c),
        Operation.Choose => Choose(a, b, c),
        Operation.Rails => Rails(a, b),
        Operation.Previous => Previous(a),
        Operation.Held => Held(a, gate.Steps),
        _ => throw new ArgumentException($"A {gate.Operation} gate is not a function of its operands.", nameof(gate)),
    };

    private Signal Make(Gate gate)
    {
        if (!Shares)
        {
            return Add(gate);
        }
        var slot = Probe(gate);
        if (shared[slot] != 0)
        {
            return Signal.Of(shared[slot]);
        }
        var made = Add(gate);
        shared[slot] = made.Gate;
        if (++sharedCount * 2 > shared.Length)
        {
            Rehash();
        }
        return made;
    }

    private int Probe(Gate gate)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        var hash = ((((((ulong)gate.A.Code << 4) + (ulong)gate.Operation) * Odd) + (ulong)gate.B.Code) * Odd + (ulong)gate.C.Code) * Odd;
        var mask = shared.Length - 1;
        for (var slot = (int)(hash >> 33) & mask; ; slot = (slot + 1) & mask)
        {
            if (shared[slot] == 0)
            {
                return slot;
            }
            ref var other = ref gates[shared[slot]];
            if (other.A == gate.A && other.B == gate.B && other.C == gate.C && other.Operation == gate.Operation)
            {
                return slot;
            }
        }
    }

    private void Rehash()
    {
        var old = shared;
        shared = new int[old.Length * 2];
        foreach (var index in old)
        {
            if (index != 0)
            {
                shared[Probe(gates[index])] = index;
            }
        }
    }

    private void Grow()
    {
        if (Count >= Limits.Gates)
        {
            throw DiagnosticException.Limit($"the circuit has more than {Limits.Gates:N0} gates");
        }
        var larger = GC.AllocateUninitializedArray<Gate>(Math.Min(Limits.Gates, Count * 2));
        Array.Copy(gates, larger, Count);
        gates = larger;
    }
}
