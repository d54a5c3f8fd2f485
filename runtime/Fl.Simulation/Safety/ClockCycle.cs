using Fl.Circuits;
using Fl.Diagnostics;

namespace Fl.Simulation.Safety;

/// <summary>The antecedent of one cycle, of constants. With no entries a cycle is one step.</summary>
internal sealed class ClockCycle
{
    private const int LongestPeriod = 10_000;

    public ClockCycle(IReadOnlyList<FormulaAssertion> entries)
    {
        Entries = [.. entries.Where(entry => entry.From < entry.To)];
        if (Entries.Find(entry => entry.Guard != Formula.True || !entry.Value.IsConstant) is { Node: { } symbolic })
        {
            throw DiagnosticException.Error($"the clock's entry for \"{symbolic}\" is symbolic", hint: "inputs that the clock does not name are free already");
        }
        var period = Entries.Select(entry => entry.To).DefaultIfEmpty(1).Max();
        Period = period <= LongestPeriod ? (int)period : throw DiagnosticException.Error($"a cycle may have {LongestPeriod} steps, and this has {period}");
    }

    public List<FormulaAssertion> Entries { get; }

    public int Period { get; }

    /// <summary>A step after the first in which the inputs take new values once more.</summary>
    public int? InputsChangeAt { get; private init; }

    public bool HasEdge => Entries.Exists(entry => Entries.Exists(other => other.Node == entry.Node && other.Value != entry.Value));

    /// <summary>A node that is 0 for one step and 1 for the next; or no clock at all.</summary>
    public static ClockCycle Rising(string? node) =>
        new(node is null ? [] : [new(Formula.True, node, Formula.False, 0, 1), new(Formula.True, node, Formula.True, 1, 2)]);

    /// <summary>A rising clock that stays 1 for a further step, in which the inputs change.</summary>
    public static ClockCycle WithLateInputs(string? node) =>
        new(node is null ? [] : [new(Formula.True, node, Formula.False, 0, 1), new(Formula.True, node, Formula.True, 1, 3)])
        {
            InputsChangeAt = node is null ? null : 2,
        };

    /// <summary>Whether an entry starts or ends at a step.</summary>
    public bool ChangesAt(int step) => Entries.Exists(entry => entry.From == step || entry.To == step);

    public HashSet<Node> NodesIn(Circuit circuit) => [.. Entries.Select(entry => circuit.Find(entry.Node))];

    public IEnumerable<FormulaAssertion> StartingAt(long time) => Entries.Select(entry => entry with { From = entry.From + time, To = entry.To + time });

    /// <summary>The cycle's first step alone, at a time.</summary>
    public IEnumerable<FormulaAssertion> FirstStepAt(long time) =>
        Entries.Where(entry => entry.From == 0).Select(entry => entry with { From = time, To = time + 1 });

    /// <summary>A node that rises more than once in the cycle, which hides the states between its edges.</summary>
    public string? RaisedTwice() => Entries.Select(entry => entry.Node).Distinct().FirstOrDefault(node =>
    {
        bool IsHigh(long time) => Entries.Exists(entry => entry.Node == node && entry.Value == Formula.True && entry.From <= time && time < entry.To);
        return Enumerable.Range(0, Period).Count(time => IsHigh(time) && !IsHigh((time + Period - 1) % Period)) > 1;
    });
}
