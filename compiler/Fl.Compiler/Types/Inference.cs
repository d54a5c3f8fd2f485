using System.Collections.Immutable;
using System.Numerics;
using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Compiler.Syntax;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Types;

/// <summary>Hindley-Milner inference of one statement. Expected types are pushed inward, so that an error marks the smallest expression at fault.</summary>
internal sealed class Inference(TypeContext context, StandardLibrary library, IReadOnlySet<string> hiddenNames)
{
    /// <summary>.NET passes no more to a method.</summary>
    private const int MaxParameters = 8_192;

    private readonly ClosureNest nest = new(context);
    private ImmutableDictionary<string, Binding> locals = [];

    // The names of the enclosing declarations that say let, not letrec.
    private ImmutableHashSet<string> notRecursive = [];

    /// <summary>The place of each local value that is no function, in case it hides a proof that never runs.</summary>
    public Dictionary<Var, (Span Span, FlType Type)> LocalValues { get; } = [];

    /// <summary>The arguments, fields and local values of a spec. A library has no places, and so none of these.</summary>
    public Dictionary<Term, LazyUse> Deferred { get; } = [];

    public Term Check(Expr written, Expectation expected)
    {
        var expr = Resolved(written);
        switch (expr)
        {
            case NameExpr name:
                var named = Lookup(name);
                return Having(named.Type, named.Term);
            case NumberExpr number:
                return Having(FlType.Int, new Literal(number.Value));
            case StringExpr text when expected.Type.As(TypeName.Format) is not null:
                return Having(Formats.TypeOf(text, context.Text), new Literal(text.Value));
            case StringExpr text:
                return Having(FlType.String, new Literal(text.Value));
            case UnitExpr:
                return Having(FlType.Void, Term.Unit);
            case NegationExpr negation:
                var operand = Check(negation.Operand, new Expectation(FlType.Int, () => "it is negated"));
                return Having(FlType.Int, library.Call("-", null, new Literal(BigInteger.Zero), operand));
            case CallExpr call:
                return CheckCall(call, expected);
            case PairExpr pair when expected.Type.Become(TypeName.Pair) is [var first, var second]:
                return Term.Pair(CheckDeferred(pair.First, expected.Part(first)), CheckDeferred(pair.Second, expected.Part(second)));
            case ListExpr list when expected.Type.Become(TypeName.List) is [var element]:
                var each = expected.Part(element).OrBecause("the elements before it have that type");
                var items = Array.ConvertAll(list.Items, item => CheckDeferred(item, each));
                return items.Reverse().Aggregate(Term.Nil, (tail, head) => new Construct(Words.Cons, [head, tail]));
            case LambdaExpr lambda when expected.Type.Become(TypeName.Function) is not null:
                return nest.Enter(lambda, locals, () => CheckClauses([new Clause(new NameExpr(lambda.Span, ""), lambda.Patterns, lambda.Body)], expected));
            case PairExpr or ListExpr or LambdaExpr:
                var own = Expectation.Any;
                var term = Check(expr, own);
                return Having(own.Type, term);
            case ConditionalExpr choice:
                var condition = Check(choice.Condition, new Expectation(FlType.Bool, () => "it is a condition"));
                var other = expected.OrBecause("the other branch has that type");
                var (then, otherwise) = (Check(choice.Then, expected), Check(choice.Else, other));
                return new If(condition, then, otherwise, context.SiteOf(choice.Condition.Span)) { GuardsCells = context.GuardsCells };
            case QuantifierExpr quantifier:
                var bound = new Var(quantifier.Variable.Text);
                context.Transcript?.Mentions.Add(new Mention(quantifier.Variable, bound, FlType.Bool, Declares: true));
                var boolean = new Expectation(FlType.Bool, () => "it is quantified");
                var body = nest.Enter(expr, locals, () => Within([new(bound.Name, new Binding(new Local(bound), FlType.Bool))], quantifier.Body, boolean));
                var binder = quantifier.IsUniversal ? "bind_forall" : "bind_thereis";
                return Having(FlType.Bool, library.Call(binder, null, new Lambda([bound], body, context.SiteOf(expr.Span))));
            case LetExpr let:
                return CheckLet(let, expected);
            case ValExpr val:
                return CheckVal(val, expected);
            default:
                var annotated = (AnnotatedExpr)expr;
                var type = context.Annotations.Read(annotated.Type);
                return Having(type, Check(annotated.Inner, new Expectation(type, () => "the annotation says so")));
        }

        Term Having(FlType found, Term term)
        {
            context.Expect(expr.Span, found, expected);
            return term;
        }
    }

