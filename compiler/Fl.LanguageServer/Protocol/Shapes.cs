using System.Text.Json.Serialization;

namespace Fl.LanguageServer.Protocol;

// The parts of the Language Server Protocol 3.17 that are used. Lines and characters count from 0, and characters are UTF-16 units.

internal sealed record Position(int Line, int Character);

internal sealed record Extent(Position Start, Position End);

internal sealed record Place(string Uri, Extent Range);

internal sealed record DocumentId(string Uri, int? Version = null, string? Text = null);

internal sealed record TextChange(string Text);

internal sealed record DocumentParams(DocumentId TextDocument, TextChange[]? ContentChanges = null);

internal sealed record ReferenceContext(bool IncludeDeclaration = true);

internal sealed record PositionParams(DocumentId TextDocument, Position Position, ReferenceContext? Context = null, string NewName = "");

internal sealed record InitializeParams(string? RootUri = null, DocumentId[]? WorkspaceFolders = null);

internal sealed record SymbolQuery(string Query = "");

internal enum ProblemSeverity
{
    Error = 1,
    Warning = 2,
}

internal sealed record RelatedPlace(Place Location, string Message);

internal sealed record Problem(Extent Range, ProblemSeverity Severity, string Message, RelatedPlace[]? RelatedInformation = null, string Source = "flc");

internal sealed record Problems(string Uri, int? Version, List<Problem> Diagnostics);

internal sealed record Markup(string Value, string Kind = "markdown");

internal sealed record Hover(Markup Contents, Extent Range);

internal sealed record TextEdit(Extent Range, string NewText);

internal sealed record WorkspaceEdit(Dictionary<string, List<TextEdit>> Changes);

internal enum SymbolKind
{
    Enum = 10,
    Function = 12,
    Constant = 14,
    EnumMember = 22,
}

internal sealed record SymbolInformation(string Name, SymbolKind Kind, Place Location);

internal enum CompletionKind
{
    Function = 3,
    Field = 5,
    Variable = 6,
    Keyword = 14,
    File = 17,
    EnumMember = 20,
    Constant = 21,
    Struct = 22,
}

internal sealed record CompletionItem(string Label, CompletionKind Kind, string? Detail = null, string? Documentation = null, TextEdit? TextEdit = null);

internal sealed record CompletionList([property: JsonPropertyName("isIncomplete")] bool AsksAgain, List<CompletionItem> Items);
