using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Compiler.Lowering;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Statements;

/// <summary>Takes one declaration or expression through inference and lowering, to definitions.</summary>
internal sealed class Elaborator
{
    private readonly TypeContext context;
    private readonly StandardLibrary library;
    private readonly Inference inference;
    private readonly Action<Diagnostic> warn;

    public Elaborator(TypeContext context, StandardLibrary library, IReadOnlySet<string> hiddenNames, Action<Diagnostic> warn) =>
        (this.context, this.library, this.warn, inference) = (context, library, warn, new Inference(context, library, hiddenNames));

    public List<Symbol> Declare(Declaration declaration)
    {
        Site? SiteOf(NameExpr name) => context.SiteOf(name.Span) is { } site ? site with { Function = name.Text } : null;
        Symbol SymbolOf(NameExpr name, Binding binding) =>
            new(name.Text, context.Unifier.Instantiate(binding.Type), ((Global)binding.Term).Definition, context.Text.Documentation);
        var declared = inference.CheckDeclaration(declaration, name => new Global(new Definition(name.Text, SiteOf(name))), isTopLevel: true);
        var group = declared.ConvertAll(item => Define(((Global)item.Binding.Term).Definition, item.Value));
        foreach (var (definition, item) in group.Zip(declared).Where(pair => pair.First.Arity == 0))
        {
            WeakenIfItMayHoldACell(definition, item.Binding.Type);
        }
        var symbols = declared.ConvertAll(item => SymbolOf(item.Name, item.Binding));
        foreach (var component in Components.Of(group, definition => definition.References.Intersect(group)))
        {
            var (isRecursive, simulates, checks) = (component.Count > 1 || component[0].References.Contains(component[0]),
                component.Exists(member => Obligations.Simulates(member.Source)), component.Exists(member => Obligations.Checks(member.Source)));
            component.ForEach(member => (member.IsRecursive, member.Simulates, member.Checks) = (isRecursive, simulates, checks));
        }
        return symbols;
    }

    /// <summary>The statement that evaluates an expression and prints its value.</summary>
    public Definition Evaluate(Expr expr)
    {
        var own = Expectation.Any;
        var value = inference.Check(expr, own);
        var type = context.Unifier.Instantiate(own.Type);
        var shown = library.Call("show", null, PrintersOf(type), new Literal(new TypePrinter().Bracketed(type)), value);
        var statement = Anonymous("statement", expr, shown);
        if ((statement.Checks || statement.Simulates) && Obligations.AwaitsArguments(type))
        {
            warn(Messages.LacksArgument(context.Text.Locate(expr.Span), statement.Checks));
        }
        return statement;
    }

    public Printer InstallPrinter(Expr function)
    {
        var printed = new TypeVariable();
        var term = inference.Check(function, new Expectation(FlType.Function(printed, FlType.String), () => "it is a print function"));
        return new Printer(context.Unifier.Instantiate(printed), Anonymous("printer", function, term));
    }

    /// <summary>A value is computed once, so a cell in it must not be filled at one type and read at another.</summary>
    private void WeakenIfItMayHoldACell(Definition value, FlType type)
    {
        // The copy refuses a type that is too large to walk.
        if (!context.Unifier.Instantiate(type).Variables.Any())
        {
            return;
        }
        var reached = Components.Of([value], definition => definition.References).SelectMany(component => component);
        if (reached.Any(definition => definition.Source.Descendants().Any(term => term is Primitive { Builtin.Name: "new_cell" })))
        {
            type.Variables.ToList().ForEach(variable => variable.IsWeak = true);
        }
    }

    private Definition Anonymous(string name, Expr expr, Term term)
    {
        var definition = Define(new Definition(name, context.SiteOf(expr.Span)), term);
        (definition.Simulates, definition.Checks) = (Obligations.Simulates(definition.Source), Obligations.Checks(definition.Source));
        return definition;
    }

    private Definition Define(Definition definition, Term typed)
    {
        definition.Source = new Lowerer(library, warn).Lower(new Watches(library, inference.Deferred).Add(typed));
        foreach (var let in inference.LocalValues.Count == 0 ? [] : definition.Source.Descendants().OfType<Let>())
        {
            if (inference.LocalValues.TryGetValue(let.Var, out var local) && local.Type.As(TypeName.Function) is null && !let.Body.Free.Contains(let.Var)
                && Obligations.Checks(let.Value) is var checks && (checks || Obligations.Simulates(let.Value)))
            {
                warn(Messages.NeverEvaluated(context.Text.Locate(local.Span), let.Var.Name, checks));
            }
        }
        return definition;
    }

    /// <summary>The print functions of a type, in the shape that ValuePrinter reads.</summary>
    private Term PrintersOf(FlType type) =>
        context.Scope.Printers.FindLast(printer => Unifier.Matches(printer.Type, type, [])) is { } installed ? new Global(installed.Function)
        : type.As(TypeName.Pair) is [var first, var second] && Term.Pair(PrintersOf(first), PrintersOf(second)) is { IsConstant: false } pair ? pair
        : type.As(TypeName.List) is [var element] && PrintersOf(element) is { IsConstant: false } each ? new Construct(Words.Cons, [each, Term.Nil])
        : Term.Unit;
}
