using System.Text.RegularExpressions;
using Fl.Circuits;
using Fl.Simulation.Safety;

namespace Fl.Simulation.Surveying;

/// <summary>Registers that are named as the words of one array.</summary>
internal sealed record MemoryShape(string Name, int Words, int Width);

/// <summary>What the structure of a circuit tells: its ports, its state and its clocks.</summary>
internal sealed partial class DesignSurvey
{
    public DesignSurvey(Circuit circuit)
    {
        Circuit = circuit;
        var cone = StateCone.OfWhole(circuit);
        Clocks = [.. cone.ClockInputs().Select(circuit.NameOf)];
        StorageCounts = cone.Registers.CountBy(register => register.Storage).ToDictionary();

        // A format with no clock, such as AIGER, keeps its state in delays. Elsewhere a delay is only timing.
        var keepsStateInDelays = !circuit.IsSwitchLevel && cone.Registers.TrueForAll(register => register.Storage == Storage.Delay);
        var state = cone.Registers.Where(register => keepsStateInDelays || register.Storage != Storage.Delay);
        var names = state.Select(register => StateCone.NameOf(circuit, register.Node)).ToLookup(name => MemoryBit().IsMatch(name));
        Registers = [.. names[false]];
        var arrays = names[true].Select(name => MemoryBit().Match(name).Groups).GroupBy(parts => parts["array"].Value, parts => parts["word"].Value);
        Memories = [.. arrays.Select(bits => new MemoryShape(bits.Key, bits.Distinct().Count(), bits.CountBy(word => word).Max(word => word.Value)))];
        FreeInputs = [.. circuit.Inputs.Where(IsFree).DistinctBy(circuit.Find)];
    }

    public Circuit Circuit { get; }

    /// <summary>The inputs that flip-flops take their edges from.</summary>
    public List<string> Clocks { get; }

    /// <summary>The inputs that are no clock, and that the circuit never drives itself.</summary>
    public List<string> FreeInputs { get; }

    /// <summary>The bits of state outside the memories.</summary>
    public List<string> Registers { get; }

    public List<MemoryShape> Memories { get; }

    public Dictionary<Storage, int> StorageCounts { get; }

    public int GateCount => Circuit.Gates.Length - Circuit.NodeCount;

    /// <summary>The steps of a cycle.</summary>
    public int Period => Clocks.Count > 0 ? 2 : 1;

    /// <summary>Whether a person gave a node this name, and not a tool.</summary>
    public static bool IsWritten(string name) => !name.Contains('$');

    /// <summary>The free inputs, as a depth-first walk from the outputs meets them. Those that meet in a gate then lie close together.</summary>
    public List<string> InputsByUse()
    {
        var (seen, rank) = (new bool[Circuit.Gates.Length], new Dictionary<Node, int>());
        var pending = new Stack<int>(Circuit.Outputs.Reverse().Select(output => Circuit.GateOf(Circuit.Find(output))));
        while (pending.TryPop(out var index))
        {
            var gate = Circuit.Gates[index];
            for (var operand = gate.Arity - 1; operand >= 0 && !seen[index]; operand--)
            {
                pending.Push(gate[operand].Gate);
            }
            if (gate.Operation == Operation.Node)
            {
                rank.TryAdd(gate.Node, rank.Count);
            }
            seen[index] = true;
        }
        return [.. FreeInputs.OrderBy(input => rank.GetValueOrDefault(Circuit.Find(input), int.MaxValue))];
    }

    /// <summary>The outputs and then the registers that a spec would speak of, with one name for each node.</summary>
    public List<string> Observable() => [.. Circuit.Outputs.Concat(Registers).Where(IsWritten).DistinctBy(Circuit.Find)];

    private bool IsFree(string input) =>
        IsWritten(input) && !Clocks.Contains(Circuit.NameOf(Circuit.Find(input)))
        && (Circuit.IsSwitchLevel ? !Circuit.Outputs.Contains(input) : Circuit.ExcitationOf(Circuit.Find(input)) == Signal.X);

    [GeneratedRegex(@"^(?<array>.*[^\]])(?<word>(\[\d+\])+)\[\d+\]$")]
    private static partial Regex MemoryBit();
}
