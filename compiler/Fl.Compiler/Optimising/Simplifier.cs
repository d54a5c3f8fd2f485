using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Optimising;

/// <summary>
/// Inlines, and resolves matches on known constructors. A value is evaluated when it is first needed wherever it
/// stands, so moving it to its one use cannot change the order of effects. The result has new variables throughout.
/// </summary>
/// <param name="isColdFunction">Whether the term is a function that no loop calls.</param>
internal sealed class Simplifier(StandardLibrary library, Func<Definition, Term?> unfolding, bool isColdFunction)
{
    private const int SmallFunction = 16;
    private const int SmallStructure = 40;

    // A recursive type can make inlining endless without any recursive function.
    private const int DeepestInlining = 12;
    private const int MostInlinings = 10_000;

    private static readonly EqualityComparer<Term> SameVariable = EqualityComparer<Term>.Create((a, b) => (a as Local)?.Var == (b as Local)?.Var);

    // What output variables are known to be: a lambda, or a constructor of atoms.
    private readonly Dictionary<Var, Term> known = [];

    // The variables that the arms around this place have taken apart.
    private readonly List<Var> opened = [];
    private int lambdaDepth = isColdFunction ? -1 : 0;

    private int inlined;
    private int inliningDepth;

    /// <param name="caller">The call that the term is being inlined at.</param>
    public Term Simplify(Term term, Site? caller = null) => Visit(term, new Activation(term, caller));

    private static bool IsSmall(Term term) => term is Lambda { Size: <= SmallFunction } function && !function.Body.Descendants().Any(part => part is Lambda);

    private static Term Innermost(Term term) => term is Let { IsStrict: false } let ? Innermost(let.Body) : term;

    // Moves the rest of the work inside whatever must happen first anyway.
    private static Term Within(Term term, Func<Term, Term> rest) => term switch
    {
        Let let => new Let(let.Var, let.Value, Within(let.Body, rest), let.IsStrict),
        Match { Arms: [var only] } match => new Match(match.Subject, [only with { Body = Within(only.Body, rest) }]),
        _ => rest(term),
    };

    private Term Visit(Term term, Activation scope) => Visit(term, scope, [], null);

    private Term Visit(Suspension value) => value.Scope is null ? value.Term : Visit(value.Term, value.Scope);

    private Term Visit(Term term, Activation scope, Suspension[] arguments, Site? call)
    {
        switch (term)
        {
            case Local local when scope.Values.TryGetValue(local.Var, out var value):
                return value.Scope is null ? Call(value.Term, arguments, call) : Visit(value.Term, value.Scope, arguments, call);
            case { IsAtom: true }:
                return Call(term, arguments, call);
            case Apply apply:
                var suspended = apply.Arguments.Select(argument => new Suspension(argument, scope));
                return Visit(apply.Function, scope, [.. suspended, .. arguments], scope.Place(apply.Site) ?? call);
            case Lambda lambda:
                return Enter(lambda, 0, scope, arguments, call);
            case Let { IsStrict: false } let:
                return Bind(let.Var, scope.Uses[let.Var], new Suspension(let.Value, scope), scope, () => Visit(let.Body, scope, arguments, call));
            case Let let:
                return Within(Visit(let.Value, scope), value => value is Literal or Construct or Lambda
                    ? Attach(let.Var, value, scope, () => Visit(let.Body, scope, arguments, call))
                    : new Let(scope.Rename(let.Var), value, Visit(let.Body, scope, arguments, call), isStrict: true));
            case LetRec group:
                var names = Array.ConvertAll(group.Binders, scope.Rename);
                var values = Array.ConvertAll(group.Values, value => Visit(value, scope));
                var body = Visit(group.Body, scope, arguments, call);
                return body.Free.Intersect(names).Any() ? new LetRec(names, values, body) : body;
            case If choice:
                var condition = Visit(choice.Condition, scope);
                return condition is Literal { Value: bool truth } ? Visit(truth ? choice.Then : choice.Else, scope, arguments, call)
                    : Rebuild(choice.At(scope.Place(choice.Site), condition, Visit(choice.Then, scope), Visit(choice.Else, scope)), arguments, call);
            case Match { Arms.Length: 1 } match:
                return Within(Visit(match.Subject, scope), subject => Choose(subject, match.Arms, scope, arm => Visit(arm, scope, arguments, call)));
            case Match match:
                var chosen = Within(Visit(match.Subject, scope), subject => Choose(subject, match.Arms, scope, arm => Visit(arm, scope)));
                return Rebuild(chosen, arguments, call);
            case Primitive primitive:
                var operands = Array.ConvertAll(term.Children, child => Visit(child, scope));
                return Rebuild(Folding.Fold(new Primitive(primitive.Builtin, operands, scope.Place(primitive.Site)), library), arguments, call);
            default:
                return Reused((Construct)term.Map(child => Visit(child, scope)));
        }
    }

    /// <summary>A value that was matched above, if the constructor would only build it again.</summary>
    private Term Reused(Construct built) => opened.FindLast(variable => known[variable] is Construct shape && shape.Word == built.Word
        && shape.Children.AsSpan().SequenceEqual(built.Children, SameVariable)) is { } whole ? new Local(whole) : built;

