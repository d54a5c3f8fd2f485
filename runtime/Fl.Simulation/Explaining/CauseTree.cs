using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>Cuts a walk down to what is worth showing: its sources, ranked, and a small tree that leads to the first of them.</summary>
internal sealed class CauseTree
{
    private const int PathsShown = 3, LongestPath = 8, PathEnds = 3, NearestShown = 10, OperandsShownFirst = 3;

    private readonly NodeNames names;
    private readonly Dictionary<CauseStep, int> shown = [];

    public CauseTree(CauseFinder walk, Replay replay, NodeNames names)
    {
        this.names = names;
        var steps = walk.Steps;
        var isX = steps[0].Value == LogicValue.X;
        List<List<CauseStep>> ends = [.. steps.Where(step => step.Origin != Origin.None).GroupBy(step => $"{step.Node.Index} {step.Origin} {step.Value}")
            .OrderBy(same => same.First().Origin).Select(same => same.ToList())];
        ends = isX ? LikeliestFirst(ends, walk, replay) : ends;
        Sources = ends.ConvertAll(SourceOf);
        if (isX)
        {
            var onePerBus = ends.DistinctBy(same => Bus.Group([names[same[0].Node]], anyRun: true)[0].Stem);
            onePerBus.Take(PathsShown).ToList().ForEach(same => ShowPath(PathTo(same[0])));
        }
        else
        {
            var named = steps.FindAll(IsWorthNaming);
            ShowNearest(named, Minor(named));
            ShowNearest(named, []);
        }
    }

    public List<Source> Sources { get; }

    /// <summary>For an X, the path to the first source comes first.</summary>
    public List<Cause> Causes { get; } = [];

    /// <summary>
    /// First come the sources that cure the X by themselves; of those the narrowest, since an enable also hides its address
    /// and data. An input that the antecedent never mentions is a likelier omission than one that it drives at other times.
    /// </summary>
    private List<List<CauseStep>> LikeliestFirst(List<List<CauseStep>> ends, CauseFinder walk, Replay replay)
    {
        var cures = SourceTrials.Cures(walk, replay, ends, replay.Expected(walk.Steps[0].Node, walk.Steps[0].Time));
        var stimulated = Bus.Group(replay.Problem.Circuit.Inputs.Concat(replay.Problem.Antecedent.Select(entry => names[entry.Node])));
        var widths = stimulated.SelectMany(bus => bus.Bits.Select(bit => KeyValuePair.Create(bit, bus.Bits.Count))).ToDictionary();
        return [.. Enumerable.Range(0, ends.Count).OrderBy(Rank).ThenBy(i => (int)ends[i][0].Origin)
            .ThenBy(i => cures[i] ? WidthOf(i) : 0).ThenBy(i => IsMentioned(i) ? 1 : 0).Select(i => ends[i])];

        // No one value cures a forgotten clock, though setting the state behind it may.
        int Rank(int i) => ends[i][0].IsCulprit ? -1
            : cures[i] ? (ends[i][0].Origin == Origin.UnsetState ? 2 : 0)
            : WidthOf(i) == 1 && !IsMentioned(i) ? 1 : 3;

        int WidthOf(int i) => widths.GetValueOrDefault(names[ends[i][0].Node]);

        bool IsMentioned(int i) => replay.EntriesFor(ends[i][0].Node).Count > 0;
    }

    /// <summary>Names that a synthesis tool made up mean nothing to the designer, so their nodes count as plain gates.</summary>
    private bool IsWorthNaming(CauseStep step) => step.Effect is null || step.Origin != Origin.None || !names[step.Node].Contains('$');

    private CauseStep? EffectOf(CauseStep step)
    {
        var effect = step.Effect;
        while (effect is not null && !IsWorthNaming(effect))
        {
            effect = effect.Effect;
        }
        return effect;
    }

    /// <summary>From the failing node to a step, with the stretches in which a node only keeps its value taken out.</summary>
    private List<CauseStep> PathTo(CauseStep last)
    {
        var path = new List<CauseStep>();
        var places = new Dictionary<Node, int>();
        for (var step = last; step is not null; step = EffectOf(step))
        {
            if (step.Effect is not null && places.TryGetValue(step.Node, out var place) && place < path.Count && path[place].Node == step.Node)
            {
                path.RemoveRange(place + 1, path.Count - place - 1);
                path[place] = place > 0 ? step : path[place];
                continue;
            }
            places[step.Node] = path.Count;
            path.Add(step);
        }
        path.Reverse();
        // Of a long path, the ends say most, and the place where it last went through storage.
        var stored = Math.Max(0, path.FindIndex(step => step.Time != path[0].Time) - 1);
        return path.Count <= LongestPath ? path : [.. path.Where((_, i) => i < PathEnds || i >= path.Count - PathEnds || i == stored || i == stored + 1)];
    }

    private Source SourceOf(List<CauseStep> same)
    {
        var (from, to) = (same.Min(step => step.Time), same.Max(step => step.Time) + 1);
        var isInitial = same[0].Origin == Origin.UnsetState;
        return new Source(names[same[0].Node], same[0].Origin, same[0].Value, isInitial ? 0 : from, isInitial ? 1 : to);
    }

    private void ShowPath(List<CauseStep> path)
    {
        for (var i = path.FindLastIndex(shown.ContainsKey) + 1; i < path.Count; i++)
        {
            Show(path[i], i == 0 ? null : path[i - 1]);
        }
    }

    /// <summary>What is shown only if there is room: a clock, which decides by its edge, and of many operands those that lead no further.</summary>
    private HashSet<CauseStep> Minor(List<CauseStep> named)
    {
        var minor = new HashSet<CauseStep>();
        foreach (var operands in named.GroupBy(EffectOf))
        {
            minor.UnionWith(operands.GroupBy(step => step.Node).Where(same => same.Any(step => step.Value != same.First().Value)).SelectMany(same => same));
            var data = operands.Where(step => !minor.Contains(step)).OrderBy(step => step.Origin != Origin.None).ToList();
            minor.UnionWith(data.Skip(OperandsShownFirst).Where(step => step.Origin != Origin.None));
        }
        return minor;
    }

    /// <summary>Of a stretch in which a node only keeps its value, shows the last time, and then the first with what loaded it.</summary>
    private void ShowNearest(List<CauseStep> named, HashSet<CauseStep> passedOver)
    {
        var holding = named.Where(IsHeldOn).Select(step => EffectOf(step)!).ToHashSet();
        var latest = new Dictionary<CauseStep, CauseStep>();
        foreach (var step in named.Where(step => !passedOver.Contains(step)).TakeWhile(_ => Causes.Count < NearestShown))
        {
            var effect = EffectOf(step);
            var shownEffect = effect is not null && IsHeldOn(step) ? latest.GetValueOrDefault(effect, effect) : effect;
            if (shownEffect is not null && !shown.ContainsKey(shownEffect))
            {
                continue;
            }
            if (IsHeldOn(step) && holding.Contains(step))
            {
                latest[step] = shownEffect!;
            }
            else
            {
                Show(step, shownEffect);
            }
        }
    }

    private bool IsHeldOn(CauseStep step) => EffectOf(step) is { } effect && effect.Node == step.Node && effect.Value == step.Value;

    private void Show(CauseStep step, CauseStep? effect)
    {
        if (shown.TryAdd(step, Causes.Count))
        {
            var isIndirect = EffectOf(step)?.Node != effect?.Node;
            Causes.Add(new Cause(names[step.Node], step.Time, step.Value, effect is null ? -1 : shown[effect], step.Origin, isIndirect));
        }
    }
}
