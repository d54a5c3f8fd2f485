using System.Globalization;
using System.Text;

namespace Fl.Circuits;

/// <summary>A circuit as text for people: a line for each node and for each unnamed gate.</summary>
internal static class CircuitDump
{
    public static StringBuilder Write(Circuit circuit, StringBuilder text)
    {
        text.Append("circuit ").Append(circuit.Name)
            .Append("\ninputs: ").AppendJoin(' ', circuit.Inputs)
            .Append("\noutputs: ").AppendJoin(' ', circuit.Outputs).Append('\n');
        for (var index = 2; index < circuit.Gates.Length; index++)
        {
            var gate = circuit.Gates[index];
            var name = gate.Operation == Operation.Node ? string.Join(" = ", circuit.NamesOf(gate.Node)) : Show(circuit, Signal.Of(index));
            text.Append(name).Append(" := ").Append(Definition(circuit, gate)).Append('\n');
        }
        foreach (var (node, delay) in circuit.Parts.Delays)
        {
            var name = circuit.NameOf(node);
            text.Append(CultureInfo.InvariantCulture, $"delay of {name}: rise {delay.MinRise}..{delay.MaxRise}, fall {delay.MinFall}..{delay.MaxFall}\n");
        }
        return text;
    }

    private static string Definition(Circuit circuit, Gate gate)
    {
        var operands = Enumerable.Range(0, gate.Arity).Select(operand => Show(circuit, gate[operand])).ToArray();
        return gate.Operation switch
        {
            Operation.Node => operands[0],
            Operation.And => $"{operands[0]} & {operands[1]}",
            Operation.Select => $"{operands[0]} & {operands[1]} + {Show(circuit, !gate.A)} & {operands[2]}",
            Operation.Choose => $"{operands[0]} => {operands[1]} | {operands[2]}",
            Operation.Rails => $"up {operands[0]}, down {operands[1]}",
            Operation.Previous => $"previous {operands[0]}",
            Operation.Held => $"held {operands[0]} for {gate.Steps}",
            _ => $"driven {circuit.NameOf(gate.Node)}",
        };
    }

    private static string Show(Circuit circuit, Signal signal) => circuit.Gates[signal.Gate] switch
    {
        { Operation: Operation.Zero } => signal.IsNegated ? "1" : "0",
        { Operation: Operation.Unknown } => "X",
        var gate => (gate.Operation == Operation.Node ? circuit.NameOf(gate.Node) : $"${signal.Gate}") + (signal.IsNegated ? "'" : ""),
    };
}
