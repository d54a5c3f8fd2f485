using Fl.Circuits;
using Fl.Compiler.Syntax;
using Fl.Diagnostics;
using Fl.LanguageServer.Analysis;
using Fl.LanguageServer.Protocol;

namespace Fl.LanguageServer.Features;

/// <summary>A document's diagnostics: the compiler's, and those of its node names.</summary>
internal sealed class ProblemList(Workspace workspace, CircuitStore circuits)
{
    private const int MostUnknownNodes = 50;

    public List<Problem> Of(SpecAnalysis spec) => [.. spec.Diagnostics.Concat(OfCircuits(spec)).Select(diagnostic => Shown(diagnostic, spec)).Distinct()];

    private static Diagnostic Warning(Literal literal, string message, string? hint) =>
        new(Severity.Warning, message, literal.Source.Locate(literal.Expr.Span.Start, literal.Expr.Span.End - literal.Expr.Span.Start), hint);

    private static bool HasBus(Circuit circuit, string name)
    {
        try
        {
            return BusNames.Of(circuit, name).Count > 0;
        }
        catch (DiagnosticException)
        {
            return false;
        }
    }

    private static Diagnostic? Unknown(NodeUse use, List<LoadedCircuit> loaded)
    {
        var subject = loaded.Count == 1 ? "the circuit has no" : "none of the circuits has a";
        if (use.Nodes is null)
        {
            var name = use.Literal.Expr.Value;
            return loaded.Exists(each => HasBus(each.Circuit!, name)) ? null : Warning(use.Literal, $"{subject} bus \"{name}\"", null);
        }
        if (Array.Find(use.Nodes, node => !loaded.Exists(each => each.Circuit!.TryFind(node, out _))) is not { } missing)
        {
            return null;
        }
        string? HintOf(LoadedCircuit each) =>
            each.Hints.TryGetValue(missing, out var known) ? known : each.Hints[missing] = Spelling.Suggest(missing, each.Circuit!.AllNames);
        return Warning(use.Literal, $"{subject} node \"{missing}\"", loaded.Select(HintOf).FirstOrDefault(hint => hint is not null));
    }

    private IEnumerable<Diagnostic> OfCircuits(SpecAnalysis spec)
    {
        var uses = new CircuitUses(spec);
        var results = uses.Loads.ConvertAll(load => (load.File, Loaded: circuits.Get(spec, load)));
        var failures =
            from result in results
            let error = result.Loaded?.Error
            where error is not null
            let cause = error.Location is null ? error.Message : $"{error.Location}: {error.Message}"
            select Warning(result.File, $"node names are not checked: {cause}", error.Hint);
        if (!uses.KnowsEveryCircuit || results.Count == 0 || results.Exists(result => result.Loaded?.Circuit is null))
        {
            return failures;
        }
        var loaded = results.Select(result => result.Loaded!).Distinct().ToList();

        // A file that several specs load may speak of circuits that this one does not have.
        var own = uses.Nodes.Where(use => use.Literal.Source == spec.Source);
        return own.Select(use => Unknown(use, loaded)).OfType<Diagnostic>().Take(MostUnknownNodes);
    }

    /// <summary>What lies in a loaded file is shown on the load that led to it.</summary>
    private Problem Shown(Diagnostic diagnostic, SpecAnalysis spec)
    {
        var severity = diagnostic.Severity == Severity.Warning ? ProblemSeverity.Warning : ProblemSeverity.Error;
        string[] hint = diagnostic.Hint is null ? [] : [$"hint: {diagnostic.Hint}"];
        var message = string.Join('\n', [diagnostic.Message, .. diagnostic.Notes, .. hint]);
        if (diagnostic.Location is not { } place || place.File == spec.Source.Path)
        {
            return new Problem(Coordinates.ExtentOf(diagnostic.Location ?? spec.Source.Locate(0, 1)), severity, message);
        }
        var earlier = spec.Statements.TakeWhile(statement => statement.Text.Source.Path != place.File);
        var load = earlier.LastOrDefault(statement => statement.Text.Source == spec.Source)?.Text.Span ?? new Span(0, 0);
        RelatedPlace related = new(new(workspace.UriOf(place.File), Coordinates.ExtentOf(place)), diagnostic.Message);
        return new Problem(spec.Source.ExtentOf(load), severity, $"{Path.GetFileName(place.File)}:{place.Line}: {message}", [related]);
    }
}
