using Fl.Bdd;
using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Logic;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Safety;

/// <summary>
/// One cycle of the simulator, with a variable for each register and each input. A step before the cycle loads the
/// registers, so that an asynchronous reset or an open latch acts in the first step as it does in any later one. A step
/// after it, with new inputs, shows an edge that falls between two cycles.
/// </summary>
internal sealed class SymbolicCycle : IDisposable
{
    private const int FirstStep = 1;

    private readonly Circuit circuit;
    private readonly ClockCycle clock;
    private readonly List<(Node Node, Storage Storage)> registers;
    private readonly Node[] inputs;
    private readonly IReadOnlyList<(Node Node, int Step)> watched;
    private readonly BddManager bdd;
    private readonly Prover prover;
    private readonly Observation run;
    private Observation? steady;

    /// <summary>The variables are the registers', the inputs', those of the inputs once they change, and last those of the next cycle.</summary>
    public SymbolicCycle(
        Circuit circuit, ClockCycle clock, List<(Node, Storage)> registers, Node[] inputs, IReadOnlyList<(Node, int)> watched, CancellationToken cancellation)
    {
        (this.circuit, this.clock, this.registers, this.inputs, this.watched) = (circuit, clock, registers, inputs, watched);
        bdd = new BddManager(new BddOptions { DynamicOrdering = false }) { Cancellation = cancellation };
        prover = new Prover(bdd, new ProverOptions(ProofEngine.Sat) { KeepsEverything = true });
        while (bdd.VariableCount < FirstOfNextCycle + inputs.Length)
        {
            bdd.NewVariable();
        }
        run = Simulate(FirstOfNextCycle);
    }

    private int FirstOfLastStep => registers.Count + (clock.InputsChangeAt is null ? 0 : inputs.Length);

    private int FirstOfNextCycle => FirstOfLastStep + inputs.Length;

    /// <summary>The run in which the next cycle keeps the inputs of this one.</summary>
    private Observation Steady => steady ??= Simulate(FirstOfLastStep);

    /// <summary>For each register, the step whose value it starts the next cycle from.</summary>
    /// <exception cref="DiagnosticException">One cycle does not capture some register.</exception>
    public List<(Node Node, int Step)> StepsOfNextState()
    {
        if (run.Findings.Failure != Formula.False)
        {
            var node = run.Findings.Failures.Count > 0 ? $"\"{circuit.NameOf(run.Findings.Failures[0].Node)}\"" : "a node";
            throw DiagnosticException.Error($"{node} is overconstrained within a cycle", hint: "the clock should drive only inputs");
        }
        foreach (var (node, _) in registers.Where(register => register.Storage == Storage.FlipFlop))
        {
            if (!prover.IsFalse(prover.Graph.And(At(run, node, 0).High, At(run, node, 0).Low)))
            {
                throw NotCaptured(node, "its clock or its reset is not known at the start of a cycle", "does the antecedent drive every clock?");
            }
        }
        var readsNextInputs = ReadNextInputs([.. registers.Select(register => At(run, register.Node, clock.Period))]);
        var asynchronous = registers.Where((register, i) => readsNextInputs[i] && register.Storage != Storage.Latch).ToList();
        RefuseChangesBetweenCycles(asynchronous);
        return [.. registers.Select((register, i) => (register.Node, clock.Period - (readsNextInputs[i] || register.Storage == Storage.Latch ? 1 : 0)))];
    }

    /// <summary>
    /// The steps in which a node may show what neither this cycle's first step does, nor the next one's under the same inputs.
    /// There are none if all that it reads changes at one edge of the clock.
    /// </summary>
    public IEnumerable<int> PassingSteps(Node node) => Enumerable.Range(1, clock.Period - 1).Where(clock.ChangesAt).Where(step =>
    {
        var (first, shown, next) = (At(Steady, node, 0), At(Steady, node, step), At(Steady, node, clock.Period));
        return shown != first && !AreEqual(shown, next) && !AreEqual(shown, first);
    });

