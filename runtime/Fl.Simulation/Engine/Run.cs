using Fl.Bdd;
using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>What a run is for, which decides how much of the circuit it simulates.</summary>
internal enum Purpose
{
    /// <summary>Checks the consequent, looks for overconstrained nodes, and records the traces.</summary>
    Prove,

    /// <summary>Records the traces.</summary>
    Trace,

    /// <summary>Records the traces, and the history of all that they depend on. The problem is scalar.</summary>
    Explain,

    /// <summary>Leaves the last value of every node to be asked for.</summary>
    Probe,
}

/// <summary>One pass of a problem through time, jumping from event to event.</summary>
internal sealed class Run : IFormulaRoots, IDisposable
{
    /// <summary>With so many live gates beyond a few for each cell, it is time to turn the state into BDDs.</summary>
    private const int LongHistory = 1 << 20;

    private readonly Problem problem;
    private readonly Purpose purpose;
    private readonly List<Port> ports;
    private readonly Timeline antecedent, weakenings, consequent, traces;
    private readonly Agenda agenda;
    private readonly Network network;
    private readonly DelayLines delays;
    private readonly RailLogic logic;
    private readonly Observer observer;
    private readonly Stimulus stimulus;
    private readonly StretchPolicy policy;

    /// <summary>While there is one, it takes the steps in place of the network and the delay lines.</summary>
    private ScalarStretch? stretch;

    public Run(Problem problem, Purpose purpose, Findings findings)
    {
        (this.problem, this.purpose) = (problem, purpose);
        var circuit = problem.Circuit;
        using var table = new PortTable(problem.Scratch.ByNode(circuit));
        var checkedPorts = table.Add(problem.Consequent, forces: false, watches: true);
        var drivenPorts = table.Add(problem.Antecedent, forces: true, watches: purpose == Purpose.Prove);
        var cutPorts = table.Add(problem.Weakenings, forces: true, watches: false);
        var tracedPorts = table.Add(problem.Traces, forces: false, watches: true);
        for (var node = 0; purpose == Purpose.Prove && circuit.UsesTop && node < circuit.NodeCount; node++)
        {
            table.Add(new Node(node), forces: false, problem.End);
        }
        foreach (var node in problem.StoredPorts)
        {
            table.Find(node)!.IsStored = true;
        }
        ports = table.All;
        consequent = new Timeline(problem.Consequent, checkedPorts, ports.Count);
        antecedent = new Timeline(problem.Antecedent, drivenPorts, ports.Count);
        weakenings = new Timeline(problem.Weakenings, cutPorts, ports.Count);
        traces = new Timeline(problem.Traces, tracedPorts, ports.Count);
        Cone = new Cone(circuit, table, problem.Scratch, everyNode: purpose == Purpose.Probe, keepsState: purpose is Purpose.Explain or Purpose.Probe);
        if (purpose != Purpose.Probe && antecedent.StartTimes() >= problem.Settings.LongRun)
        {
            Cone.SortByDepth();
        }
        History = purpose == Purpose.Explain ? new History(Cone.Count) : null;
        var weakens = problem.Options.WeakenAbove > 0;
        logic = new RailLogic(problem.Prover, isEager: circuit.IsSwitchLevel && !weakens, needsBdds: circuit.IsSwitchLevel || weakens);
        if (problem.Traces.Length > 0 && problem.Graph.Retention != Retention.Everything)
        {
            // Traces are printed, so small ones should read the same under every engine.
            logic.Allow(Logic.Prover.CheapSteps);
        }
        if (logic.IsEager && purpose != Purpose.Explain)
        {
            RailDemand.MarkUnread(Cone, WatchedSignals());
        }
        agenda = new Agenda(Cone, ports, problem.Scratch);
        network = new Network(Cone, agenda, logic, antecedent, weakenings, problem.Options.WeakenAbove, problem.Scratch) { History = History };
        delays = new DelayLines(Cone, agenda, network, logic, circuit.IsSwitchLevel ? problem.Settings.StepLimit : int.MaxValue);
        observer = new Observer(problem, purpose == Purpose.Prove, logic, findings);
        stimulus = new Stimulus(antecedent, weakenings);
        policy = new StretchPolicy(problem, Cone, network, stimulus);
        Findings = findings;
        problem.Graph.Collector.AddRoots(this);
    }