    /// <summary>Checks each name's clauses. <paramref name="reference"/> gives the term that stands for a name.</summary>
    public List<(NameExpr Name, Binding Binding, Term Value)> CheckDeclaration(Declaration declaration, Func<NameExpr, Term> reference, bool isTopLevel)
    {
        var functions = declaration.Clauses.GroupBy(clause => clause.Name.Text).Select(group => group.ToArray()).ToList();
        var bindings = functions.ToDictionary(clauses => clauses[0].Name.Text, clauses => new Binding(reference(clauses[0].Name), new TypeVariable()));
        context.Transcript?.Mentions.AddRange(
            from clause in declaration.Clauses
            let binding = bindings[clause.Name.Text]
            select new Mention(clause.Name, binding.Meaning, binding.Type, Declares: true, clause.Patterns.Length == 0 ? clause.Body : null));
        var (outerLocals, outerNames) = (locals, notRecursive);
        (locals, notRecursive) = declaration.IsRecursive ? (locals.SetItems(bindings), notRecursive) : (locals, notRecursive.Union(bindings.Keys));
        var results = functions.ConvertAll(clauses =>
        {
            var name = clauses[0].Name;
            context.Function = isTopLevel ? name.Text : context.Function;
            var asUsed = new Expectation(bindings[name.Text].Type, () => $"of the way that {name.Text} is used or defined before this");
            return (name, bindings[name.Text], CheckClauses(clauses, asUsed));
        });
        (locals, notRecursive) = (outerLocals, outerNames);
        return results;
    }

    private Expr Resolved(Expr expr) => context.Resolved(expr, locals.ContainsKey);

    private Term CheckDeferred(Expr written, Expectation expected) => NoteDeferred(Check(written, expected), expected.Type, written.Span);

    private Term NoteDeferred(Term term, FlType type, Span span)
    {
        if (!term.IsConstant && context.SiteOf(span) is { } site)
        {
            Deferred[term] = new LazyUse(type, site);
        }
        return term;
    }

    private Term CheckClauses(Clause[] clauses, Expectation expected)
    {
        var name = clauses[0].Name;
        if (clauses[0].Patterns.Length > MaxParameters)
        {
            throw Messages.PastLimit(context.Text.Locate(name.Span), "the function has more parameters", MaxParameters);
        }
        var parameters = new List<Expectation>();
        foreach (var pattern in clauses[0].Patterns)
        {
            var (from, to) = (new TypeVariable(), new TypeVariable());
            context.Expect(name.Span, FlType.Function(from, to), expected);
            parameters.Add(expected.Part(from));
            expected = expected.Part(to);
        }
        var rows = Array.ConvertAll(clauses, clause =>
        {
            if (clause.Patterns.Length != parameters.Count)
            {
                throw Messages.ClauseArity(context.Text.Locate(clause.Name.Span), name.Text, clause.Patterns.Length, parameters.Count);
            }
            if (clause.Patterns is [NameExpr middle, ..] && Lexer.IsOperator(middle.Text))
            {
                throw Messages.InfixDefinition(context.Text.Locate(middle.Span), middle.Text);
            }
            var reader = new PatternReader(context);
            Pattern[] patterns = [.. clause.Patterns.Select((pattern, i) => reader.Read(pattern, parameters[i]))];
            return new Row(patterns, Within(reader.Bound, clause.Body, expected), context.Text.Locate(clause.Name.Span));
        });
        string? NameAt(int i) => rows.Select(row => (row.Patterns[i] as AnyPattern)?.Var?.Name).FirstOrDefault(known => known is not null);
        Var[] subjects = [.. parameters.Select((_, i) => new Var(NameAt(i) ?? "arg"))];
        var body = new Clauses(subjects, rows, Messages.NoClause(name.Text), context.SiteOf(name.Span)) { GuardsCells = context.GuardsCells };
        return subjects.Length == 0 ? body : new Lambda(subjects, body, body.Site);
    }

    private Apply CheckCall(CallExpr call, Expectation expected)
    {
        var own = Expectation.Any;
        var function = Check(call.Function, own);
        var name = (Resolved(call.Function) as NameExpr)?.Text;
        try
        {
            var (arguments, type) = CheckArguments(call, name, own.Type);
            context.Expect(call.Span, type, expected);
            return new Apply(function, [.. arguments], context.SiteOf(call.Span));
        }
        catch (DiagnosticException refusal) when (Habits.OfCall(call, name, TypeOf(name) ?? own.Type, refusal.Diagnostic, context.Text) is { } hint)
        {
            throw new DiagnosticException(refusal.Diagnostic with { Hint = hint });
        }
    }

