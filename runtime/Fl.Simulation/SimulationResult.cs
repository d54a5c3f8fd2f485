using Fl.Bdd;
using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Simulation.Engine;
using Fl.Simulation.Explaining;
using Fl.Simulation.Waveforms;

namespace Fl.Simulation;

/// <summary>
/// The outcome of a simulation. It keeps its BDDs alive through safe points until it is disposed; edges read from it
/// last until the next one.
/// </summary>
public sealed class SimulationResult : IBddRoots, IFormulaRoots, IDisposable
{
    /// <summary>After this many nodes have been simulated again one by one, the whole circuit is.</summary>
    private const int SingleProbes = 2;

    private readonly Problem problem;
    private readonly Findings findings = new();
    private List<ProofWarning> warnings = [];
    private Formula value;
    private DualRail building;
    private Run? probe;
    private int probes;
    private Dictionary<int, List<int>>? tracesByNode;
    private Explanation? explanation;
    private bool disposed;

    internal SimulationResult(Problem problem)
    {
        this.problem = problem;
        problem.Graph.Collector.AddRoots(this);
    }

    /// <summary>The condition under which the assertion holds; but if -a stopped the run, the condition of the failure.</summary>
    public Edge Value => problem.Prover.BddOf(Claim);

    /// <summary>Whether -a or -m ended the run early, so that <see cref="Value"/> proves nothing.</summary>
    public bool CutShort => findings.CutShort;

    /// <summary>Whether -a stopped the run at a failure.</summary>
    public bool Aborted => findings.Aborted;

    /// <summary>Whether the assertion was seen to fail for some assignment.</summary>
    public bool Failed => Aborted || Claim != Formula.True;

    public SimulationOptions Options => problem.Options;

    /// <summary>Why a proof may mean less than it seems to.</summary>
    public IReadOnlyList<string> Warnings => warnings.ConvertAll(warning => warning.Text);

    /// <summary>The warnings to show. Under -w those are only the ones of a pass that looks like any other.</summary>
    public IReadOnlyList<string> WarningsToShow => ShownWarnings.ConvertAll(warning => warning.Text);

    /// <summary>The failures, earliest first. Past a few hundred, only each node's first is kept.</summary>
    public IReadOnlyList<NodeFailure> Failures => Failed ? [.. FailureAnalysis.Classify(Live, findings, Edge.True)] : [];

    /// <summary>The earliest failure under one counterexample, replayed and traced to its causes; null if nothing failed.</summary>
    public Explanation? Explanation => Failed ? explanation ??= FailureAnalysis.Explain(Live, findings, Formula.True) : null;

    internal List<ProofWarning> ShownWarnings => Options.Quiet ? warnings.FindAll(warning => warning.SurvivesQuiet) : warnings;

    /// <summary>Why the run could not have refuted anything, or null if it could.</summary>
    internal string? Vacuity { get; private set; }

    /// <summary><see cref="Value"/> as a formula, which is T or F if it is constant.</summary>
    internal Formula Claim => disposed ? throw new ObjectDisposedException(nameof(SimulationResult)) : value;

    private Problem Live => disposed ? throw new ObjectDisposedException(nameof(SimulationResult)) : problem;

    /// <summary>Makes <see cref="Explanation"/> take its counterexample from within a condition, if any failure lies there.</summary>
    public bool FocusOn(Edge condition) => FocusOn(new Formula(problem.Bdd.Checked(condition)));

    internal bool FocusOn(Formula condition)
    {
        var focused = Failed ? FailureAnalysis.Explain(Live, findings, condition) : null;
        explanation = focused ?? explanation;
        return focused is not null;
    }

    /// <summary>A node's value at the last time simulated. This is a safe point.</summary>
    public NodeValue ValueOf(string node) => EdgesOf(RailsOf(node));

    internal DualRail RailsOf(string node)
    {
        var found = Live.Circuit.Find(node);
        if (findings.End == 0)
        {
            return DualRail.X;
        }
        if (probes++ < SingleProbes)
        {
            using var single = new Observation(problem.StimulusUntil(findings.End) with { Traces = [Entry.Window(found, findings.End - 1, findings.End)] });
            return single.Findings.TracedValue(found, findings.End - 1);
        }
        return (probe ??= Probe()).ValueOf(found);
    }

