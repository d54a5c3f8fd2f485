using Fl.Bdd;
using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Simulation.Engine;

/// <summary>Says where a simulation's memory went.</summary>
internal static class MemoryReport
{
    private const int Shown = 5;

    /// <summary>Values share most of their nodes, so measuring each one is dear: only those made last are measured.</summary>
    private const int Measured = 24;

    public static DiagnosticException Describe(Problem problem, BddMemoryException fault, Node node, long time, List<(int Gate, Edge High, Edge Low)> values)
    {
        var (bdd, circuit) = (problem.Bdd, problem.Circuit);
        string Placed(Node named) => circuit.SourceOf(named) is { } line ? $"{circuit.NameOf(named)} of {line}" : circuit.NameOf(named);
        var owners = new GateOwners(circuit);
        var largest = values.OrderByDescending(value => Math.Max(value.High.Bits, value.Low.Bits)).Take(Measured)
            .Select(value => (Name: Placed(owners.NodeOf(value.Gate)), Size: bdd.Size([value.High, value.Low])))
            .OrderByDescending(value => value.Size).DistinctBy(value => value.Name).Take(Shown).Select(value => $"{value.Name} ({value.Size:N0} nodes)");
        var widest = bdd.Widest(Shown).Select(level => $"{problem.Settings.NameOf(level.Variable)} ({level.Nodes:N0} nodes)");
        var message = $"out of memory while computing {Printable.Of(Placed(node))} at time {time}: {fault.Message}";
        const string Hint = "try a better variable order, case splitting, -weaken N, or a higher --max-memory";
        string[] notes = values.Count == 0 ? [] : [$"largest BDDs: {string.Join(", ", largest)}", $"widest variables: {string.Join(", ", widest)}"];
        return new DiagnosticException(new Diagnostic(Severity.Limit, message, Hint: Hint) { Notes = Array.ConvertAll(notes, Printable.Of) });
    }
}
