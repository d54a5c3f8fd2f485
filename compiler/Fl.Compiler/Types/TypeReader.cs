using Fl.Compiler.Syntax;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Types;

/// <summary>Gives written types their meaning, and declares concrete types.</summary>
internal sealed class TypeReader(IReadOnlyDictionary<string, object> known, StatementText text, bool makesVariables, Transcript? transcript = null)
{
    private readonly Dictionary<string, FlType> variables = [];

    /// <summary>The new types and their constructors.</summary>
    public static (Scope Declared, List<Symbol> Constructors) Declare(TypeDeclaration declaration, Scope scope, StatementText text, Transcript? transcript)
    {
        if (declaration.Heads.Length != declaration.Bodies.Length)
        {
            throw Messages.TypeCount(text.Locate(declaration.Heads[^1].Name.Span), declaration.Heads.Length, declaration.Bodies.Length);
        }
        RefuseRepeats(declaration.Heads.Select(head => head.Name), text);
        RefuseRepeats(declaration.Bodies.SelectMany(body => body).Select(constructor => constructor.Name), text);
        var names = Array.ConvertAll(declaration.Heads, head => new TypeName(head.Name.Text, head.Parameters.Length));
        var declared = Scope.Empty with { Types = Scope.Empty.Types.SetItems(names.Select(name => KeyValuePair.Create(name.Text, (object)name))) };
        var constructors = new List<Symbol>();
        for (var i = 0; i < names.Length; i++)
        {
            var (head, body) = (declaration.Heads[i], declaration.Bodies[i]);
            RefuseRepeats(head.Parameters.Select(parameter => new NameExpr(parameter.Span, parameter.Name)), text);
            var reader = new TypeReader(scope.With(declared).Types, text, makesVariables: false, transcript);
            FlType result = new NamedType(names[i], Array.ConvertAll(head.Parameters, parameter => reader.variables[parameter.Name] = new TypeVariable()));
            constructors.AddRange(body.Select((constructor, index) => new Symbol(
                constructor.Name.Text,
                constructor.Fields.Select(reader.Read).Reverse().Aggregate(result, (to, from) => FlType.Function(from, to)),
                new Constructor(Words.Constructor(index), constructor.Fields.Length, body.Length),
                text.Documentation)));
        }
        var written = declaration.Bodies.SelectMany(body => body).Select(constructor => constructor.Name);
        transcript?.Mentions.AddRange(declaration.Heads.Zip(names, (head, name) => new Mention(head.Name, name, Declares: true)));
        transcript?.Mentions.AddRange(written.Zip(constructors, (name, symbol) => new Mention(name, symbol.Meaning, symbol.Type, Declares: true)));
        return (declared.With(constructors), constructors);
    }

    public FlType Read(TypeSyntax syntax)
    {
        if (syntax.IsVariable)
        {
            return variables.TryGetValue(syntax.Name, out var variable) ? variable
                : makesVariables ? variables[syntax.Name] = new TypeVariable() : throw Messages.UnboundTypeVariable(text.Locate(syntax.Span), syntax.Name);
        }
        var meaning = known.GetValueOrDefault(syntax.Name)
            ?? throw Messages.UnknownType(text.Locate(syntax.Span), syntax.Name, Spelling.Suggest(syntax.Name, known.Keys));
        if (!Lexer.IsOperator(syntax.Name))
        {
            transcript?.Mentions.Add(new Mention(new NameExpr(syntax.Span with { Start = syntax.Span.End - syntax.Name.Length }, syntax.Name), meaning));
        }
        var arity = (meaning as TypeName)?.Arity ?? 0;
        return syntax.Arguments.Length != arity ? throw Messages.TypeArguments(text.Locate(syntax.Span), syntax.Name, arity)
            : meaning as FlType ?? new NamedType((TypeName)meaning, Array.ConvertAll(syntax.Arguments, Read));
    }

    private static void RefuseRepeats(IEnumerable<NameExpr> names, StatementText text)
    {
        var seen = new HashSet<string>();
        if (names.FirstOrDefault(name => !seen.Add(name.Text)) is { } repeated)
        {
            throw Messages.DeclaredTwice(text.Locate(repeated.Span), repeated.Text);
        }
    }
}
