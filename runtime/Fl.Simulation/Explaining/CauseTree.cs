using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>Cuts a walk down to what is worth showing: its sources, ranked, and a small tree that leads to the first of them.</summary>
internal sealed class CauseTree
{
    private const int PathsShown = 3, LongestPath = 8, NearestShown = 14;

    private readonly NodeNames names;
    private readonly Dictionary<Step, int> shown = [];

    public CauseTree(List<Step> steps, Replay replay, NodeNames names)
    {
        this.names = names;
        var isX = steps[0].Value == LogicValue.X;
        // An input that the antecedent never mentions is a likelier omission than one that it drives at other times.
        var ends = steps.Where(step => step.Origin != Origin.None).GroupBy(step => $"{step.Node.Index} {step.Origin} {step.Value}")
            .OrderBy(same => ((int)same.First().Origin * 2) + (isX && replay.EntriesFor(same.First().Node).Count > 0 ? 1 : 0)).ToList();
        Sources = ends.ConvertAll(same => SourceOf([.. same]));
        if (isX)
        {
            ends.Take(PathsShown).ToList().ForEach(same => ShowPath(PathTo(same.First())));
        }
        else
        {
            ShowNearest(steps);
        }
    }

    public List<Source> Sources { get; }

    /// <summary>For an X, the path to the first source comes first.</summary>
    public List<Cause> Causes { get; } = [];

    /// <summary>From the failing node to a step, with the stretches in which a node only keeps its value taken out.</summary>
    private static List<Step> PathTo(Step last)
    {
        var path = new List<Step>();
        var places = new Dictionary<Node, int>();
        for (var step = last; step is not null; step = step.Effect)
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
        return path.Count <= LongestPath ? path : [.. path[..(LongestPath / 2)], .. path[^(LongestPath / 2)..]];
    }

    private Source SourceOf(List<Step> same)
    {
        var (from, to) = (same.Min(step => step.Time), same.Max(step => step.Time) + 1);
        return new Source(names[same[0].Node], same[0].Origin, same[0].Value, same[0].Origin == Origin.UnsetState ? 0 : from, same[0].Origin == Origin.UnsetState ? 1 : to);
    }

    private void ShowPath(List<Step> path)
    {
        for (var i = 0; i < path.Count; i++)
        {
            Show(path[i], i == 0 ? null : path[i - 1]);
        }
    }

    private void ShowNearest(List<Step> steps) => steps.Take(NearestShown).ToList().ForEach(step => Show(step, step.Effect));

    private void Show(Step step, Step? effect)
    {
        if (shown.TryAdd(step, Causes.Count))
        {
            var isIndirect = step.Effect != effect && step.Effect?.Node != effect?.Node;
            Causes.Add(new Cause(names[step.Node], step.Time, step.Value, effect is null ? -1 : shown[effect], step.Origin, isIndirect));
        }
    }
}
