using System.Diagnostics;
using Fl.Compiler.Core;
using Fl.Compiler.Emit;
using Fl.Compiler.Libraries;
using Fl.Compiler.Optimising;
using Fl.Compiler.Statements;
using Fl.Diagnostics;
using Fl.Runtime.Failures;
using Microsoft.CodeAnalysis;
using Diagnostic = Fl.Diagnostics.Diagnostic;

namespace Fl.Compiler;

/// <summary>Takes one spec through the phases. It needs a deep stack.</summary>
internal sealed class SpecCompiler(CompilerOptions options)
{
    private const string UnitName = "Spec";
    private const int MostErrors = 100;

    private static readonly Lazy<MetadataReference> LibraryReference = new(() => RoslynBackend.ReferenceTo(StandardLibrary.Assembly));

    private readonly StandardLibrary library = StandardLibrary.Shared;
    private readonly List<Diagnostic> diagnostics = [];
    private readonly List<Definition> statements = [];
    private readonly List<Definition> obligations = [];
    private readonly List<(string Phase, TimeSpan Time)> phases = [];
    private long phaseStart = Stopwatch.GetTimestamp();

    public static MetadataReference Library => LibraryReference.Value;

    public Compilation Compile(SourceText source)
    {
        var reader = new StatementReader(library, library.Prelude, new LoadPath(options.SearchFolders, options.ReadFile)) { Transcripts = options.Transcripts };
        Read(reader, source);
        var reached = Obligations.Reached(statements);
        if (diagnostics.TrueForAll(diagnostic => diagnostic.Severity == Severity.Warning) && options.Class is null)
        {
            var unreached = obligations.FindAll(value => !reached.Contains(value));
            var outermost = unreached.Except(Obligations.Reached(unreached));
            diagnostics.AddRange(outermost.Select(value => Messages.NeverEvaluated(Locate(value, reader), value.Name, value.Checks)));
        }
        EndPhase("front end");
        if (options.ChecksOnly || diagnostics.Exists(diagnostic => diagnostic.Severity != Severity.Warning))
        {
            return new Compilation(diagnostics, null, null, phases);
        }

        // A built assembly takes its own copy of the library code, so that it outlives this release's libraries.
        var links = options.Class is not null || !options.Optimise;
        var facade = options.Class is null ? null : new Facade(options.Class, reader.Own);
        List<Definition> roots = [.. statements, .. obligations.Where(reached.Contains), .. facade?.Definitions ?? []];
        var optimiser = options.Optimise ? new Optimiser(library) : null;
        optimiser?.Prepare(roots);
        if (facade is null)
        {
            Repetition.MarkCold(statements);
        }
        var plan = new UnitPlan(UnitName, [.. roots], definition => links ? null : definition.Precompiled, optimiser, isExported: false);
        EndPhase("optimiser");
        var unit = new UnitWriter(plan, mapsLines: facade is not null);
        var members = facade?.Write(unit);
        string[] doubts = diagnostics.Count > 0 ? [RunWriter.DoubtSource] : [];
        var runs = statements.Select(statement => RunWriter.Statement(statement, unit));
        var code = UnitWriter.Preamble + unit.Write([.. doubts, .. runs, .. RunWriter.Audit(obligations.Where(reached.Contains), unit)]) + members;
        EndPhase("C# text");
        options.Generated?.Invoke(code);
        try
        {
            var map = new SourceMap(reader.Sources, unit.Places);
            var image = RoslynBackend.Compile(options.AssemblyName, code, plan.Imports.Count > 0 ? [Library] : [], map, isKept: facade is not null);
            EndPhase("Roslyn and Cecil");
            return new Compilation(diagnostics, image, code, phases);
        }
        catch (DiagnosticException refusal)
        {
            return new Compilation([.. diagnostics, refusal.Diagnostic], null, null, phases);
        }
    }

    private static Diagnostics.Location Locate(Definition value, StatementReader reader)
    {
        var site = value.Site!;
        return new(site.File, site.Line, site.Column, site.Length, reader.Sources.Find(source => source.Path == site.File)!.Line(site.Line)!);
    }

    private void Read(StatementReader reader, SourceText source)
    {
        foreach (var outcome in reader.Read(source))
        {
            options.Cancellation.ThrowIfCancellationRequested();
            switch (outcome)
            {
                case Runnable runnable:
                    statements.Add(runnable.Statement);
                    break;
                case Answer answer:
                    statements.Add(new Definition("help", null) { Source = library.Call("print", null, new Literal(answer.Text)) });
                    break;
                case Declared declared:
                    obligations.AddRange(declared.Symbols.Where(Obligations.IsObligation).Select(symbol => (Definition)symbol.Meaning));
                    break;
                case Reported { Diagnostic: var diagnostic }:
                    diagnostics.Add(diagnostic);

                    // Without the file that was meant to be loaded, later errors would only be its echoes.
                    if (diagnostic.Severity == Severity.Limit || reader.LostLoad || (diagnostic.Severity == Severity.Error && diagnostics.Count >= MostErrors))
                    {
                        return;
                    }
                    break;
                case Quitted quit:
                    diagnostics.AddRange(quit.SkipsStatements ? [Messages.AfterQuit(quit.Place)] : []);
                    return;
            }
        }
        diagnostics.AddRange(reader.Unfinished is { } unfinished ? [unfinished] : []);
    }

    private void EndPhase(string name)
    {
        phases.Add((name, Stopwatch.GetElapsedTime(phaseStart)));
        phaseStart = Stopwatch.GetTimestamp();
    }
}
