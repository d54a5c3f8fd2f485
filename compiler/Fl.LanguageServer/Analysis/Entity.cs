using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;

namespace Fl.LanguageServer.Analysis;

internal enum EntityKind
{
    Local,
    Value,
    Constructor,
    Type,
}

/// <summary>What a name stands for.</summary>
internal sealed record Entity(string Name, EntityKind Kind, FlType? Type)
{
    /// <summary>The statement that declares it, unless a library does.</summary>
    public Transcript? Home { get; init; }

    public Span? Span { get; init; }

    /// <summary>The built-in library that declares it.</summary>
    public string? Library { get; init; }

    public string? LibraryDocumentation { get; init; }

    /// <summary>Its expression, if it was declared with no parameter.</summary>
    public Expr? Value { get; init; }

    public string Documentation => LibraryDocumentation ?? (Kind == EntityKind.Local ? "" : Home?.Text.Documentation ?? "");

    public bool IsFunction => Type?.As(TypeName.Function) is not null;

    /// <summary>The same in every analysis that reads the same text.</summary>
    public (string File, int Offset, string Name, bool IsType) Key =>
        (Library ?? Path.GetFullPath(Home!.Text.Source.Path), Span?.Start ?? 0, Name, Kind == EntityKind.Type);
}

/// <summary>A name in a text.</summary>
internal sealed record Occurrence(SourceText Source, Span Span, Entity Entity, bool Declares);
