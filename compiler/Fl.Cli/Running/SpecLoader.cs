using System.Runtime.CompilerServices;
using Fl.Cli.Caching;
using Fl.Compiler;
using Fl.Diagnostics;
using Fl.Runtime;
using Fl.Runtime.Files;

namespace Fl.Cli.Running;

/// <summary>Gets a spec's assembly: from a built file, from the cache, or from the compiler. Only the last loads the compiler.</summary>
internal sealed class SpecLoader(CommonOptions options, Settings settings, CacheFolder? cache, Action<Diagnostic> report)
{
    /// <summary>Told every file that is read, or looked for.</summary>
    public Action<string>? Probed { get; init; }

    public Statistics? Statistics { get; init; }

    /// <summary>The worst status that the compiler's diagnostics earned.</summary>
    public Status Status { get; private set; }

    public static byte[] ReadSpec(string path) => SourceFile.Read(path) ?? throw (Directory.Exists(path)
        ? DiagnosticException.Error($"{path} is a folder", null, $"to run the specs in it, use flc test {path}")
        : DiagnosticException.Error($"cannot find {path}"));

    /// <summary>The assembly, or null if errors were reported.</summary>
    public byte[]? Load(string path)
    {
        Probed?.Invoke(path);
        var bytes = ReadSpec(path);
        if (path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase))
        {
            return BuiltAssembly.Open(path, bytes);
        }
        var key = $"{Generated.Toolchain.Stamp}\0{settings.Optimise}\0{path}\0{string.Join('\0', options.LoadFolders(settings))}";
        var file = cache?.EntryFor(key, bytes);
        var entry = file is null ? null : CacheEntry.Read(file, key, bytes, Probed);
        Statistics?.Note(entry is null ? "cache: miss" : "cache: hit");
        if (entry is null)
        {
            return CompileAndKeep(path, bytes, key, file);
        }
        entry.Warnings.ForEach(report);
        return entry.Assembly;
    }

    /// <summary>Compiles a spec and reports its diagnostics.</summary>
    public Compilation Compile(string path, byte[] bytes, CompilerOptions how)
    {
        how = how with { SearchFolders = options.LoadFolders(settings), Optimise = settings.Optimise };
        var compilation = FlCompiler.Compile(SourceText.Decode(path, bytes), how);
        foreach (var diagnostic in compilation.Diagnostics)
        {
            report(diagnostic);
            Status = Faults.Worse(Status, Faults.StatusOf(diagnostic));
        }
        foreach (var (phase, time) in compilation.Phases)
        {
            Statistics?.Phase(phase, time);
        }
        return compilation;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private byte[]? CompileAndKeep(string path, byte[] bytes, string key, string? file)
    {
        Warmup.Compiler();
        var inputs = new List<CacheInput>();
        var compilation = Compile(path, bytes, new CompilerOptions
        {
            ReadFile = loaded =>
            {
                Probed?.Invoke(loaded);
                inputs.Add(new CacheInput(loaded, SourceFile.Read(loaded)));
                return inputs[^1].Contents is { } contents ? SourceText.Decode(loaded, contents) : null;
            },
        });
        if (compilation.Image is { } image && file is not null)
        {
            cache!.Store(file, new CacheEntry(image.Code, [.. compilation.Diagnostics]).ToBytes(key, bytes, inputs));
        }
        return compilation.Image?.Code;
    }
}
