using Fl.Circuits;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Explaining;

/// <summary>
/// A netlist with no ports has them guessed from its labels, and a dynamic node looks like a port. An antecedent makes
/// a port a source, which says more than that the node holds a value, so an induction over it may be false. The sign of
/// an induction is a node that is driven and later checked.
/// </summary>
internal static class InferredPorts
{
    private const int Named = 3;

    /// <summary>The inferred ports that the antecedent drives and the consequent checks at a later time.</summary>
    public static Node[] DrivenThenChecked(Problem problem)
    {
        if (problem.Circuit.Parts.Network is not { HasInferredPorts: true } network)
        {
            return [];
        }
        var firstDriven = new Dictionary<Node, long>();
        foreach (var entry in problem.Antecedent.Where(entry => network.Roles[entry.Node.Index] == Role.Port))
        {
            firstDriven[entry.Node] = Math.Min(entry.From, firstDriven.GetValueOrDefault(entry.Node, long.MaxValue));
        }
        bool IsLater(Entry check) => firstDriven.TryGetValue(check.Node, out var time) && check.To - 1 > time;
        return [.. problem.Consequent.Where(IsLater).Select(check => check.Node).Distinct()];
    }

    public static string Warning(Circuit circuit, Node[] ports)
    {
        var names = string.Join(", ", ports.Take(Named).Select(circuit.NameOf)) + (ports.Length > Named ? $" and {ports.Length - Named} more" : "");
        var guess = ports.Length == 1 ? "was taken for a port" : "were taken for ports";
        return Printable.Of($"{names} {guess}, which an antecedent forces, and as storage the assertion fails: list the true ports with -ports");
    }
}
