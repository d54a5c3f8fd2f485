using Fl.Logic.Sat;

namespace Fl.Simulation.Safety;

/// <summary>Cycles of a system laid end to end in one network and one incremental solver. The constraint holds in each.</summary>
internal sealed class Unrolling
{
    private readonly TransitionSystem system;
    private readonly Wire[] watched;
    private readonly bool isFromStart;
    private readonly GateNetwork network = new();
    private readonly NetworkSolver solver;
    private readonly List<Wire[]> inputsByCycle = [];

    /// <summary>By cycle: the constraint, the watched wires, and the next state.</summary>
    private readonly List<Wire[]> outputsByCycle = [];

    /// <param name="isFromStart">Whether the first cycle is an initial one, or may be in any state.</param>
    public Unrolling(TransitionSystem system, Wire[] watched, bool isFromStart, SolverOptions options)
    {
        (this.system, this.watched, this.isFromStart) = (system.CutTo(watched), watched, isFromStart);
        solver = new NetworkSolver(network, options);
    }

    public int Cycles => outputsByCycle.Count;

    /// <summary>The work done so far, in ticks of the solver.</summary>
    public long Ticks => solver.Ticks + (4L * Cycles * system.Network.Count);

    public int Gates => network.Count;

    public void AddCycle()
    {
        var inputs = new Wire?[system.Network.Inputs.Count];
        foreach (var (i, bit) in system.State.Index())
        {
            inputs[bit.Input] = Cycles > 0 ? outputsByCycle[^1][1 + watched.Length + i]
                : isFromStart && bit.Initial is { } initial ? Wire.False.NegatedIf(initial) : null;
        }
        inputsByCycle.Add(Array.ConvertAll(inputs, input => input ?? network.AddInput()));
        outputsByCycle.Add(network.Import(system.Network, inputsByCycle[^1], [system.Constraint, .. watched, .. system.State.Select(bit => bit.Next)]));
        Require(outputsByCycle[^1][0]);
    }

    /// <summary>One of the watched wires in a cycle, by its place among them.</summary>
    public Wire At(int cycle, int place) => outputsByCycle[cycle][1 + place];

    public Wire AnyOf(IEnumerable<Wire> wires) => wires.Aggregate(Wire.False, network.Or);

    public void Require(Wire wire) => solver.Solver.Add(solver.Load(wire));

    /// <summary>Whether some wires can all be true.</summary>
    public Answer Solve(IEnumerable<Wire> wires, long ticks) => solver.Solver.Solve([.. wires.Select(solver.Load)], ticks: ticks);

    /// <summary>After a satisfiable answer, the value of a wire that the question read.</summary>
    public bool ValueOf(Wire wire) => solver.ValueOf(wire);

    /// <summary>After a satisfiable answer, the run.</summary>
    public CycleTrace Trace() => new(inputsByCycle.ConvertAll(inputs => Array.ConvertAll(inputs, solver.ValueOf)));
}
