namespace Fl.Circuits;

/// <summary>What a component's function reads from one of its terminals.</summary>
internal enum Reading
{
    /// <summary>Its value, which acts one step later.</summary>
    Value,

    /// <summary>Its value, which acts within the step.</summary>
    Immediate,

    /// <summary>Whether the antecedent drives it.</summary>
    Driven,
}

/// <summary>
/// Derives a component's steady state, strongest signals first, after Bryant's "Boolean analysis of MOS circuits".
/// A node may be 1 if a path that may conduct brings it a 1, and no node on the way is surely held by something stronger.
/// </summary>
internal sealed class ComponentAnalysis
{
    private readonly Component component;
    private readonly GateGraph graph = new();
    private readonly Dictionary<int, Signal> variables = [];
    private readonly Arc[] arcs;
    private readonly PathSystem paths;
    private readonly Signal[] values, everywhere;
    private readonly HashSet<(int Node, bool Value)> drained = [];

    // By node, over the levels so far: whether it is surely reached, and whether 0 and 1 may reach it.
    private Signal[] held;
    private readonly Signal[][] reached;

    private ComponentAnalysis(Component component, CancellationToken cancellation)
    {
        this.component = component;
        arcs = [.. component.Transistors.GroupBy(Shape).Select(Merged).SelectMany(ArcsOf)];
        paths = new PathSystem(graph, component.Terminals.Count, arcs, cancellation);
        var delayed = arcs.Where(arc => !arc.Transistor.Conduction.HasFlag(Conduction.ZeroDelay)).Select(arc => arc.From).ToHashSet();
        values = ByNode(node => Read(node, IsStored(node) || delayed.Contains(node) ? Reading.Value : Reading.Immediate));
        held = ByNode(node => !IsStored(node) ? Signal.One : component.Terminals[node].Role == Role.Port ? Read(node, Reading.Driven) : Signal.Zero);
        reached = [ByNode(node => graph.And(held[node], !values[node])), ByNode(node => graph.And(held[node], values[node]))];
        everywhere = ByNode(_ => Signal.One);
        foreach (var arc in arcs.Where(arc => arc.Transistor.Gate.Index == arc.To))
        {
            drained.UnionWith(arc.Transistor.Pull(component.Terminals[arc.From].Role) is { } pull ? [(arc.To, !pull)] : []);
        }
    }

    private enum Fighting
    {
        None,
        Usual,
        Fine,
    }

    public static ComponentFunction Analyse(Component component, Feedback? feedback, float ratio, CancellationToken cancellation) =>
        new ComponentAnalysis(component, cancellation).Run(feedback, ratio);

    private ComponentFunction Run(Feedback? feedback, float ratio)
    {
        var stored = component.Terminals[Component.FirstStored..component.EndOfStored];
        var isLoneGate = stored.Count(terminal => terminal.Part != Part.Inside) == 1
            && stored.Exists(terminal => terminal is { Part: Part.Output, Role: Role.Storage })
            && Array.TrueForAll(arcs, IsInOwnBranch);
        var sources = new Reach(reached[0], reached[1], held);
        var conditions = feedback is null ? [] : LoopConditions(feedback, sources, ratio);
        Drive(sources, arcs, ratio, isLoneGate ? Fighting.None : Fighting.Usual);
        foreach (var size in stored.Where(terminal => terminal.Part != Part.Output).Select(terminal => terminal.Size).Distinct().OrderDescending())
        {
            bool HasSize(int node) => IsStored(node) && component.Terminals[node].Size == size;
            var crowd = Crowd(size);
            Spread(_ => arcs, (node, value) => graph.And(HasSize(node) ? Signal.One : crowd[node], size == 0 ? Signal.One : Charge(node, value)));
            held = paths.Solve(ByNode(node => HasSize(node) ? Signal.One : held[node]), everywhere, arcs);
        }
        foreach (var (node, value, may) in conditions)
        {
            reached[value ? 1 : 0][node] = graph.And(reached[value ? 1 : 0][node], may);
        }
        bool IsLoneOutput(int node) => isLoneGate && component.Terminals[node].Part == Part.Output;
        var next = ByNode(node => IsLoneOutput(node) ? !reached[0][node] : graph.Rails(reached[1][node], reached[0][node]));
        var hasZeroDelay = arcs.Any(arc => arc.Transistor.Conduction.HasFlag(Conduction.ZeroDelay));
        return new ComponentFunction(graph.Gates, next[Component.FirstStored..component.EndOfStored], hasZeroDelay);
    }

    private List<(int Node, bool Value, Signal May)> LoopConditions(Feedback feedback, Reach sources, float ratio) =>
        new NarrowMargin(graph, paths, arcs, terminal => Read(terminal, Reading.Value), (left, margin) => Drive(sources, left, margin, Fighting.Fine))
            .Conditions(feedback, ratio);

    /// <summary>Starts again, and follows the paths from the sources, one strength after another.</summary>
    private Reach Drive(Reach sources, Arc[] left, float ratio, Fighting fighting)
    {
        (reached[0], reached[1], held) = sources;
        var strengths = left.Select(arc => arc.Transistor.Strength).Distinct().OrderDescending().ToList();
        var inverters = InverterStrengths();
        foreach (var strength in strengths)
        {
            var level = Array.FindAll(left, arc => arc.Transistor.Strength >= strength && arc.Transistor.Strength >= inverters[arc.To]);
            bool AlwaysDriven(int node) => strength == strengths[^1] ? component.Terminals[node].Part == Part.Output : inverters[node] >= strength;
            var stronger = new Reach(reached[0], reached[1], held);
            var fights = fighting == Fighting.None ? null
                : new Fights(graph, component, level, strength, ratio, sources, stronger) { IsFine = fighting == Fighting.Fine };
            Spread(value => fights?.Survivors(value) ?? level, (_, _) => Signal.Zero);
            held = paths.Solve(ByNode(node => AlwaysDriven(node) ? Signal.One : held[node]), everywhere, level);
        }
        return new Reach(reached[0], reached[1], held);
    }

