using Fl.Bdd;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Explaining;

/// <summary>Words an explanation for the terminal. However large the run, it stays within a screen.</summary>
internal sealed class FailureReport(Problem problem, Findings findings, Replay replay, Explanation explanation)
{
    private const int FormulaWidth = 44, LineWidth = 90, DecisionsShown = 4;

    private readonly Wording wording = new(problem.Bdd, problem.Settings);
    private readonly List<string> lines = [];

    public string Write(NodeFailure failure, Bus bus, Edge within)
    {
        var failing = FailingNodes(within);
        var failingBits = bus.Bits.Count(bit => failing.TryGetValue(bit, out var time) && time == failure.Time);
        if (failingBits > 1)
        {
            var howMany = failingBits == bus.Bits.Count ? "all" : $"{failingBits} of";
            lines.Add($"{bus.Name} at time {failure.Time}: {howMany} {bus.Bits.Count} bits fail; the first is {failure.Node}");
        }
        var disagreement = Disagreement(failure);
        var condition = problem.Settings.ShowsFormulas ? wording.When(failure.Condition, FormulaWidth) : "";
        lines.Add($"{failure.Node} at time {failure.Time}: {disagreement}{condition}");
        WriteAliases(failure.Node);
        WriteExample(bus);
        WriteCauses();
        if (CauseLines.Of(problem.Circuit, explanation) is { Count: > 0 } driven)
        {
            lines.Add($"in the source: {Wording.List(driven.ConvertAll(cause => $"{cause.Node} at {cause.Line}"), 3 * LineWidth)}");
        }
        lines.AddRange(TextWaveform.Draw(replay, explanation));
        WriteOthers(failing, failingBits > 1 ? bus.Bits : [failure.Node], Math.Max(1, failingBits));
        return string.Concat(lines.Select(line => $"  {Printable.Of(line)}\n"));
    }

    private static string Describe(Source source) => source.Origin switch
    {
        Origin.UndrivenInput => $"which nothing drives {Wording.Times(source.From, source.To)}",
        Origin.UnsetState => "which is stored or delayed, and which nothing sets at time 0",
        Origin.Weakened => $"which the weakening list cuts {Wording.Times(source.From, source.To)}",
        Origin.Fight => $"which is pulled both up and down {Wording.Times(source.From, source.To)}",
        Origin.Unsettled => $"which was still changing at the STEP-LIMIT, {Wording.Times(source.From, source.To)}",
        Origin.Loop => $"which is on a zero-delay loop that nothing sets {Wording.Times(source.From, source.To)}",
        _ => $"which the circuit itself leaves X {Wording.Times(source.From, source.To)}",
    };

    /// <summary>The first time at which each node fails.</summary>
    private Dictionary<string, long> FailingNodes(Edge within)
    {
        var names = new NodeNames(problem);
        within = problem.Options.AllowAntecedentFailures ? problem.Bdd.And(within, FailureAnalysis.Consistent(problem, findings)) : within;
        var failing = new Dictionary<string, long>();
        foreach (var raw in findings.Failures.Where(raw => !problem.Bdd.And(raw.Condition.Edge, within).IsFalse))
        {
            failing.TryAdd(names[raw.Node], raw.Time);
        }
        return failing;
    }

    private string Disagreement(NodeFailure failure)
    {
        if (failure.Kind == FailureKind.Overconstrained)
        {
            return "overconstrained by the antecedent";
        }
        var (expected, actual) = (Definite(failure.Expected), failure.Kind == FailureKind.Unknown ? "X" : Definite(failure.Actual));
        return explanation.Expected == LogicValue.Top ? "the consequent expects both 0 and 1"
            : expected is null && actual is null ? "it has the wrong value"
            : $"expected {expected ?? Summary(failure.Expected)}, but it is {actual ?? "the opposite"}";
    }

