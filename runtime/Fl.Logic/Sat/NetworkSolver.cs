using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Fl.Logic.Formulas;

namespace Fl.Logic.Sat;

/// <summary>A solver that holds as much of a growing network as it has been asked about.</summary>
internal sealed class NetworkSolver
{
    private readonly GateNetwork network;
    private readonly ClauseSink add;
    private readonly List<int> reached = [];

    /// <summary>The reached nodes whose operands were reached too.</summary>
    private readonly List<int> expanded = [];
    private readonly List<int> coneVariables = [];
    private readonly List<int> nodesByVariable = [];

    /// <summary>By node: its variable, which is 0 for false and for a node not yet loaded; and the last walk that reached it.</summary>
    private int[] variables = [];
    private int[] reachedIn = [];
    private int walk;
    private long walked;

    public NetworkSolver(GateNetwork network, SolverOptions options)
    {
        this.network = network;
        Solver = new Solver(options);
        add = Solver.Add;
        Clear();
    }

    public Solver Solver { get; }

    /// <summary>The solver's ticks, and the nodes walked.</summary>
    public long Ticks => Solver.Ticks + walked;

    /// <summary>Whether the last <see cref="LoadWindow"/> took in whole cones, so that a satisfying assignment is real.</summary>
    public bool IsWhole { get; private set; }

    public void Clear()
    {
        foreach (var node in nodesByVariable)
        {
            variables[node] = 0;
        }
        nodesByVariable.Clear();
        Solver.Clear();
        Solver.Add(!Solver.NewVariable());
    }

    /// <summary>A wire's literal. Its cone is loaded if it was not.</summary>
    public Literal Load(Wire wire)
    {
        Walk([wire], int.MaxValue, skipsLoaded: true, []);
        Encode();
        return LiteralOf(wire);
    }

    /// <summary>Loads two cones, and has the solver decide nothing else. It starts afresh if most of what it holds lies outside them.</summary>
    public void LoadCones(Wire a, Wire b)
    {
        Walk([a, b], int.MaxValue, skipsLoaded: false, []);
        if (Solver.Variables > (3 * reached.Count) + 2000)
        {
            Clear();
        }
        Encode();
        coneVariables.Clear();
        foreach (var node in reached)
        {
            coneVariables.Add(variables[node]);
        }
        Solver.FocusOn(CollectionsMarshal.AsSpan(coneVariables));
    }

    /// <summary>Starts afresh with the nodes nearest to some wires. What lies beyond them is free, so a refutation still holds.</summary>
    /// <param name="isFree">By node, whether to look no further than it.</param>
    public void LoadWindow(ReadOnlySpan<Wire> wires, int nodes, bool[] isFree)
    {
        Clear();
        Walk(wires, nodes, skipsLoaded: false, isFree);
        IsWhole = expanded.Count == reached.Count;
        Encode();
    }

    public Literal LiteralOf(Wire wire) => Literal.Of(variables[wire.Node], wire.IsNegated);

    /// <summary>An input's value in the last satisfying assignment, or null if the last walk did not reach it.</summary>
    public bool? ValueInCone(int node) => node < reachedIn.Length && reachedIn[node] == walk ? Solver.ValueOf(Literal.Of(variables[node])) : null;

    /// <summary>A wire's value in the last satisfying assignment. A node that is not loaded is false.</summary>
    public bool ValueOf(Wire wire) => wire.Node < variables.Length ? Solver.ValueOf(LiteralOf(wire)) : wire.IsNegated;

    public bool[] InputValues() => [.. network.Inputs.Select(node => ValueOf(Wire.Of(node)))];

    /// <summary>Lists nodes breadth first, until so many have been expanded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(ReadOnlySpan<Wire> wires, int most, bool skipsLoaded, bool[] isFree)
    {
        if (variables.Length < network.Count)
        {
            Array.Resize(ref variables, 2 * network.Count);
            Array.Resize(ref reachedIn, 2 * network.Count);
        }
        walk++;
        reached.Clear();
        expanded.Clear();
        foreach (var wire in wires)
        {
            Reach(wire.Node, skipsLoaded);
        }
        for (var next = 0; next < reached.Count && expanded.Count < most; next++)
        {
            var node = reached[next];
            if (node < isFree.Length && isFree[node])
            {
                continue;
            }
            expanded.Add(node);
            var gate = network[node];
            Reach((int)(gate.Test >> 1), skipsLoaded);
            Reach((int)(gate.Then >> 1), skipsLoaded);
            Reach((int)(gate.Else >> 1), skipsLoaded);
        }
        walked += 2 * expanded.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reach(int node, bool skipsLoaded)
    {
        if (node != 0 && reachedIn[node] != walk && !(skipsLoaded && variables[node] != 0))
        {
            reachedIn[node] = walk;
            reached.Add(node);
        }
    }

    /// <summary>Gives each reached node a variable, and each new gate that was expanded its clauses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Encode()
    {
        var firstNew = Solver.Variables;
        foreach (var node in reached)
        {
            if (variables[node] == 0)
            {
                variables[node] = Solver.NewVariable().Variable;
                nodesByVariable.Add(node);
            }
        }
        foreach (var node in expanded)
        {
            if (variables[node] >= firstNew && network[node] is { IsNone: false } gate)
            {
                var (test, then, otherwise) = (LiteralOf(new Wire(gate.Test)), LiteralOf(new Wire(gate.Then)), LiteralOf(new Wire(gate.Else)));
                GateClauses.Write(add, gate, Literal.Of(variables[node]), test, then, otherwise);
            }
        }
    }
}
