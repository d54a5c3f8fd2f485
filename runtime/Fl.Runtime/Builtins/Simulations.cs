using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Verdicts;
using Fl.Simulation;

namespace Fl.Runtime.Builtins;

/// <summary>Symbolic trajectory evaluation, and questions about its runs. In a hidden built-in's type, * is the type simulation of default.fl.</summary>
public static class Simulations
{
    private const string Assertions = "(bool # string # bool # int # int) list";
    private const string Weakenings = "(bool # string # int # int) list";
    private const string Lists = $"{Assertions} -> {Assertions} -> (string # int # int) list";
    private const string OptionsHelp = "The options: -a stops at the first failure; -m TIME simulates no later; "
        + "-i lets an overconstrained node satisfy the assertion; -w leaves out warnings and failures; "
        + "-t FILE draws the traces, as its ending says, and -T FILE does so in landscape; -weaken NODES turns any larger BDD toward X. "
        + "Forte's -y, -S and -s do nothing.";

    [Builtin("FSM", $"string -> fsm -> {Lists} -> bool",
        "Given options, a circuit, an antecedent, a consequent and nodes to trace, the condition under which the assertion holds. " + OptionsHelp,
        Simulates = true)]
    public static Value Fsm(Machine m, string options, Value circuit, [Lazy] Value antecedent, [Lazy] Value consequent, [Lazy] Value traces, string? site) =>
        Ste(m, options, circuit, Value.Nil, antecedent, consequent, traces, site);

    [Builtin("STE", $"string -> fsm -> {Weakenings} -> {Lists} -> bool",
        "FSM with a list, before the antecedent, of nodes to cut from their drivers. It takes FSM's options.", Simulates = true)]
    public static Value Ste(
        Machine m, string options, Value circuit,
        [Lazy] Value weakenings, [Lazy] Value antecedent, [Lazy] Value consequent, [Lazy] Value traces, string? site) =>
        Simulate(m, options, circuit, [weakenings, antecedent, consequent, traces], site, request => m.Simulations.Run(request, site));

    [Builtin("hold_run", $"string -> fsm -> {Weakenings} -> {Lists} -> *", "STE, with the run as its value.", Hidden = true, Simulates = true)]
    public static Value Hold(
        Machine m, string options, Value circuit,
        [Lazy] Value weakenings, [Lazy] Value antecedent, [Lazy] Value consequent, [Lazy] Value traces, string? site) =>
        Simulate(m, options, circuit, [weakenings, antecedent, consequent, traces], site, request => Wrap(m.Simulations.Hold(request, site)));

    [Builtin("run_verdict", "* -> bool", "The condition under which a run's assertion holds.", Hidden = true)]
    public static Value VerdictOf(Machine m, Value run)
    {
        Probe.Trust(m, HandleOf(run).Run);
        return HandleOf(run).Verdict;
    }

    [Builtin("run_node", "* -> string -> bool # bool", "A node at the end of a run.", Hidden = true)]
    public static Value LastValueIn(Machine m, Value run, string node, string? site) => new Probe(m, HandleOf(run), site).LastValue(node);

    [Builtin("run_trace", "* -> string -> int -> bool # bool", "A node at a time when a run traced it.", Hidden = true)]
    public static Value TracedValueIn(Machine m, Value run, string node, Integer time, string? site) =>
        new Probe(m, HandleOf(run), site).TracedValue(node, EntryList.TimeOf(time, node, site));

    [Builtin("run_nodes_showing", "* -> (bool # bool) list -> (string # bool) list list",
        "For each pair of conditions, the nodes that ended a run as 1 in just the first and 0 in just the second (T), or the reverse (F).", Hidden = true)]
    public static Value NodesShowingIn(Machine m, Value run, Value conditions, string? site)
    {
        var pairs = Structures.ForceAll(m, conditions).Items(m);
        return new Probe(m, HandleOf(run), site).NodesShowing(pairs);
    }

    [Builtin("get_node_val", "fsm -> string -> bool # bool",
        "Where a node may be 1 and where it may be 0, at the end of the circuit's last simulation. node_value names the run.", Simulates = true)]
    public static Value LastValue(Machine m, Value circuit, string node, string? site) => new Probe(m, CircuitValues.CircuitOf(circuit), site).LastValue(node);

    [Builtin("get_trace_val", "fsm -> string -> int -> bool # bool",
        "Where a node may be 1 and where it may be 0, at a time when the circuit's last simulation traced it. traced_value names the run.", Simulates = true)]
    public static Value TracedValue(Machine m, Value circuit, string node, Integer time, string? site) =>
        new Probe(m, CircuitValues.CircuitOf(circuit), site).TracedValue(node, EntryList.TimeOf(time, node, site));

    /// <summary>As <see cref="NodesShowingIn"/>, in a circuit's last run. Assemblies of format 1 may call it.</summary>
    public static Value NodesShowing(Machine m, Value circuit, Value conditions, string? site)
    {
        var pairs = Structures.ForceAll(m, conditions).Items(m);
        return new Probe(m, CircuitValues.CircuitOf(circuit), site).NodesShowing(pairs);
    }

    [Builtin("node_excitation", "fsm -> string -> bool # bool",
        "The rails of a node's excitation, with a variable for each node that it reads.", Hidden = true)]
    public static Value ExcitationOf(Machine m, Value circuit, string node, string? site)
    {
        var netlist = CircuitValues.CircuitOf(circuit);
        var found = CircuitValues.Find(netlist, node, site);
        var (high, low) = Excitation.Of(netlist, found, m.Booleans.Manager, (read, age) => m.Booleans.BddOf(Variable(netlist.NameOf(read), age)));
        return Probe.Rails(m, new Simulation.Engine.DualRail(Formula.Of(high), Formula.Of(low)));

        Value Variable(string name, long age) => m.Booleans.Literal(age == 0 ? name : $"{name}@-{age}");
    }

    /// <param name="lists">The weakenings, the antecedent, the consequent and the traces, unevaluated.</param>
    private static Value Simulate(Machine m, string options, Value circuit, Span<Value> lists, string? site, Func<SimulationRequest, Value> run)
    {
        var parsed = Parse(options, site);
        var cut = new EntryList(m, Take(ref lists[0]), EntryList.Shape.Guarded, site);
        var driven = new EntryList(m, Take(ref lists[1]), EntryList.Shape.Valued, site);
        var expected = new EntryList(m, Take(ref lists[2]), EntryList.Shape.Valued, site);
        var traced = new EntryList(m, Take(ref lists[3]), EntryList.Shape.Plain, site);
        var netlist = CircuitValues.CircuitOf(circuit);
        try
        {
            return run(new SimulationRequest(netlist)
            {
                Options = parsed,
                Formulas = new FormulaLists(cut, driven, expected),
                Traces = traced.ToWindows(),
            });
        }
        catch (DiagnosticException refusal)
        {
            var culprit = cut.Unknown(netlist) ?? driven.Unknown(netlist) ?? expected.Unknown(netlist) ?? traced.Unknown(netlist);
            throw new Failure(refusal.Diagnostic, site) { Culprit = culprit };
        }
    }

    // A long list must be free to go as it is read.
    private static Value Take(ref Value list)
    {
        (var taken, list) = (list, Value.Nil);
        return taken;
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

    private static RunHandle HandleOf(Value run) => (RunHandle)run.Payload;

    private static Value Wrap(RunHandle run) => Value.Wrapping(Words.Opaque, run);
}
