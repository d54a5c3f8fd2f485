using Fl.Compiler.Core;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Types;

// Inference writes the core language, with these two forms besides. Lowering removes them.

/// <summary>A built-in or a constructor, with the type that it has here.</summary>
internal sealed class Operator(object meaning, FlType type, Site? site) : Term
{
    public object Meaning { get; } = meaning;

    public FlType Type { get; } = type;

    public Site? Site { get; } = site;
}

/// <summary>Tries rows of patterns against variables, from the top and from the left.</summary>
internal sealed class Clauses(Var[] subjects, Row[] rows, string failure, Site? site) : Term
{
    public Var[] Subjects { get; } = subjects;

    public Row[] Rows { get; } = rows;

    /// <summary>The message for when no row matches.</summary>
    public string Failure { get; } = failure;

    public Site? Site { get; } = site;

    /// <summary>Whether the subject stays unevaluated until a part of it is needed, if the pattern cannot fail.</summary>
    public bool IsLazy { get; init; }

    /// <summary>See <see cref="If.GuardsCells"/>.</summary>
    public bool GuardsCells { get; init; }
}

/// <summary>The type and the place of a term that is passed, stored or named, and so need not be evaluated.</summary>
internal sealed record LazyUse(FlType Type, Site Site);

internal sealed record Row(Pattern[] Patterns, Term Body, Location Place);

internal abstract record Pattern;

internal sealed record AnyPattern(Var? Var) : Pattern;

internal sealed record LiteralPattern(object Value) : Pattern;

internal sealed record ConstructorPattern(long Word, int Siblings, Pattern[] Fields) : Pattern
{
    public static Pattern Tuple(ReadOnlySpan<Pattern> items) =>
        items.Length == 1 ? items[0] : new ConstructorPattern(Words.Pair, 1, [items[0], Tuple(items[1..])]);
}
