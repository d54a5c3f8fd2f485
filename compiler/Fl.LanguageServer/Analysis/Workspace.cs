using Fl.Diagnostics;
using Fl.LanguageServer.Protocol;
using Fl.Runtime.Files;

namespace Fl.LanguageServer.Analysis;

/// <summary>A file as the editor has it.</summary>
internal sealed record Document(string Uri, int? Version, SourceText Source);

/// <summary>The open documents, the FL files around them, and the analyses that still hold.</summary>
internal sealed class Workspace(ServerOptions options)
{
    private const int MostEntries = 200_000;

    private readonly Dictionary<string, Document> open = [];
    private readonly Dictionary<string, SpecAnalysis> analyses = [];
    private readonly CollectionPause pause = new();

    public List<string> Roots { get; } = [];

    /// <summary>The one that changed last comes first.</summary>
    public List<Document> Documents { get; private set; } = [];

    public void Set(string uri, int? version, string? text)
    {
        var path = Coordinates.PathOf(uri);
        Documents = Documents.FindAll(document => document.Source.Path != path);
        open.Remove(path);
        if (text is not null)
        {
            Documents.Insert(0, open[path] = new Document(uri, version, new SourceText(path, text.StartsWith('\uFEFF') ? ' ' + text[1..] : text)));
        }
        foreach (var (spec, _) in analyses.Where(entry => entry.Key == path || entry.Value.Probed.Contains(path)).ToList())
        {
            analyses.Remove(spec);
        }
    }

    /// <summary>Files may have changed on disk.</summary>
    public void Forget() => analyses.Clear();

    public string UriOf(string path) => open.GetValueOrDefault(Path.GetFullPath(path))?.Uri ?? Coordinates.UriOf(Path.GetFullPath(path));

    public Place PlaceOf(SourceText source, Compiler.Syntax.Span span) => new(UriOf(source.Path), source.ExtentOf(span));

    public SpecAnalysis Analyse(string path) => analyses.GetValueOrDefault(path) ?? (analyses[path] = pause.During(() => AnalyseWith(path, [])));

    /// <summary>A fresh analysis, as if some files had other texts.</summary>
    public SpecAnalysis AnalyseWith(string path, Dictionary<string, SourceText> replaced)
    {
        SourceText? Text(string file) => replaced.GetValueOrDefault(file) ?? Read(file);
        return new SpecAnalysis(Text(path) ?? new SourceText(path, ""), options.LoadFolders(Path.GetDirectoryName(path)!), Text);
    }

    /// <summary>The open documents, and the FL files below the opened folders. With no such folder, those beside the documents.</summary>
    public List<SourceText> AllSources()
    {
        var how = new EnumerationOptions { RecurseSubdirectories = Roots.Count > 0, AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint };
        var folders = Roots.Count > 0 ? Roots : open.Keys.Select(path => Path.GetDirectoryName(path)!).Distinct();
        var files = folders.Where(Directory.Exists).SelectMany(folder => Directory.EnumerateFiles(folder, "*", how).Take(MostEntries));
        return [.. open.Keys.Union(files.Where(file => file.EndsWith(".fl", StringComparison.Ordinal))).Select(TryRead).OfType<SourceText>()];
    }

    /// <summary>The specs that could name an entity: for one of a file, those that could come to load that file.</summary>
    public List<string> SpecsThatMayUse(Entity entity, string asking)
    {
        if (entity.Kind == EntityKind.Local)
        {
            return [asking];
        }
        var sources = AllSources();
        if (entity.Library is not null)
        {
            return [.. sources.Where(source => source.Text.Contains(entity.Name, StringComparison.Ordinal)).Select(source => source.Path)];
        }
        List<string> found = [.. new[] { asking, entity.Key.File }.Distinct()];
        for (var i = 0; i < found.Count; i++)
        {
            var file = Path.GetFileName(found[i]);
            found.AddRange([.. sources.Where(source => source.Text.Contains(file, StringComparison.Ordinal)).Select(source => source.Path).Except(found)]);
        }
        return found;
    }

    // A pipe or a device has no length, and reading it could wait for ever.
    private static bool HasContents(string path) =>
        (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is FileInfo { Exists: true, Length: > 0 };

    private SourceText? Read(string path) => open.GetValueOrDefault(path)?.Source
        ?? (!File.Exists(path) ? null : SourceText.Decode(path, HasContents(path) ? SourceFile.Read(path) ?? [] : []));

    private SourceText? TryRead(string path)
    {
        try
        {
            return Read(path);
        }
        catch (DiagnosticException)
        {
            return null;
        }
    }
}