    /// <summary>Every node's value at the last time simulated, by the node's index. This is a safe point.</summary>
    public IReadOnlyList<NodeValue> LastValues()
    {
        using var run = Probe();
        var values = new NodeValue[problem.Circuit.NodeCount];

        // Computing one value may move the edges of another, so they are read again once all are known.
        for (var pass = 0; pass < 2; pass++)
        {
            for (var node = 0; node < values.Length; node++)
            {
                values[node] = findings.End == 0 ? NodeValue.X : EdgesOf(run.ValueOf(new Node(node)));
            }
        }
        return values;
    }

    /// <summary>A node's value at a time when it was traced.</summary>
    /// <exception cref="DiagnosticException">It was not traced then.</exception>
    public NodeValue TracedValue(string node, long time) => EdgesOf(TracedRails(node, time));

    internal DualRail TracedRails(string node, long time)
    {
        var found = Live.Circuit.Find(node);
        tracesByNode ??= Entry.IndicesByNode(problem.Traces);
        if (time < findings.End && tracesByNode.TryGetValue(found.Index, out var windows) && windows.Exists(window => problem.Traces[window].Covers(time)))
        {
            return findings.TracedValue(found, time);
        }
        var hint = time >= findings.End && CutShort
            ? $"it was cut short after time {findings.End - 1}"
            : $"add (\"{node}\", {time}, {time + 1}) to its trace list";
        throw DiagnosticException.Error($"the simulation did not trace \"{node}\" at time {time}", hint: hint);
    }

    /// <summary>A line for each traced node.</summary>
    public string TraceText() => Live.Traces.Length > 0 ? TraceReport.Write(problem, findings) : "";

    /// <summary>All that a user should read: traces, warnings, and unless -w was given, failures. Lines end in a line feed.</summary>
    public string Report()
    {
        var text = TraceText();
        foreach (var warning in WarningsToShow)
        {
            text += $"warning: {warning}\n";
        }
        return Options.Quiet || !Failed ? text : text + Explanation!.Report;
    }

    /// <summary>
    /// Draws the traced nodes, and those of a failure. The file's ending picks .vcd, .svg or .html; any other is
    /// PostScript. This is a safe point.
    /// </summary>
    public void WriteWaveforms(string path, string? title = null) =>
        WaveformFile.Write(path, Live, findings, Explanation, title ?? problem.Circuit.Name);

    // The formula graph shows the manager this result's edges, and no edge may be shown twice.
    void IBddRoots.VisitRoots(RootVisitor visitor)
    {
    }

    void IFormulaRoots.VisitFormulas(FormulaVisitor visitor)
    {
        (value, building) = (visitor.Visit(value), visitor.Visit(building));
        problem.VisitFormulas(visitor);
        findings.VisitFormulas(visitor);
    }

    public void Dispose()
    {
        disposed = true;
        probe?.Dispose();
        problem.Graph.Collector.RemoveRoots(this);
    }

    internal void Simulate()
    {
        Decide();
        var vacuity = ProofWarnings.Vacuity(problem, findings);
        Vacuity = Failed ? null : vacuity;
        warnings = ProofWarnings.Find(problem, findings, vacuity);
        if (!CutShort && !Aborted && value != Formula.False && InferredPorts.DrivenThenChecked(problem) is [_, ..] ports && !HoldsAsStorage(ports))
        {
            warnings.Add(new ProofWarning(InferredPorts.Warning(problem.Circuit, ports), SurvivesQuiet: true));
        }
    }

    private bool HoldsAsStorage(Node[] ports)
    {
        // The entries are copied, since each result moves the edges of its own.
        using var stored = new SimulationResult(problem with
        {
            StoredPorts = ports,
            Weakenings = [.. problem.Weakenings],
            Antecedent = [.. problem.Antecedent],
            Consequent = [.. problem.Consequent],
            Traces = [],
        });
        stored.Decide();
        return !stored.Aborted && !stored.CutShort && problem.Prover.IsFalse(problem.Graph.And(value, !stored.value));
    }

    private void Decide()
    {
        using (var run = new Run(problem, Purpose.Prove, findings))
        {
            run.Execute();
        }
        value = Aborted ? findings.Failure : !findings.Failure;
    }

    private NodeValue EdgesOf(DualRail rails)
    {
        building = rails;
        problem.Prover.BddOf(building.High);
        problem.Prover.BddOf(building.Low);
        return new NodeValue(problem.Prover.BddOf(building.High), problem.Prover.BddOf(building.Low));
    }

    private Run Probe()
    {
        var run = new Run(Live.StimulusUntil(findings.End), Purpose.Probe, new Findings());
        try
        {
            run.Execute();
            return run;
        }
        catch
        {
            run.Dispose();
            throw;
        }
    }
}
