namespace Fl.Bdd;

/// <summary>Encodes a condition in the variables themselves, so that a proof under it never builds the cases outside it.</summary>
public static class Parametrisation
{
    /// <summary>
    /// A function for each variable, over the same variables, such that together they range over exactly the assignments
    /// that satisfy <paramref name="condition"/>, and leave those unchanged.
    /// </summary>
    /// <exception cref="ArgumentException">For some values of the other variables, no assignment to these satisfies the condition.</exception>
    public static IReadOnlyList<(Variable Variable, Edge Value)> Parametrise(this BddManager manager, IReadOnlyList<Variable> variables, Edge condition)
    {
        var ordered = variables.Distinct().OrderBy(manager.LevelOf).ToList();
        var rest = manager.Cube(ordered);
        if (!manager.Exists(condition, rest).IsTrue)
        {
            throw new ArgumentException("The condition cannot always be met by these variables.", nameof(condition));
        }
        var values = new Dictionary<Variable, Edge>();
        foreach (var variable in ordered)
        {
            rest = manager.Expand(rest).High;
            var ifTrue = manager.Substitute(condition, [(variable, Edge.True)]);
            var ifFalse = manager.Substitute(condition, [(variable, Edge.False)]);
            var value = manager.Ite(manager.Literal(variable), manager.Exists(ifTrue, rest), manager.Exists(ifFalse, rest).Not());
            values[variable] = value;
            condition = manager.Ite(value, ifTrue, ifFalse);
        }
        return [.. variables.Distinct().Select(variable => (variable, values[variable]))];
    }
}
