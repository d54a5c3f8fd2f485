using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Simulation;
using Fl.Simulation.Engine;

namespace Fl.Runtime.Verdicts;

/// <summary>One question about the nodes of a run. It tells the ledger what the answer rests on.</summary>
internal sealed class Probe
{
    private const string HoldTheRun = "hold the run, as in `let run = simulate options ckt ant cons traces`, and ask it with node_value or traced_value";

    private readonly Machine m;
    private readonly Circuit circuit;
    private readonly KeptRun? run;
    private readonly string? site;

    /// <summary>Of a run that the spec holds.</summary>
    public Probe(Machine m, RunHandle handle, string? site) => (this.m, circuit, run, this.site) = (m, handle.Run.Record.Circuit, handle.Run, site);

    /// <summary>Of a circuit's last run, which laziness may make another than the spec means.</summary>
    public Probe(Machine m, Circuit circuit, string? site)
    {
        (this.m, this.circuit, run, this.site) = (m, circuit, m.SimulationsIfUsed?.LastRunOf(circuit), site);
        if (run is not null && m.Ledger.Provenance.MayMeanAnother(run.Record, run.ReplacedAnother))
        {
            m.Ledger.Doubt("this reads the circuit's last simulation, and FL is lazy, so that may not be the one that is meant", site, HoldTheRun, once: true);
        }
    }

    /// <summary>Notes that the statement has seen how a run ended, which proves nothing if it was cut short.</summary>
    public static void Trust(Machine m, KeptRun? run)
    {
        if (run is { Record.WasCutShort: true })
        {
            m.Ledger.Provenance.Suspect();
        }
    }

    public static Value Rails(Machine m, DualRail value)
    {
        var (high, low) = (m.Booleans.Hold(value.High), m.Booleans.Hold(value.Low));
        high = m.Booleans.Decide(high);
        return Value.Pair(high, value.IsBinary ? m.Booleans.Not(high) : m.Booleans.Decide(low));
    }

    public Value LastValue(string node)
    {
        CircuitValues.Find(circuit, node, site);
        Trust(m, run);
        return Rails(m, run is null ? DualRail.X : Ask(result => result.RailsOf(node)));
    }

    public Value TracedValue(string node, long time)
    {
        CircuitValues.Find(circuit, node, site);
        return run is null
            ? throw new Failure("get_trace_val: the circuit has not been simulated", site, $"FL is lazy: {HoldTheRun}")
            : Rails(m, Ask(result => result.TracedRails(node, time)));
    }

    /// <summary>For each evaluated pair of conditions, the nodes that end as 1 in just the first and 0 in just the second (T), or the reverse (F).</summary>
    public Value NodesShowing(List<Value> pairs)
    {
        Trust(m, run);
        m.Booleans.BddsOf([.. pairs.SelectMany(pair => new[] { pair.A, pair.B })]);
        var values = run is null ? [] : Ask(result => result.LastValues());
        var showing = new Dictionary<NodeValue, Value>(pairs.Count);
        pairs.ForEach(pair => showing[Sought(pair)] = Value.Nil);
        for (var node = values.Count - 1; node >= 0; node--)
        {
            Note(new NodeValue(values[node].Low, values[node].High), node, Value.False);
            Note(values[node], node, Value.True);
        }
        return Value.List(pairs, pair => showing[Sought(pair)]);

        NodeValue Sought(Value pair) => new(m.Booleans.BddOf(pair.B).Not(), m.Booleans.BddOf(pair.A).Not());

        void Note(NodeValue key, int node, Value polarity)
        {
            if (showing.TryGetValue(key, out var later))
            {
                showing[key] = Value.Cons(Value.Pair(Value.Of(circuit.NameOf(new Node(node))), polarity), later);
            }
        }
    }

    private T Ask<T>(Func<SimulationResult, T> question)
    {
        run!.Record.WasProbed = true;
        try
        {
            return question(run.Result);
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site);
        }
    }
}
