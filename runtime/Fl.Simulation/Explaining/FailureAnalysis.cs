using Fl.Bdd;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Explaining;

/// <summary>Picks the failure to show and a counterexample for it, replays that, and looks for the causes. While all is in BDDs it is no safe point.</summary>
internal static class FailureAnalysis
{
    /// <summary>The failures within a condition, earliest first and at one time the overconstrained first, since they may cause the others.</summary>
    public static IEnumerable<NodeFailure> Classify(Problem problem, Findings findings, Edge within)
    {
        var bdd = problem.Bdd;
        var names = new NodeNames(problem);
        NodeValue EdgesOf(DualRail rails) => new(bdd.Marked(rails.High.Edge.Bits), bdd.Marked(rails.Low.Edge.Bits));
        within = problem.Options.AllowAntecedentFailures ? bdd.And(within, Consistent(problem, findings)) : within;
        foreach (var atOneTime in findings.Failures.GroupBy(raw => raw.Time))
        {
            foreach (var raw in atOneTime.Where(raw => raw.IsAntecedent).Concat(atOneTime.Where(raw => !raw.IsAntecedent)))
            {
                var condition = bdd.And(raw.Condition.Edge, within);
                if (!condition.IsFalse)
                {
                    var kind = raw.IsAntecedent ? FailureKind.Overconstrained
                        : Strong(bdd, condition, raw.Actual.Edges).IsFalse ? FailureKind.Unknown
                        : FailureKind.WrongValue;
                    yield return new NodeFailure(kind, names[raw.Node], raw.Time, condition, EdgesOf(raw.Expected), EdgesOf(raw.Actual));
                }
            }
        }
    }

    /// <summary>Where no node is overconstrained, in findings that list all their failures.</summary>
    public static Edge Consistent(Problem problem, Findings findings) => problem.Graph.Resolve(findings.Overconstrained).Edge.Not();

    public static Explanation? Explain(Problem problem, Findings findings, Formula within)
    {
        var graph = problem.Graph;
        if (!findings.HasUnlisted && graph.Resolve(within) is { IsGate: false } known)
        {
            return Explain(problem, findings, known.Edge, null);
        }
        if (problem.Prover.Satisfy(graph.And(findings.Failure, within)) is not { } witness)
        {
            return null;
        }
        if (!findings.HasUnlisted)
        {
            return Explain(problem, findings, witness.Cube(problem.Bdd), null);
        }

        // With no BDDs to tell the failures apart, a scalar run of the counterexample does.
        var example = new Example(witness.TrueVariables, [.. VariablesOf(problem, findings.Failure)]);
        var scalar = problem.Under(example.TrueVariables.Contains) with { Traces = [] };
        using var run = new Observation(scalar, Purpose.Prove);
        return Explain(scalar, run.Findings, Edge.True, example)
            ?? throw new Logic.Sat.UnconfirmedException("a counterexample does not fail when it is simulated");
    }

    private static Explanation? Explain(Problem problem, Findings findings, Edge within, Example? example)
    {
        if (Classify(problem, findings, within).FirstOrDefault() is not { } first)
        {
            return null;
        }
        var (bdd, circuit) = (problem.Bdd, problem.Circuit);
        var names = new NodeNames(problem);
        var wording = new Wording(bdd, problem.Settings);
        var condition = first.Kind == FailureKind.WrongValue ? Strong(bdd, first.Condition, first.Actual) : first.Condition;
        var consistent = bdd.And(condition, Consistent(problem, findings));
        var (trueVariables, variables) = example
            ?? new Example(wording.TrueVariablesOf(consistent.IsFalse ? condition : consistent), [.. VariablesOf(problem, Formula.Of(condition))]);
        var bus = BusOf(first, problem, names);
        var replay = new Replay(problem, trueVariables, bus.Bits.Select(circuit.Find), first.Time);
        var node = circuit.Find(first.Node);
        var (expected, actual) = (replay.Expected(node, first.Time), replay.LastValueOf(node));
        var isReproduced = first.Kind == FailureKind.Overconstrained ? actual == LogicValue.Top : (actual & ~expected) != 0;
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
            var walk = new CauseFinder(replay, node, first.Time);
            if (circuit.IsSwitchLevel)
            {
                new SwitchCauses(replay).Mark(walk.Steps);
            }
            var tree = new CauseTree(walk, replay, names);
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
    private static IEnumerable<Variable> VariablesOf(Problem problem, Formula condition)
    {
        var formulas = new List<Formula>();
        foreach (var entry in problem.Antecedent.Concat(problem.Consequent).Concat(problem.Weakenings))
        {
            formulas.Add(entry.Guard);
            formulas.Add(entry.Value);
        }
        return problem.Graph.VariablesOf([condition]).Union(problem.Graph.VariablesOf([.. formulas]));
    }

    private static List<Source> WeakenedIn(Replay replay, Findings findings, long time, NodeNames names)
    {
        var owners = new GateOwners(replay.Problem.Circuit);
        return [.. findings.Weakened.Where(weakened => weakened.Time <= time && replay.Covers(weakened.Gate))
            .Select(weakened => new Source(names[owners.NodeOf(weakened.Gate)], Origin.Weakened, LogicValue.X, weakened.Time, weakened.Time + 1))
            .DistinctBy(source => source.Node)];
    }

    private sealed record Example(HashSet<Variable> TrueVariables, List<Variable> Variables);
}
