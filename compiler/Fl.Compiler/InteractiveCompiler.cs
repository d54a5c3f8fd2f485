using Fl.Compiler.Core;
using Fl.Compiler.Emit;
using Fl.Compiler.Libraries;
using Fl.Compiler.Optimising;
using Fl.Compiler.Statements;
using Fl.Diagnostics;
using Fl.Runtime.Failures;
using Microsoft.CodeAnalysis;

namespace Fl.Compiler;

/// <summary>
/// Compiles a top level's statements one by one. A declaration is only checked; its code comes with the first
/// statement that needs it, in a small library that later statements refer to. It needs a deep stack.
/// </summary>
internal sealed class InteractiveCompiler
{
    private readonly StandardLibrary library = StandardLibrary.Shared;
    private readonly StatementReader reader;
    private readonly Optimiser? optimiser;
    private readonly Dictionary<Definition, Routine> emitted = [];
    private readonly Dictionary<string, MetadataReference> units = [];
    private int statements;
    private int mappedSources;

    public InteractiveCompiler(CompilerOptions options)
    {
        reader = new StatementReader(library, library.Prelude, new LoadPath(options.SearchFolders, options.ReadFile)) { Recovers = false };
        optimiser = options.Optimise ? new Optimiser(library) : null;
        units[StandardLibrary.UnitName] = SpecCompiler.Library;
    }

    public Types.Scope Scope => reader.Scope;

    public IEnumerable<Outcome> Read(SourceText source) => reader.Read(source);

    /// <summary>An assembly whose one class has the assembly's name.</summary>
    public AssemblyImage Emit(Definition statement)
    {
        var name = $"Statement{++statements}";
        optimiser?.Prepare([statement]);
        var plan = new UnitPlan(name, [statement], definition => definition.Precompiled ?? emitted.GetValueOrDefault(definition), optimiser, isExported: true);
        var unit = new UnitWriter(plan, mapsLines: false);
        var code = UnitWriter.Preamble + unit.Write([RunWriter.Statement(statement, unit)]);
        var map = new SourceMap(reader.Sources[mappedSources..], unit.Places);
        var image = RoslynBackend.Compile(name, code, plan.Imports.Select(import => units[import]), map, isKept: false);
        mappedSources = reader.Sources.Count;
        foreach (var (definition, routine) in plan.Routines.Where(entry => entry.Key != statement && !entry.Key.IsLifted))
        {
            emitted[definition] = routine;
            units[name] = units.GetValueOrDefault(name) ?? MetadataReference.CreateFromImage(image.Code);
        }
        return image;
    }
}
