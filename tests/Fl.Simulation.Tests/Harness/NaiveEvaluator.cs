namespace Fl.Simulation.Tests;

/// <summary>A scalar lattice value as the semantics paper has it: whether it may be 1, and whether it may be 0.</summary>
internal readonly record struct Pair(bool High, bool Low)
{
    public static Pair X => new(true, true);

    public static Pair Of(bool value) => new(value, !value);

    public Pair Not => new(Low, High);

    public bool IsTop => !High && !Low;

    public Pair And(Pair other) => new(High && other.High, Low || other.Low);

    public Pair Or(Pair other) => Not.And(other.Not).Not;

    public Pair Join(Pair other) => new(High && other.High, Low && other.Low);

    public override string ToString() => High ? (Low ? "X" : "1") : Low ? "0" : "top";
}

internal enum Form { Node, Zero, X, Not, And, Or, Xor, Select, Choose, Rails, Previous, Held, Driven }

/// <summary>An excitation as a tree. The number is a node's, or the length of a window.</summary>
internal sealed record Expression(Form Form, int Number = 0, params Expression[] Operands);

internal sealed record ScalarEntry(bool Guard, int Node, bool Value, long From, long To);

/// <summary>The defining trajectory for one assignment: every node at every time, each closure found by plain iteration from X.</summary>
internal sealed class NaiveEvaluator
{
    private readonly List<ScalarEntry> antecedent;

    public NaiveEvaluator(Expression[] excitations, List<ScalarEntry> weakenings, List<ScalarEntry> antecedent, long end)
    {
        this.antecedent = antecedent;
        for (var time = 0; time < end; time++)
        {
            States.Add([.. excitations.Select(_ => Pair.X)]);
            for (Pair[] before = []; !before.SequenceEqual(States[time]);)
            {
                before = States[time];
                States[time] = [.. excitations.Select((excitation, node) =>
                    (InForce(weakenings, node, time).Any() ? Pair.X : Evaluate(excitation, time)).Join(Defining(antecedent, node, time)))];
            }
        }
    }

    public List<Pair[]> States { get; } = [];

    public bool IsOverconstrained(int time) => States[time].Any(value => value.IsTop);

    public bool Satisfies(List<ScalarEntry> consequent, int time) =>
        States[time].Select((value, node) => value.Join(Defining(consequent, node, time)) == value).All(holds => holds);

    private static IEnumerable<ScalarEntry> InForce(List<ScalarEntry> entries, int node, int time) =>
        entries.Where(entry => entry.Guard && entry.Node == node && entry.From <= time && time < entry.To);

    private static Pair Defining(List<ScalarEntry> entries, int node, int time) =>
        InForce(entries, node, time).Aggregate(Pair.X, (value, entry) => value.Join(Pair.Of(entry.Value)));

    private Pair Evaluate(Expression expression, int time)
    {
        if (time < 0)
        {
            return Pair.X;
        }
        Pair At(int operand, int stepsAgo = 0) => Evaluate(expression.Operands[operand], time - stepsAgo);
        return expression.Form switch
        {
            Form.Node => States[time][expression.Number],
            Form.Zero => Pair.Of(false),
            Form.X => Pair.X,
            Form.Not => At(0).Not,
            Form.And => At(0).And(At(1)),
            Form.Or => At(0).Or(At(1)),
            Form.Xor => At(0).And(At(1).Not).Or(At(0).Not.And(At(1))),
            Form.Select => At(0).And(At(1)).Or(At(0).Not.And(At(2))),
            Form.Choose => new((At(0).High && At(1).High) || (At(0).Low && At(2).High), (At(0).High && At(1).Low) || (At(0).Low && At(2).Low)),
            Form.Rails => new(At(0).High, At(1).High),
            Form.Previous => At(0, 1),
            Form.Held => Enumerable.Range(1, expression.Number).Select(ago => At(0, ago)).Aggregate((a, b) => a.And(b)),
            _ => Pair.Of(InForce(antecedent, expression.Number, time).Any()),
        };
    }
}
