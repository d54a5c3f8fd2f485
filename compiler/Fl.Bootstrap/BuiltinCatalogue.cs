using System.Collections.Immutable;
using System.Reflection;
using Fl.Compiler.Core;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;
using Fl.Runtime.Builtins;
using Fl.Runtime.Evaluation;

namespace Fl.Bootstrap;

/// <summary>The built-ins, as the runtime's attributes declare them.</summary>
internal sealed class BuiltinCatalogue
{
    private static readonly ImmutableDictionary<string, object> Types = TypeName.Predefined.ToImmutableDictionary(name => name.Text, object (name) => name);

    public BuiltinCatalogue()
    {
        Visible = (Scope.Empty with { Types = Types, Fixities = Scope.Empty.Fixities.Add(":", Fixity.Parse("infixr 2")) }).With([
            new Symbol("T", FlType.Bool, true, "True."),
            new Symbol("F", FlType.Bool, false, "False."),
            new Symbol("NIL", Parse("* list"), new Constructor(Words.Nil, 0, 2), "The empty list."),
            new Symbol(":", Parse("* -> * list -> * list"), new Constructor(Words.Cons, 2, 2), "A list from its head and its tail."),
        ]);
        foreach (var method in typeof(Machine).Assembly.GetTypes().SelectMany(type => type.GetMethods()))
        {
            if (method.GetCustomAttribute<BuiltinAttribute>() is { } declared)
            {
                Add(method, declared);
            }
        }
    }

    public Dictionary<string, Builtin> Builtins { get; } = [];

    public Scope Visible { get; private set; }

    public Scope Hidden { get; private set; } = Scope.Empty;

    private static FlType Parse(string type)
    {
        var text = StatementText.Split(new SourceText("built-in", $"{{x::{type}}}")).Single();
        return new TypeReader(Types, text, makesVariables: true).Read(((AnnotatedExpr)((Evaluation)text.Parse()).Expr).Type);
    }

    private static Form FormOf(ParameterInfo parameter) => parameter.IsDefined(typeof(LazyAttribute)) ? Form.Lazy : FormOf(parameter.ParameterType);

    private static Form FormOf(Type type) =>
        type == typeof(Integer) ? Form.Integer
        : type == typeof(string) ? Form.String
        : type == typeof(bool) ? Form.Bool
        : type == typeof(void) ? Form.Void
        : Form.Value;

    private void Add(MethodInfo method, BuiltinAttribute declared)
    {
        var parameters = method.GetParameters();
        var (takesMachine, takesSite) = (parameters.FirstOrDefault()?.ParameterType == typeof(Machine), parameters.LastOrDefault()?.Name == "site");
        var forms = parameters[(takesMachine ? 1 : 0)..^(takesSite ? 1 : 0)].Select(FormOf);
        var (callee, result) = ($"{method.DeclaringType!.Name}.{method.Name}", FormOf(method.ReturnType));
        var builtin = new Builtin(declared.Name, callee, [.. forms], result, takesMachine, takesSite, declared.Total, declared.Simulates);
        Builtins.Add(builtin.Name, builtin);
        var scope = Scope.Empty.With([new Symbol(builtin.Name, Parse(declared.Type), builtin, declared.Help)]);
        scope = declared.Fixity is null ? scope : scope with { Fixities = scope.Fixities.Add(builtin.Name, Fixity.Parse(declared.Fixity)) };
        (Hidden, Visible) = declared.Hidden ? (Hidden.With(scope), Visible) : (Hidden, Visible.With(scope));
    }
}
