using System.Text;
using Fl.Compiler.Syntax;
using Fl.Diagnostics;
using Fl.LanguageServer.Analysis;
using Fl.LanguageServer.Protocol;

namespace Fl.LanguageServer.Features;

// A rename that captured a name could make a spec prove something else, with no error. So the edit is tried first: every
// spec that it touches is analysed again, and each name there must still stand for the same declaration as before.

/// <summary>Renames in every spec of the workspace, or says why it cannot.</summary>
internal sealed class Renaming(Workspace workspace)
{
    /// <exception cref="DiagnosticException">There is nothing there that can be renamed.</exception>
    public static Occurrence Subject(SpecAnalysis spec, int offset) => spec.At(offset) switch
    {
        null => throw DiagnosticException.Error("there is no name here to rename"),
        { Entity: { Library: not null } entity } => throw DiagnosticException.Error($"{entity.Name} comes with flc, and cannot be renamed"),
        var found => found,
    };

    /// <exception cref="DiagnosticException">The rename would change what some spec means, or that cannot be told.</exception>
    public WorkspaceEdit Rename(SpecAnalysis spec, int offset, string newName)
    {
        var entity = Subject(spec, offset).Entity;
        if (Lexer.Tokenize(newName).ToList() is not [{ Kind: TokenKind.Name } token] || token.Span.Length != newName.Length || newName == "_")
        {
            throw DiagnosticException.Error($"\"{newName}\" is not a name");
        }
        bool IsUse(Occurrence occurrence) => occurrence.Entity.Name == entity.Name && occurrence.Entity.Key == entity.Key;
        var specs = workspace.SpecsThatMayUse(entity, spec.Source.Path).Select(path => workspace.AnalyseWith(path, []));
        var users = specs.Where(user => user.Occurrences.Exists(IsUse)).ToList();
        users.ForEach(user => RequireRead(user, entity));
        var byFile = users.SelectMany(user => user.Occurrences).Where(IsUse).DistinctBy(use => (use.Source.Path, use.Span)).ToLookup(use => use.Source.Path);
        var edited = byFile.ToDictionary(uses => uses.Key, uses => Edited(uses.First().Source, uses.Select(use => use.Span), newName));
        if (users.Find(user => !Meanings(user).SequenceEqual(Meanings(workspace.AnalyseWith(user.Source.Path, edited)))) is { } changed)
        {
            throw DiagnosticException.Error($"the name {newName} would change what {Path.GetFileName(changed.Source.Path)} means");
        }
        List<TextEdit> Edits(IEnumerable<Occurrence> uses) => [.. uses.Select(use => new TextEdit(use.Source.ExtentOf(use.Span), newName))];
        return new WorkspaceEdit(byFile.ToDictionary(uses => workspace.UriOf(uses.Key), Edits));
    }

    /// <summary>A use may hide in a statement that has an error, or after one that ended the reading.</summary>
    private static void RequireRead(SpecAnalysis user, Entity entity)
    {
        var read = user.Statements.Where(statement => !statement.HasError).Select(statement => (statement.Text.Source.Path, statement.Text.Span)).ToHashSet();
        var statements = entity.Kind == EntityKind.Local ? [entity.Home!.Text]
            : user.Statements.Select(statement => statement.Text.Source).Distinct().SelectMany(StatementText.Split);
        var unread = statements.FirstOrDefault(text => !read.Contains((text.Source.Path, text.Span)) && text.Names.Any(name => name.Text == entity.Name));
        if (unread?.Locate(unread.Span) is { } place)
        {
            throw DiagnosticException.Error($"{entity.Name} may be used at {Path.GetFileName(place.File)}:{place.Line}, which cannot be read: mend that first");
        }
    }

    private static SourceText Edited(SourceText source, IEnumerable<Span> spans, string newName)
    {
        var text = new StringBuilder(source.Text);
        foreach (var span in spans.OrderByDescending(span => span.Start))
        {
            text.Remove(span.Start, span.End - span.Start).Insert(span.Start, newName);
        }
        return new SourceText(source.Path, text.ToString());
    }

    /// <summary>All that a rename must keep: which statements have errors, how calls are grouped, and which names are one.</summary>
    private static IEnumerable<string> Meanings(SpecAnalysis spec)
    {
        static string Shape(Expr expr) => expr is CallExpr call ? $"({call.IsInfix}{string.Concat(call.Arguments.Prepend(call.Function).Select(Shape))})" : ".";
        var numbers = new Dictionary<Entity, int>(ReferenceEqualityComparer.Instance);
        string Number(Entity entity) => entity.Library is not null ? $"{entity.Key}" : $"{(numbers.TryAdd(entity, numbers.Count) ? -1 : numbers[entity])}";
        var shapes = spec.Statements.Select(statement => $"{statement.HasError}{string.Concat(statement.Resolutions.Values.Select(Shape))}");
        return shapes.Concat(spec.Occurrences.Select(occurrence => Number(occurrence.Entity)));
    }
}
