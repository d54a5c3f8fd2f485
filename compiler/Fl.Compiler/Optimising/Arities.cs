using Fl.Compiler.Core;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Optimising;

/// <summary>
/// Gives a function the parameters that it only passes on: <c>let token p = bind p skip</c> becomes
/// <c>let token p input = bind p skip input</c>. Combinators then call each other, where they built closures.
/// It is done only where the shorter call would evaluate nothing and leave no thunk to share, so no work is repeated.
/// </summary>
internal sealed class Arities
{
    // A longer call would not fit in registers, and so would make a slow tail call.
    private const int MostParameters = 4;

    private readonly HashSet<Definition> raised = [];
    private readonly Dictionary<Var, int> locals = [];

    /// <summary>Rewrites the spec's definitions that the roots reach, each before those that use it.</summary>
    public void Raise(IReadOnlyList<Definition> roots)
    {
        var kept = roots.ToHashSet();
        var groups = Components.Of(roots, definition => definition.References.Where(used => used.Site is not null && !raised.Contains(used)));
        foreach (var definition in groups.SelectMany(group => group).Where(raised.Add))
        {
            // A root is run by its slot, and the ledger follows simulations and checks through the values that hold them.
            var keepsArity = definition.Arity == 0 && (definition.Simulates || definition.Checks || kept.Contains(definition));
            definition.Source = keepsArity ? Visit(definition.Source) : Named(definition.Source, definition.Site);
        }
    }

    private static Term Applied(Term function, Term[] arguments) => function switch
    {
        Apply call => new Apply(call.Function, [.. call.Arguments, .. arguments], call.Site),
        Let or LetRec => function.With([.. function.Children[..^1], Applied(function.Children[^1], arguments)]),
        _ => new Apply(function, arguments, null),
    };

    private Term Named(Term value, Site? site) => value is Lambda or { IsAtom: true } ? Visit(value) : Extended([], Visit(value), site);

    private Term Visit(Term term)
    {
        switch (term)
        {
            case Lambda function:
                return Extended(function.Binders, Visit(function.Body), function.Site);
            case Let { IsStrict: false } let:
                var value = Define(let.Var, let.Value);
                return new Let(let.Var, value, Visit(let.Body));
            case LetRec group:
                Term[] values = [.. group.Binders.Zip(group.Values, Define)];
                return new LetRec(group.Binders, values, Visit(group.Body));
            default:
                return term.Map(Visit);
        }
    }

    private Term Define(Var name, Term value)
    {
        locals[name] = (value as Lambda)?.Binders.Length ?? 0;
        value = Named(value, (value as Apply)?.Site);
        locals[name] = value is Lambda or { IsAtom: true } ? Lacking(value) : 0;
        return value;
    }

    private Term Extended(Var[] parameters, Term body, Site? site)
    {
        var lacking = Lacking(body);
        if (lacking == 0 || parameters.Length + lacking > MostParameters)
        {
            return parameters.Length == 0 ? body : new Lambda(parameters, body, site);
        }
        Var[] more = [.. Enumerable.Range(0, lacking).Select(_ => new Var("arg"))];
        return new Lambda([.. parameters, .. more], Applied(body, Array.ConvertAll(more, Term (name) => new Local(name))), site);
    }

    /// <summary>How many arguments a term waits for before it does any work; 0 if it may do some at once.</summary>
    private int Lacking(Term term) => term switch
    {
        Lambda function => function.Binders.Length,
        Global global => global.Definition.Arity,
        Local local => locals.GetValueOrDefault(local.Var),
        Apply call when Array.TrueForAll(call.Arguments, IsWorkless) => Math.Max(0, Lacking(call.Function) - call.Arguments.Length),
        Let { IsStrict: false } let when IsWorkless(let.Value) => Lacking(let.Body),
        LetRec group when Array.TrueForAll(group.Values, value => value is Lambda) => Lacking(group.Body),
        _ => 0,
    };

    private bool IsWorkless(Term term) =>
        term.IsAtom || (term is Construct ? Array.TrueForAll(term.Children, field => field.IsAtom) : Lacking(term) > 0);
}
