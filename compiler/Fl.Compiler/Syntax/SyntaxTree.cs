using System.Numerics;

namespace Fl.Compiler.Syntax;

/// <summary>A stretch of source text, by offsets.</summary>
internal sealed record Span(int Start, int End)
{
    public Span To(Span last) => new(Start, last.End);
}

/// <summary>An expression. Patterns are parsed as expressions too, and told apart once the constructors are known.</summary>
internal abstract record Expr(Span Span);

internal sealed record NameExpr(Span Span, string Text) : Expr(Span);

internal sealed record NumberExpr(Span Span, BigInteger Value) : Expr(Span);

internal sealed record StringExpr(Span Span, string Value) : Expr(Span);

internal sealed record UnitExpr(Span Span) : Expr(Span);

/// <summary>Operands and operators side by side, before fixity has been applied.</summary>
internal sealed record SequenceExpr(Span Span, Expr[] Items) : Expr(Span);

internal sealed record GroupExpr(Span Span, Expr Inner) : Expr(Span);

internal sealed record CallExpr(Span Span, Expr Function, Expr[] Arguments, bool IsInfix = false) : Expr(Span);

internal sealed record NegationExpr(Span Span, Expr Operand) : Expr(Span);

internal sealed record PairExpr(Span Span, Expr First, Expr Second) : Expr(Span);

internal sealed record ListExpr(Span Span, Expr[] Items) : Expr(Span);

internal sealed record ConditionalExpr(Span Span, Expr Condition, Expr Then, Expr Else) : Expr(Span);

internal sealed record LambdaExpr(Span Span, Expr[] Patterns, Expr Body) : Expr(Span);

internal sealed record QuantifierExpr(Span Span, bool IsUniversal, NameExpr Variable, Expr Body) : Expr(Span);

internal sealed record LetExpr(Span Span, Declaration Declaration, Expr Body) : Expr(Span);

internal sealed record ValExpr(Span Span, Expr Pattern, Expr Value, Expr Body) : Expr(Span);

internal sealed record AnnotatedExpr(Span Span, Expr Inner, TypeSyntax Type) : Expr(Span);

internal sealed record Clause(NameExpr Name, Expr[] Patterns, Expr Body);

/// <summary>A type variable, or a named type with its arguments. The names of functions and pairs are -> and #.</summary>
internal sealed record TypeSyntax(Span Span, string Name, TypeSyntax[] Arguments)
{
    public bool IsVariable => Name[0] == '*';
}

internal sealed record TypeHead(TypeSyntax[] Parameters, NameExpr Name);

internal sealed record ConstructorSyntax(NameExpr Name, TypeSyntax[] Fields);

internal abstract record Statement;

internal sealed record Evaluation(Expr Expr) : Statement;

internal sealed record Declaration(Span Keyword, bool IsRecursive, Clause[] Clauses) : Statement;

internal sealed record TypeDeclaration(TypeHead[] Heads, ConstructorSyntax[][] Bodies) : Statement;

internal sealed record Abbreviation(NameExpr Name, TypeSyntax Type) : Statement;

/// <param name="Level">Absent for nonfix and postfix.</param>
internal sealed record FixityDeclaration(string Keyword, NumberExpr? Level, NameExpr[] Names) : Statement;

internal sealed record BeginAbstract : Statement;

internal sealed record EndAbstract(NameExpr[] Exports) : Statement;

internal sealed record PrintAll : Statement;

internal sealed record Quit : Statement;
