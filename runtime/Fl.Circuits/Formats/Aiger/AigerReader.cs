namespace Fl.Circuits.Aiger;

/// <summary>
/// Makes a circuit of an AIGER file. Its symbols name the nodes, or else i0, l0 and o0 do. A latch is a one-step delay.
/// Bad states become assertions, and constraints become assumptions.
/// </summary>
internal sealed class AigerReader
{
    private readonly AigerFile file;
    private readonly Module module;

    /// <summary>By variable.</summary>
    private readonly Dictionary<long, Signal> signals = new() { [0] = Signal.Zero };
    private readonly Dictionary<Signal, Node> sources = [];

    private AigerReader(AigerFile file)
    {
        this.file = file;
        module = new Module(file.File.Stem, file.File[0]);
        module.Graph.Shares = false;
    }

    public static Design Read(string path) => Design.Of(new AigerReader(AigerFile.Read(path)).Build());

    private static string NameOf(AigerItem item) => item.Name ?? $"{item.Kind}{item.Position}";

    private Module Build()
    {
        var (inputs, latches, outputs) = (file.Items[0], file.Items[1], file.Items[2]);
        inputs.ForEach(input => module.AddPort(NameOf(input), Direction.Input, Declare(input), input.Offset));
        var registers = latches.ConvertAll(Declare);
        DefineGates();
        foreach (var (latch, node) in latches.Zip(registers))
        {
            module.Assign(node, module.Graph.Previous(Read(latch.Next, latch.Offset)), latch.Offset);
            if (latch.Reset is { } value)
            {
                module.Builder.InitialValues.Add(new InitialValue(node, value));
            }
        }
        outputs.ForEach(output => module.AddPort(NameOf(output), Direction.Output, Define(output), output.Offset));
        file.Items[3].ForEach(bad => Claim(PropertyKind.Assert, bad, !module[Define(bad)]));
        file.Items[4].ForEach(constraint => Claim(PropertyKind.Assume, constraint, module[Define(constraint)]));
        return module;
    }

    private Node Fresh(AigerItem item)
    {
        var count = module.Builder.NodeCount;
        var node = module.Net(NameOf(item), item.Offset);
        return node.Index == count ? node : throw file.File[item.Offset].Error($"two signals are both called \"{NameOf(item)}\"");
    }

    private Node Declare(AigerItem item)
    {
        var node = Fresh(item);
        Bind(item.Literal, module[node], item.Offset);
        return sources[module[node]] = node;
    }

    /// <summary>An output that is an input or a latch may share its name.</summary>
    private Node Define(AigerItem item)
    {
        var signal = Read(item.Literal, item.Offset);
        if (sources.TryGetValue(signal, out var source) && module.TryAlias(NameOf(item), source))
        {
            return source;
        }
        var node = Fresh(item);
        module.Assign(node, signal, item.Offset);
        return node;
    }

    private void Claim(PropertyKind kind, AigerItem item, Signal holds) =>
        module.Assign(module.Net(new Property(kind, item.Position, "", NameOf(item)).NodeName, item.Offset), holds, item.Offset);

    private void Bind(long literal, Signal signal, int offset)
    {
        if ((literal & 1) != 0 || !signals.TryAdd(literal >> 1, signal))
        {
            throw file.File[offset].Error($"the literal {literal} cannot be defined here: it is odd, a constant, or defined already");
        }
    }

    private Signal Read(long literal, int offset) => signals.TryGetValue(literal >> 1, out var signal)
        ? signal.NegatedIf((literal & 1) != 0)
        : throw file.File[offset].Error($"nothing defines the literal {literal}");

    /// <summary>An ASCII file may list its gates in any order, so one that comes too early waits for its operand.</summary>
    private void DefineGates()
    {
        var waiting = new Dictionary<long, List<int>>();
        var ready = new Stack<int>();
        for (var next = 0; next < file.Ands.Count; next++)
        {
            for (ready.Push(next); ready.TryPop(out var index);)
            {
                var (output, left, right, offset) = file.Ands[index];
                var missing = (signals.ContainsKey(left >> 1) ? right : left) >> 1;
                if (!signals.ContainsKey(missing))
                {
                    (waiting.GetValueOrDefault(missing) ?? (waiting[missing] = [])).Add(index);
                    continue;
                }
                Bind(output, module.Graph.And(Read(left, offset), Read(right, offset)), offset);
                if (waiting.Remove(output >> 1, out var readers))
                {
                    readers.ForEach(ready.Push);
                }
            }
        }
        if (waiting.Count > 0)
        {
            var (variable, gates) = waiting.MinBy(pair => pair.Value[0]);
            throw file.File[file.Ands[gates[0]].Offset].Error($"the literal {2 * variable} is never defined, or is on a loop of gates");
        }
    }
}
