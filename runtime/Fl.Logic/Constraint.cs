using Fl.Bdd;
using Fl.Logic.Formulas;
using Images = System.Collections.Generic.Dictionary<int, Fl.Logic.Formulas.Wire>;

namespace Fl.Logic;

/// <summary>
/// Parametrises a condition from its structure, for when its BDD is large and the substitution need not be. Conjuncts
/// with no variable in common are solved apart, and the rest is split on its first variable. Invariant: the images of a
/// wire make it true whatever the variables are, and leave alone an assignment that already does.
/// </summary>
internal sealed class Constraint(GateNetwork network, Dictionary<int, int> levels, CancellationToken cancellation)
{
    private const long CheapSteps = 1_000_000, MostVisits = 4_000_000;

    /// <summary>By input, those that change. Null if the wire cannot be true, or the work was given up.</summary>
    private readonly Dictionary<Wire, Images?> solved = new() { [Wire.False] = null, [Wire.True] = [] };
    private long visits;

    private bool HasGivenUp => visits > MostVisits;

    /// <summary>A substitution whose range is exactly the condition. This is a safe point, and the result must be held before the next.</summary>
    /// <param name="condition">It is not constant, and is held by a root that this reads again.</param>
    public static List<(Variable Variable, Formula Value)> Parametrise(Prover prover, Func<Formula> condition)
    {
        prover.BuildCheaply(condition(), CheapSteps);
        if (prover.Graph.Resolve(condition()).IsGate && FromStructure(prover.Graph, condition()) is { } images)
        {
            return images;
        }
        var range = prover.BddOf(condition());
        return [.. prover.Bdd.Parametrise(prover.Bdd.Support([range]), range).Select(image => (image.Variable, Formula.Of(image.Value)))];
    }

    /// <summary>Null if that takes too many cases.</summary>
    public static List<(Variable Variable, Formula Value)>? FromStructure(FormulaGraph graph, Formula condition)
    {
        var excerpt = new Excerpt(graph, [condition]);
        var variables = excerpt.Network.Inputs.Zip(excerpt.Variables).ToDictionary();
        var levels = variables.ToDictionary(input => input.Key, input => graph.Bdd.LevelOf(input.Value));
        var constraint = new Constraint(excerpt.Network, levels, graph.Bdd.Cancellation);
        if (constraint.Solve(excerpt.Outputs[0]) is not { } images || constraint.HasGivenUp)
        {
            return null;
        }
        Wire[] wires = [.. images.Values];
        var literals = excerpt.Variables.ConvertAll(variable => Formula.Of(graph.Bdd.Literal(variable)));
        return [.. images.Keys.Select(input => variables[input]).Zip(graph.Import(excerpt.Network.Trimmed(wires), literals, wires))];
    }

    private Images? Solve(Wire condition)
    {
        cancellation.ThrowIfCancellationRequested();
        if (solved.TryGetValue(condition, out var known) || HasGivenUp)
        {
            return known;
        }
        var (parts, first) = IndependentParts(condition);
        return solved[condition] = parts.Count > 1 ? SolveEach(parts) : Split(condition, first);
    }

    private Images? SolveEach(List<Wire> parts)
    {
        var solutions = parts.ConvertAll(Solve);
        visits += solutions.Sum(images => images?.Count ?? 0);
        return solutions.Contains(null) ? null : solutions.SelectMany(images => images!).ToDictionary();
    }

    private Images? Split(Wire condition, int input)
    {
        var ifTrue = Solve(Cofactor(condition, new Images { [input] = Wire.True }));
        var ifFalse = Solve(Cofactor(condition, new Images { [input] = Wire.False }));
        visits += (ifTrue?.Count ?? 0) + (ifFalse?.Count ?? 0);
        if (ifTrue is null || ifFalse is null)
        {
            return (ifTrue ?? ifFalse) is { } only ? new Images(only) { [input] = ifTrue is null ? Wire.False : Wire.True } : null;
        }
        return ifTrue.Keys.Union(ifFalse.Keys).ToDictionary(other => other, other =>
            network.Ite(Wire.Of(input), ifTrue.GetValueOrDefault(other, Wire.Of(other)), ifFalse.GetValueOrDefault(other, Wire.Of(other))));
    }

    /// <param name="copies">By node. At first it holds only the input's value.</param>
    private Wire Cofactor(Wire wire, Images copies)
    {
        if (!copies.TryGetValue(wire.Node, out var copy))
        {
            visits++;
            var gate = network[wire.Node];
            copies[wire.Node] = copy = gate.IsNone ? Wire.Of(wire.Node)
                : network.Ite(Cofactor(new Wire(gate.Test), copies), Cofactor(new Wire(gate.Then), copies), Cofactor(new Wire(gate.Else), copies));
        }
        return copy.NegatedIf(wire.IsNegated);
    }

    /// <summary>Wires with no input in common whose conjunction is the condition; and its first input in the variable order.</summary>
    private (List<Wire> Parts, int FirstInput) IndependentParts(Wire condition)
    {
        var conjuncts = Conjuncts(condition);
        var leaders = Enumerable.Range(0, conjuncts.Count).ToArray();
        var owners = new Dictionary<int, int>();
        for (var i = 0; i < conjuncts.Count; i++)
        {
            Claim(conjuncts[i].Node, i);
        }
        visits += owners.Count;
        var groups = Enumerable.Range(0, conjuncts.Count).GroupBy(Leader, i => conjuncts[i]).ToList();
        var parts = groups.Count == 1 ? [condition] : groups.ConvertAll(group => group.Aggregate(network.And));
        return (parts, owners.Keys.Where(levels.ContainsKey).MinBy(input => levels[input]));

        int Leader(int conjunct) => leaders[conjunct] == conjunct ? conjunct : leaders[conjunct] = Leader(leaders[conjunct]);

        void Claim(int node, int conjunct)
        {
            if (node != 0 && !owners.TryAdd(node, conjunct))
            {
                leaders[Leader(owners[node])] = Leader(conjunct);
            }
            else if (network[node] is { IsNone: false } gate)
            {
                Array.ForEach([gate.Test, gate.Then, gate.Else], operand => Claim(new Wire(operand).Node, conjunct));
            }
        }
    }

    private List<Wire> Conjuncts(Wire condition)
    {
        var (found, seen, pending) = (new List<Wire>(), new HashSet<Wire>(), new Stack<Wire>([condition]));
        while (pending.TryPop(out var wire))
        {
            if (!seen.Add(wire))
            {
                continue;
            }
            if (!wire.IsNegated && network[wire.Node] is { IsNone: false, IsAnd: true } gate)
            {
                pending.Push(new Wire(gate.Test));
                pending.Push(new Wire(gate.Then));
            }
            else
            {
                found.Add(wire);
            }
        }
        return found;
    }
}
