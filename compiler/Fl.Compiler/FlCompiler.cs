using Fl.Diagnostics;
using Fl.Runtime.Files;
using Fl.Runtime.Limits;

namespace Fl.Compiler;

/// <summary>The compiler's front door: FL text in, an assembly and diagnostics out. Any number of threads may use it at once.</summary>
public static class FlCompiler
{
    /// <summary>Compiles a spec.</summary>
    /// <param name="path">Names the text in diagnostics, and its folder is where <c>load</c> looks first.</param>
    public static Compilation Compile(string text, string path = "spec.fl", CompilerOptions? options = null) =>
        Compile(new SourceText(path, text), options ?? new CompilerOptions());

    internal static Compilation Compile(SourceText source, CompilerOptions options)
    {
        Compilation? compilation = null;
        using var thread = new DeepThread();
        thread.Run(() => compilation = new SpecCompiler(options).Compile(source));
        return compilation!;
    }
}

/// <summary>What the compiler takes from its host.</summary>
public sealed record CompilerOptions
{
    /// <summary>Where <c>load</c> looks, after the folder of the file that says it.</summary>
    public IReadOnlyList<string> SearchFolders { get; init; } = [];

    /// <summary>Gives a file's text, or null if there is no such file. By default it reads the disk.</summary>
    public Func<string, SourceText?> ReadFile { get; init; } = path => SourceFile.Read(path) is { } bytes ? SourceText.Decode(path, bytes) : null;

    /// <summary>Stops the compilation between two statements.</summary>
    public CancellationToken Cancellation { get; init; }

    internal bool Optimise { get; init; } = true;

    internal bool ChecksOnly { get; init; }

    /// <summary>If it is set, it is given a transcript of each statement.</summary>
    internal List<Types.Transcript>? Transcripts { get; init; }

    internal string AssemblyName { get; init; } = "Spec";

    /// <summary>The full name of the typed class of a built assembly.</summary>
    internal string? Class { get; init; }

    /// <summary>Shown the C# before Roslyn is.</summary>
    internal Action<string>? Generated { get; init; }
}
