using Fl.Bdd;
using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Logic;

namespace Fl.Simulation.Engine;

/// <summary>An entry of any of a request's four lists, with its node found. Its interval is not empty.</summary>
internal struct Entry
{
    public Formula Guard;
    public Formula Value;
    public Node Node;

    /// <summary>The name that the request used, of all that the node has.</summary>
    public string? Name;
    public long From;
    public long To;

    public static Entry Window(Node node, long from, long to) => new() { Guard = Formula.True, Node = node, From = from, To = to };

    public static Dictionary<int, List<int>> IndicesByNode(Entry[] entries)
    {
        var byNode = new Dictionary<int, List<int>>();
        for (var i = 0; i < entries.Length; i++)
        {
            if (!byNode.TryGetValue(entries[i].Node.Index, out var list))
            {
                byNode[entries[i].Node.Index] = list = [];
            }
            list.Add(i);
        }
        return byNode;
    }

    public readonly bool Covers(long time) => From <= time && time < To;
}

/// <summary>A checked request, with all that a run of it needs. Its owner keeps its formulas alive.</summary>
internal sealed record Problem
{
    /// <summary>Leaves room to add any delay to a time.</summary>
    private const long LatestTime = long.MaxValue / 2;

    public Problem(SimulationRequest request, Prover prover, SimulatorSettings settings, Scratch scratch)
    {
        (Circuit, Options, Prover, Settings, Scratch) = (request.Circuit, request.Options, prover, settings, scratch);
        var (weakenings, antecedent, consequent) = request.Formulas ?? FormulaLists.Of(request);
        Weakenings = Resolve(weakenings.Count, i => weakenings[i]);
        Antecedent = Resolve(antecedent.Count, i => antecedent[i]);
        Consequent = Resolve(consequent.Count, i => consequent[i]);
        Traces = Resolve(request.Traces.Count, i => FormulaAssertion.Of(request.Traces[i]));
        HadConsequent = consequent.Count > 0;
        if (Consequent.Length < consequent.Count)
        {
            Untimed = consequent.Where(entry => entry.Guard != Formula.False && entry.From == entry.To).Select(entry => entry.Node).FirstOrDefault();
        }
        End = Math.Max(EndOf(Antecedent), Math.Max(EndOf(Consequent), EndOf(Traces)));
    }

    public Circuit Circuit { get; }

    public Prover Prover { get; }

    public FormulaGraph Graph => Prover.Graph;

    public BddManager Bdd => Prover.Bdd;

    public SimulatorSettings Settings { get; }

    public Scratch Scratch { get; }

    public SimulationOptions Options { get; init; }

    public Entry[] Weakenings { get; init; }

    public Entry[] Antecedent { get; init; }

    public Entry[] Consequent { get; init; }

    public Entry[] Traces { get; init; }

    /// <summary>Transistor ports that stay storage nodes even while the antecedent speaks of them.</summary>
    public Node[] StoredPorts { get; init; } = [];

    /// <summary>Whether the request had consequent entries, even ones that check nothing.</summary>
    public bool HadConsequent { get; }

    /// <summary>The node of the first consequent entry that has a guard but no time in which to hold.</summary>
    public string? Untimed { get; }

    /// <summary>The first time that is not simulated.</summary>
    public long End { get; init; }

    /// <summary>The same stimulus up to a time, with nothing to check or trace. It shares this problem's entries.</summary>
    public Problem StimulusUntil(long end) => this with { Consequent = [], Traces = [], End = end, Options = new() { WeakenAbove = Options.WeakenAbove } };

    /// <summary>The scalar problem that an assignment picks out.</summary>
    public Problem Under(Func<Variable, bool> assignment)
    {
        var unweakened = Options with { WeakenAbove = 0 };
        return this with { Weakenings = Fix(Weakenings), Antecedent = Fix(Antecedent), Consequent = Fix(Consequent), Options = unweakened };

        Entry[] Fix(Entry[] entries)
        {
            var guards = Graph.Evaluate(Array.ConvertAll(entries, entry => entry.Guard), assignment);
            var values = Graph.Evaluate(Array.ConvertAll(entries, entry => entry.Value), assignment);
            var scalar = (Entry[])entries.Clone();
            for (var i = 0; i < scalar.Length; i++)
            {
                (scalar[i].Guard, scalar[i].Value) = (Formula.Of(guards[i]), Formula.Of(values[i]));
            }
            return scalar;
        }
    }

    public void VisitFormulas(FormulaVisitor visitor)
    {
        foreach (var entries in new[] { Weakenings, Antecedent, Consequent })
        {
            foreach (ref var entry in entries.AsSpan())
            {
                (entry.Guard, entry.Value) = (visitor.Visit(entry.Guard), visitor.Visit(entry.Value));
            }
        }
    }

    private static long EndOf(Entry[] entries)
    {
        long end = 0;
        foreach (var entry in entries)
        {
            end = Math.Max(end, entry.To);
        }
        return end;
    }

    private Entry[] Resolve(int count, Func<int, FormulaAssertion> assertionAt)
    {
        var entries = new Entry[count];
        var kept = 0;
        for (var i = 0; i < count; i++)
        {
            var (guard, name, value, from, to) = assertionAt(i);
            if (guard == Formula.False)
            {
                continue;
            }
            var node = Circuit.Find(name);
            if (from < 0 || to < 0 || to > LatestTime)
            {
                throw DiagnosticException.Error($"the entry for \"{name}\" runs from {from} to {to}, but times go from 0 to {LatestTime}");
            }
            if (to < from)
            {
                const string Hint = "an entry gives its start and its end, not its length";
                throw DiagnosticException.Error($"the entry for \"{name}\" ends at {to}, before it starts at {from}", hint: Hint);
            }
            if (from < to)
            {
                entries[kept++] = new Entry { Guard = guard, Value = value, Node = node, Name = name, From = from, To = to };
            }
        }
        if (kept < count)
        {
            Array.Resize(ref entries, kept);
        }
        return entries;
    }
}
