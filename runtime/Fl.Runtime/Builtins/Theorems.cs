using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Proofs;
using Fl.Runtime.Verdicts;

namespace Fl.Runtime.Builtins;

/// <summary>
/// The kernel's rules, for trajectory.fl, which gives them their types: * is a formula, and ** a theorem. A rule takes
/// the name of the law that uses it.
/// </summary>
public static class Theorems
{
    private const string Pairs = "(string # string) list";

    [Builtin("rule_simulate", "string -> fsm -> * -> * -> **", "A theorem by simulation.", Hidden = true, Simulates = true)]
    public static Value Simulate(Machine m, string law, Value circuit, Value antecedent, Value consequent)
    {
        var netlist = CircuitValues.CircuitOf(circuit);
        try
        {
            return Wrap(Kernel(m, law).Simulate(netlist, Formulas.Read(m, netlist, antecedent), Formulas.Read(m, netlist, consequent)));
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, null);
        }
    }

    [Builtin("rule_reflect", "string -> fsm -> * -> **", "A formula leads to itself.", Hidden = true)]
    public static Value Reflect(Machine m, string law, Value circuit, Value formula) =>
        Wrap(Kernel(m, law).Reflect(CircuitValues.CircuitOf(circuit), Formulas.Read(m, CircuitValues.CircuitOf(circuit), formula)));

    [Builtin("rule_excite", "string -> fsm -> * -> * -> **", "Values of a gate's inputs lead to one value of its output.", Hidden = true)]
    public static Value Excite(Machine m, string law, Value circuit, Value given, Value output)
    {
        var netlist = CircuitValues.CircuitOf(circuit);
        var (_, node, time, bit) = Formulas.Read(m, netlist, output).Single();
        return Wrap(Kernel(m, law).Excite(netlist, Formulas.Read(m, netlist, given), node, time, bit));
    }

    [Builtin("rule_strengthen", "string -> * -> ** -> **", "A theorem with a stronger antecedent.", Hidden = true)]
    public static Value Strengthen(Machine m, string law, Value antecedent, Value theorem) =>
        Wrap(Kernel(m, law).Combine(Formulas.Read(m, Of(theorem).Circuit, antecedent), [Of(theorem)]));

    [Builtin("rule_conjoin", "string -> ** list -> **", "All the antecedents lead to all the consequents.", Hidden = true)]
    public static Value Conjoin(Machine m, string law, Value theorems) => theorems.Items(m).Select(Of).ToArray() is { Length: > 0 } parts
        ? Wrap(Kernel(m, law).Combine(Formulas.Distinct(m, parts.SelectMany(part => part.Antecedent)), parts))
        : throw new Law(m, law).Refuse("the list of theorems is empty");

    [Builtin("rule_chain", "string -> ** -> ** -> **", "One theorem after another.", Hidden = true)]
    public static Value Chain(Machine m, string law, Value first, Value second) => Wrap(Kernel(m, law).Chain(Of(first), Of(second)));

    [Builtin("rule_weaken", "string -> * -> ** -> **", "A theorem with a weaker consequent.", Hidden = true)]
    public static Value Weaken(Machine m, string law, Value consequent, Value theorem) =>
        Wrap(Kernel(m, law).Weaken(Of(theorem), Formulas.Read(m, Of(theorem).Circuit, consequent)));

    [Builtin("rule_guard", "string -> bool -> ** -> **", "A theorem with both sides guarded.", Hidden = true)]
    public static Value Guard(Machine m, string law, Value guard, Value theorem) => Wrap(Kernel(m, law).Guard(Of(theorem), guard));

    [Builtin("rule_shift", "string -> int -> ** -> **", "A theorem at a later time.", Hidden = true)]
    public static Value Shift(Machine m, string law, Integer steps, Value theorem) => steps is { Big: null, Small: >= int.MinValue and <= int.MaxValue }
        ? Wrap(Kernel(m, law).Shift(Of(theorem), (int)steps.Small))
        : throw new Law(m, law).Refuse($"{steps} steps are out of range");

    [Builtin("rule_substitute", "string -> (string # bool) list -> ** -> **", "A theorem with variables replaced.", Hidden = true)]
    public static Value Substitute(Machine m, string law, Value substitution, Value theorem) =>
        Wrap(Kernel(m, law).Substitute(Of(theorem), Structures.ForceAll(m, substitution)));

    [Builtin("rule_drop", "string -> * -> ** -> **", "A theorem whose antecedent leaves out the nodes of a formula.", Hidden = true)]
    public static Value Drop(Machine m, string law, Value formula, Value theorem) =>
        Wrap(Kernel(m, law).Drop(Of(theorem), [.. Formulas.Read(m, Of(theorem).Circuit, formula).Select(fact => fact.Node)]));

    [Builtin("rule_swap", $"string -> {Pairs} -> ** -> **", "A theorem with pairs of nodes swapped.", Hidden = true)]
    public static Value Swap(Machine m, string law, Value pairs, Value theorem)
    {
        var swaps = Swaps(m, law, Of(theorem).Circuit, pairs);
        return Wrap(Kernel(m, law).Carry(Of(theorem), Of(theorem).Circuit, node => swaps.GetValueOrDefault(node, node)));
    }

    [Builtin("rule_embed", "string -> fsm -> (string -> string) -> ** -> **",
        "A theorem about a part, as one about a circuit that has the part under other names.", Hidden = true)]
    public static Value Embed(Machine m, string law, Value circuit, Value rename, Value theorem)
    {
        var (part, whole) = (Of(theorem).Circuit, CircuitValues.CircuitOf(circuit));
        return Wrap(Kernel(m, law).Carry(Of(theorem), whole, Renamed));

        Node Renamed(Node node)
        {
            var name = Functions.Apply(m, rename, Value.Of(part.NameOf(node))).Text;
            return whole.TryFind(name, out var found) ? found : throw new Law(m, law).Refuse($"{whole.Name} has no node \"{name}\"");
        }
    }

    [Builtin("theorem_states", "** -> * -> * -> bool", "Whether a theorem's sides are equivalent to two formulas.", Hidden = true)]
    public static Value States(Machine m, Value theorem, Value antecedent, Value consequent)
    {
        var (proved, circuit) = (Of(theorem), Of(theorem).Circuit);
        var (assumed, claimed) = (Formulas.Read(m, circuit, antecedent), Formulas.Read(m, circuit, consequent));
        var reason = Lack("the claim's antecedent", assumed, proved.Antecedent) ?? Lack("the theorem's consequent", proved.Consequent, claimed)
            ?? Lack("the theorem's antecedent", proved.Antecedent, assumed) ?? Lack("the claim's consequent", claimed, proved.Consequent);
        return reason is null ? Value.True : Value.Wrapping(Words.False, reason);

        Reason? Lack(string side, Fact[] given, Fact[] wanted) => Kernel(m, "").Unmet(Theorem.Kernel.Index(given), wanted) is var (fact, where)
            ? new Reason($"the theorem states something else: {side} does not say that {new Law(m, "").Describe(circuit, fact, where)}") : null;
    }

    [Builtin("formula_entails", "* -> * -> bool", "Whether the first formula says all that the second does.", Hidden = true)]
    public static bool Entails(Machine m, Value given, Value wanted)
    {
        var nodes = new Dictionary<string, Node>();
        return Kernel(m, "").Unmet(Theorem.Kernel.Index(Formulas.Read(m, given, Find)), Formulas.Read(m, wanted, Find)) is null;

        Node Find(string name) => nodes.TryGetValue(name, out var node) ? node : nodes[name] = new Node(nodes.Count);
    }

    [Builtin("formula_within", "fsm -> * -> *", "What a formula says of the nodes that a circuit has.", Hidden = true)]
    public static Value Within(Machine m, Value circuit, Value formula)
    {
        var part = CircuitValues.CircuitOf(circuit);
        var facts = Formulas.Read(m, formula, name => part.TryFind(name, out var node) ? node : new Node(-1));
        return Formulas.Write(part, Array.FindAll(facts, fact => fact.Node.Index >= 0));
    }

    [Builtin("theorem_circuit", "** -> fsm", "The circuit of a theorem.", Hidden = true)]
    public static Value CircuitOf(Value theorem) => CircuitValues.Wrap(Of(theorem).Circuit);

    [Builtin("theorem_antecedent", "** -> *", "The antecedent of a theorem.", Hidden = true)]
    public static Value AntecedentOf(Value theorem) => Formulas.Write(Of(theorem).Circuit, Of(theorem).Antecedent);

    [Builtin("theorem_consequent", "** -> *", "The consequent of a theorem.", Hidden = true)]
    public static Value ConsequentOf(Value theorem) => Formulas.Write(Of(theorem).Circuit, Of(theorem).Consequent);

    [Builtin("theorem_text", "** -> string", "The assertion of a theorem.", Hidden = true)]
    public static string Text(Machine m, Value theorem) =>
        $"{Formulas.Print(m, Of(theorem).Circuit, Of(theorem).Antecedent)} ==> {Formulas.Print(m, Of(theorem).Circuit, Of(theorem).Consequent)}";

    [Builtin("theorem_steps", "** -> string list", "The steps that made a theorem, each once.", Hidden = true)]
    public static Value Steps(Machine m, Value theorem)
    {
        var (numbers, lines) = (new Dictionary<ProofStep, int>(), new List<string>());
        Number(Of(theorem).Step);
        return Value.List(lines, Value.Of);

        int Number(ProofStep step)
        {
            m.Tick();
            if (!numbers.TryGetValue(step, out var number))
            {
                var premises = step.Premises.Count == 0 ? "" : " of " + string.Join(", ", step.Premises.Select(Number));
                lines.Add($"{numbers[step] = number = lines.Count + 1}. {step.Law}{premises}: {step.Subject}");
            }
            return number;
        }
    }

    [Builtin("sub_netlist", "fsm -> string list -> fsm", "The part of a circuit that some nodes depend on.", Hidden = true)]
    public static Value Part(Machine m, Value circuit, Value nodes)
    {
        var whole = CircuitValues.CircuitOf(circuit);
        var roots = nodes.Items(m).ConvertAll(name => CircuitValues.Find(whole, name.Text, null));
        return CircuitValues.Wrap(SubNetlist.Of(whole, roots));
    }

    [Builtin("find_symmetry", $"fsm -> {Pairs} -> {Pairs}", "The swaps of inner nodes that seem to go with swaps of ports.", Hidden = true)]
    public static Value FindSymmetry(Machine m, Value circuit, Value pairs)
    {
        var netlist = CircuitValues.CircuitOf(circuit);
        var swaps = SymmetryFinder.Complete(netlist, Swaps(m, "findSymmetry", netlist, pairs));
        var ordered = swaps.Where(swap => swap.Key.Index < swap.Value.Index).ToList();
        return Value.List(ordered, swap => Value.Pair(Value.Of(netlist.NameOf(swap.Key)), Value.Of(netlist.NameOf(swap.Value))));
    }

    [Builtin("and_gate_inputs", "string -> fsm -> string -> string list",
        "The inputs of an AND gate that takes no time. It refuses any other node.", Hidden = true)]
    public static Value AndInputs(Machine m, string law, Value circuit, string output)
    {
        var netlist = CircuitValues.CircuitOf(circuit);
        var node = CircuitValues.Find(netlist, output, null);
        var (seen, pending) = (new HashSet<Signal>(), new Stack<Signal>([netlist.ExcitationOf(node)]));
        while (pending.TryPop(out var signal))
        {
            var gate = netlist.Gates[signal.Gate];
            if (signal.IsNegated || gate.Operation is not (Operation.And or Operation.Node))
            {
                throw new Law(m, law).Refuse($"\"{output}\" is not the output of an AND gate that takes no time");
            }
            if (gate.Operation == Operation.And && seen.Add(signal))
            {
                pending.Push(gate.A);
                pending.Push(gate.B);
            }
        }
        return Value.List(netlist.Fanin(node), input => Value.Of(netlist.NameOf(input)));
    }

    [Builtin("refuse", "string -> string -> *", "Refuses a step, given its law and the reason.", Hidden = true)]
    public static Value Refuse(Machine m, string law, string reason) => throw new Law(m, law).Refuse(reason);

    private static Dictionary<Node, Node> Swaps(Machine m, string law, Circuit circuit, Value pairs)
    {
        var swaps = new Dictionary<Node, Node>();
        foreach (var pair in pairs.Items(m))
        {
            var (one, other) = (CircuitValues.Find(circuit, pair.A.Forced(m).Text, null), CircuitValues.Find(circuit, pair.B.Forced(m).Text, null));
            foreach (var (from, to) in new[] { (one, other), (other, one) })
            {
                if (!swaps.TryAdd(from, to) && swaps[from] != to)
                {
                    var partners = $"\"{circuit.NameOf(swaps[from])}\" and \"{circuit.NameOf(to)}\"";
                    throw new Law(m, law).Refuse($"\"{circuit.NameOf(from)}\" is swapped with both {partners}");
                }
            }
        }
        return swaps;
    }

    private static Theorem.Kernel Kernel(Machine m, string law) => new(m, new Law(m, law));

    private static Theorem Of(Value theorem) => (Theorem)theorem.Payload;

    private static Value Wrap(Theorem theorem) => Value.Wrapping(Words.Opaque, theorem);
}
