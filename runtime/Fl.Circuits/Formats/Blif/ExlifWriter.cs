namespace Fl.Circuits;

/// <summary>Writes a circuit as EXLIF: a table for each gate, and a latch with no clock for each one-step delay.</summary>
internal sealed class ExlifWriter(Circuit circuit, TextWriter text)
{
    private readonly string temporary = UnusedPrefix(circuit);

    public static void Write(Circuit circuit, TextWriter text)
    {
        Refuse(circuit);
        new ExlifWriter(circuit, text).WriteModel();
    }

    private static void Refuse(Circuit circuit)
    {
        if (circuit.IsSwitchLevel || circuit.UsesTop)
        {
            throw Export.CannotExpress("EXLIF", circuit.UsesTop ? "the value top" : "transistors: their strengths and stored charge");
        }
        foreach (var (node, _) in circuit.Parts.Registers)
        {
            var excitation = circuit.Gates[circuit.ExcitationOf(node).Gate];
            if (excitation is { Operation: Operation.Previous } delay && circuit.Gates[delay.A.Gate].Operation == Operation.Rails)
            {
                throw Export.CannotExpress("EXLIF", $"the register \"{circuit.NameOf(node)}\", which has several drivers");
            }
        }
    }

    private static string UnusedPrefix(Circuit circuit)
    {
        var prefix = "$g";
        while (circuit.AllNames.Any(name => name.StartsWith(prefix, StringComparison.Ordinal)))
        {
            prefix += "_";
        }
        return prefix;
    }

    private static string Quote(string name)
    {
        if (name.Contains('"', StringComparison.Ordinal) || name.Any(char.IsControl) || BlifNames.TryRange(name, out _, out _, out _))
        {
            throw Export.CannotExpress("EXLIF", $"the name {name}");
        }
        var needsQuotes = name[0] is '#' or '.' || name == "NIL" || name.Any(letter => letter is ' ' or '=' or '\\' or > '~');
        return needsQuotes ? $"\"{name}\"" : name;
    }

    private void WriteModel()
    {
        text.WriteLine($".model {Quote(circuit.Name.Length > 0 ? circuit.Name : "top")}");
        var nodes = Enumerable.Range(0, circuit.NodeCount).Select(index => new Node(index));
        foreach (var names in nodes.Select(circuit.NamesOf).Where(names => names.Count > 1))
        {
            text.WriteLine($".attr {Quote(names[0])}{string.Concat(names.Skip(1).Select(alias => $" {BlifReader.AliasAttribute}={Quote(alias)}"))}");
        }
        var inputs = circuit.Inputs.Where(name => circuit.ExcitationOf(circuit.Find(name)) == Signal.X).ToList();
        var inputNodes = inputs.Select(circuit.Find).ToHashSet();
        foreach (var name in circuit.Inputs)
        {
            text.WriteLine(inputNodes.Contains(circuit.Find(name)) ? $".inputs {Quote(name)}" : $".attr {Quote(name)} {BlifReader.BothWaysAttribute}=1");
        }
        foreach (var name in circuit.Outputs)
        {
            text.WriteLine($".outputs {Quote(name)}");
        }
        foreach (var (node, value) in circuit.InitialValues)
        {
            text.WriteLine($".attr {Quote(circuit.NameOf(node))} {BlifReader.InitialAttribute}={(value ? 1 : 0)}");
        }
        text.WriteLine($".names {temporary}0\n.nondet {temporary}1");
        var readers = Export.Readers(circuit);
        for (var index = 2; index < readers.Length; index++)
        {
            if (circuit.Gates[index] is var gate && (gate.Operation == Operation.Node ? !inputNodes.Contains(gate.Node) : readers[index] > 0))
            {
                WriteGate(gate, NameOf(Signal.Of(index)));
            }
        }
        text.WriteLine(".end");
    }

    private void WriteGate(Gate gate, string output)
    {
        switch (gate.Operation)
        {
            case Operation.Node:
                Table(output, [gate.A], "1");
                break;
            case Operation.And:
                Table(output, [gate.A, gate.B], "11");
                break;
            case Operation.Select:
                Table(output, [gate.A, gate.B, gate.C], "11-", "0-1");
                break;
            case Operation.Choose:
                Table(output, [gate.A, gate.B, gate.C], "11-", "0-1", "-11");
                break;
            case Operation.Rails:
                // Exact for a bus: whenever nothing surely pulls it down, something may pull it up.
                Table(output, [gate.A, gate.B, Signal.X], "-0-", "1-1");
                break;
            case Operation.Previous when !gate.A.IsNegated:
                text.WriteLine($".latch {NameOf(gate.A)} {output}");
                break;
            default:
                throw Export.CannotExpress("EXLIF", "a delay model other than UNIT-DELAY");
        }
    }

    private void Table(string output, Signal[] inputs, params string[] rows)
    {
        text.WriteLine($".names {string.Join(' ', inputs.Select(NameOf))} {output}");
        foreach (var row in rows)
        {
            text.WriteLine($"{string.Concat(row.Select((cell, at) => cell != '-' && inputs[at].IsNegated ? (char)(cell ^ 1) : cell))} 1");
        }
    }

    private string NameOf(Signal signal) =>
        circuit.Gates[signal.Gate] is { Operation: Operation.Node } gate ? Quote(circuit.NameOf(gate.Node)) : $"{temporary}{signal.Gate}";
}
