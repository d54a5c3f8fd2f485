using Fl.Compiler.Core;
using Fl.Compiler.Syntax;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Types;

/// <summary>A name that is bound inside a statement, where nothing is polymorphic.</summary>
internal sealed record Binding(Term Term, FlType Type)
{
    public object Meaning => Term is Local local ? local.Var : ((Global)Term).Definition;
}

/// <summary>Reads the expressions of one clause as patterns, and gathers the variables that they bind.</summary>
internal sealed class PatternReader(TypeContext context)
{
    private const string What = "this pattern";

    public Dictionary<string, Binding> Bound { get; } = [];

    public Pattern Read(Expr written, Expectation expected)
    {
        var expr = context.Resolved(written);
        switch (expr)
        {
            case NameExpr { Text: "_" }:
                return new AnyPattern(null);
            case NameExpr name:
                // A bare name that only the fallback knows is a variable, as in a spec that never heard of it, unless its type says otherwise.
                var isKnown = context.Scope.Values.ContainsKey(name.Text) || IsFallbackOfType(name.Text, expected.Type);
                var isConstructor = isKnown && context.Find(name.Text) is { Meaning: Constructor or bool };
                return isConstructor ? Constructed(name, [], expr, expected) : Variable(name, expected.Type);
            case NumberExpr number:
                context.Expect(expr.Span, FlType.Int, expected, What);
                return new LiteralPattern(number.Value);
            case StringExpr text:
                context.Expect(expr.Span, FlType.String, expected, What);
                return new LiteralPattern(text.Value);
            case UnitExpr:
                context.Expect(expr.Span, FlType.Void, expected, What);
                return new ConstructorPattern(Words.Unit, 1, []);
            case PairExpr pair:
                var (first, second) = (new TypeVariable(), new TypeVariable());
                context.Expect(expr.Span, FlType.Pair(first, second), expected, What);
                return ConstructorPattern.Tuple([Read(pair.First, expected.Part(first)), Read(pair.Second, expected.Part(second))]);
            case ListExpr list:
                var element = new TypeVariable();
                context.Expect(expr.Span, FlType.List(element), expected, What);
                return list.Items.Select(item => Read(item, expected.Part(element))).Reverse()
                    .Aggregate(new ConstructorPattern(Words.Nil, 2, []), (tail, head) => new ConstructorPattern(Words.Cons, 2, [head, tail]));
            case AnnotatedExpr annotated:
                var type = context.Annotations.Read(annotated.Type);
                context.Expect(expr.Span, type, expected, What);
                return Read(annotated.Inner, new Expectation(type, () => "the annotation says so"));
            case CallExpr { Function: NameExpr name } call:
                return Constructed(name, call.Arguments, expr, expected);
            default:
                throw Messages.NotAPattern(context.Text.Locate(expr.Span));
        }
    }

    private bool IsFallbackOfType(string name, FlType type) =>
        context.Fallback.Values.GetValueOrDefault(name)?.Type.Expanded is NamedType own && type.As(own.Name) is not null;

    private AnyPattern Variable(NameExpr name, FlType type)
    {
        var variable = new Var(name.Text);
        context.Transcript?.Mentions.Add(new Mention(name, variable, type, Declares: true));
        var isNew = Bound.TryAdd(name.Text, new Binding(new Local(variable), type));
        return isNew ? new AnyPattern(variable) : throw Messages.BoundTwice(context.Text.Locate(name.Span), name.Text);
    }

    private Pattern Constructed(NameExpr name, Expr[] arguments, Expr whole, Expectation expected)
    {
        var symbol = context.Find(name.Text);
        if (symbol is not null)
        {
            context.Transcript?.Mentions.Add(new Mention(name, symbol.Meaning));
        }
        if (symbol is { IsBroken: true })
        {
            return ConstructorPattern.Tuple([.. arguments.Select(argument => Read(argument, Expectation.Any))]);
        }
        if (symbol is not { Meaning: Constructor or bool })
        {
            var constructors = context.Scope.Values.Values.Where(known => known.Meaning is Constructor).Select(known => known.Name);
            throw Messages.NotAConstructor(context.Text.Locate(name.Span), name.Text, constructors);
        }
        var constructor = symbol.Meaning as Constructor;
        if (arguments.Length != (constructor?.Fields ?? 0))
        {
            throw Messages.FieldCount(context.Text.Locate(whole.Span), name.Text, constructor?.Fields ?? 0, arguments.Length);
        }
        var type = context.Unifier.Instantiate(symbol.Type);
        var fieldTypes = new List<FlType>();
        while (fieldTypes.Count < arguments.Length && type.As(TypeName.Function) is [var field, var rest])
        {
            fieldTypes.Add(field);
            type = rest;
        }
        context.Expect(whole.Span, type, expected, What);
        Pattern[] fields = [.. arguments.Select((argument, i) => Read(argument, new Expectation(fieldTypes[i], () => $"it is field {i + 1} of {name.Text}")))];
        var held = fields.Length > 2 ? [fields[0], ConstructorPattern.Tuple(fields.AsSpan(1))] : fields;
        return constructor is null ? new LiteralPattern(symbol.Meaning) : new ConstructorPattern(constructor.Word, constructor.Siblings, held);
    }
}