    /// <summary>
    /// Whether a node's own charge may be a value. One that would turn on a transistor from the node itself to the other
    /// supply never counts: if the node has it, the supply overrides it.
    /// </summary>
    private Signal Charge(int node, bool value) => drained.Contains((node, value)) ? Signal.Zero : values[node].NegatedIf(!value);

    /// <summary>Lets both values go as far as they can at one level: from where stronger levels left them, and from this level's stored charges.</summary>
    private void Spread(Func<bool, Arc[]> arcsFor, Func<int, bool, Signal> charge)
    {
        var open = ByNode(node => !held[node]);
        foreach (var value in (bool[])[false, true])
        {
            var before = reached[value ? 1 : 0];
            reached[value ? 1 : 0] = paths.Solve(ByNode(node => graph.Or(before[node], graph.And(open[node], charge(node, value)))), open, arcsFor(value));
        }
    }

    /// <summary>
    /// By node, whether it is one of too many smaller nodes that share charge with nodes of a size. Its own charge then
    /// counts as theirs does.
    /// </summary>
    private Signal[] Crowd(short size)
    {
        var threats = Enumerable.Range(0, held.Length).Where(node => size < 8 && ((component.Terminals[node].Threatens >> size) & 1) != 0).ToList();
        if (threats.Count == 0)
        {
            return new Signal[held.Length];
        }
        var open = ByNode(node => !held[node]);
        var large = ByNode(node => component.Terminals[node] is { IsInferred: true } terminal && terminal.Size == size ? open[node] : Signal.Zero);
        var joined = paths.Solve(large, open, arcs.Concat(arcs.Where(arc => arc.Transistor.IsOneWay).Select(arc => arc with { From = arc.To, To = arc.From })));
        var sharers = ByNode(node => component.Terminals[node] is { IsInferred: true } terminal && terminal.Size < size ? joined[node] : Signal.Zero);
        var counts = Tally.AtLeast(graph, Array.FindAll(sharers, signal => signal != Signal.Zero), NodeSizes.NodesSummed + 1);
        var tooMany = graph.And(counts[^1], graph.Any([.. threats.Select(node => sharers[node])]));
        return ByNode(node => graph.And(sharers[node], tooMany));
    }

    /// <summary>
    /// By node, the strength of an inverter that drives it, or 0. Whatever its input, nothing weaker gets through such a node,
    /// which keeps the cells on a strongly driven bit line independent of each other.
    /// </summary>
    private int[] InverterStrengths()
    {
        var found = new int[component.Terminals.Count];
        var downs = arcs.Where(arc => arc.From == Component.Ground).ToLookup(arc => (arc.To, arc.Passes));
        foreach (var up in arcs.Where(arc => arc.From == Component.Power && component.Terminals[arc.To].Role == Role.Storage))
        {
            foreach (var down in downs[(up.To, !up.Passes)])
            {
                found[up.To] = Math.Max(found[up.To], Math.Min(up.Transistor.Strength, down.Transistor.Strength));
            }
        }
        return found;
    }

    private bool IsInOwnBranch(Arc arc) => arc.Transistor is { IsSwitched: true, Conduction: Conduction.Usual } transistor
        && (IsStored(arc.From) || arc.From == (transistor.Channel == Channel.P ? Component.Power : Component.Ground));

    private bool IsStored(int node) => node >= Component.FirstStored && node < component.EndOfStored;

    private Signal[] ByNode(Func<int, Signal> signal) => [.. Enumerable.Range(0, component.Terminals.Count).Select(signal)];

    // The fingers of one device conduct together.
    private static Transistor Shape(Transistor transistor) => transistor.IsOneWay || transistor.Source.Index < transistor.Drain.Index
        ? transistor with { Conductance = 0 }
        : transistor with { Conductance = 0, Source = transistor.Drain, Drain = transistor.Source };

    private static Transistor Merged(IGrouping<Transistor, Transistor> fingers) =>
        fingers.Key with { Conductance = fingers.Any(finger => finger.Conductance == 0) ? 0 : fingers.Sum(finger => finger.Conductance) };

    private IEnumerable<Arc> ArcsOf(Transistor transistor)
    {
        var reading = transistor.Conduction.HasFlag(Conduction.ZeroDelay) ? Reading.Immediate : Reading.Value;
        var on = Read(transistor.Gate.Index, reading).NegatedIf(transistor.Channel == Channel.P);
        return ((Node[])[transistor.Source, transistor.Drain]).Where(end => on != Signal.Zero && IsStored(end.Index) && transistor.CarriesTo(end))
            .Select(end => new Arc(transistor.Across(end).Index, end.Index, on, transistor));
    }

    private Signal Read(int terminal, Reading reading)
    {
        var code = ComponentFunction.Variable(terminal, reading);
        if (terminal >= Component.FirstStored && !variables.ContainsKey(code))
        {
            variables[code] = graph.Add(Gate.ForNode(new Node(code), Signal.X));
        }
        return terminal == Component.Ground ? Signal.Zero : terminal == Component.Power ? Signal.One : variables[code];
    }
}