    // The condition says where the value counts, so any formula that agrees with it there will do.
    private string? Definite(NodeValue value)
    {
        if (value.High.IsConstant != value.Low.IsConstant)
        {
            return value.High.IsTrue || value.Low.IsFalse ? "1" : "0";
        }
        var (one, zero) = (value.Low.Not(), value.High.Not());
        foreach (var variable in one == value.High ? [] : problem.Bdd.Support([one]).Take(64))
        {
            var literal = problem.Bdd.Literal(variable);
            foreach (var guess in new[] { literal, literal.Not() })
            {
                if (problem.Bdd.Ite(guess, zero, one).IsFalse)
                {
                    return wording.Spelled(guess, FormulaWidth);
                }
            }
        }
        return wording.TrySpell(one, FormulaWidth) is { } text && !text.EndsWith("...", StringComparison.Ordinal) ? text : null;
    }

    private string Summary(NodeValue value) => $"a function of {wording.Variables(value.Low, FormulaWidth)}";

    private void WriteAliases(string node)
    {
        var aliases = problem.Circuit.NamesOf(problem.Circuit.Find(node)).Where(name => name != node && !name.Contains('$')).ToList();
        if (problem.Settings.ShowsAliases && aliases.Count > 0)
        {
            lines.Add($"{node} is also called {Wording.List(aliases, FormulaWidth)}");
        }
    }

    private void WriteExample(Bus bus)
    {
        if (explanation.Counterexample.Length > 0)
        {
            lines.Add($"for example: {explanation.Counterexample}");
        }
        if (explanation.IsReproduced && explanation.Kind != FailureKind.Overconstrained && (bus.Bits.Count > 1 || explanation.Counterexample.Length > 0))
        {
            var nodes = bus.Bits.Select(problem.Circuit.Find).ToList();
            var actual = string.Concat(nodes.Select(node => Wording.Letter(replay.LastValueOf(node))));
            var expected = string.Concat(nodes.Select(node => Wording.Letter(replay.Expected(node, explanation.Time)))).Replace('X', '-');
            lines.Add($"replayed: {bus.Name} is {Wording.Clip(Bus.Spell(actual), FormulaWidth)}, expected {Wording.Clip(Bus.Spell(expected), FormulaWidth)}");
        }
    }

    private void WriteCauses()
    {
        if (!explanation.IsReproduced)
        {
            var givenUp = explanation.Sources.Select(source => source.Node).ToList();
            lines.Add(givenUp.Count > 0
                ? "weakening caused this: without it the example passes. "
                    + $"-weaken {problem.Options.WeakenAbove} gave up {Wording.List([.. givenUp], FormulaWidth)}"
                : "a scalar run of the example passes; only the STEP-LIMIT can make the two differ, so try a higher one");
        }
        else if (explanation.Causes.Count == 0)
        {
            lines.Add("the run is too long to trace the cause back; start the antecedent nearer to the failure");
        }
        else if (explanation.Actual == LogicValue.X)
        {
            WriteWhyX();
        }
        else
        {
            WriteDecidingCone();
        }
    }

    private void WriteWhyX()
    {
        var (causes, source) = (explanation.Causes, explanation.Sources[0]);
        var path = causes.TakeWhile((cause, index) => cause.Effect == index - 1).ToList();
        path = path[..(path.FindLastIndex(cause => cause.Node == source.Node && cause.Origin == source.Origin) + 1)];
        var steps = path.Select((cause, index) => (cause.IsIndirect ? "... <- " : "") + cause.Node
            + (index > 0 && index < path.Count - 1 && cause.Time != path[index - 1].Time ? $" at {cause.Time}" : ""));
        lines.Add($"why X: {string.Join(" <- ", steps)}, {Describe(source)}");
        var isUndrivenSwitch = source.Origin == Origin.UndrivenInput && problem.Circuit.IsSwitchLevel;
        if (isUndrivenSwitch && new SwitchCauses(replay).SupplyOption(problem.Circuit.Find(source.Node)) is { } option)
        {
            lines.Add($"{source.Node} looks like a supply with no usual name; if it is one, load the circuit with {option} {source.Node}");
        }
        else if (source.Origin is Origin.UndrivenInput or Origin.UnsetState or Origin.Weakened or Origin.Loop)
        {
            var literal = source.Node.Replace("\\", "\\\\").Replace("\"", "\\\"");
            lines.Add($"to drive it, add (T, \"{literal}\", VALUE, {source.From}, {source.To}) to the antecedent{NearMiss(source)}");
        }
        if (problem.Circuit.IsSwitchLevel)
        {
            lines.AddRange(new TransistorFights(replay).Describe(explanation));
        }
        var others = explanation.Sources.Skip(1).GroupBy(other => Wording.Label(other.Origin)).Take(2);
        string Buses(IEnumerable<string> nodes) => Wording.List(Bus.Group(nodes).ConvertAll(bus => bus.Name), LineWidth);
        lines.AddRange(others.Select(same => $"also X, {same.Key}: {Buses(same.Select(other => other.Node))}"));
    }

