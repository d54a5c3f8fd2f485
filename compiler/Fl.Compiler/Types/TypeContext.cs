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
/// <param name="fallback">Names that need no load, and mean something only where the statement would otherwise be an error.</param>
internal sealed class TypeContext(Scope scope, Scope fallback, StatementText text, bool hasSites, Transcript? transcript = null)
{
    public Scope Scope => scope;

    public Scope Fallback => fallback;

    /// <summary>Whether a conditional here could have an assignment under it.</summary>
    public bool GuardsCells { get; } = hasSites && scope.Values.ContainsKey(":=");

    public StatementText Text => text;

    public Transcript? Transcript => transcript;

    public Unifier Unifier { get; } = new(() => text.Locate(text.Span));

    /// <summary>A type variable's name means the same throughout a statement.</summary>
    public TypeReader Annotations { get; } = new(scope.Types, text, makesVariables: true, transcript);

    /// <summary>The top-level name whose definition is being read.</summary>
    public string Function { get; set; } = "";

    public Site? SiteOf(Span span) =>
        hasSites && text.Locate(span) is var place ? new Site(place.File, place.Line, place.Column, place.Length, Function) : null;

    /// <summary>The expression without its brackets, and with fixity applied.</summary>
    /// <param name="isLocal">Null in a pattern, where any name may be a new variable.</param>
    public Expr Resolved(Expr expr, Func<string, bool>? isLocal = null) => expr switch
    {
        GroupExpr group => Resolved(group.Inner, isLocal),
        SequenceExpr sequence => Noted(sequence, Fixity.Resolve(sequence, name => FixityOf(name, isLocal), text)),
        _ => expr,
    };

    /// <summary>What a name means that is not local, or null.</summary>
    public Symbol? Find(string name) => scope.Values.GetValueOrDefault(name) ?? fallback.Values.GetValueOrDefault(name);

    public void Expect(Span span, FlType found, Expectation expected, string what = "this")
    {
        if (!Unifier.TryUnify(found, expected.Type))
        {
            throw Messages.Mismatch(text.Locate(span), what, found, expected, Unifier.FoundCycle);
        }
    }

    private Expr Noted(SequenceExpr sequence, Expr resolved)
    {
        transcript?.Resolutions.TryAdd(sequence, resolved);
        return resolved;
    }

    private Fixity? FixityOf(string name, Func<string, bool>? isLocal) => scope.Fixities.GetValueOrDefault(name)
        ?? (fallback.Fixities.TryGetValue(name, out var fixity) && isLocal?.Invoke(name) == false && !scope.Values.ContainsKey(name) ? fixity : null);
}
