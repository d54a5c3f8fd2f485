using Fl.Compiler;
using Fl.Compiler.Core;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;

namespace Fl.LanguageServer.Analysis;

/// <summary>What the compiler's front end learnt of a spec and of all that it loads. Nothing is run.</summary>
internal sealed class SpecAnalysis
{
    private readonly Dictionary<object, Entity> entities = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<NameExpr, Entity> named = new(ReferenceEqualityComparer.Instance);

    /// <summary>By name, the latest declaration that has an error. The compiler keeps only that there was one.</summary>
    private readonly Dictionary<string, Entity> broken = [];

    /// <summary>Names that were given a fixity before they were declared.</summary>
    private readonly List<(SourceText Source, NameExpr Name)> awaited = [];

    public SpecAnalysis(SourceText source, string[] loadFolders, Func<string, SourceText?> read)
    {
        Source = source;
        var options = new CompilerOptions
        {
            ChecksOnly = true,
            SearchFolders = loadFolders,
            Transcripts = Statements,
            ReadFile = path =>
            {
                Probed.Add(Path.GetFullPath(path));
                return read(Path.GetFullPath(path));
            },
        };
        Diagnostics = new SpecCompiler(options).Compile(source).Diagnostics;
        Statements.ForEach(Index);
    }

    public SourceText Source { get; }

    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>In the order of reading, so those of a loaded file follow its load.</summary>
    public List<Transcript> Statements { get; } = [];

    public List<Occurrence> Occurrences { get; } = [];

    /// <summary>Every file that a load read or looked for.</summary>
    public HashSet<string> Probed { get; } = [];

    public Entity? EntityOf(NameExpr name) => named.GetValueOrDefault(name);

    public Entity? EntityOf(Symbol symbol) => symbol.IsBroken ? broken.GetValueOrDefault(symbol.Name) : Known(symbol.Meaning);

    /// <summary>The spec's own statement that holds an offset, or else the next one.</summary>
    public Transcript? StatementAt(int offset) => Statements.Find(statement => statement.Text.Source == Source && offset <= statement.Text.End);

    /// <summary>The top-level names that can be used at an offset.</summary>
    public Scope ScopeAt(int offset) => StatementAt(offset)?.Before ?? Statements.LastOrDefault()?.After ?? Compiler.Libraries.StandardLibrary.Shared.Prelude;

    /// <summary>The name at an offset. Past an error, or in a statement that does not parse, it is taken for a top-level one.</summary>
    public Occurrence? At(int offset)
    {
        var names = StatementAt(offset)?.Text.Names.Where(name => name.Span.Start <= offset && offset <= name.Span.End);
        if (names?.LastOrDefault() is not var (span, text))
        {
            return null;
        }
        return Occurrences.Find(occurrence => occurrence.Source == Source && occurrence.Span == span)
            ?? (ScopeAt(offset).Values.GetValueOrDefault(text) is { } symbol && EntityOf(symbol) is { } entity ? new(Source, span, entity, false) : null);
    }

    private static EntityKind KindOf(object meaning) => meaning switch
    {
        Var => EntityKind.Local,
        Constructor => EntityKind.Constructor,
        TypeName or AbbreviatedType => EntityKind.Type,
        _ => EntityKind.Value,
    };

    private Entity? Known(object meaning) => entities.GetValueOrDefault(meaning) ?? LibraryNames.EntityOf(meaning);

    private void Index(Transcript statement)
    {
        var first = Occurrences.Count;
        foreach (var (name, meaning, type, _, value) in statement.Mentions.Where(mention => mention.Declares))
        {
            entities.TryAdd(meaning, new Entity(name.Text, KindOf(meaning), type) { Home = statement, Span = name.Span, Value = value });
        }
        foreach (var mention in statement.Mentions)
        {
            var entity = mention.Meaning is DBNull ? broken.GetValueOrDefault(mention.Name.Text) : Known(mention.Meaning);
            Add(statement.Text.Source, mention.Name, entity, mention.Declares);
        }
        if (statement.HasError)
        {
            NoteBroken(statement, first);
        }
        var fresh = awaited.Count == 0 ? [] : Occurrences[first..];
        foreach (var declared in fresh.Where(found => found is { Declares: true, Entity.Kind: not EntityKind.Local }))
        {
            awaited.FindAll(early => early.Name.Text == declared.Entity.Name).ForEach(early => Add(early.Source, early.Name, declared.Entity, false));
            awaited.RemoveAll(early => early.Name.Text == declared.Entity.Name);
        }
        IndexListed(statement);
    }

    private void NoteBroken(Transcript statement, int firstOccurrence)
    {
        var likely = statement.Text.LikelyNames.ToHashSet();
        foreach (var name in statement.Text.Names.Where(name => likely.Remove(name.Text)))
        {
            var declared = Occurrences[firstOccurrence..].Find(occurrence => occurrence.Span == name.Span);
            broken[name.Text] = declared?.Entity ?? new Entity(name.Text, EntityKind.Value, null) { Home = statement, Span = name.Span };
            Add(statement.Text.Source, name, declared is null ? broken[name.Text] : null, declares: true);
        }
    }

    /// <summary>The names that a statement only lists, which inference never sees.</summary>
    private void IndexListed(Transcript statement)
    {
        var listed = statement.Parsed switch { FixityDeclaration fixity => fixity.Names, EndAbstract end => end.Exports, _ => [] };
        foreach (var name in listed)
        {
            var entity = statement.Before.Values.GetValueOrDefault(name.Text) is { } symbol ? EntityOf(symbol)
                : statement.Before.Types.GetValueOrDefault(name.Text) is { } type ? Known(type) : null;
            Add(statement.Text.Source, name, entity, declares: false);
            if (entity is null)
            {
                awaited.Add((statement.Text.Source, name));
            }
        }
    }

    private void Add(SourceText source, NameExpr name, Entity? entity, bool declares)
    {
        if (entity is not null && named.TryAdd(name, entity))
        {
            Occurrences.Add(new Occurrence(source, name.Span, entity, declares));
        }
    }
}
