using Fl.Compiler.Core;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Emit;

/// <summary>
/// Gives a term the shape that methods need. Local functions become definitions that take their free variables too.
/// A definition is called with exactly its arguments, and a function value takes and is given at most four at once.
/// </summary>
internal sealed class Lifter(Definition owner)
{
    private const int MostInRegisters = 4;

    // The JIT stops optimising a long method, and .NET limits its locals.
    private const int LargestMethod = 400;

    private readonly Dictionary<Var, (Definition Function, Var[] Captures)> lifted = [];

    public Term LiftBody(Term body) => Lift(Split(body).Term);

    private static (Term Term, int Weight) Split(Term term)
    {
        if (term.IsAtom || term.Size < LargestMethod)
        {
            return (term, term.Size);
        }
        var parts = Array.ConvertAll(term.Children, Split);
        var (whole, weight) = (term.With(Array.ConvertAll(parts, part => part.Term)), term is Lambda ? 1 : 1 + parts.Sum(part => part.Weight));
        var rest = new Var("rest");
        Let Outlined() => new(rest, new Lambda([new Var("unit")], whole, null), new Apply(new Local(rest), [Term.Unit], null));
        return weight < LargestMethod ? (whole, weight) : (Outlined(), 1);
    }

    private static Lambda Closure(Var[] parameters, Term body, Site? site) => parameters.Length <= MostInRegisters ? new(parameters, body, site)
        : new(parameters[..MostInRegisters], Closure(parameters[MostInRegisters..], body, site), site);

    private static Term CallValue(Term function, Term[] arguments, Site? site) =>
        arguments.Chunk(MostInRegisters).Aggregate(function, (applied, some) => new Apply(applied, some, site));

    private static Term CallKnown(Definition function, Term[] arguments, Site? site)
    {
        if (arguments.Length >= function.Arity)
        {
            return CallValue(Apply.Of(new Global(function), arguments[..function.Arity], site), arguments[function.Arity..], site);
        }
        Var[] names = [.. Enumerable.Range(0, function.Arity).Select(_ => new Var("arg"))];
        Term[] all = [.. names.Select((name, i) => i < arguments.Length && arguments[i].IsAtom ? arguments[i] : new Local(name))];
        Term partial = Closure(names[arguments.Length..], new Apply(new Global(function), all, site), site);
        for (var i = arguments.Length - 1; i >= 0; i--)
        {
            partial = arguments[i].IsAtom ? partial : new Let(names[i], arguments[i], partial);
        }
        return partial;
    }

    private Term Lift(Term term) => term switch
    {
        Local or Global => Call(term, [], null),
        Apply apply => Call(apply.Function, Array.ConvertAll(apply.Arguments, Lift), apply.Site),
        Lambda lambda => Closure(lambda.Binders, Lift(lambda.Body), lambda.Site),
        Let { Value: Lambda } let => LiftGroup(let.Binders, [let.Value], let.Body),
        LetRec group => LiftGroup(group.Binders, group.Values, group.Body),
        _ => term.Map(Lift),
    };

    private Term Call(Term function, Term[] arguments, Site? site) => function switch
    {
        Global global => CallKnown(global.Definition, arguments, site),
        Local local when lifted.TryGetValue(local.Var, out var known) =>
            CallKnown(known.Function, [.. known.Captures.Select(capture => new Local(capture)), .. arguments], site),
        _ => CallValue(function is Local ? function : Lift(function), arguments, site),
    };

    private Term LiftGroup(Var[] names, Term[] values, Term body)
    {
        var functions = names.Zip(values).Where(pair => pair.Second is Lambda).ToDictionary(pair => pair.First, pair => (Lambda)pair.Second);
        Var[] captures = [.. functions.Values.SelectMany(function => function.Free)
            .SelectMany(free => lifted.TryGetValue(free, out var known) ? known.Captures : [free]).Except(functions.Keys)];
        foreach (var (name, function) in functions)
        {
            var arity = captures.Length + function.Binders.Length;
            lifted[name] = (new Definition(name.Name, function.Site ?? owner.Site) { IsLifted = true, Arity = arity }, captures);
        }
        foreach (var (name, function) in functions)
        {
            lifted[name].Function.Source = new Lambda([.. captures, .. function.Binders], Lift(function.Body), function.Site);
        }
        var data = values.Where(value => value is not Lambda).Select(Lift);
        return functions.Count == names.Length ? Lift(body) : new LetRec([.. names.Except(functions.Keys)], [.. data], Lift(body));
    }
}
