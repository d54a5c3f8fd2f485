using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Simulation;

namespace Fl.Runtime.Builtins;

/// <summary>Symbolic trajectory evaluation, and questions about its last run.</summary>
public static class Simulations
{
    private const string Assertions = "(bool # string # bool # int # int) list", Traces = "(string # int # int) list";

    [Builtin("FSM", $"string -> fsm -> {Assertions} -> {Assertions} -> {Traces} -> bool",
        "Given options, a circuit, an antecedent, a consequent and nodes to trace, the condition under which the assertion holds.", Simulates = true)]
    public static Value Fsm(Machine m, string options, Value circuit, [Lazy] Value antecedent, [Lazy] Value consequent, [Lazy] Value traces, string? site) =>
        Ste(m, options, circuit, Value.Nil, antecedent, consequent, traces, site);

    [Builtin("STE", $"string -> fsm -> (bool # string # int # int) list -> {Assertions} -> {Assertions} -> {Traces} -> bool",
        "FSM with a list, before the antecedent, of nodes to cut from their drivers.", Simulates = true)]
    public static Value Ste(Machine m, string options, Value circuit, [Lazy] Value weakenings, [Lazy] Value antecedent, [Lazy] Value consequent, [Lazy] Value traces, string? site)
    {
        var parsed = Parse(options, site);
        var cut = new EntryList(m, weakenings, EntryList.Shape.Guarded, site);
        var driven = new EntryList(m, antecedent, EntryList.Shape.Valued, site);
        var expected = new EntryList(m, consequent, EntryList.Shape.Valued, site);
        var traced = new EntryList(m, traces, EntryList.Shape.Plain, site);
        var netlist = CircuitValues.CircuitOf(circuit);
        try
        {
            return m.Simulations.Run(new SimulationRequest(netlist)
            {
                Options = parsed,
                Weakenings = cut.ToWeakenings(),
                Antecedent = driven,
                Consequent = expected,
                Traces = traced.ToWindows(),
            }, site);
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site) { Culprit = cut.Unknown(netlist) ?? driven.Unknown(netlist) ?? expected.Unknown(netlist) ?? traced.Unknown(netlist) };
        }
    }

    [Builtin("get_node_val", "fsm -> string -> bool # bool", "Where a node may be 1 and where it may be 0, at the end of the circuit's last simulation.", Simulates = true)]
    public static Value LastValue(Machine m, Value circuit, string node, string? site) => Ask(m, CircuitValues.CircuitOf(circuit), node, site, run => Trusted(m, run)?.ValueOf(node) ?? NodeValue.X);

    [Builtin("nodes_showing", "fsm -> (bool # bool) list -> (string # bool) list list",
        "For each pair of conditions, the nodes that ended the last simulation as 1 in just the first and 0 in just the second (T), or the reverse (F).", Hidden = true, Simulates = true)]
    public static Value NodesShowing(Machine m, Value circuit, Value conditions, string? site)
    {
        var (netlist, pairs) = (CircuitValues.CircuitOf(circuit), conditions.Items(m));
        foreach (var pair in pairs)
        {
            pair.A.Force(m);
            pair.B.Force(m);
        }
        IReadOnlyList<NodeValue> values;
        try
        {
            values = Trusted(m, m.SimulationsIfUsed?.LastRunOf(netlist))?.LastValues() ?? [];
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site);
        }
        static NodeValue Rails(Value pair) => new(BooleanStore.EdgeOf(pair.B).Not(), BooleanStore.EdgeOf(pair.A).Not());
        var showing = new Dictionary<NodeValue, Value>(pairs.Count);
        pairs.ForEach(pair => showing[Rails(pair)] = Value.Nil);
        for (var node = values.Count - 1; node >= 0; node--)
        {
            Note(new NodeValue(values[node].Low, values[node].High), node, Value.False);
            Note(values[node], node, Value.True);
        }
        return Value.List(pairs, pair => showing[Rails(pair)]);

        void Note(NodeValue key, int node, Value polarity)
        {
            if (showing.TryGetValue(key, out var later))
            {
                showing[key] = Value.Cons(Value.Pair(Value.Of(netlist.NameOf(new Node(node))), polarity), later);
            }
        }
    }

    [Builtin("get_trace_val", "fsm -> string -> int -> bool # bool", "Where a node may be 1 and where it may be 0, at a time when the circuit's last simulation traced it.")]
    public static Value TracedValue(Machine m, Value circuit, string node, Integer time, string? site) =>
        Ask(m, CircuitValues.CircuitOf(circuit), node, site, run => run?.TracedValue(node, EntryList.TimeOf(time, node, site))
            ?? throw new Failure("get_trace_val: the circuit has not been simulated", site, "FL is lazy: ask for the simulation's value first, as in `run seq get_trace_val ...`"));

    [Builtin("node_excitation", "fsm -> string -> bool # bool", "The rails of a node's excitation, with a variable for each node that it reads.", Hidden = true)]
    public static Value ExcitationOf(Machine m, Value circuit, string node, string? site)
    {
        var netlist = CircuitValues.CircuitOf(circuit);
        return Hold(m, Excitation.Of(netlist, CircuitValues.Find(netlist, node, site), m.Booleans.Manager,
            (read, age) => BooleanStore.EdgeOf(m.Booleans.Literal(age == 0 ? netlist.NameOf(read) : $"{netlist.NameOf(read)}@-{age}"))));
    }

    private static SimulationOptions Parse(string options, string? site)
    {
        try
        {
            return SimulationOptions.Parse(options);
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site) { Culprit = options };
        }
    }

    private static SimulationResult? Trusted(Machine m, SimulationResult? run)
    {
        if (run is { CutShort: true } or { Aborted: true })
        {
            m.Ledger.Suspect();
        }
        return run;
    }

    private static Value Ask(Machine m, Circuit circuit, string node, string? site, Func<SimulationResult?, NodeValue> question)
    {
        CircuitValues.Find(circuit, node, site);
        try
        {
            return Hold(m, question(m.SimulationsIfUsed?.LastRunOf(circuit)));
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site);
        }
    }

    private static Value Hold(Machine m, NodeValue value) => Value.Pair(m.Booleans.Hold(value.High), m.Booleans.Hold(value.Low));
}
