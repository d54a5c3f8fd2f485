namespace Fl.Circuits;

/// <summary>Writes a circuit as an FL file over EXE.fl, which defines one fsm: the circuit's name in capitals.</summary>
internal sealed class FlWriter(Circuit circuit, TextWriter text)
{
    private const int DeepestExpression = 12, PartsInList = 40;

    private static readonly string[] Reserved = ["T", "F", "X", "Z", "AND", "OR", "XOR", "NOT", "FSM", "STE", "UNC"];

    private readonly string?[] expressions = new string?[circuit.Gates.Length];

    public static void Write(Circuit circuit, TextWriter text) => new FlWriter(circuit, text).WriteFile();

    private static string Literal(string name) => $"\"{name.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n")}\"";

    private void WriteFile()
    {
        var name = string.Concat(circuit.Name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? char.ToUpperInvariant(letter) : '_'));
        name = name is [>= 'A' and <= 'Z', ..] && !Reserved.Contains(name) ? name : $"CIRCUIT_{name}";
        text.WriteLine("begin_abstype;\nload \"EXE.fl\";\n");
        WriteSharedExpressions();
        var nodes = Enumerable.Range(0, circuit.NodeCount).Select(index => new Node(index)).ToList();
        var parts = nodes.Select(Definition)
            .Concat(nodes.Select(circuit.NamesOf).Where(names => names.Count > 1).Select(names => $"Aliases [{string.Join(", ", names.Select(Literal))}]"))
            .Concat(circuit.InitialValues.Select(initial => $"Initially ({Literal(circuit.NameOf(initial.Node))}, {(initial.Value ? "One" : "Zero")})"))
            .Append($"Ports ([{string.Join(", ", circuit.Inputs.Select(Literal))}], [{string.Join(", ", circuit.Outputs.Select(Literal))}])");
        var count = 0;
        foreach (var chunk in parts.Chunk(PartsInList))
        {
            text.WriteLine($"let part{count + 1} = {(count++ == 0 ? "" : $"part{count - 1} |_|")}\n    ({string.Join(") |_|\n    (", chunk)});");
        }
        text.WriteLine($"\nlet {name} = make_fsm part{count};\nend_abstype {name};");
    }

    // A gate that several read, or that lies deep, gets a definition of its own.
    private void WriteSharedExpressions()
    {
        var (readers, depths) = (Export.Readers(circuit), new int[expressions.Length]);
        for (var index = 2; index < expressions.Length; index++)
        {
            var gate = circuit.Gates[index];
            if (readers[index] == 0 || gate.Operation == Operation.Node)
            {
                continue;
            }
            if (gate.Operation is Operation.Held || (gate.A.Gate >= index && gate.Operation == Operation.Previous))
            {
                throw Export.CannotExpress("FL", "a delay model other than UNIT-DELAY");
            }
            depths[index] = 1 + Enumerable.Range(0, gate.Arity).Select(operand => depths[gate[operand].Gate]).DefaultIfEmpty().Max();
            expressions[index] = Expression(gate);
            if (depths[index] >= DeepestExpression || (readers[index] > 1 && (depths[index] > 1 || gate.Operation != Operation.Previous)))
            {
                text.WriteLine($"let t{index} = {expressions[index]};");
                (expressions[index], depths[index]) = ($"t{index}", 0);
            }
        }
    }

    private string Expression(Gate gate) => gate.Operation switch
    {
        Operation.And => $"({Show(gate.A)} And {Show(gate.B)})",
        Operation.Select when IsChange(gate) && NodeName(gate.A) is { } name => $"(Not (Stable {name}))",
        Operation.Select => $"(Select {Show(gate.A)} {Show(gate.B)} {Show(gate.C)})",
        Operation.Choose => $"(Choose {Show(gate.A)} {Show(gate.B)} {Show(gate.C)})",
        Operation.Rails => $"(Rails {Show(gate.A)} {Show(gate.B)})",
        Operation.Driven => $"(Driven {Literal(circuit.NameOf(gate.Node))})",
        _ => $"(Before {Show(gate.A)})",
    };

    private string Definition(Node node)
    {
        var (name, excitation) = (Literal(circuit.NameOf(node)), circuit.ExcitationOf(node));
        if (circuit.Gates[excitation.Gate] is not { Operation: Operation.Previous } delay)
        {
            return excitation == Signal.X ? $"Input {name}" : $"Wire ({name}, {Show(excitation)})";
        }
        var next = delay.A.NegatedIf(excitation.IsNegated);
        var choice = circuit.Gates[next.Gate];
        var isGuarded = choice.Operation == Operation.Choose && !next.IsNegated && (choice.C == Signal.X || choice.C == Signal.Of(circuit.GateOf(node)));
        return isGuarded
            ? $"{(choice.C == Signal.X ? "BusDrv" : "RegDrv")} ({name}, [({Show(choice.A)}, {Show(choice.B)})])"
            : $"Output ({name}, {Show(next)})";
    }

    /// <summary>Whether a Select gate is the exclusive or of a signal and its value one step ago.</summary>
    private bool IsChange(Gate gate) => gate.B == !gate.C && !gate.C.IsNegated && circuit.Gates[gate.C.Gate] == new Gate(Operation.Previous, gate.A);

    private string? NodeName(Signal signal) =>
        !signal.IsNegated && circuit.Gates[signal.Gate] is { Operation: Operation.Node } gate ? Literal(circuit.NameOf(gate.Node)) : null;

    private string Show(Signal signal) =>
        signal.IsBinaryConstant ? (signal == Signal.One ? "One" : "Zero")
        : signal.Gate == Signal.X.Gate ? "X"
        : signal.IsNegated ? $"(Not {Show(!signal)})"
        : NodeName(signal) is { } name ? $"(Val {name})"
        : expressions[signal.Gate]!;
}
