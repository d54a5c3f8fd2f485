using Fl.Circuits;

namespace Fl.Simulation.Safety;

/// <summary>Finds what a design does with its clock, which it follows through buffers and inverters.</summary>
internal static class ClockUse
{
    internal enum Kind
    {
        Rise,
        Fall,

        /// <summary>The clock is gated or is data, or there is a latch.</summary>
        Level,
    }

    public static IEnumerable<Kind> Of(Circuit circuit, StateCone cone, Node clock)
    {
        if (cone.Registers.Exists(register => register.Storage == Storage.Latch))
        {
            yield return Kind.Level;
        }
        var isInverted = CopiesOf(circuit, clock);
        bool Shows(int gate) => isInverted.ContainsKey(circuit.Gates[gate].Operation == Operation.Previous ? circuit.Gates[gate].A.Gate : gate);
        for (var index = 0; index < circuit.Gates.Length; index++)
        {
            var gate = circuit.Gates[index];
            if (cone.EdgeSource(gate) is { } source && isInverted.TryGetValue(source, out var isInverse))
            {
                yield return isInverse == (gate.A.Gate == source ? gate.A : gate.B).IsNegated ? Kind.Rise : Kind.Fall;
            }
            else if (!Shows(index) && Enumerable.Range(0, gate.Arity).Any(operand => Shows(gate[operand].Gate)))
            {
                yield return Kind.Level;
            }
        }
    }

    /// <summary>The gates of the nodes that show the clock, each with whether it is inverted.</summary>
    private static Dictionary<int, bool> CopiesOf(Circuit circuit, Node clock)
    {
        var readers = circuit.Parts.NodeGates.ToLookup(index => circuit.Gates[index].A.Gate);
        var isInverted = new Dictionary<int, bool> { [circuit.GateOf(clock)] = false };
        for (var pending = new Stack<int>([circuit.GateOf(clock)]); pending.TryPop(out var copy);)
        {
            foreach (var reader in readers[copy].Where(reader => isInverted.TryAdd(reader, isInverted[copy] != circuit.Gates[reader].A.IsNegated)))
            {
                pending.Push(reader);
            }
        }
        return isInverted;
    }
}
