using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Logic;
using Fl.Logic.Sat;
using Fl.Runtime.Evaluation;
using Fl.Simulation.Explaining;
using Fl.Simulation.Safety;

namespace Fl.Runtime.Verdicts;

/// <summary>
/// Checks that two designs give the same outputs. If their registers pair up by name, one cycle from any common state
/// proves it. If they do not, or that fails and both designs have initial values, it asks about the states that they reach.
/// </summary>
internal sealed class EquivalenceCheck(Machine m, string name, Pairing pairing)
{
    private const string Known = "the designs agree";

    private readonly CheckRunner runner = new(m, name);
    private Reachability? reachability;

    public void Run()
    {
        if (pairing is { Unpaired: { } unpaired, Unset: { } unset })
        {
            var hint = $"designs whose registers differ are compared from their initial states, but {unset} has no initial value";
            throw DiagnosticException.Error($"{unpaired} has no partner of that name", hint: hint);
        }
        runner.Progress = () => reachability is null ? Activity.WithinCheck(m) : $": {SafetyChecks.DepthOf(reachability, Known)}";
        runner.Run(() => (pairing.Unpaired is null ? InOneCycle() : null) ?? FromInitialStates());
    }

    private void Say(string line) => m.Options.Messages.Write(line + "\n");

    /// <summary>Null if the designs differ only, perhaps, in states that they never reach.</summary>
    private CheckResult? InOneCycle()
    {
        var miter = new Miter(pairing, sharesState: true, ClockCycle.Rising, m.Cancellation);
        var hasState = pairing.Registers.Count > 0;
        if (hasState)
        {
            Say($"paired {Wording.Count(pairing.Registers.Count, "register")} by name");
        }
        var inputs = miter.StartsApart is null ? Difference(miter) : null;
        if (inputs is null && miter.StartsApart is null)
        {
            m.Ledger.Exports?.Write(m.Booleans, name, Value.True);
            return Proved();
        }
        if (hasState && pairing.Unset is null)
        {
            return null;
        }
        m.Ledger.Exports?.Write(name, miter.System.Network, inputs is null ? Wire.True : miter.Differs, Latches.None, input => $"n{input}");
        return inputs is not null ? Failure(miter, new CycleTrace([inputs]), startsAnywhere: true) : new CheckResult(name, Passed: false)
        {
            Report = $"  the designs do not give the register {StateCone.NameOf(pairing.First, miter.StartsApart!.Value)} the same initial value\n",
        };
    }

    /// <summary>Values of the miter's inputs under which the designs differ, or null.</summary>
    private bool[]? Difference(Miter miter)
    {
        var (store, network) = (m.Booleans, miter.System.Network);
        var literals = Enumerable.Range(0, network.Inputs.Count).Select(input => store.Literal($"n{input}")).ToList();
        var steps = miter.Outputs.Chunk(pairing.Outputs.Count);
        Wire[] wires = [miter.Differs, .. steps.SelectMany(word => word.Select(pair => pair.First).Concat(word.Select(pair => pair.Second)))];
        var formulas = store.Graph.Import(network, literals.ConvertAll(BooleanStore.FormulaOf), wires);
        var differs = store.Hold(formulas[0]);
        var words = formulas[1..].Chunk(pairing.Outputs.Count).Chunk(2).Select(sides => new WordPair(sides[0], sides[1]));
        if (store.Prover.IsFalse(formulas[0], [.. words.Where((_, step) => step == 0 || step == miter.First.Clock.InputsChangeAt)]))
        {
            return null;
        }
        var ones = store.Prover.Satisfy(BooleanStore.FormulaOf(differs))!.TrueVariables;
        return [.. literals.Select(literal => ones.Contains(store.VariableOf(literal)))];
    }

    private CheckResult FromInitialStates()
    {
        Say("comparing the designs from their initial states");
        var miter = new Miter(pairing, sharesState: false, ClockCycle.Rising, m.Cancellation);
        SafetyChecks.Export(m, name, miter.System, miter.Differs);
        reachability = SafetyChecks.ReachabilityOf(m, miter.System, [miter.Differs], assertions: 1);
        var reach = reachability.Settle(0, SafetyChecks.OptionsOf(m));
        runner.Method = reach.Method;
        return reach.Trace is { } trace ? Failure(miter, trace, startsAnywhere: false)
            : reach.Answer == Answer.Unknown ? SafetyChecks.Limit(name, reachability, Known)
            : Proved();
    }

