using Fl.Compiler.Libraries;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;
using Fl.LanguageServer.Protocol;

namespace Fl.LanguageServer.Analysis;

/// <summary>Puts the source of a library where an editor can open it. The built-ins get a page of comments.</summary>
internal sealed class LibrarySources(Func<string> findFolder)
{
    private string? folder;

    public bool Holds(string path) => Path.GetDirectoryName(path) == (folder ??= Path.GetFullPath(findFolder()));

    public Place Locate(string library, Entity? entity)
    {
        var isBuiltIn = library == StandardLibrary.BuiltIn;
        var path = Path.Combine(folder ??= Path.GetFullPath(findFolder()), isBuiltIn ? "built-in.fl" : library);
        var source = new SourceText(path, isBuiltIn ? BuiltIns() : Embedded(library));
        if (!File.Exists(path) || File.ReadAllText(path) != source.Text)
        {
            Directory.CreateDirectory(folder);
            AtomicFile.Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(source.Text)));
        }
        var span = entity is null ? null : isBuiltIn ? Listed(source, entity.Name) : Declared(source, entity);
        return new Place(Coordinates.UriOf(path), source.ExtentOf(span ?? new Span(0, 0)));
    }

    private static string Embedded(string library)
    {
        using var reader = new StreamReader(typeof(LibrarySources).Assembly.GetManifestResourceStream(library)!);
        return reader.ReadToEnd();
    }

    private static string BuiltIns()
    {
        var symbols = StandardLibrary.Shared.Libraries[StandardLibrary.BuiltIn].Values.Values.OrderBy(symbol => symbol.Name, StringComparer.Ordinal);
        var entries = symbols.Select(symbol => $"\n// {symbol.Name} :: {new TypePrinter().Plain(symbol.Type)}\n//     {symbol.Documentation}\n");
        return "// These are part of the runtime, and have no source in FL.\n" + string.Concat(entries);
    }

    private static Span? Listed(SourceText page, string name) =>
        page.Text.IndexOf($"\n// {name} ::", StringComparison.Ordinal) is >= 0 and var at ? new Span(at + 4, at + 4 + name.Length) : null;

    private static Span? Declared(SourceText source, Entity entity)
    {
        IEnumerable<NameExpr> NamesOf(StatementText text) => (text.Parse(), entity.Kind) switch
        {
            (Declaration declaration, EntityKind.Value) => declaration.Clauses.Select(clause => clause.Name),
            (TypeDeclaration types, EntityKind.Constructor) => types.Bodies.SelectMany(body => body).Select(constructor => constructor.Name),
            (TypeDeclaration types, EntityKind.Type) => types.Heads.Select(head => head.Name),
            (Abbreviation abbreviation, EntityKind.Type) => [abbreviation.Name],
            _ => [],
        };
        var mentioning = StatementText.Split(source).Where(text => text.Names.Any(name => name.Text == entity.Name));
        var declared = mentioning.Select(text => NamesOf(text.WithValKeywords() ?? text).FirstOrDefault(name => name.Text == entity.Name));
        return declared.LastOrDefault(name => name is not null)?.Span;
    }
}
