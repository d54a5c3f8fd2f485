using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Simulation.Safety;

/// <summary>How a node keeps its value from one step to the next.</summary>
internal enum Storage
{
    /// <summary>It shows something of the step before, and does not read itself.</summary>
    Delay,

    /// <summary>Of the step before it reads only itself, so no change between two cycles is lost on it.</summary>
    Latch,
    FlipFlop,
}

/// <summary>The registers and inputs that some nodes depend on, over any number of cycles.</summary>
internal sealed class StateCone
{
    private readonly Circuit circuit;
    private readonly HashSet<Node> holders;
    private readonly HashSet<int> reachedNodes = [];
    private readonly Queue<Node> waiting = new();
    private readonly Stack<(int Gate, bool IsDelayed)> path = new();

    /// <summary>By gate, whether its own operands include a delay before they reach nodes. Only such gates are walked more than once.</summary>
    private readonly bool[] readsDelay;
    private readonly bool[] isWalked;
    private readonly HashSet<(int Gate, bool IsDelayed)> walkedForNode = [];

    public StateCone(Circuit circuit, IEnumerable<Node> nodes)
    {
        this.circuit = circuit;
        holders = [.. circuit.Parts.Registers.Select(register => register.Node)];
        (readsDelay, isWalked) = (new bool[circuit.Gates.Length], new bool[circuit.Gates.Length]);
        for (var index = 0; index < readsDelay.Length; index++)
        {
            var gate = circuit.Gates[index];
            readsDelay[index] = gate.Operation is Operation.Previous or Operation.Held;
            for (var operand = 0; operand < gate.Arity && gate.Operation != Operation.Node; operand++)
            {
                readsDelay[index] |= readsDelay[gate[operand].Gate];
            }
        }
        var ports = circuit.Inputs.Select(circuit.Find).ToHashSet();
        foreach (var node in nodes)
        {
            Reach(node);
        }
        while (waiting.TryDequeue(out var node))
        {
            if (Classify(node) is { } storage)
            {
                Registers.Add((node, storage));
            }
            else if (ports.Contains(node) && circuit.ExcitationOf(node) == Signal.X)
            {
                Inputs.Add(node);
            }
        }
        Registers.Sort((a, b) => a.Node.Index.CompareTo(b.Node.Index));
        Inputs.Sort((a, b) => a.Index.CompareTo(b.Index));
    }

    public List<(Node Node, Storage Storage)> Registers { get; } = [];

    public List<Node> Inputs { get; } = [];

    /// <summary>The nodes that some flip-flop's edge is taken from.</summary>
    public HashSet<Node> Clocks { get; } = [];

    /// <summary>A node that looks back more than one step, so that the registers are not all of the state.</summary>
    public Node? LongDelay { get; private set; }

    public static StateCone OfWhole(Circuit circuit) => new(circuit, Enumerable.Range(0, circuit.NodeCount).Select(index => new Node(index)));

    /// <summary>A node's first name that a person gave it, if it has one.</summary>
    public static string NameOf(Circuit circuit, Node node) => circuit.NamesOf(node).FirstOrDefault(name => !name.Contains('$')) ?? circuit.NameOf(node);

    /// <summary>The input that clocks every flip-flop, or null if there are none.</summary>
    /// <exception cref="DiagnosticException">There is no one such input.</exception>
    public Node? OnlyClock()
    {
        var sources = Clocks.Select(InputsBehind).ToList();
        if (sources.Count == 0)
        {
            return null;
        }

        // A gated clock reads other inputs too, so the clock is the one that all have in common. If it clocks nothing by itself,
        // it may as well be the enable of two clocks, and driving it would hide runs.
        var shared = sources.Aggregate((a, b) => [.. a.Intersect(b)]);
        var names = string.Join(", ", sources.SelectMany(inputs => inputs).Distinct().Take(8).Select(circuit.NameOf));
        return shared.Count == 1 && sources.Exists(inputs => inputs.Count == 1) ? shared[0] : throw DiagnosticException.Error(
            $"{circuit.Name} has no single clock{(names.Length > 0 ? $": its flip-flops are clocked from {names}" : "")}",
            hint: "write a spec that gives the antecedent of one cycle to check_assertions or check_always");
    }

