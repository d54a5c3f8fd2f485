using Fl.Compiler.Libraries;
using Fl.Compiler.Types;
using Fl.LanguageServer.Analysis;
using Fl.LanguageServer.Protocol;

namespace Fl.LanguageServer.Features;

/// <summary>Hover, definitions, references and symbols.</summary>
internal sealed class Navigation(Workspace workspace, LibrarySources libraries)
{
    private const int MostSymbols = 500;

    public static Hover? Describe(SpecAnalysis spec, int offset)
    {
        if (spec.At(offset) is not { Entity: var entity } occurrence)
        {
            return null;
        }
        var type = entity.Type is null ? null : new TypePrinter().Plain(entity.Type);
        var heading = entity.Kind == EntityKind.Type ? $"type {entity.Name}{(type is null ? "" : $" = {type}")}"
            : type is null ? entity.Name : $"{entity.Name} :: {type}";
        var fixity = entity.Kind is EntityKind.Local or EntityKind.Type ? null : spec.ScopeAt(offset).Fixities.GetValueOrDefault(entity.Name);
        var details = new[] { fixity?.ToString(), entity.Library }.OfType<string>();
        string[] parts = [$"````fl\n{heading}\n````", AsText(entity.Documentation), string.Join(", ", details)];
        return new Hover(new Markup(string.Join("\n\n", parts.Where(part => part.Length > 0))), spec.Source.ExtentOf(occurrence.Span));
    }

    public Place? Definition(SpecAnalysis spec, int offset)
    {
        if (spec.StatementAt(offset) is { Loaded: { } file } load && load.Text.Span.Start <= offset)
        {
            var library = StandardLibrary.Shared.Libraries.FirstOrDefault(entry => entry.Value == StandardLibrary.Shared.Find(file)).Key;
            return Path.IsPathRooted(file) ? new Place(workspace.UriOf(file), new Extent(new(0, 0), new(0, 0))) : libraries.Locate(library, null);
        }
        return spec.At(offset)?.Entity switch
        {
            { Library: { } library } entity => libraries.Locate(library, entity),
            { Home: { } home, Span: { } span } => workspace.PlaceOf(home.Text.Source, span),
            _ => null,
        };
    }

    public List<Place> References(SpecAnalysis spec, int offset, bool withDeclarations)
    {
        if (spec.At(offset)?.Entity is not { } entity)
        {
            return [];
        }
        var all = workspace.SpecsThatMayUse(entity, spec.Source.Path).SelectMany(path => workspace.AnalyseWith(path, []).Occurrences);
        var uses = all.Where(use => use.Entity.Name == entity.Name && use.Entity.Key == entity.Key && (withDeclarations || !use.Declares));
        var ordered = uses.OrderBy(use => use.Source.Path, StringComparer.Ordinal).ThenBy(use => use.Span.Start);
        return [.. ordered.Select(use => workspace.PlaceOf(use.Source, use.Span)).Distinct()];
    }

    /// <summary>The top-level names that a spec itself declares, in their order.</summary>
    public List<SymbolInformation> Symbols(SpecAnalysis spec) =>
    [
        .. from occurrence in spec.Occurrences
           let entity = occurrence.Entity
           where occurrence.Source == spec.Source && occurrence.Declares && occurrence.Span == entity.Span && entity.Kind != EntityKind.Local
           orderby occurrence.Span.Start
           select new SymbolInformation(entity.Name, KindOf(entity), workspace.PlaceOf(spec.Source, occurrence.Span)),
    ];

    public List<SymbolInformation> Search(string query)
    {
        var sources = workspace.AllSources().Where(source => source.Text.Contains(query, StringComparison.OrdinalIgnoreCase));
        var symbols = sources.SelectMany(source => Symbols(workspace.AnalyseWith(source.Path, [])));
        return [.. symbols.Where(symbol => symbol.Name.Contains(query, StringComparison.OrdinalIgnoreCase)).Take(MostSymbols)];
    }

    private static SymbolKind KindOf(Entity entity) => entity.Kind switch
    {
        EntityKind.Type => SymbolKind.Enum,
        EntityKind.Constructor => SymbolKind.EnumMember,
        _ => entity.IsFunction ? SymbolKind.Function : SymbolKind.Constant,
    };

    /// <summary>A comment as Markdown in which only its code spans are markup.</summary>
    private static string AsText(string comment)
    {
        static string Escaped(string plain) => string.Concat(plain.Select(letter => "\\*_[]<>#&~".Contains(letter) ? $"\\{letter}" : $"{letter}"));
        var parts = comment.Split('`');
        bool IsCode(int part) => part % 2 == 1 && parts[part].Length > 0 && part < parts.Length - 1;
        return string.Concat(parts.Select((part, i) => IsCode(i) ? $"`{part}`" : Escaped(part)));
    }
}