    public Cone Cone { get; }

    public History? History { get; }

    public Findings Findings { get; }

    public void Execute()
    {
        var end = problem.Options.LastTime < problem.End ? problem.Options.LastTime + 1 : problem.End;
        Findings.End = end;
        Findings.CutShort = end < problem.End;
        try
        {
            (problem.Scratch.Running, problem.Scratch.Interrupted) = (this, null);
            BuildStimulusIfWeakening();
            for (long time = 0; time < end; time = NextEvent(time))
            {
                Step(time);
                if (problem.Options.AbortOnFailure && observer.Conclude())
                {
                    (Findings.End, Findings.CutShort, Findings.Aborted) = (time + 1, true, true);
                    break;
                }
                SwitchEngineIfDue(time, end);
                if (time + 1 < end)
                {
                    if (stretch is null)
                    {
                        delays.Capture(time);
                    }
                    CompactIfDue();
                }
            }
            if (!Findings.Aborted)
            {
                observer.Conclude();
            }
        }
        catch (BddMemoryException fault)
        {
            throw OutOfMemory(fault);
        }
        catch (OperationCanceledException)
        {
            problem.Scratch.Interrupted = DescribeCulprit();
            throw;
        }
        finally
        {
            problem.Scratch.Time = -1;
            problem.Scratch.Running = null;
            logic.Serve(-1);
        }
        History?.Index();
        Findings.Unsettled = delays.Unsettled is var (cell, at) ? new GateAtTime(Cone.GateOf(cell), at) : null;
        if (network.Weakened is { } weakened)
        {
            Findings.Weakened.AddRange(weakened.Select(pair => new GateAtTime(Cone.GateOf(pair.Key), pair.Value)));
        }
    }

    /// <summary>A node's last value, in a run that probes.</summary>
    public DualRail ValueOf(Node node)
    {
        var signal = SignalOf(node);
        try
        {
            logic.TryBuild(in network[signal.Gate]);
        }
        catch (BddMemoryException fault)
        {
            throw OutOfMemory(fault);
        }
        return network.Read(signal.Code);
    }

    /// <summary>What the run is computing. Any thread may ask.</summary>
    public string DescribeCulprit()
    {
        var (node, time) = Culprit();
        return $"{Printable.Of(problem.Circuit.NameOf(node))} at time {time}";
    }

    /// <summary>Ends the run. Only the cone of one that explains is of use afterwards.</summary>
    public void Dispose()
    {
        problem.Graph.Collector.RemoveRoots(this);
        network.ReturnArrays(problem.Scratch);
        agenda.ReturnArrays(problem.Scratch);
        if (purpose != Purpose.Explain)
        {
            Cone.ReturnArrays();
        }
    }

    /// <summary>The node and the time that BDDs were last built for.</summary>
    private (Node Node, long Time) Culprit() => problem.Prover.Builder.Culprit is var (cell, time) && cell > 0 && cell < Cone.Count
        ? (new GateOwners(problem.Circuit).NodeOf(Cone.GateOf(cell)), time)
        : (observer.Node, logic.Time);

    private Signal SignalOf(Node node) => Cone.SignalOf(Signal.Of(problem.Circuit.GateOf(node)));

    private List<int> WatchedSignals()
    {
        var signals = new List<int>();
        foreach (var port in ports)
        {
            signals.Add(port.Signal.Code);
        }
        for (var node = 0; purpose == Purpose.Probe && node < problem.Circuit.NodeCount; node++)
        {
            signals.Add(SignalOf(new Node(node)).Code);
        }
        return signals;
    }

    private long NextEvent(long time)
    {
        var inCircuit = stretch?.NextEvent(time) ?? delays.NextEvent(time);
        return inCircuit == time + 1 ? inCircuit : Math.Min(inCircuit, NextEntry);
    }

