namespace Fl.Circuits;

/// <summary>The conditions under which one value reaches a node through no more than some resistance. Rounding only ever denies a path.</summary>
internal sealed class WinningPaths
{
    private const int StepsInOctave = 64, Nowhere = -3;

    /// <summary>Paths are sought up to this many times a usual resistance, which bounds the work where the loser is very weak.</summary>
    private const double LongestSought = 16;

    /// <summary>A node with more channels than this is worked out once, whichever neighbour asks.</summary>
    public const int FewChannels = 8;

    private readonly GateGraph graph;
    private readonly Signal[] sources;
    private readonly ILookup<int, (int From, Signal Passes, double Resistance)> entering;
    private readonly Distances distances;
    private readonly double usual;
    private readonly Dictionary<(int Node, int Step, int Avoiding), Signal> known = [];

    public WinningPaths(GateGraph graph, Arc[] arcs, short strength, bool value, Signal[] sources)
    {
        (this.graph, this.sources) = (graph, sources);
        double Own(Arc arc) => 1 / Conductances.Least(arc.Transistor, value);
        var stated = arcs.Where(arc => arc.Transistor.Strength == strength).Select(Own).Where(double.IsFinite).Order().ToList();
        usual = stated[stated.Count / 2];

        // A stronger transistor is next to no resistance.
        double Resistance(Arc arc) => arc.Transistor.Strength > strength ? stated[0] / LongestSought : Own(arc);
        entering = arcs.ToLookup(arc => arc.To, arc => (arc.From, arc.Passes, Resistance(arc)));
        distances = new Distances(sources.Length, Enumerable.Range(0, sources.Length).Where(node => sources[node] != Signal.Zero), arcs.Select(arc => (arc.From, arc.To, Resistance(arc))));
    }

    /// <summary>The step of a fine geometric scale at or below a resistance.</summary>
    public static int StepOf(double resistance) => (int)Math.Floor(Math.Log2(resistance) * StepsInOctave);

    public Signal Within(int node, double resistance) => Within(node, Math.Min(resistance, LongestSought * Math.Max(usual, distances.To(node, Nowhere))), Nowhere);

    private Signal Within(int node, double resistance, int avoiding)
    {
        if (resistance < distances.To(node, avoiding))
        {
            return Signal.Zero;
        }
        var arcs = entering[node];
        var key = (node, Step: StepOf(resistance), Avoiding: arcs.Count() > FewChannels ? Nowhere : avoiding);
        if (resistance == 0 || !arcs.Any())
        {
            return sources[node];
        }
        if (!known.TryGetValue(key, out var found))
        {
            var budget = Math.Pow(2, (double)key.Step / StepsInOctave);
            var ways = arcs.Where(arc => arc.From != key.Avoiding).Select(arc => graph.And(arc.Passes, Within(arc.From, budget - Math.Max(arc.Resistance, budget * 1e-6), node)));
            known[key] = found = graph.Or(sources[node], graph.Any([.. ways.Where(way => way != Signal.Zero)]));
        }
        return found;
    }
}
