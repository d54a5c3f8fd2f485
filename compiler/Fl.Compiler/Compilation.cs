using System.Runtime.Loader;
using Fl.Compiler.Emit;
using Fl.Diagnostics;
using Fl.Runtime;

namespace Fl.Compiler;

/// <summary>The result of compiling a spec. Disposing of it unloads the code, once the sessions that ran it are gone too.</summary>
public sealed class Compilation : IDisposable
{
    private readonly Lock gate = new();
    private AssemblyLoadContext? context;
    private CompiledSpec? spec;

    internal Compilation(IReadOnlyList<Diagnostic> diagnostics, AssemblyImage? image, string? cSharp, IReadOnlyList<(string Phase, TimeSpan Time)> phases) =>
        (Diagnostics, Image, CSharp, Phases) = (diagnostics, image, cSharp, phases);

    /// <summary>The errors and warnings.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>Whether there was no error.</summary>
    public bool Succeeded => Diagnostics.All(diagnostic => diagnostic.Severity == Severity.Warning);

    /// <summary>The spec, loaded into a context of its own, for a session to run.</summary>
    /// <exception cref="FlException">The spec has an error; this is the first.</exception>
    public CompiledSpec Spec
    {
        get
        {
            lock (gate)
            {
                var code = Image?.Code ?? throw new FlException(Diagnostics.First(diagnostic => diagnostic.Severity != Severity.Warning));
                context ??= new SpecContext();
                return spec ??= CompiledSpec.From(context.LoadFromStream(new MemoryStream(code)));
            }
        }
    }

    internal AssemblyImage? Image { get; }

    internal string? CSharp { get; }

    internal IReadOnlyList<(string Phase, TimeSpan Time)> Phases { get; }

    /// <summary>Lets the code be unloaded.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            context?.Unload();
            (context, spec) = (null, null);
        }
    }

    // The host may itself be a plug-in, with the runtime outside the default context.
    private sealed class SpecContext() : AssemblyLoadContext("FL spec", isCollectible: true)
    {
        protected override System.Reflection.Assembly? Load(System.Reflection.AssemblyName assemblyName) =>
            GetLoadContext(typeof(Compilation).Assembly)!.LoadFromAssemblyName(assemblyName);
    }
}
