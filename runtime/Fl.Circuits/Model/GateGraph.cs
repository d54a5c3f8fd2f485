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

    public ref Gate this[int index] => ref gates[index];

    public Memory<Gate> Storage => gates.AsMemory(0, Count);

    /// <summary>Appends a gate as it is, unshared, so that it may be overwritten later.</summary>
    public Signal Add(Gate gate)
    {
        if (Count == gates.Length)
        {
            Reserve(Math.Clamp(Limits.Gates - Count, 1, Count));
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

    /// <summary>The Or of many signals as a balanced tree, so that one change wakes few gates.</summary>
    public Signal Any(ReadOnlySpan<Signal> terms) => terms.Length switch
    {
        0 => Signal.Zero,
        1 => terms[0],
        _ => Or(Any(terms[..(terms.Length / 2)]), Any(terms[(terms.Length / 2)..])),
    };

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

    /// <summary>Copies a graph in which only Node gates read forward, with other values for its nodes. Gives what each gate became.</summary>
    public Signal[] Import(ReadOnlySpan<Gate> source, Func<Node, Signal> valueOf, Func<Node, Node> nodeOf)
    {
        var copies = new Signal[source.Length];
        for (var index = 0; index < source.Length; index++)
        {
            var gate = source[index];
            copies[index] = gate.Operation switch
            {
                Operation.Zero => Signal.Zero,
                Operation.Unknown => Signal.X,
                Operation.Node => valueOf(gate.Node),
                Operation.And => And(gate.A.Under(copies), gate.B.Under(copies)),
                Operation.Select => Select(gate.A.Under(copies), gate.B.Under(copies), gate.C.Under(copies)),
                Operation.Choose => Choose(gate.A.Under(copies), gate.B.Under(copies), gate.C.Under(copies)),
                Operation.Rails => Rails(gate.A.Under(copies), gate.B.Under(copies)),
                Operation.Previous when gate.A.Gate >= index =>
                    throw DiagnosticException.Error("a circuit with a delay model built in cannot be a cell of another"),
                Operation.Previous => Previous(gate.A.Under(copies)),
                Operation.Held => Held(gate.A.Under(copies), gate.Steps),
                _ => Driven(nodeOf(gate.Node)),
            };
        }
        return copies;
    }

    /// <summary>Makes room for more gates at once, which takes less memory than growing by halves.</summary>
    public void Reserve(long more)
    {
        if (Count + more > Limits.Gates)
        {
            throw DiagnosticException.Limit($"the circuit has more than {Limits.Gates:N0} gates");
        }
        if (Count + more > gates.Length)
        {
            var larger = GC.AllocateUninitializedArray<Gate>((int)(Count + more));
            Array.Copy(gates, larger, Count);
            gates = larger;
        }
    }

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
}
