using System.Text;
using Fl.Bdd;
using Fl.Circuits;
using Fl.Logic;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Explaining;

/// <summary>Short text for formulas, values and assignments, at a cost that does not grow with their BDDs.</summary>
public sealed class Wording(BddManager bdd, SimulatorSettings settings)
{
    /// <summary>A larger BDD is described by its variables, since a few of its products would say nothing.</summary>
    private const int LargestSpelled = 300;

    private const int VectorsSorted = 6;

    /// <summary>Indented lines that give the condition of a failure and one example, with the variables grouped into vectors by name.</summary>
    public string Refutation(Edge failing) => (settings.ShowsFormulas ? $"  it fails{Printable.Of(When(failing, 100))}\n" : "")
        + $"  for example: {Printable.Of(Assignment(bdd.Support([failing]), TrueVariablesOf(failing)))}\n";

    internal string When(Edge condition, int width) => condition.IsTrue ? ""
        : TrySpell(condition, width) is { } text ? $" when {text}"
        : $" for some values of {Variables(condition, width)}";

    /// <summary>As the other, for a formula whose BDD may be out of reach. This is a safe point.</summary>
    internal string When(Prover prover, Formula condition, int width)
    {
        prover.BuildCheaply(condition, Prover.CheapSteps);
        var known = prover.Graph.Resolve(condition);
        return known.IsGate ? $" for some values of {Variables(prover.Graph.VariablesOf([known]), width)}" : When(known.Edge, width);
    }

    /// <summary>As the public one, for a formula that has no BDD.</summary>
    internal string Refutation(IReadOnlyList<Variable> variables, Witness witness) =>
        (settings.ShowsFormulas ? $"  it fails for some values of {Printable.Of(Variables(variables, 100))}\n" : "")
        + $"  for example: {Printable.Of(Assignment(variables, witness.TrueVariables))}\n";

    internal static char Letter(LogicValue value) => "!01X"[(int)value];

    internal static string Word(LogicValue value) => value == LogicValue.Top ? "overconstrained" : Letter(value).ToString();

    internal static string Label(Origin origin) => origin switch
    {
        Origin.UndrivenInput => "undriven",
        Origin.UnsetState => "unset state",
        Origin.Weakened => "weakened",
        Origin.Fight => "a fight",
        Origin.Unsettled => "unsettled",
        Origin.Loop => "a loop",
        Origin.NoDriver => "no driver",
        Origin.Antecedent => "antecedent",
        Origin.Contradiction => "contradiction",
        _ => "",
    };

    internal static string Times(long from, long to) => to <= from + 1 ? $"at time {from}" : $"at times {from} to {to - 1}";

    internal static string Count(long number, string noun) => number == 1 ? $"1 {noun}" : $"{number} {noun}s";

    /// <summary>As many items as fit in a width, and how many more there are.</summary>
    internal static string List(IReadOnlyList<string> items, int width)
    {
        var text = new StringBuilder();
        var shown = 0;
        for (; shown < items.Count && (shown == 0 || text.Length + items[shown].Length <= width); shown++)
        {
            text.Append(shown == 0 ? "" : ", ").Append(Clip(items[shown], width));
        }
        return shown == items.Count ? text.ToString() : $"{text} and {items.Count - shown} more";
    }

    internal static string Clip(string text, int width) => text.Length <= width ? text : text[..(width - 3)] + "...";

    internal HashSet<Variable> TrueVariablesOf(Edge condition) =>
        [.. bdd.Example(condition, prefer: false).Where(literal => literal.Value).Select(literal => literal.Variable)];

    internal string Assignment(IEnumerable<Variable> variables, IReadOnlySet<Variable> trueVariables)
    {
        var bits = new Dictionary<string, string>();
        foreach (var variable in variables)
        {
            bits.TryAdd(settings.NameOf(variable), trueVariables.Contains(variable) ? "1" : "0");
        }
        // The vectors that matter most are chosen first, but are listed by name, which reordering does not change.
        var vectors = Bus.Group(bits.Keys, anyRun: true);
        vectors.Sort(0, Math.Min(vectors.Count, VectorsSorted), Comparer<Bus>.Create((a, b) => string.CompareOrdinal(a.Name, b.Name)));
        return List(vectors.ConvertAll(vector =>
            $"{VectorName(vector)} = {Bus.Spell(string.Concat(vector.Bits.Select(bit => bits[bit])))}"), width: 300);
    }

