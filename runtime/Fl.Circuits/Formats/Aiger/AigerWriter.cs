using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits.Aiger;

/// <summary>
/// Writes a circuit as AIGER, binary or ASCII, with a latch for each one-step delay. AIGER has two values, so it refuses
/// a circuit that can make an X or top of its own; a latch without an initial value takes the place of an X at time 0.
/// </summary>
internal sealed class AigerWriter
{
    private const long Unseen = -1, OnPath = -2;

    private readonly Circuit circuit;
    private readonly long[] literals;
    private readonly List<(long Left, long Right)> ands = [];

    /// <summary>The gate whose literal each latch is, and the signal that it takes next.</summary>
    private readonly List<(int Gate, Signal Next)> latches = [];
    private readonly Dictionary<int, (Node Node, bool IsNegated)> owners = [];
    private readonly int sources;
    private Dictionary<Node, bool>? initialValues;

    private AigerWriter(Circuit circuit)
    {
        this.circuit = circuit;
        literals = new long[circuit.Gates.Length];
        Array.Fill(literals, Unseen);
        literals[0] = 0;
        foreach (var input in circuit.Inputs.Select(circuit.Find))
        {
            var isFree = circuit.ExcitationOf(input) == Signal.X && literals[circuit.GateOf(input)] == Unseen;
            literals[circuit.GateOf(input)] = isFree ? 2 * ++sources : throw Unwritable($"\"{circuit.NameOf(input)}\" is not a plain input");
        }
        FindLatches();
        foreach (var (gate, _) in latches)
        {
            literals[gate] = 2 * ++sources;
        }
    }

    public static void Write(Circuit circuit, Stream stream, bool isBinary) => new AigerWriter(circuit).WriteTo(stream, isBinary);

    private static DiagnosticException Unwritable(string reason) =>
        DiagnosticException.Error($"AIGER cannot express this circuit: {reason}", hint: "an .exe file can");

    private static void WriteLine(Stream stream, string line) => stream.Write(Encoding.UTF8.GetBytes(line.ReplaceLineEndings(" ") + "\n"));

    private static void WritePacked(Stream stream, long number)
    {
        for (; number >= 0x80; number >>= 7)
        {
            stream.WriteByte((byte)(number | 0x80));
        }
        stream.WriteByte((byte)number);
    }

    /// <summary>A node that is only a delay is a latch of its own, since two that share a gate may start apart.</summary>
    private void FindLatches()
    {
        var isRead = new bool[literals.Length];
        for (var index = 0; index < literals.Length; index++)
        {
            var gate = circuit.Gates[index];
            if (gate.Operation == Operation.Node && circuit.Gates[gate.A.Gate] is { Operation: Operation.Previous } delay)
            {
                latches.Add((index, delay.A.NegatedIf(gate.A.IsNegated)));
                owners[index] = (gate.Node, false);
                continue;
            }
            for (var operand = 0; operand < gate.Arity; operand++)
            {
                isRead[gate[operand].Gate] = true;
            }
        }
        var registers = circuit.Parts.Registers.Select(register => circuit.GateOf(register.Node)).ToHashSet();
        for (var index = 0; index < literals.Length; index++)
        {
            if (isRead[index] && circuit.Gates[index] is { Operation: Operation.Previous } delay)
            {
                latches.Add((index, delay.A));
                if (registers.Contains(delay.A.Gate) && !owners.ContainsKey(delay.A.Gate))
                {
                    owners[index] = (circuit.Gates[delay.A.Gate].Node, delay.A.IsNegated);
                }
            }
        }
    }