    private long NextEntry => Math.Min(Math.Min(antecedent.NextEvent, weakenings.NextEvent), Math.Min(consequent.NextEvent, traces.NextEvent));

    private void SwitchEngineIfDue(long time, long end)
    {
        if (stretch is null && policy.AfterStep(time, end) is { } until)
        {
            stretch = new ScalarStretch(problem.Circuit, Cone, network, stimulus, ports, time, until);
        }
        if (stretch is not null && NextEvent(time) >= stretch.Until)
        {
            stretch.End();
            stretch = null;
        }
    }

    /// <summary>-weaken limits the circuit's gates, and must not depend on which of the stimulus's own happen to have their BDDs.</summary>
    private void BuildStimulusIfWeakening()
    {
        foreach (var entries in problem.Options.WeakenAbove > 0 ? new[] { problem.Antecedent, problem.Weakenings } : [])
        {
            foreach (ref var entry in entries.AsSpan())
            {
                problem.Prover.BddOf(entry.Guard);
                problem.Prover.BddOf(entry.Value);
            }
        }
    }

    private void Step(long time)
    {
        problem.Bdd.Cancellation.ThrowIfCancellationRequested();
        logic.Time = problem.Scratch.Time = time;
        History?.BeginStep(time);
        delays.Release(time);
        Advance(antecedent, time, isStimulus: true);
        Advance(weakenings, time, isStimulus: true);
        Advance(consequent, time, isStimulus: false);
        Advance(traces, time, isStimulus: false);
        if (stretch is null)
        {
            network.Settle();
        }
        else
        {
            stretch.Step();
            problem.Scratch.PackedSteps++;
        }
        for (var item = agenda.Take(agenda.FirstPort, agenda.End); item >= 0; item = agenda.Take(item, agenda.End))
        {
            var port = ports[item - agenda.FirstPort];
            if (time < port.WatchedUntil)
            {
                var isDriven = antecedent.GuardAt(port.Number) != Formula.False;
                var isTraced = traces.GuardAt(port.Number) != Formula.False;
                observer.Observe(port.Node, time, network.Read(port.Signal.Code), consequent.ValueAt(port.Number), isDriven, isTraced);
            }
        }
        observer.EndStep(time);
    }

    private void Advance(Timeline timeline, long time, bool isStimulus)
    {
        timeline.Advance(time, logic);
        foreach (var number in timeline.Changed)
        {
            agenda.Add(agenda.FirstPort + number);
            if (isStimulus)
            {
                agenda.Add(ports[number].Cell);
                agenda.Add(ports[number].DrivenCell);
                delays.StimulusChanged();
            }
        }
    }

    private void CompactIfDue()
    {
        if (logic.IsEager && problem.Bdd.WantsSafePoint)
        {
            problem.Bdd.SafePoint();
        }
        var (collector, gates) = (problem.Graph.Collector, problem.Graph.Gates);
        if (!collector.IsDue)
        {
            return;
        }
        collector.Compact();
        if (gates.Count > LongHistory + (4L * Cone.Count) && problem.Prover.StepsUnasked > 0)
        {
            logic.Allow(16L * gates.Count);
            observer.Conclude();
            delays.BuildState();
            collector.Compact();
        }
    }

    public void VisitFormulas(FormulaVisitor visitor)
    {
        antecedent.VisitFormulas(visitor);
        weakenings.VisitFormulas(visitor);
        consequent.VisitFormulas(visitor);
        network.VisitFormulas(visitor);
        delays.VisitFormulas(visitor);
        observer.VisitFormulas(visitor);
    }

    private Diagnostics.DiagnosticException OutOfMemory(BddMemoryException fault)
    {
        var values = new List<(int Gate, Edge High, Edge Low)>();
        for (var cell = 0; cell < Cone.Count; cell++)
        {
            if (logic.Resolve(network[cell]) is { IsScalar: false, IsBuilt: true } value)
            {
                values.Add((Cone.GateOf(cell), value.High.Edge, value.Low.Edge));
            }
        }
        var (node, time) = Culprit();
        return MemoryReport.Describe(problem, fault, node, time, values);
    }
}