    private (List<Term> Arguments, FlType Result) CheckArguments(CallExpr call, string? name, FlType functionType)
    {
        var (arguments, type, last) = (new List<Term>(), functionType, FlType.Void);
        foreach (var argument in call.Arguments)
        {
            var index = arguments.Count;
            if (type.Become(TypeName.Function) is not [var from, var to])
            {
                throw argument is NameExpr word && !locals.ContainsKey(word.Text) && context.Find(word.Text) is null
                    ? Undefined(word)
                    : Messages.TooManyArguments(context.Text.Locate(argument.Span), name, functionType, index);
            }
            string Why() => Messages.ArgumentOf(name, index, call.IsInfix, TypeOf(name) ?? functionType);
            arguments.Add(CheckDeferred(argument, new Expectation(from, Why, name)));
            (type, last) = (to, from);
        }

        // A format that takes no values needs no () after it.
        var takesNothing = last.As(TypeName.Format)?[0].As(TypeName.Void) is not null;
        if (takesNothing && type.As(TypeName.Function) is [var next, var result] && next.As(TypeName.Void) is not null)
        {
            return ([.. arguments, Term.Unit], result);
        }
        return (arguments, type);
    }

    private Term CheckLet(LetExpr let, Expectation expected)
    {
        var declared = CheckDeclaration(let.Declaration, name => new Local(new Var(name.Text)), isTopLevel: false);
        var body = Within(declared.Select(item => KeyValuePair.Create(item.Name.Text, item.Binding)), let.Body, expected);
        Var[] variables = [.. declared.Select(item => ((Local)item.Binding.Term).Var)];
        if (let.Declaration.IsRecursive)
        {
            return new LetRec(variables, [.. declared.Select(item => item.Value)], body);
        }
        for (var i = variables.Length - 1; i >= 0; i--)
        {
            LocalValues[variables[i]] = (declared[i].Name.Span, declared[i].Binding.Type);
            NoteDeferred(declared[i].Value, declared[i].Binding.Type, declared[i].Name.Span);
            body = new Let(variables[i], declared[i].Value, body);
        }
        return body;
    }

    private Let CheckVal(ValExpr val, Expectation expected)
    {
        var (subject, reader, type) = (new Var("whole"), new PatternReader(context), new TypeVariable());
        var pattern = reader.Read(val.Pattern, new Expectation(type));
        var value = CheckDeferred(val.Value, new Expectation(type, () => "the pattern has that type"));
        var row = new Row([pattern], Within(reader.Bound, val.Body, expected), context.Text.Locate(val.Pattern.Span));
        return new Let(subject, value, new Clauses([subject], [row], Messages.NoClause(""), context.SiteOf(val.Pattern.Span)) { IsLazy = true });
    }

    private Term Within(IEnumerable<KeyValuePair<string, Binding>> bound, Expr body, Expectation expected)
    {
        var outer = locals;
        locals = locals.SetItems(bound);
        var term = Check(body, expected);
        locals = outer;
        return term;
    }

    private FlType? TypeOf(string? name) => name is null ? null : locals.GetValueOrDefault(name)?.Type ?? context.Find(name)!.Type;

    private Binding Lookup(NameExpr name)
    {
        if (locals.TryGetValue(name.Text, out var local))
        {
            nest.Use(name, local);
            context.Transcript?.Mentions.Add(new Mention(name, local.Meaning));
            return local;
        }
        var symbol = context.Find(name.Text) ?? throw Undefined(name);
        context.Transcript?.Mentions.Add(new Mention(name, symbol.Meaning));
        var type = context.Unifier.Instantiate(symbol.Type);
        return new Binding(symbol.Meaning switch
        {
            Definition definition => new Global(definition),
            bool truth => new Literal(truth),
            _ when symbol.IsBroken => Term.Unit,
            var meaning => new Operator(meaning, type, context.SiteOf(name.Span)),
        }, type);
    }

    private DiagnosticException Undefined(NameExpr name) => Messages.Undefined(context.Text.Locate(name.Span), name.Text,
        notRecursive.Contains(name.Text), hiddenNames.Contains(name.Text), library.Exporting(name.Text), locals.Keys.Concat(context.Scope.Values.Keys));
}