    private void WriteTo(Stream stream, bool isBinary)
    {
        var properties = Property.Of(circuit);
        if (properties.Find(property => property.Kind is PropertyKind.Cover or PropertyKind.Unsupported) is { } other)
        {
            throw Unwritable($"it has no form for {other.Name}");
        }
        var (bad, constraints) = (properties.FindAll(IsAssertion), properties.FindAll(property => !IsAssertion(property)));
        var latchLines = latches.ConvertAll(latch => $"{(isBinary ? "" : $"{literals[latch.Gate]} ")}{LiteralOf(latch.Next)} {ResetOf(latch.Gate)}");
        var badStates = bad.Select(property => LiteralOf(property.NodeName) ^ 1);
        long[] outputs = [.. circuit.Outputs.Select(LiteralOf), .. badStates, .. constraints.Select(property => LiteralOf(property.NodeName))];
        var counts = $"{sources + ands.Count} {circuit.Inputs.Count} {latches.Count} {circuit.Outputs.Count} {ands.Count}";
        WriteLine(stream, $"{(isBinary ? "aig" : "aag")} {counts}{(properties.Count > 0 ? $" {bad.Count} {constraints.Count}" : "")}");
        var inputLines = Enumerable.Range(1, isBinary ? 0 : circuit.Inputs.Count).Select(input => $"{2 * input}");
        foreach (var line in inputLines.Concat(latchLines).Concat(outputs.Select(literal => $"{literal}")))
        {
            WriteLine(stream, line);
        }
        WriteAnds(stream, isBinary);
        WriteSymbols(stream, 'i', circuit.Inputs);
        WriteSymbols(stream, 'l', latches.Select(latch => NameOfLatch(latch.Gate)));
        WriteSymbols(stream, 'o', circuit.Outputs);
        WriteSymbols(stream, 'b', bad.Select(property => property.Name));
        WriteSymbols(stream, 'c', constraints.Select(property => property.Name));

        static bool IsAssertion(Property property) => property.Kind == PropertyKind.Assert;
    }

    private void WriteAnds(Stream stream, bool isBinary)
    {
        for (var i = 0; i < ands.Count; i++)
        {
            var (output, (left, right)) = (2L * (sources + i + 1), ands[i]);
            if (isBinary)
            {
                WritePacked(stream, output - left);
                WritePacked(stream, left - right);
            }
            else
            {
                WriteLine(stream, $"{output} {left} {right}");
            }
        }
    }

    private static void WriteSymbols(Stream stream, char kind, IEnumerable<string> names)
    {
        foreach (var (position, name) in names.Index())
        {
            WriteLine(stream, $"{kind}{position} {name}");
        }
    }

    private string NameOfLatch(int gate) => circuit.Gates[gate] is { Operation: Operation.Node } own ? circuit.NameOf(own.Node) : $"$delay{gate}";

    private long ResetOf(int gate)
    {
        initialValues ??= circuit.InitialValues.DistinctBy(initial => initial.Node).ToDictionary(initial => initial.Node, initial => initial.Value);
        return owners.TryGetValue(gate, out var owner) && initialValues.TryGetValue(owner.Node, out var value)
            ? (value != owner.IsNegated ? 1 : 0)
            : literals[gate];
    }

    private long LiteralOf(string name) => LiteralOf(Signal.Of(circuit.GateOf(circuit.Find(name))));

    private long LiteralOf(Signal root)
    {
        var path = new Stack<int>(literals[root.Gate] == Unseen ? [root.Gate] : []);
        while (path.TryPeek(out var index))
        {
            var gate = circuit.Gates[index];
            literals[index] = OnPath;
            var operand = 0;
            while (operand < gate.Arity && Known(gate[operand]) >= 0)
            {
                operand++;
            }
            if (operand == gate.Arity)
            {
                literals[index] = Encode(gate, path);
                path.Pop();
            }
            else
            {
                path.Push(literals[gate[operand].Gate] == Unseen ? gate[operand].Gate : throw Unwritable($"{NodeOn(path)} is on a loop with no delay"));
            }
        }
        return Known(root);
    }

    private long Known(Signal signal) => literals[signal.Gate] ^ (signal.Code & 1);

    private string NodeOn(Stack<int> path) =>
        path.Select(index => circuit.Gates[index]).Where(gate => gate.Operation == Operation.Node).Select(gate => $"\"{circuit.NameOf(gate.Node)}\"")
            .FirstOrDefault("a register's input");

    private long Encode(Gate gate, Stack<int> path) => gate.Operation switch
    {
        Operation.Node => Known(gate.A),
        Operation.And => And(Known(gate.A), Known(gate.B)),
        Operation.Select or Operation.Choose => And(And(Known(gate.A), Known(gate.B)) ^ 1, And(Known(!gate.A), Known(gate.C)) ^ 1) ^ 1,
        Operation.Held => throw Unwritable($"{NodeOn(path)} has a delay of several steps"),
        _ => throw Unwritable($"{NodeOn(path)} can be X"),
    };

    private long And(long a, long b)
    {
        ands.Add((Math.Max(a, b), Math.Min(a, b)));
        return 2L * (sources + ands.Count);
    }
}