    /// <summary>The inputs that clock a flip-flop by themselves. Behind a gate that has none of those, a name decides.</summary>
    public List<Node> ClockInputs()
    {
        var sources = Clocks.Select(InputsBehind).ToList();
        var direct = sources.Where(inputs => inputs.Count == 1).Select(inputs => inputs[0]).ToHashSet();
        bool IsNamedClock(Node input) => circuit.NameOf(input).ToUpperInvariant() is var name && (name.Contains("CLK") || name.Contains("CLOCK"));
        var gated = sources.Where(inputs => !direct.Overlaps(inputs))
            .SelectMany(inputs => inputs.Where(IsNamedClock).OrderBy(input => circuit.NameOf(input).Length).Take(1));
        return [.. direct.Union(gated).OrderBy(input => input.Index)];
    }

    /// <summary>The inputs that a node reads within a step, or through the clock of a divider.</summary>
    private List<Node> InputsBehind(Node clock)
    {
        var (seen, pending) = (new HashSet<int>(), new Stack<int>([circuit.GateOf(clock)]));
        var latches = Registers.Where(register => register.Storage == Storage.Latch).Select(register => circuit.GateOf(register.Node)).ToHashSet();
        while (pending.TryPop(out var index))
        {
            var gate = circuit.Gates[index];
            if (seen.Add(index) && gate.Operation != Operation.Previous && !latches.Contains(index))
            {
                Enumerable.Range(0, gate.Arity).ToList().ForEach(operand => pending.Push(gate[operand].Gate));
            }
        }
        return Inputs.FindAll(input => seen.Contains(circuit.GateOf(input)));
    }

    private void Reach(Node node)
    {
        if (reachedNodes.Add(node.Index))
        {
            waiting.Enqueue(node);
        }
    }

    private Storage? Classify(Node node)
    {
        var (isDelayed, seesChanges) = (false, false);
        walkedForNode.Clear();
        for (path.Push((circuit.ExcitationOf(node).Gate, false)); path.TryPop(out var step);)
        {
            var gate = circuit.Gates[step.Gate];
            if (readsDelay[step.Gate] ? !walkedForNode.Add(step) : isWalked[step.Gate])
            {
                continue;
            }
            isWalked[step.Gate] = true;
            if (gate.Operation == Operation.Node)
            {
                Reach(gate.Node);
                continue;
            }
            var delays = gate.Operation is Operation.Previous or Operation.Held;
            isDelayed |= delays;
            seesChanges |= delays && gate.A.Gate != circuit.GateOf(node);
            LongDelay ??= gate.Operation == Operation.Held || (delays && step.IsDelayed) ? node : null;
            if (holders.Contains(node) && EdgeSource(gate) is { } source)
            {
                seesChanges = true;
                AddClocks(source);
            }
            for (var operand = 0; operand < gate.Arity; operand++)
            {
                path.Push((gate[operand].Gate, step.IsDelayed || delays));
            }
        }
        return !isDelayed ? null : !holders.Contains(node) ? Storage.Delay : seesChanges ? Storage.FlipFlop : Storage.Latch;
    }

    /// <summary>The gate whose edge a gate detects, as "is 1 and was 0" does.</summary>
    public int? EdgeSource(Gate gate) => gate.Operation != Operation.And ? null
        : Delays(gate.A, !gate.B) ? gate.B.Gate
        : Delays(gate.B, !gate.A) ? gate.A.Gate : null;

    private bool Delays(Signal delayed, Signal signal) =>
        circuit.Gates[delayed.Gate] is { Operation: Operation.Previous } gate && gate.A.NegatedIf(delayed.IsNegated) == signal;

    private void AddClocks(int index)
    {
        var gate = circuit.Gates[index];
        if (gate.Operation == Operation.Node)
        {
            Clocks.Add(gate.Node);
        }
        else if (gate.Arity > 0)
        {
            AddClocks(gate.A.Gate);
        }
    }
}
