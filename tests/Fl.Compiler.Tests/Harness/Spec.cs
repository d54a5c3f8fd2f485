using Fl.Diagnostics;
using Fl.Runtime;

namespace Fl.Compiler.Tests;

/// <summary>Compiles and runs FL text in this process.</summary>
internal static class Spec
{
    public static string Folder { get; } = Path.Combine(Workspace.Root, "tests", "Fl.Compiler.Tests");

    /// <summary>What it prints, then its diagnostics and messages.</summary>
    public static (string Output, string Messages) Run(string text, bool optimise = true, SessionOptions? options = null, Dictionary<string, string>? files = null)
    {
        using var compilation = FlCompiler.Compile(text, "spec.fl", new CompilerOptions
        {
            Optimise = optimise,
            ReadFile = path => files?.GetValueOrDefault(path) is { } contents ? new SourceText(path, contents) : null,
        });
        var (output, messages) = (new StringWriter(), new StringWriter());
        messages.Write(string.Concat(compilation.Diagnostics.Select(diagnostic => $"{diagnostic}\n")));
        if (compilation.Succeeded)
        {
            using var session = new Session((options ?? new SessionOptions()) with { Output = output, Messages = messages });
            try
            {
                session.Run(compilation.Spec);
            }
            catch (FlException failure)
            {
                messages.Write($"{failure.Diagnostic}\n");
            }
        }
        return (output.ToString(), messages.ToString());
    }
}
