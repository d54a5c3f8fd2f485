using Fl.Circuits;
using Fl.Runtime.Failures;

namespace Fl.Runtime.Evaluation;

/// <summary>A circuit as an FL value, and its nodes by the names that a spec gives.</summary>
internal static class CircuitValues
{
    public static Value Wrap(Circuit circuit) => Value.Wrapping(Words.Opaque, circuit);

    public static Circuit CircuitOf(Value value) => (Circuit)value.Payload;

    public static Node Find(Circuit circuit, string name, string? site) => circuit.TryFind(name, out var node) ? node
        : throw new Failure($"the circuit has no node \"{name}\"", site, BusNames.HintFor(circuit, name)) { Culprit = name };
}
