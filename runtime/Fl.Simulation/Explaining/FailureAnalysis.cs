using Fl.Bdd;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Explaining;

/// <summary>Picks the failure to show and a counterexample for it, replays that, and looks for the causes. It is never a safe point.</summary>
internal static class FailureAnalysis
{
    /// <summary>The failures within a condition, earliest first and at one time the overconstrained first, since they may cause the others.</summary>
    public static IEnumerable<NodeFailure> Classify(Problem problem, Findings findings, Edge within)
    {
        var bdd = problem.Bdd;
        var names = new NodeNames(problem);
        within = problem.Options.AllowAntecedentFailures ? bdd.And(within, findings.Overconstrained.Not()) : within;
        foreach (var atOneTime in findings.Failures.GroupBy(raw => raw.Time))
        {
            foreach (var raw in atOneTime.Where(raw => raw.IsAntecedent).Concat(atOneTime.Where(raw => !raw.IsAntecedent)))
            {
                var condition = bdd.And(raw.Condition, within);
                if (!condition.IsFalse)
                {
                    var kind = raw.IsAntecedent ? FailureKind.Overconstrained : Strong(bdd, condition, raw.Actual).IsFalse ? FailureKind.Unknown : FailureKind.WrongValue;
                    yield return new NodeFailure(kind, names[raw.Node], raw.Time, condition, raw.Expected, raw.Actual);
                }
            }
        }
    }

    public static Explanation? Explain(Problem problem, Findings findings, Edge within)
    {
        if (Classify(problem, findings, within).FirstOrDefault() is not { } first)
        {
            return null;
        }
        var (bdd, circuit) = (problem.Bdd, problem.Circuit);
        var names = new NodeNames(problem);
        var wording = new Wording(bdd, problem.Settings);
        var condition = first.Kind == FailureKind.WrongValue ? Strong(bdd, first.Condition, first.Actual) : first.Condition;
        var consistent = bdd.And(condition, findings.Overconstrained.Not());
        var trueVariables = wording.TrueVariablesOf(consistent.IsFalse ? condition : consistent);
        var bus = BusOf(first, problem, names);
        var replay = new Replay(problem, trueVariables, bus.Bits.Select(circuit.Find), first.Time);
        var node = circuit.Find(first.Node);
        var (expected, actual) = (replay.Expected(node, first.Time), replay.LastValueOf(node));
        var isReproduced = first.Kind == FailureKind.Overconstrained ? actual == LogicValue.Top : (actual & ~expected) != 0;
        List<Variable> variables = [.. VariablesOf(problem, condition).Distinct()];
        var explanation = new Explanation(first.Kind, first.Node, first.Time, expected, actual)
        {
            TrueVariables = trueVariables,
            Variables = variables,
            Counterexample = wording.Assignment(variables, trueVariables),
            IsReproduced = isReproduced,
        };
        if (!isReproduced)
        {
            explanation = explanation with { Sources = WeakenedIn(replay, findings, first.Time, names) };
        }
        else if (!replay.History.Overflowed)
        {
            var tree = new CauseTree(new CauseFinder(replay, node, first.Time), replay, names);
            explanation = explanation with { Causes = tree.Causes, Sources = tree.Sources };
        }
        return explanation with { Report = new FailureReport(problem, findings, replay, explanation).Write(first with { Condition = condition }, bus, within) };
    }

    private static Edge Strong(BddManager bdd, Edge condition, NodeValue actual) => bdd.And(condition, bdd.Xor(actual.High, actual.Low));

    private static Bus BusOf(NodeFailure failure, Problem problem, NodeNames names)
    {
        var entries = failure.Kind == FailureKind.Overconstrained ? problem.Antecedent : problem.Consequent;
        var named = entries.Where(entry => entry.Covers(failure.Time)).Select(entry => names[entry.Node]).Append(failure.Node);
        return Bus.Group(named).First(bus => bus.Bits.Contains(failure.Node));
    }

    /// <summary>All the problem's variables, with the vectors that the condition depends on first.</summary>
    private static IEnumerable<Variable> VariablesOf(Problem problem, Edge condition)
    {
        var edges = new List<Edge>();
        foreach (var entry in problem.Antecedent.Concat(problem.Consequent).Concat(problem.Weakenings))
        {
            edges.Add(entry.Guard);
            edges.Add(entry.Value);
        }
        return problem.Bdd.Support([condition]).Concat(problem.Bdd.Support([.. edges]));
    }

    private static List<Source> WeakenedIn(Replay replay, Findings findings, long time, NodeNames names)
    {
        var owners = new GateOwners(replay.Problem.Circuit);
        return [.. findings.Weakened.Where(weakened => weakened.Time <= time && replay.Covers(weakened.Gate))
            .Select(weakened => new Source(names[owners.NodeOf(weakened.Gate)], Origin.Weakened, LogicValue.X, weakened.Time, weakened.Time + 1))
            .DistinctBy(source => source.Node)];
    }
}
