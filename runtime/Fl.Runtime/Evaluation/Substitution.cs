using Fl.Bdd;
using static Fl.Runtime.Evaluation.BooleanStore;

namespace Fl.Runtime.Evaluation;

/// <summary>Replaces named variables in a Boolean, all at once.</summary>
internal static class Substitution
{
    /// <param name="substitution">An FL list of pairs of a name and a Boolean. It is evaluated before <paramref name="f"/>.</param>
    public static Value Apply(Machine m, Value substitution, Value f)
    {
        var pairs = substitution.Items(m);
        foreach (var pair in pairs)
        {
            pair.A.Force(m);
            pair.B.Force(m);
        }
        f.Force(m);
        var map = new List<(Variable, Edge)>(pairs.Count);
        foreach (var pair in pairs)
        {
            // A variable that has not been made occurs in nothing.
            if (m.Booleans.Find(pair.A.Text) is { } variable)
            {
                map.Add((variable, EdgeOf(pair.B)));
            }
        }
        return m.Booleans.Result(m.Booleans.Manager.Substitute(EdgeOf(f), map));
    }
}