    private Term Call(Term atom, Suspension[] arguments, Site? call)
    {
        // Inlining where no loop reaches would only give the JIT more to do.
        var meaning = atom switch
        {
            Global global when global.Definition.Arity == 0 || (lambdaDepth > 0 && arguments.Length > 0) => unfolding(global.Definition),
            Local local => known.GetValueOrDefault(local.Var),
            _ => null,
        };
        var mayInline = inlined < MostInlinings && inliningDepth < DeepestInlining;
        return meaning switch
        {
            Literal or Global => Call(meaning, arguments, call),
            Lambda function when mayInline && arguments.Length >= function.Binders.Length && IsSmall(function) =>
                Inline(function, atom is Global ? call : null, arguments, call),
            _ => Rebuild(atom, arguments, call),
        };
    }

    private Term Inline(Lambda function, Site? caller, Suspension[] arguments, Site? call)
    {
        inlined++;
        inliningDepth++;
        var term = Enter(function, 0, new Activation(function, caller), arguments, call);
        inliningDepth--;
        return term;
    }

    private Term Rebuild(Term function, Suspension[] arguments, Site? call) => Apply.Of(function, Array.ConvertAll(arguments, Visit), call);

    private Term Enter(Lambda function, int bound, Activation scope, Suspension[] arguments, Site? call)
    {
        if (bound == function.Binders.Length)
        {
            return Visit(function.Body, scope, arguments[bound..], call);
        }
        if (bound < arguments.Length)
        {
            var use = scope.Uses[function.Binders[bound]];
            var staysInLambda = use == Use.Once && arguments.Length < function.Binders.Length;
            return Bind(function.Binders[bound], staysInLambda ? Use.OnceInLambda : use, arguments[bound], scope,
                () => Enter(function, bound + 1, scope, arguments, call));
        }
        var parameters = Array.ConvertAll(function.Binders[bound..], scope.Rename);
        lambdaDepth++;
        var body = Visit(function.Body, scope);
        lambdaDepth--;
        return new Lambda(parameters, body, scope.Place(function.Site));
    }

    private Term Bind(Var variable, Use use, Suspension value, Activation scope, Func<Term> body)
    {
        if (use is Use.Never or Use.Once || (use == Use.OnceInLambda && value.Term is Lambda))
        {
            scope.Values[variable] = value;
            return body();
        }
        return Attach(variable, Visit(value), scope, body);
    }

    private Term Attach(Var variable, Term value, Activation scope, Func<Term> body) => Name(variable.Name, value, atom =>
    {
        scope.Values[variable] = new Suspension(atom, null);
        return body();
    });

    /// <summary>Gives the rest an atom that stands for a simplified value.</summary>
    private Term Name(string name, Term value, Func<Term, Term> rest)
    {
        switch (value)
        {
            case { IsAtom: true }:
                return rest(value);
            case Let { IsStrict: false } let when Innermost(let) is Construct or Lambda:
                return new Let(let.Var, let.Value, Name(name, let.Body, rest));
            case Construct { Size: <= SmallStructure } construct when Array.FindIndex(construct.Children, field => !field.IsAtom) is >= 0 and var at:
                Term WithField(Term atom) => construct.With([.. construct.Children.Select((field, i) => i == at ? atom : field)]);
                return Name("part", construct.Children[at], atom => Name(name, WithField(atom), rest));
        }
        var variable = new Var(name);
        if (value is Lambda || (value is Construct && Array.TrueForAll(value.Children, field => field.IsAtom)))
        {
            known[variable] = value;
        }
        var body = rest(new Local(variable));
        return body.Free.Contains(variable) ? new Let(variable, value, body) : body;
    }

    private Term Choose(Term subject, Arm[] arms, Activation scope, Func<Term, Term> visitArm)
    {
        var variable = (subject as Local)?.Var;
        if ((variable is null ? subject : known.GetValueOrDefault(variable)) is Construct shape)
        {
            var taken = arms.First(arm => arm.Word is null || arm.Word == shape.Word);
            return BindFields(0);

            Term BindFields(int i) =>
                i == taken.Fields.Length ? visitArm(taken.Body) : Attach(taken.Fields[i], shape.Children[i], scope, () => BindFields(i + 1));
        }
        return new Match(subject, Array.ConvertAll(arms, arm =>
        {
            var fields = Array.ConvertAll(arm.Fields, scope.Rename);
            var parts = Array.ConvertAll(fields, Term (field) => new Local(field));
            var learns = variable is not null && arm.Word is { } word && known.TryAdd(variable, new Construct(word, parts));
            if (learns)
            {
                opened.Add(variable!);
            }
            var body = visitArm(arm.Body);
            if (learns)
            {
                known.Remove(variable!);
                opened.RemoveAt(opened.Count - 1);
            }
            return new Arm(arm.Word, fields, body);
        }));
    }

    /// <summary>A term that waits to be simplified where it is used; or, with no scope, an atom that has been.</summary>
    private sealed record Suspension(Term Term, Activation? Scope);

    /// <summary>One visit to a term, and what its variables stand for.</summary>
    private sealed class Activation(Term root, Site? caller)
    {
        public Occurrences Uses { get; } = new(root);

        public Dictionary<Var, Suspension> Values { get; } = [];

        public Site? Place(Site? site) => caller is null ? site : site?.InlinedAt(caller) ?? caller;

        public Var Rename(Var variable)
        {
            var fresh = new Var(variable.Name);
            Values[variable] = new Suspension(new Local(fresh), null);
            return fresh;
        }
    }
}
