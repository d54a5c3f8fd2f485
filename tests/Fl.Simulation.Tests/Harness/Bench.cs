using Fl.Bdd;
using Fl.Circuits;

namespace Fl.Simulation.Tests;

/// <summary>A circuit being built, named variables, and a simulator for them.</summary>
internal sealed class Bench : IDisposable
{
    private readonly List<string> variables = [];
    private Circuit? circuit;

    public Bench(BddOptions? options = null, Logic.ProofEngine? engine = null)
    {
        Bdd = new BddManager(options ?? new BddOptions());
        var settings = new SimulatorSettings { NameOf = variable => variables[variable.Index] };
        Simulator = engine is { } chosen ? new(new Logic.Prover(Bdd, new(chosen) { ChecksProofs = true }), settings) : new(Bdd, settings);
    }

    public BddManager Bdd { get; }

    public Simulator Simulator { get; }

    public CircuitBuilder Builder { get; } = new();

    public GateGraph Graph => Builder.Graph;

    public Circuit Circuit { get => circuit ??= Builder.Build("bench"); set => circuit = value; }

    public Signal this[string node]
    {
        get => Builder.ValueOf(Builder.Node(node));
        set => Builder.Excite(Builder.Node(node), value);
    }

    public static Assertion Is(string node, Edge value, long from = 0, long? to = null) => new(Edge.True, node, value, from, to ?? from + 1);

    public static Assertion Is(string node, bool value, long from = 0, long? to = null) => Is(node, Edge.Constant(value), from, to);

    /// <summary>Four words of some width, written at wa when we is high, and read at ra.</summary>
    public static Bench Memory(int width)
    {
        var bench = new Bench();
        var graph = bench.Graph;
        for (var word = 0; word < 4; word++)
        {
            bench[$"sel{word}_"] = graph.And(bench["we"], graph.And(bench["wa[0]"].NegatedIf(word % 2 == 0), bench["wa[1]"].NegatedIf(word < 2)));
        }
        for (var bit = 0; bit < width; bit++)
        {
            Signal Cell(int word) => bench[$"ram/mem[{word}][{bit}]"];
            for (var word = 0; word < 4; word++)
            {
                bench[$"ram/mem[{word}][{bit}]"] = graph.Previous(graph.Select(bench[$"sel{word}_"], bench[$"din[{bit}]"], Cell(word)));
            }
            bench[$"dout[{bit}]"] = graph.Select(bench["ra[1]"], graph.Select(bench["ra[0]"], Cell(3), Cell(2)), graph.Select(bench["ra[0]"], Cell(1), Cell(0)));
        }
        return bench;
    }

    /// <summary>For <see cref="Memory"/>: what is written at time 0 is read at a later time.</summary>
    public SimulationRequest WriteThenRead(int width, long time)
    {
        IEnumerable<Assertion> Vector(string nodes, string name, int size, long at) => Enumerable.Range(0, size).Select(i => Is($"{nodes}[{i}]", Variable($"{name}{i}"), at));
        return new SimulationRequest(Circuit)
        {
            Antecedent = [Is("we", true), Is("we", false, 1, time), .. Vector("wa", "a", 2, 0), .. Vector("din", "d", width, 0), .. Vector("ra", "a", 2, time)],
            Consequent = [.. Vector("dout", "d", width, time)],
        };
    }

    /// <summary>The nodes that it reads are named n0, n1 and so on.</summary>
    public Signal Build(Expression expression)
    {
        var (graph, x) = (Graph, Array.ConvertAll(expression.Operands, Build));
        return expression.Form switch
        {
            Form.Node => this[$"n{expression.Number}"],
            Form.Zero => Signal.Zero,
            Form.X => Signal.X,
            Form.Not => !x[0],
            Form.And => graph.And(x[0], x[1]),
            Form.Or => graph.Or(x[0], x[1]),
            Form.Xor => graph.Xor(x[0], x[1]),
            Form.Select => graph.Select(x[0], x[1], x[2]),
            Form.Choose => graph.Choose(x[0], x[1], x[2]),
            Form.Rails => graph.Rails(x[0], x[1]),
            Form.Previous => graph.Previous(x[0]),
            Form.Held => graph.Held(x[0], expression.Number),
            _ => graph.Driven(Builder.Node($"n{expression.Number}")),
        };
    }

    public Edge Variable(string name)
    {
        if (!variables.Contains(name))
        {
            variables.Add(name);
            Bdd.NewVariable(name);
        }
        return Bdd.Literal(new Variable(variables.IndexOf(name)));
    }

    public SimulationResult Run(string options, Assertion[] antecedent, params Assertion[] consequent) =>
        Simulator.Run(new SimulationRequest(Circuit) { Options = SimulationOptions.Parse(options), Antecedent = antecedent, Consequent = consequent });

    public void Dispose() => Bdd.Dispose();
}
