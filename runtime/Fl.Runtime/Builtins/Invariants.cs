using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Verdicts;
using Fl.Simulation;
using Fl.Simulation.Safety;

namespace Fl.Runtime.Builtins;

/// <summary>Proofs for all time, which safety.fl gives their names.</summary>
public static class Invariants
{
    private const string Clock = "(bool # string # bool # int # int) list";

    [Builtin("state_nodes", "fsm -> string list", "The nodes that hold state.", Hidden = true)]
    public static Value Registers(Machine m, Value circuit)
    {
        var netlist = CircuitValues.CircuitOf(circuit);
        return Value.List(StateCone.OfWhole(netlist).Registers, register => Value.Of(StateCone.NameOf(netlist, register.Node)));
    }

    [Builtin("check_invariant", $"string -> fsm -> {Clock} -> bool -> bool -> void", "Checks a claim for all time, under an assumption.", Hidden = true)]
    public static void CheckAlways(Machine m, string name, Value circuit, Value clock, Value assumption, Value claim, string? site) => Located(site, () =>
    {
        var netlist = CircuitValues.CircuitOf(circuit);
        var cycle = CycleOf(m, clock, site);
        List<SafetyClaim> assumptions = assumption.Word == Words.True ? [] : [ClaimOf(m, netlist, name, assumption, site)];
        new SafetyChecks(m, netlist, cycle, assumptions, [ClaimOf(m, netlist, name, claim, site)]).Run();
    });

    [Builtin("check_properties", $"fsm -> {Clock} -> void", "Checks the assertions and covers of a circuit's source.", Hidden = true)]
    public static void CheckAssertions(Machine m, Value circuit, Value clock, string? site) =>
        Located(site, () => CheckProperties(m, CircuitValues.CircuitOf(circuit), CycleOf(m, clock, site)));

    /// <summary>Checks a design's properties under its only clock.</summary>
    /// <param name="outputsAreBad">Whether a design with no assertion claims that its outputs stay 0, as an older AIGER file does.</param>
    internal static void Prove(Machine m, Circuit circuit, bool outputsAreBad)
    {
        var properties = Property.Of(circuit);
        if (outputsAreBad && circuit.Outputs.Count > 0 && properties.TrueForAll(property => property.Kind == PropertyKind.Assume))
        {
            var claims = circuit.Outputs.Select(output => new SafetyClaim(Printable.Of(output), [circuit.Find(output)], (_, wires) => !wires[0]));
            new SafetyChecks(m, circuit, ClockCycle.Rising(null), properties.ConvertAll(property => ClaimOf(circuit, property)), [.. claims]).Run();
            return;
        }
        var ownClocks = properties.Select(property => ClockOf(circuit, property)).OfType<Node>().ToList();
        var cone = new StateCone(circuit, properties.Select(property => circuit.Find(property.NodeName)).Concat(ownClocks));
        cone.Clocks.UnionWith(ownClocks);
        var clock = cone.OnlyClock();
        CheckProperties(m, circuit, ClockCycle.Rising(clock is { } node ? circuit.NameOf(node) : null));
    }

    internal static void ProveEqual(Machine m, string name, Circuit first, Circuit second, bool byPosition) =>
        new EquivalenceCheck(m, name, new Pairing(first, second, byPosition)).Run();

    internal static void ProveCells(Machine m, string library, string[] netlists, string[] options) =>
        Located(null, () => new CellChecks(m, new CellKit(library, netlists, options, Netlists.ContextOf(m))).Run());

    private static void CheckProperties(Machine m, Circuit circuit, ClockCycle clock)
    {
        var properties = Property.Of(circuit);
        if (properties.Find(property => property.Kind == PropertyKind.Unsupported) is { } unsupported)
        {
            throw DiagnosticException.Error($"{unsupported.Place}: this assertion cannot be checked: {unsupported.Label}");
        }
        var claims = properties.ToLookup(property => property.Kind == PropertyKind.Assume, property => ClaimOf(circuit, property));
        if (!claims[false].Any())
        {
            throw DiagnosticException.Error($"{circuit.Name} has no assertion or cover to check", hint: "are they inside an `ifdef? -D NAME defines a macro");
        }
        new SafetyChecks(m, circuit, clock, [.. claims[true]], [.. claims[false]]).Run();
    }

    private static SafetyClaim ClaimOf(Circuit circuit, Property property) =>
        new(Printable.Of(property.Name), [circuit.Find(property.NodeName)], (_, wires) => wires[0])
        {
            IsCover = property.Kind == PropertyKind.Cover,
            IsContinuous = property.Kind == PropertyKind.Assert && ClockOf(circuit, property) is null,
            Place = property.Place,
            Clock = ClockOf(circuit, property),
        };

    private static Node? ClockOf(Circuit circuit, Property property) => circuit.TryFind(property.ClockName, out var node) ? node : null;

    private static SafetyClaim ClaimOf(Machine m, Circuit circuit, string name, Value claim, string? site)
    {
        var excerpt = new Excerpt(m.Booleans.Graph, [BooleanStore.FormulaOf(claim)]);
        var nodes = excerpt.Variables.ConvertAll(variable => CircuitValues.Find(circuit, m.Booleans.NameOf(variable), site));
        return new SafetyClaim(name, nodes, (network, wires) => network.Import(excerpt.Network, wires, excerpt.Outputs)[0]);
    }

    private static ClockCycle CycleOf(Machine m, Value clock, string? site) => new(new EntryList(m, clock, EntryList.Shape.Valued, site));

    private static void Located(string? site, Action check)
    {
        try
        {
            check();
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site);
        }
    }
}
