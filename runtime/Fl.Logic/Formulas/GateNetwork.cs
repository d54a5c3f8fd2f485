namespace Fl.Logic.Formulas;

/// <summary>A node of a <see cref="GateNetwork"/>, above a bit that negates it.</summary>
internal readonly record struct Wire(uint Code)
{
    public static Wire False => default;

    public static Wire True => new(1);

    public int Node => (int)(Code >> 1);

    public bool IsNegated => (Code & 1) != 0;

    public bool IsConstant => Code <= 1;

    public static Wire Of(int node, bool isNegated = false) => new(((uint)node << 1) | (isNegated ? 1u : 0u));

    public static Wire operator !(Wire wire) => new(wire.Code ^ 1);

    public Wire NegatedIf(bool negates) => new(Code ^ (negates ? 1u : 0u));

    /// <summary>What this wire is in a copy of its network.</summary>
    public Wire In(Wire[] copies) => new(copies[Node].Code ^ (Code & 1));

    public bool Equals(Wire other) => Code == other.Code;

    public override int GetHashCode() => (int)Code;
}

/// <summary>
/// Hash-consed gates in normal form over inputs of their own, which no collection moves: what the solvers work on.
/// Node 0 is false, an input is no gate, and operands come before their readers.
/// </summary>
internal sealed class GateNetwork
{
    private readonly GateTable gates = new();

    public GateNetwork() => gates.Add(default);

    public int Count => gates.Count;

    /// <summary>The nodes of the inputs, in order.</summary>
    public List<int> Inputs { get; } = [];

    public ReadOnlySpan<Ite> Gates => gates.All;

    public Ite this[int node] => gates[node];

    public Wire AddInput()
    {
        Inputs.Add(gates.Add(default));
        return Wire.Of(Inputs[^1]);
    }

    public Wire And(Wire a, Wire b) => Ite(a, b, Wire.False);

    public Wire Or(Wire a, Wire b) => Ite(a, Wire.True, b);

    public Wire Xor(Wire a, Wire b) => Ite(a, !b, b);

    public Wire Ite(Wire test, Wire then, Wire otherwise)
    {
        var gate = Formulas.Ite.Normalise(test.Code, then.Code, otherwise.Code, out var signOrResult);
        return gate.IsNone ? new Wire(signOrResult) : Wire.Of(gates.Add(gate), signOrResult != 0);
    }

    /// <summary>Adds another network's gate, given the copies of its operands.</summary>
    public Wire Copy(Ite gate, Wire[] copies) => Ite(new Wire(gate.Test).In(copies), new Wire(gate.Then).In(copies), new Wire(gate.Else).In(copies));

    /// <summary>Adds another network's gates over the given inputs, and gives the copies of some of its wires.</summary>
    public Wire[] Import(GateNetwork other, IReadOnlyList<Wire> inputs, Wire[] wires)
    {
        var isNeeded = other.ConeOf(wires);
        var copies = new Wire[other.Count];
        var input = 0;
        for (var node = 1; node < copies.Length; node++)
        {
            copies[node] = other[node].IsNone ? inputs[input++] : isNeeded[node] ? Copy(other[node], copies) : default;
        }
        return Array.ConvertAll(wires, wire => wire.In(copies));
    }

    /// <summary>By node, whether some of the wires depend on it.</summary>
    public bool[] ConeOf(IEnumerable<Wire> wires)
    {
        var isNeeded = new bool[Count];
        foreach (var wire in wires)
        {
            isNeeded[wire.Node] = true;
        }
        for (var node = Count - 1; node > 0; node--)
        {
            if (isNeeded[node] && gates[node] is var gate)
            {
                isNeeded[gate.Test >> 1] = isNeeded[gate.Then >> 1] = isNeeded[gate.Else >> 1] = true;
            }
        }
        return isNeeded;
    }

    /// <summary>A network with all the inputs, and only the gates that some wires need. The wires are rewritten.</summary>
    /// <param name="replacements">By node, an earlier wire that takes its place.</param>
    public GateNetwork Trimmed(Wire[] wires, IReadOnlyDictionary<int, Wire>? replacements = null)
    {
        var isNeeded = ConeOf(wires.Concat(replacements?.Values ?? []));
        var trimmed = new GateNetwork();
        var copies = new Wire[Count];
        for (var node = 1; node < Count; node++)
        {
            copies[node] = gates[node].IsNone ? trimmed.AddInput()
                : !isNeeded[node] ? default
                : replacements?.TryGetValue(node, out var replacement) == true ? replacement.In(copies)
                : trimmed.Copy(gates[node], copies);
        }
        foreach (ref var wire in wires.AsSpan())
        {
            wire = wire.In(copies);
        }
        return replacements is null ? trimmed : trimmed.Trimmed(wires);
    }

    /// <summary>The value of a wire, given those of the inputs in order.</summary>
    public bool Evaluate(Wire wire, bool[] inputs)
    {
        var values = new ulong[Count];
        for (var i = 0; i < inputs.Length; i++)
        {
            values[Inputs[i]] = inputs[i] ? ulong.MaxValue : 0;
        }
        BitSimulation.Run(this, values);
        return BitSimulation.Read(values, wire.Code) != 0;
    }
}
