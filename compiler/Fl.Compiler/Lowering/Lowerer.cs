using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Compiler.Types;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Lowering;

/// <summary>Turns a typed term into the core language. The control operators become core forms here, so their tail calls need no optimiser.</summary>
internal sealed class Lowerer(StandardLibrary library, Action<Diagnostic> warn)
{
    // A pattern variable is another name for the variable that it matched.
    private readonly Dictionary<Var, Var> aliases = [];

    public Term Lower(Term term) => term switch
    {
        Local local => aliases.TryGetValue(local.Var, out var subject) ? new Local(subject) : term,
        Operator bare => Applied(bare, [], bare.Site),
        Apply { Function: Apply inner } outer => Lower(new Apply(inner.Function, [.. inner.Arguments, .. outer.Arguments], outer.Site)),
        Apply { Function: Operator head } call => Applied(head, Array.ConvertAll(call.Arguments, Lower), call.Site),
        Clauses clauses => new MatchCompiler(clauses, library, LowerRow, warn).Compile(),
        Lambda lambda => Lower(lambda.Body) switch
        {
            Lambda inner => new Lambda([.. lambda.Binders, .. inner.Binders], inner.Body, lambda.Site),
            var body => lambda.With([body]),
        },
        _ => term.Map(Lower),
    };

    private Term LowerRow(Term body, IEnumerable<(Var Name, Var Subject)> bound)
    {
        foreach (var (name, subject) in bound)
        {
            aliases[name] = subject;
        }
        return Lower(body);
    }

    private Term Applied(Operator head, Term[] arguments, Site? site)
    {
        var arity = head.Meaning is Builtin builtin ? builtin.Parameters.Length : ((Constructor)head.Meaning).Fields;
        if (arguments.Length >= arity)
        {
            return Apply.Of(Saturated(head, arguments[..arity], site), arguments[arity..], site);
        }
        Var[] parameters = [.. Enumerable.Range(0, arity).Select(_ => new Var("arg"))];
        var body = Saturated(head, Array.ConvertAll(parameters, Term (parameter) => new Local(parameter)), site);
        Term partial = new Lambda(parameters[arguments.Length..], body, site);
        for (var i = arguments.Length - 1; i >= 0; i--)
        {
            partial = new Let(parameters[i], arguments[i], partial);
        }
        return partial;
    }

    private Term Saturated(Operator head, Term[] arguments, Site? site)
    {
        if (head.Meaning is Constructor constructor)
        {
            return Construct.Of(constructor.Word, arguments);
        }
        var builtin = (Builtin)head.Meaning;
        var comparison = head.Type.As(TypeName.Function)?[0].Expanded is NamedType { Name: var compared }
            && (compared == TypeName.Int || compared == TypeName.String || compared == TypeName.Bool) ? $"{compared.Text}_equal" : null;
        switch (builtin.Name)
        {
            case "AND":
                return new If(arguments[0], arguments[1], Term.False, null);
            case "OR":
                return new If(arguments[0], Term.True, arguments[1], null);
            case "seq":
                return new Let(new Var("done"), arguments[0], arguments[1], isStrict: true);
            case "fseq":
                return new Let(new Var("done"), library.Call("force", null, arguments[0]), arguments[1], isStrict: true);
            case "catch":
                var attempt = new Var("attempt");
                return new Let(attempt, arguments[0], new If(library.Call("succeeds", null, new Local(attempt)), new Local(attempt), arguments[1], null));
            case "=" when comparison is not null:
            case "==" when comparison is not (null or "bool_equal"):
                return library.Call(comparison, null, arguments);
            case "!=" when comparison is not null:
                return library.Call("NOT", null, library.Call(comparison, null, arguments));
            case "=" or "==" when arguments[1] is Construct { Word: Words.Nil }:
                return new Match(arguments[0], [new Arm(Words.Nil, [], Term.True), new Arm(null, [], Term.False)]);
            default:
                return new Primitive(builtin, arguments, site);
        }
    }
}