    /// <summary>What the antecedent does say about a source.</summary>
    private string NearMiss(Source source)
    {
        var entries = replay.EntriesFor(problem.Circuit.Find(source.Node)).ConvertAll(index => problem.Antecedent[index]);
        if (entries.Count == 0)
        {
            return "";
        }
        long Distance(Entry entry) => entry.Covers(source.From) ? 0 : Math.Min(Math.Abs(entry.From - source.From), Math.Abs(entry.To - 1 - source.From));
        var nearest = entries.MinBy(Distance);
        if (!nearest.Covers(source.From))
        {
            return $"; its nearest entry is {Wording.Times(nearest.From, nearest.To)}";
        }
        return problem.Graph.Resolve(nearest.Guard) is { IsGate: false, IsConstant: false } guard
            ? $"; it has an entry then, but only{wording.When(guard.Edge, FormulaWidth)}"
            : "; it has an entry then, but the example does not meet its guard";
    }

    private void WriteDecidingCone()
    {
        var causes = explanation.Causes;
        var label = explanation.Actual == LogicValue.Top ? "why: " : $"why {Wording.Letter(explanation.Actual)}: ";
        if (explanation.Actual == LogicValue.Top)
        {
            var asserted = replay.Asserted(problem.Circuit.Find(explanation.Node), explanation.Time);
            lines.Add(asserted == LogicValue.Top ? "why: the antecedent gives it both 0 and 1"
                : asserted == LogicValue.X ? "why: the circuit gives it both 0 and 1"
                : $"why: the antecedent gives it {Wording.Letter(asserted)}, which the circuit contradicts");
            label = new string(' ', label.Length);
        }
        foreach (var group in causes.Skip(1).GroupBy(cause => cause.Effect).Take(DecisionsShown))
        {
            var effect = causes[group.Key];
            var operands = group.Select(cause => $"{cause.Node} = {Wording.Word(cause.Value)}{(cause.Time == effect.Time ? "" : $" at {cause.Time}")}");
            lines.Add($"{label}{effect.Node}{(effect.Time == explanation.Time ? "" : $" at {effect.Time}")} <- {Wording.List([.. operands], LineWidth)}");
            label = new string(' ', label.Length);
        }
        var driven = explanation.Sources.Where(source => source.Origin == Origin.Antecedent).Select(source => source.Node);
        if (Bus.Group(driven).ConvertAll(bus => bus.Name) is { Count: > 0 } inputs)
        {
            lines.Add($"decided by the antecedent on {Wording.List(inputs, LineWidth)}");
        }
    }

    private void WriteOthers(Dictionary<string, long> failing, IReadOnlyList<string> reported, int reportedCount)
    {
        var others = failing.Keys.Except(reported).ToList();
        var unlisted = findings.FailingNodes - findings.Failures.DistinctBy(raw => raw.Node.Index).Count();
        var buses = Bus.Group(others).ConvertAll(bus => $"{bus.Name} at {bus.Bits.Min(bit => failing[bit])}");
        var count = failing.Count - reportedCount + unlisted;
        if (count > 0)
        {
            var listed = buses.Count == 0 ? "" : ": " + Wording.List(buses, LineWidth - 20);
            lines.Add($"{Wording.Count(count, "more node")} {(count == 1 ? "fails" : "fail")}{listed}");
        }
        if (findings.Aborted)
        {
            lines.Add("-a stopped the run here, so its value is the condition of this failure");
        }
    }
}
