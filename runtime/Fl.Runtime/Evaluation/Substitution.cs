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
        var store = m.Booleans;

        // A variable that has not been made occurs in nothing.
        var known = pairs.FindAll(pair => store.Find(pair.A.Text) is not null);
        var variables = known.ConvertAll(pair => store.Find(pair.A.Text)!.Value);
        var images = known.ConvertAll(pair => pair.B);
        if (store.IdentityOf(f).IsGate || (images.Exists(image => store.IdentityOf(image).IsGate) && !store.Prover.IsLargeBdd(store.IdentityOf(f))))
        {
            var replacements = variables.Zip(images.Select(FormulaOf)).DistinctBy(pair => pair.First).ToDictionary();
            return store.Decide(store.Hold(store.Graph.Substitute(FormulaOf(f), replacements)));
        }
        var bdds = store.BddsOf([.. images, f]);
        var map = new List<(Variable, Edge)>(variables.Count);
        for (var i = 0; i < variables.Count; i++)
        {
            map.Add((variables[i], bdds[i]));
        }
        return store.Result(store.Manager.Substitute(bdds[^1], map));
    }
}
