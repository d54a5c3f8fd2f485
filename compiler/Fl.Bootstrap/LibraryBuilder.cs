using Fl.Compiler.Core;
using Fl.Compiler.Emit;
using Fl.Compiler.Libraries;
using Fl.Compiler.Optimising;
using Fl.Compiler.Statements;
using Fl.Compiler.Types;
using Fl.Diagnostics;
using Fl.Runtime.Failures;
using Fl.Runtime.Limits;
using Microsoft.CodeAnalysis;
using Mono.Cecil;

namespace Fl.Bootstrap;

/// <summary>Compiles a folder of FL libraries into one assembly that carries their interface.</summary>
internal sealed class LibraryBuilder
{
    private readonly string folder;
    private readonly BuiltinCatalogue catalogue = new();
    private readonly Dictionary<string, Scope> scopes = [];
    private readonly List<Definition> definitions = [];
    private readonly StandardLibrary library;

    public LibraryBuilder(string folder)
    {
        this.folder = folder;
        scopes[StandardLibrary.BuiltIn] = catalogue.Visible;
        library = new StandardLibrary(catalogue.Builtins, scopes);
    }

    public void Build(string output, string version)
    {
        foreach (var file in Directory.GetFiles(folder, "*.fl").Select(Path.GetFileName).Order(StringComparer.Ordinal).Prepend(StandardLibrary.Default))
        {
            Read(file!);
        }
        var plan = new UnitPlan(StandardLibrary.UnitName, definitions, _ => null, new Optimiser(library), isExported: true);
        var contents = InterfaceWriter.Write(library, definitions, plan);

        // These modules' identities are hashes of their contents, so the stamp changes whenever compiled code could.
        var (compiler, runtime) = (typeof(LibraryBuilder).Module.ModuleVersionId, typeof(DeepThread).Module.ModuleVersionId);
        var stamp = $"{compiler:N}{runtime:N}{System.IO.Hashing.XxHash64.HashToUInt64(contents):x}";
        var code = $$"""
            {{UnitWriter.Preamble}}[assembly: System.Reflection.AssemblyVersion("{{version}}")]
            {{new UnitWriter(plan, mapsLines: false).Write([])}}
            namespace Fl.Generated { public static class Toolchain { public const string Stamp = "{{stamp}}"; } }
            """;
        File.WriteAllText(Path.ChangeExtension(output, ".g.txt"), code);
        var image = RoslynBackend.Compile(StandardLibrary.AssemblyName, code, [], new SourceMap([], new Dictionary<string, string>()), isKept: true,
            new ResourceDescription(StandardLibrary.InterfaceName, () => new MemoryStream(contents), isPublic: true));
        File.WriteAllBytes(output, image.Code);
        WritePrecompilable(image.Code, Path.Combine(Path.GetDirectoryName(output)!, "precompilable", Path.GetFileName(output)));
    }

    // ReadyToRun leaves out the methods that ask for full optimisation, so a published flc takes this copy instead.
    private static void WritePrecompilable(byte[] code, string path)
    {
        using var module = ModuleDefinition.ReadModule(new MemoryStream(code));
        foreach (var method in module.Types.SelectMany(type => type.Methods))
        {
            method.AggressiveOptimization = false;
        }
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        module.Write(path);
    }

    private void Read(string file)
    {
        var path = Path.Combine(folder, file);
        if (scopes.ContainsKey(file) || !File.Exists(path))
        {
            return;
        }

        // Each library that this one loads is compiled first, and then found among the built-in ones.
        var loads = new LoadPath([], loaded =>
        {
            Read(Path.GetFileName(loaded));
            return null;
        });
        var start = catalogue.Visible.With(catalogue.Hidden).With(scopes.GetValueOrDefault(StandardLibrary.Default) ?? Scope.Empty);
        var reader = new StatementReader(library, start, loads) { IsLibrary = true };
        foreach (var outcome in reader.Read(SourceText.Decode(path, File.ReadAllBytes(path))))
        {
            definitions.AddRange(outcome switch
            {
                Declared declared => declared.Symbols.Select(symbol => symbol.Meaning).OfType<Definition>(),
                Reported reported => throw new DiagnosticException(reported.Diagnostic),
                _ => throw DiagnosticException.Error($"{file} has a statement that runs, and a library may only declare"),
            });
        }
        definitions.AddRange(reader.Own.Printers.Select(printer => printer.Function));
        scopes[file] = reader.Unfinished is { } unfinished ? throw new DiagnosticException(unfinished) : reader.Own;
        if (reader.Own.Values.Values.FirstOrDefault(symbol => symbol.Documentation.Length == 0) is { } bare)
        {
            throw DiagnosticException.Error($"{file} exports {bare.Name} with no comment above it, which help would show");
        }
    }
}