    /// <summary>Adds the rails of some nodes in some steps to a network, given the wire of each register and input.</summary>
    public (Wire High, Wire Low)[] CopyInto(GateNetwork network, Wire[] variables, (Node Node, int Step)[] wanted)
    {
        var excerpt = ExcerptOf([.. wanted.Select(watch => At(run, watch.Node, watch.Step))]);
        var wires = network.Import(excerpt.Network, excerpt.Variables.ConvertAll(variable => variables[variable.Index]), excerpt.Outputs);
        return [.. wires.Chunk(2).Select(rails => (rails[0], rails[1]))];
    }

    public void Dispose()
    {
        steady?.Dispose();
        run.Dispose();
        bdd.Dispose();
    }

    private static DualRail At(Observation observed, Node node, int step) => observed.Findings.TracedValue(node, FirstStep + step);

    private bool AreEqual(DualRail one, DualRail other) => prover.AreEqual(one.High, other.High) && prover.AreEqual(one.Low, other.Low);

    private Excerpt ExcerptOf(DualRail[] values) => new(prover.Graph, [.. values.SelectMany(value => new[] { value.High, value.Low })]);

    private bool[] ReadNextInputs(DualRail[] values)
    {
        var excerpt = ExcerptOf(values);
        var reads = new bool[excerpt.Network.Count];
        foreach (var (node, variable) in excerpt.Network.Inputs.Zip(excerpt.Variables))
        {
            reads[node] = variable.Index >= FirstOfNextCycle;
        }
        for (var node = 1; node < reads.Length; node++)
        {
            var gate = excerpt.Network[node];
            reads[node] |= reads[gate.Test >> 1] || reads[gate.Then >> 1] || reads[gate.Else >> 1];
        }
        return [.. excerpt.Outputs.Chunk(2).Select(rails => reads[rails[0].Node] || reads[rails[1].Node])];
    }

    /// <summary>A register that follows the inputs at once is stored at the cycle's last step, so nothing else may change it after that.</summary>
    private void RefuseChangesBetweenCycles(List<(Node Node, Storage Storage)> asynchronous)
    {
        foreach (var (node, storage) in asynchronous)
        {
            if (storage != Storage.FlipFlop || !AreEqual(At(Steady, node, clock.Period - 1), At(Steady, node, clock.Period)))
            {
                throw NotCaptured(node, "it changes between two cycles, and follows an input too", "start the clock's cycle at another phase");
            }
        }
    }

    private DiagnosticException NotCaptured(Node node, string cause, string hint) =>
        DiagnosticException.Error($"one cycle does not capture the register \"{StateCone.NameOf(circuit, node)}\": {cause}", hint: hint);

    private Observation Simulate(int firstOfNextCycle)
    {
        var (end, held) = (FirstStep + clock.Period, clock.InputsChangeAt ?? clock.Period);
        var loads = registers.Select((register, i) => Drive(register.Node, i, register.Storage == Storage.Delay ? FirstStep : 0, steps: 1)).ToList();
        FormulaAssertion[] antecedent =
        [
            .. clock.FirstStepAt(0),
            .. clock.StartingAt(FirstStep),
            .. clock.FirstStepAt(end),
            .. loads,
            .. inputs.Select((input, i) => Drive(input, registers.Count + i, FirstStep, held)),
            .. inputs.Where(_ => held < clock.Period).Select((input, i) => Drive(input, FirstOfLastStep + i, FirstStep + held, clock.Period - held)),
            .. inputs.Select((input, i) => Drive(input, firstOfNextCycle + i, end, steps: 1)),
        ];
        var traced = registers.Select(register => register.Node).Concat(watched.Select(watch => watch.Node)).Distinct();
        var request = new SimulationRequest(circuit)
        {
            Formulas = new FormulaLists(Weakenings: loads, antecedent, Consequent: []),
            Traces = [.. traced.Select(node => new TraceWindow(circuit.NameOf(node), FirstStep, end + 1))],
        };
        return new Observation(new Problem(request, prover, new SimulatorSettings(), new Scratch()), Purpose.Prove, ownsProblem: true);
    }

    private FormulaAssertion Drive(Node node, int variable, long time, int steps) =>
        new(Formula.True, circuit.NameOf(node), Formula.Of(bdd.Literal(new Variable(variable))), time, time + steps);
}
