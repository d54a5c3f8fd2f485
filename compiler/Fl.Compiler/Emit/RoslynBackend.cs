using System.Reflection.Metadata;
using System.Text;
using Fl.Diagnostics;
using Fl.Runtime;
using Fl.Runtime.Failures;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Fl.Compiler.Emit;

/// <summary>An assembly, with its symbols and XML documentation if it was built to be kept.</summary>
internal sealed record AssemblyImage(string Name, byte[] Code, byte[]? Symbols = null, byte[]? Documentation = null);

/// <summary>Compiles generated C#.</summary>
internal static class RoslynBackend
{
    private static readonly Lazy<MetadataReference[]> Runtime = new(() => [Embedded("System.Runtime.dll"), ReferenceTo(typeof(Session).Assembly)]);
    private static readonly Lazy<MetadataReference[]> ForHosts =
        new(() => [Embedded("System.Runtime.Numerics.dll"), ReferenceTo(typeof(Circuits.Circuit).Assembly)]);

    /// <summary>Reads the assembly where it is loaded, since a program that is published as one file has no other copy.</summary>
    public static unsafe MetadataReference ReferenceTo(System.Reflection.Assembly assembly) => assembly.TryGetRawMetadata(out var start, out var length)
        ? AssemblyMetadata.Create(ModuleMetadata.CreateFromMetadata((nint)start, length, () => GC.KeepAlive(assembly))).GetReference()
        : throw new PlatformNotSupportedException("Compiling FL needs a runtime that can load assemblies.");

    /// <param name="isKept">Whether it is a product of its own: deterministic, with symbols and documentation.</param>
    public static AssemblyImage Compile(
        string name, string source, IEnumerable<MetadataReference> imports, SourceMap map, bool isKept, params ResourceDescription[] resources)
    {
        var parsing = new CSharpParseOptions(documentationMode: isKept ? DocumentationMode.Parse : DocumentationMode.None);
        var tree = CSharpSyntaxTree.ParseText(source, parsing, $"{name}.g.cs", Encoding.UTF8);
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, allowUnsafe: true, deterministic: isKept, warningLevel: 0);
        var compilation = CSharpCompilation.Create(name, [tree], [.. Runtime.Value, .. imports, .. isKept ? ForHosts.Value : []], options);
        var (code, symbols, documentation) = (new MemoryStream(), isKept ? new MemoryStream() : null, isKept ? new MemoryStream() : null);
        var result = compilation.Emit(code, symbols, documentation,
            manifestResources: [new ResourceDescription(SourceMap.ResourceName, () => new MemoryStream(map.ToBytes()), isPublic: true), .. resources],
            options: new EmitOptions(debugInformationFormat: DebugInformationFormat.PortablePdb, pdbFilePath: isKept ? $"{name}.pdb" : null));
        if (!result.Success)
        {
            var first = result.Diagnostics.First(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
            var line = first.Location.GetLineSpan().StartLinePosition.Line + 1;
            throw first.Id is "CS8103" or "CS8078" or "CS0204"
                ? DiagnosticException.Limit("the spec is too large for one .NET assembly", null, "move bulk data into a circuit file, or compute it")
                : new InvalidOperationException($"the generated code is wrong at its line {line}: {first.GetMessage(null)}");
        }
        var image = new AssemblyImage(name, code.ToArray(), symbols?.ToArray(), documentation?.ToArray());
        return source.Contains(TailCallPass.Mark, StringComparison.Ordinal) ? TailCallPass.Run(image) : image;
    }

    private static PortableExecutableReference Embedded(string name) =>
        MetadataReference.CreateFromStream(typeof(RoslynBackend).Assembly.GetManifestResourceStream(name)!);
}
