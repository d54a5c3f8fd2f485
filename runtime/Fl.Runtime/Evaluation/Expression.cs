namespace Fl.Runtime.Evaluation;

internal enum Connective { True, Variable, And, Xor }

/// <summary>
/// Forte's bexpr: a formula that is only recorded. Each is made together with its negation, and equal graphs are one
/// object, so = compares references.
/// </summary>
internal sealed class Expression
{
    /// <param name="number">Even, and its own among a session's expressions.</param>
    public Expression(int number, Connective connective, string name = "", Expression? left = null, Expression? right = null)
    {
        (Number, Connective, Name, Left, Right) = (number, connective, name, left, right);
        Negation = new Expression(this);
    }

    private Expression(Expression plain) => (Number, Connective, Name, Negation) = (plain.Number + 1, plain.Connective, plain.Name, plain);

    public int Number { get; }

    public Connective Connective { get; }

    public string Name { get; }

    public Expression? Left { get; }

    public Expression? Right { get; }

    public Expression Negation { get; }

    public bool IsNegated => (Number & 1) == 1;

    public Expression Plain => IsNegated ? Negation : this;

    public Expression NegatedIf(bool condition) => condition ? Negation : this;
}

/// <summary>Makes each of a session's expressions once.</summary>
internal sealed class ExpressionTable
{
    private readonly Dictionary<string, Expression> variables = [];
    private readonly Dictionary<(Connective, int, int), Expression> gates = [];

    public Expression True { get; } = new(0, Connective.True);

    private int NextNumber => 2 * (1 + variables.Count + gates.Count);

    public Expression Variable(string name) => variables.GetValueOrDefault(name) ?? (variables[name] = new Expression(NextNumber, Connective.Variable, name));

    public Expression And(Expression a, Expression b) =>
        a == True || a == b ? b
        : b == True ? a
        : a.Negation == True || b.Negation == True || a == b.Negation ? True.Negation
        : Gate(Connective.And, a, b);

    public Expression Xor(Expression a, Expression b)
    {
        var (left, right) = (a.Plain, b.Plain);
        var plain = left == right ? True.Negation : left == True ? right.Negation : right == True ? left.Negation : Gate(Connective.Xor, left, right);
        return plain.NegatedIf(a.IsNegated != b.IsNegated);
    }

    private Expression Gate(Connective connective, Expression a, Expression b)
    {
        var key = (connective, Math.Min(a.Number, b.Number), Math.Max(a.Number, b.Number));
        return gates.GetValueOrDefault(key) ?? (gates[key] = new Expression(NextNumber, connective, "", a, b));
    }
}
