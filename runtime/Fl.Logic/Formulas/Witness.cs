using Fl.Bdd;

namespace Fl.Logic.Formulas;

/// <summary>Values of some variables under which a formula is true, whatever the others are.</summary>
internal sealed record Witness(IReadOnlyList<(Variable Variable, bool Value)> Literals)
{
    public HashSet<Variable> TrueVariables => [.. Literals.Where(literal => literal.Value).Select(literal => literal.Variable)];

    /// <summary>The conjunction of the literals. It reaches no safe point.</summary>
    public Edge Cube(BddManager bdd)
    {
        var cube = Edge.True;
        foreach (var (variable, value) in Literals.OrderByDescending(literal => bdd.LevelOf(literal.Variable)))
        {
            cube = bdd.And(value ? bdd.Literal(variable) : bdd.Literal(variable).Not(), cube);
        }
        return cube;
    }
}