    // Under inputs that are held for a whole cycle, a latch passes for a flip-flop.
    private CheckResult Proved()
    {
        if (!pairing.HasOneEdge && !AgreeUnderLateInputs())
        {
            var clock = pairing.First.NameOf(pairing.Clock!.Value.First);
            m.Ledger.Doubt($"the designs are proved equal only for inputs that do not change while {clock} is 1",
                hint: "does one have a latch or a gated clock where the other has a plain flip-flop?");
        }
        return new CheckResult(name, Passed: true);
    }

    private bool AgreeUnderLateInputs()
    {
        Miter Late(bool sharesState) => new(pairing, sharesState, ClockCycle.WithLateInputs, m.Cancellation);
        if (pairing.Unpaired is null && Late(sharesState: true) is { StartsApart: null } shared && Difference(shared) is null)
        {
            return true;
        }
        return pairing.Unset is null && Late(sharesState: false) is var apart
            && SafetyChecks.ReachabilityOf(m, apart.System, [apart.Differs], assertions: 1).Settle(0, SafetyChecks.OptionsOf(m)).Answer == Answer.Unsatisfiable;
    }

    private CheckResult Failure(Miter miter, CycleTrace trace, bool startsAnywhere)
    {
        var own = new CycleRun(miter.First, miter.System, trace, miter.Compared.ConvertAll(pair => pair.First));
        var theirs = new CycleRun(miter.Second, miter.System, trace, miter.Compared.ConvertAll(pair => pair.Second));
        var last = own.LastCycle;
        var differing = miter.Compared.FindAll(pair => own.ValueOf(pair.First, last) != theirs.ValueOf(pair.Second, last));
        using var first = m.Simulations.Simulator.Run(own.ToRequest(null));
        using var second = m.Simulations.Simulator.Run(theirs.ToRequest(differing.Count > 0 ? differing[0].Second : null));
        var unknown = UnknownIn(own, first, "first", differing.ConvertAll(pair => pair.First.Node))
            + UnknownIn(theirs, second, "second", differing.ConvertAll(pair => pair.Second.Node));
        var what = differing.Count > 0 ? own.NameOf(differing[0].First.Node) : $"the next value of {own.NameOf(DifferingRegister(miter, trace))}";
        var shown = differing.Count > 0 ? miter.Compared.FindAll(pair => pair.First.Step == differing[0].First.Step) : [];
        string[] lines =
        [
            $"  {what} differs{(startsAnywhere ? "" : $" in cycle {last}")}\n{unknown}",
            CycleReport.Stimulus(own, startsAnywhere),
            CycleReport.Line("first design", own, shown.Select(pair => (pair.First.Node, own.ValueOf(pair.First, last)))),
            CycleReport.Line("second design", theirs, shown.Select(pair => (pair.Second.Node, theirs.ValueOf(pair.Second, last)))),
            startsAnywhere && pairing.Registers.Count > 0 ? $"  that state may never be reached, but {pairing.Unset} has no initial value\n" : "",
            m.Simulations.Describe(second) ?? "",
            m.Simulations.Publish(second, name),
        ];
        return new CheckResult(name, Passed: false) { Report = string.Concat(lines) };
    }

    private static string UnknownIn(CycleRun run, Simulation.SimulationResult replay, string design, List<Node> differing) =>
        CycleReport.FirstUnknown(run, replay, (node, cycle) => cycle == run.LastCycle && differing.Contains(node)) is var (output, _)
            ? $"  {run.NameOf(output)} is X in the {design} design, and no value is ever assumed for an X\n"
            : "";

    private static Node DifferingRegister(Miter miter, CycleTrace trace)
    {
        var values = miter.System.Replay(trace).First();
        return miter.NextState.First(next => BitSimulation.Read(values, next.First.Code) != BitSimulation.Read(values, next.Second.Code)).Register;
    }
}
