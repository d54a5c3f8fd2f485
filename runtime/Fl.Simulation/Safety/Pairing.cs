using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Simulation.Safety;

/// <summary>The ports and registers of two designs that stand for each other.</summary>
internal sealed class Pairing
{
    /// <exception cref="DiagnosticException">A port has no partner, or a design has no single clock.</exception>
    public Pairing(Circuit first, Circuit second, bool byPosition)
    {
        (First, Second) = (first, second);
        Inputs = PairPorts(first.Inputs, second.Inputs, "input", byPosition);
        Outputs = PairPorts(first.Outputs, second.Outputs, "output", byPosition);
        if (Outputs.Count == 0)
        {
            throw DiagnosticException.Error($"{first.Name} has no outputs, so there is nothing to compare");
        }
        var (one, other) = (new StateCone(first, Outputs.Select(pair => pair.First)), new StateCone(second, Outputs.Select(pair => pair.Second)));
        var (ownClock, theirClock) = (one.OnlyClock(), other.OnlyClock());
        var clocks = Inputs.FindAll(pair => pair.First == ownClock || pair.Second == theirClock);
        Clock = clocks.Count > 1
            ? throw DiagnosticException.Error($"the designs have different clocks: {first.NameOf(clocks[0].First)} and {first.NameOf(clocks[1].First)}")
            : clocks.Count == 1 ? clocks[0] : null;
        PairRegisters(one, other);
        HasOneEdge = Clock is not var (own, theirs) || ClockUse.Of(first, one, own).Union(ClockUse.Of(second, other, theirs)).ToList()
            is [] or [ClockUse.Kind.Rise or ClockUse.Kind.Fall];
    }

    public Circuit First { get; }

    public Circuit Second { get; }

    public List<(Node First, Node Second)> Inputs { get; }

    public List<(Node First, Node Second)> Outputs { get; }

    public (Node First, Node Second)? Clock { get; }

    /// <summary>Whether both designs take their inputs only at one edge of the clock, so that it does not matter when those change.</summary>
    public bool HasOneEdge { get; }

    public List<(Node First, Node Second)> Registers { get; } = [];

    /// <summary>A register that has no partner, in words.</summary>
    public string? Unpaired { get; private set; }

    /// <summary>A register that has no initial value, in words.</summary>
    public string? Unset { get; private set; }

    private static string? Describe(Circuit circuit, string design, IEnumerable<Node> registers) =>
        registers.Select(node => $"the register \"{StateCone.NameOf(circuit, node)}\" of the {design} design").FirstOrDefault();

    private List<(Node, Node)> PairPorts(IReadOnlyList<string> first, IReadOnlyList<string> second, string kind, bool byPosition)
    {
        if (byPosition && first.Count != second.Count)
        {
            throw DiagnosticException.Error($"the first design has {first.Count} {kind}s, and the second has {second.Count}");
        }
        var lacking = first.Except(second).Select(name => (name, "second")).Concat(second.Except(first).Select(name => (name, "first")));
        if (!byPosition && lacking.FirstOrDefault() is ({ } port, var design))
        {
            const string Hint = "--by-position matches ports in their order, whatever their names";
            throw DiagnosticException.Error($"the {design} design has no {kind} \"{port}\"", hint: Hint);
        }
        return [.. first.Select(First.Find).Zip((byPosition ? second : first).Select(Second.Find))];
    }

    private void PairRegisters(StateCone one, StateCone other)
    {
        var (own, theirs) = (one.Registers.ConvertAll(register => register.Node), other.Registers.ConvertAll(register => register.Node));
        var free = theirs.ToHashSet();
        foreach (var node in own)
        {
            var namesakes = First.NamesOf(node).Select(name => Second.TryFind(name, out var found) ? found : new Node(-1));
            Registers.AddRange(namesakes.Where(free.Remove).Take(1).Select(partner => (node, partner)));
        }
        Unpaired = Describe(First, "first", own.Except(Registers.Select(pair => pair.First))) ?? Describe(Second, "second", free);
        Unset = Describe(First, "first", own.Except(First.InitialValues.Select(initial => initial.Node)))
            ?? Describe(Second, "second", theirs.Except(Second.InitialValues.Select(initial => initial.Node)));
    }
}