    /// <summary>A sum of products, or null if that would be too long to be of use.</summary>
    internal string? TrySpell(Edge formula, int width)
    {
        if (formula.IsConstant)
        {
            return formula.IsTrue ? "1" : "0";
        }
        if (bdd.IsLargerThan(formula, LargestSpelled))
        {
            return null;
        }
        var products = bdd.SumOfProducts(formula, Math.Clamp(settings.MaxProducts, 1, width), out var more);
        var text = "";
        foreach (var product in products)
        {
            var next = string.Join('&', product.Select(literal => settings.NameOf(literal.Variable) + (literal.Value ? "" : "'")));
            if (text.Length + next.Length > width)
            {
                return text.Length == 0 ? null : text + " OR ...";
            }
            text += text.Length == 0 ? next : " + " + next;
        }
        return more ? text + " OR ..." : text;
    }

    internal string Spelled(Edge formula, int width) => TrySpell(formula, width) ?? $"a function of {Variables(formula, width)}";

    internal string Variables(Edge formula, int width) => Variables(bdd.Support([formula]), width);

    internal string Variables(IEnumerable<Variable> variables, int width) =>
        List(Bus.Group(variables.Select(settings.NameOf), anyRun: true).ConvertAll(VectorName), width);

    internal string Value(FormulaGraph graph, DualRail value, int width)
    {
        var known = new DualRail(graph.Resolve(value.High), graph.Resolve(value.Low));
        return known.IsBuilt ? Value(known.Edges, width)
            : $"a function of {Variables(graph.VariablesOf([value.High, value.Low]), width)}{(value.IsBinary ? "" : " that may be X")}";
    }

    /// <summary>The guide's form: where it is 1, then where it is X and where it is overconstrained.</summary>
    internal string Value(NodeValue value, int width)
    {
        if (value.High == value.Low.Not())
        {
            return Spelled(value.High, width);
        }
        if (value.High.IsConstant && value.Low.IsConstant)
        {
            return Word(value.High.IsTrue ? LogicValue.X : LogicValue.Top);
        }
        if (bdd.IsLargerThan(value.High, LargestSpelled) || bdd.IsLargerThan(value.Low, LargestSpelled))
        {
            return $"a function of {Variables(value.High.IsConstant ? value.Low : value.High, width)} that may be X";
        }
        Edge one = bdd.And(value.High, value.Low.Not()), unknown = bdd.And(value.High, value.Low), top = bdd.Or(value.High, value.Low).Not();
        string[] parts =
        [
            one.IsFalse ? "" : Spelled(one, width),
            unknown.IsFalse ? "" : $"X({Spelled(unknown, width)})",
            top.IsFalse ? "" : $"overconstrained({Spelled(top, width)})",
        ];
        return string.Join(" + ", parts.Where(part => part.Length > 0));
    }

    private static string VectorName(Bus vector) =>
        vector.Bits.Count > 1 && vector.Lowest == 0 && vector.Stem.TrimEnd('_', '.') is { Length: > 0 } stem ? stem : vector.Name;
}

/// <summary>Calls each node by the name that the request used for it, or else by the first that a person gave it.</summary>
internal sealed class NodeNames
{
    private readonly Circuit circuit;
    private readonly Dictionary<int, string> used = [];

    public NodeNames(Problem problem)
    {
        circuit = problem.Circuit;
        foreach (var entries in new[] { problem.Consequent, problem.Traces, problem.Antecedent, problem.Weakenings })
        {
            foreach (var entry in entries)
            {
                used.TryAdd(entry.Node.Index, entry.Name ?? circuit.NameOf(entry.Node));
            }
        }
    }

    public string this[Node node] =>
        used.GetValueOrDefault(node.Index) ?? circuit.NamesOf(node).FirstOrDefault(name => !name.Contains('$')) ?? circuit.NameOf(node);
}
