using Fl.Bdd;
using static Fl.Runtime.Evaluation.BooleanStore;

namespace Fl.Runtime.Evaluation;

/// <summary>Replaces named variables in a Boolean, all at once.</summary>
internal static class Substitution
{
    private const int FewPairs = 16;

    /// <param name="substitution">An FL list of pairs of a name and a Boolean. It is evaluated before <paramref name="f"/>.</param>
    public static Value Apply(Machine m, Value substitution, Value f)
    {
        var store = m.Booleans;
        var pairs = store.LongSubstitutions.TryGetValue(substitution, out var byName) ? null : Evaluated(m, substitution);
        if (pairs is { Count: > FewPairs })
        {
            store.LongSubstitutions.AddOrUpdate(substitution, byName = ByName(pairs));
        }
        if (f.Forced(m).Word != Words.Symbolic)
        {
            return f;
        }

        var known = (byName is null ? pairs! : Mentioned(store, byName, f)).FindAll(pair => store.Find(pair.A.Text) is not null);

        // Left as it is, f keeps its structure. A variable that has not been made occurs in nothing.
        if (known.TrueForAll(pair => store.IdentityOf(pair.B) == FormulaOf(store.Literal(pair.A.Text))))
        {
            return f;
        }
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

    private static List<Value> Evaluated(Machine m, Value substitution)
    {
        var pairs = substitution.Items(m);
        foreach (var pair in pairs)
        {
            pair.A.Force(m);
            pair.B.Force(m);
        }
        return pairs;
    }

    private static Dictionary<string, Value> ByName(List<Value> pairs) => pairs.DistinctBy(pair => pair.A.Text).ToDictionary(pair => pair.A.Text);

    /// <summary>A long list is often applied to each entry of an assertion, which mentions few of its variables.</summary>
    private static List<Value> Mentioned(BooleanStore store, Dictionary<string, Value> byName, Value f) =>
        [.. store.Graph.VariablesOf([FormulaOf(f)]).Select(variable => byName.GetValueOrDefault(store.NameOf(variable))).OfType<Value>()];
}
