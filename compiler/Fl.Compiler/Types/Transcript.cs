using Fl.Compiler.Syntax;

namespace Fl.Compiler.Types;

/// <summary>A name as inference understood it. Two mentions of one thing have the same object as their meaning.</summary>
/// <param name="Value">The expression of a name that is declared with no parameter.</param>
internal sealed record Mention(NameExpr Name, object Meaning, FlType? Type = null, bool Declares = false, Expr? Value = null);

/// <summary>What was learnt of one statement, up to its error if it has one. It is kept only for an editor.</summary>
internal sealed class Transcript(StatementText text, Scope before)
{
    public StatementText Text => text;

    public Scope Before { get; } = before;

    public Scope After { get; set; } = before;

    /// <summary>Null if it does not parse.</summary>
    public Statement? Parsed { get; set; }

    public bool HasError { get; set; }

    /// <summary>For a load, the full path of the file or else the name of the library.</summary>
    public string? Loaded { get; set; }

    public List<Mention> Mentions { get; } = [];

    /// <summary>The calls that fixity made of each sequence.</summary>
    public Dictionary<Expr, Expr> Resolutions { get; } = new(ReferenceEqualityComparer.Instance);
}
