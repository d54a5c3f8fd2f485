namespace Fl.Circuits;

/// <summary>Writes a transistor netlist with every role, size and strength that was inferred.</summary>
internal static class NtkWriter
{
    public static void Write(Circuit circuit, TextWriter text)
    {
        var network = circuit.Parts.Network ?? throw Export.CannotExpress(".ntk", "gates: it holds only transistors");
        if (Array.Exists(network.Transistors, transistor => transistor.Conductance > 0))
        {
            text.WriteLine("| Between equal strengths, the resistances /r decide if they differ by the ratio below. /p 1 marks a port ;");
            text.WriteLine(FormattableString.Invariant($"| {NtkReader.RatioComment} {network.Ratio} ;"));
        }
        var ports = circuit.Inputs.Concat(circuit.Outputs).Select(circuit.Find).ToHashSet();
        for (var index = 0; index < circuit.NodeCount; index++)
        {
            WriteNode(circuit, new Node(index), ports.Contains(new Node(index)), text);
        }
        foreach (var (gate, source, drain, conductance, strength, channel, conduction) in network.Transistors)
        {
            string Mark(Conduction flag, string text) => conduction.HasFlag(flag) ? text : "";
            var flags = Mark(Conduction.ZeroDelay, " Z") + Mark(Conduction.OnlyToDrain, " >") + Mark(Conduction.OnlyToSource, " <");
            text.Write(FormattableString.Invariant($"{"npd"[(int)channel]}{flags} {strength} #{gate.Index + 1} #{source.Index + 1} #{drain.Index + 1} ;"));
            text.WriteLine(conductance > 0 ? FormattableString.Invariant($" /r {Conductances.OhmsPerSquare / 1000.0 / conductance:G10} ;") : "");
        }
        text.WriteLine(".");
    }

    /// <summary>
    /// A node whose excitation in the written file is not the circuit's. A network does not keep which of its sizes were
    /// inferred, so this reads the file back.
    /// </summary>
    public static Node? FirstChanged(Circuit circuit, Circuit reread)
    {
        if (!Array.Exists(circuit.Parts.Network!.Sizes, size => size > 1))
        {
            return null;
        }
        var graph = new GateGraph();
        var values = Enumerable.Range(0, circuit.NodeCount).Select(index => graph.Add(Gate.ForNode(new Node(index), Signal.X))).ToArray();
        IEnumerable<Signal> Excitations(Circuit source)
        {
            var signals = graph.Import(source.Gates, node => values[node.Index], node => node);
            return Enumerable.Range(0, source.NodeCount).Select(index => source.ExcitationOf(new Node(index)).Under(signals));
        }
        var same = Excitations(circuit).Zip(Excitations(reread)).TakeWhile(pair => pair.First == pair.Second).Count();
        return same < circuit.NodeCount ? new Node(same) : null;
    }

    private static void WriteNode(Circuit circuit, Node node, bool isPort, TextWriter text)
    {
        var (role, size) = (circuit.Parts.Network!.Roles[node.Index], circuit.Parts.Network.Sizes[node.Index]);
        if (role == Role.Input && circuit.ExcitationOf(node) != Signal.X)
        {
            throw Export.CannotExpress(".ntk", $"the gate that drives \"{circuit.NameOf(node)}\"");
        }
        var names = circuit.NamesOf(node).Where(name => name != $"#{node.Index + 1}").ToList();
        if (names.Find(name => name[^1] == ';' || name is ['#', >= '0' and <= '9', ..] || name.Any(char.IsWhiteSpace)) is { } unfit)
        {
            throw Export.CannotExpress(".ntk", $"the name \"{unfit}\"");
        }
        var kind = role switch
        {
            Role.Power => "+",
            Role.Ground => "-",
            _ when role == Role.Input || (size < 0 && isPort) => "i",
            _ => $"{(isPort ? 'S' : 's')} {Math.Max(0, size)}",
        };
        text.WriteLine($"{string.Join(' ', [kind, .. names])} #{node.Index + 1} ;{(role == Role.Port ? " /p 1 ;" : "")}");
    }
}
