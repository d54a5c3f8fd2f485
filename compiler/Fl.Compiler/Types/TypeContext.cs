using Fl.Compiler.Syntax;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Types;

/// <summary>Where the type that is expected of an expression came from.</summary>
/// <param name="Reason">Completes "int is expected because".</param>
/// <param name="Function">The name that the expression is an argument of.</param>
internal sealed record Expectation(FlType Type, Func<string>? Reason = null, string? Function = null)
{
    public static Expectation Any => new(new TypeVariable());

    public Expectation Part(FlType type) => this with { Type = type };

    /// <summary>Gives the reason if nothing is expected yet, for then the next expression will decide.</summary>
    public Expectation OrBecause(string reason) => Type.Expanded is TypeVariable ? new(Type, () => reason) : this;
}

/// <summary>What inference of expressions and of patterns share within one statement.</summary>
internal sealed class TypeContext(Scope scope, StatementText text, bool hasSites)
{
    public Scope Scope => scope;

    public StatementText Text => text;

    public Unifier Unifier { get; } = new(() => text.Locate(text.Span));

    /// <summary>A type variable's name means the same throughout a statement.</summary>
    public TypeReader Annotations { get; } = new(scope.Types, text, makesVariables: true);

    /// <summary>The top-level name whose definition is being read.</summary>
    public string Function { get; set; } = "";

    public Site? SiteOf(Span span) =>
        hasSites && text.Locate(span) is var place ? new Site(place.File, place.Line, place.Column, place.Length, Function) : null;

    /// <summary>The expression without its brackets, and with fixity applied.</summary>
    public Expr Resolved(Expr expr) => expr switch
    {
        GroupExpr group => Resolved(group.Inner),
        SequenceExpr sequence => Fixity.Resolve(sequence, scope.Fixities, text),
        _ => expr,
    };

    public void Expect(Span span, FlType found, Expectation expected, string what = "this")
    {
        if (!Unifier.TryUnify(found, expected.Type))
        {
            throw Messages.Mismatch(text.Locate(span), what, found, expected, Unifier.FoundCycle);
        }
    }
}
