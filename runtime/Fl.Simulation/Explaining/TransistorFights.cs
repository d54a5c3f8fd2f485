using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>Finds the fight between transistors that lies behind an X, and words it.</summary>
internal sealed class TransistorFights
{
    private const int EpochsSearched = 300;

    private readonly Replay replay;
    private readonly Circuit circuit;
    private readonly FightReport report;

    /// <summary>The time whose values the report reads. They decide the step after it.</summary>
    private long time;

    public TransistorFights(Replay replay)
    {
        (this.replay, circuit) = (replay, replay.Problem.Circuit);
        report = new FightReport(circuit, ValueOf, node => replay.Asserted(node, time) != LogicValue.X);
    }

    public IEnumerable<string> Describe(Explanation explanation)
    {
        var source = explanation.Sources[0];
        var node = circuit.Find(source.Node);
        time = Math.Max(0, source.To - 2);
        return source.Origin switch
        {
            Origin.Fight => Indented(report.Describe(node) is { Count: > 0 } sides ? sides : report.DescribeClose(node)),
            Origin.UnsetState => FailedWrite(explanation),
            _ => [],
        };
    }

    /// <summary>Whether a node is X at a time because its margin was too narrow, whatever else was unknown.</summary>
    public bool IsClose(Node node, long at)
    {
        time = at - 1;
        return report.DescribeClose(node).Count > 0;
    }

    /// <summary>The nodes whose channels may have decided a node's value at a time, nearest first.</summary>
    public IEnumerable<Node> Joined(Node node, long at)
    {
        time = at - 1;
        return report.Joined(node);
    }

    private static IEnumerable<string> Indented(List<string> lines) => lines.Select(line => $"  {line}");

    // State that is never set is often state that a write was too weak to set.
    private IEnumerable<string> FailedWrite(Explanation explanation)
    {
        var nodes = explanation.Causes.Where(cause => cause.Value == LogicValue.X).Select(cause => circuit.Find(cause.Node)).Reverse().Distinct().ToList();
        var last = replay.History.EpochAt(Math.Max(0, explanation.Time - 1));
        for (var epoch = last; epoch >= Math.Max(0, last - EpochsSearched); epoch--)
        {
            time = replay.History.StartOf(epoch);
            foreach (var node in nodes.Where(node => time < explanation.Time && replay.ValueOf(node, time + 1) == LogicValue.X))
            {
                if (report.DescribeContest(node) is { Count: > 0 } sides)
                {
                    return Indented(sides).Prepend($"a fight kept {circuit.NameOf(node)} X at time {time + 1}:");
                }
            }
        }
        return [];
    }

    private bool? ValueOf(Node node) =>
        replay.ValueOf(node, time) is (LogicValue.Zero or LogicValue.One) and var value ? value == LogicValue.One : null;
}
