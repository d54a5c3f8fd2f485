using System.Text;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Compiler;
using Fl.Diagnostics;

namespace Fl.Cli.Commands;

/// <summary>flc build.</summary>
/// <param name="DependencyFile">Set by the Fl.Build package. It gets the files that were read, and diagnostics take MSBuild's form.</param>
internal sealed record BuildCommand(string Spec, string Output, string? CSharpFile, string? Class, string? DependencyFile)
{
    public Status Run(CommonOptions options, Terminal terminal)
    {
        var name = Path.GetFileNameWithoutExtension(Output);
        var isAssemblyName = name.Length > 0 && !char.IsWhiteSpace(name[0]) && !name.Any(char.IsControl) && !name.AsSpan().ContainsAny("\\:");
        if (!isAssemblyName || !Output.EndsWith(".dll", StringComparison.OrdinalIgnoreCase))
        {
            throw DiagnosticException.Error($"\"{Output}\" cannot be the name of an assembly", null, "give one like Adder.dll");
        }
        var read = new List<string> { Spec };
        var defaults = new CompilerOptions();
        var report = DependencyFile is null ? terminal.Report : (Action<Diagnostic>)(diagnostic => terminal.Errors.Write(ForMSBuild(diagnostic)));
        var loader = new SpecLoader(options, options.ReadSettings(Path.GetDirectoryName(Spec) ?? "", report, read.Add), null, report)
        {
            Statistics = options.Stats ? new Statistics(terminal.Errors) : null,
        };
        var compilation = loader.Compile(Spec, SpecLoader.ReadSpec(Spec), new CompilerOptions
        {
            AssemblyName = name,
            Class = Class ?? name,
            Generated = CSharpFile is null ? null : code => Write(CSharpFile, Encoding.UTF8.GetBytes(code), read),
            ReadFile = path =>
            {
                read.Add(path);
                return defaults.ReadFile(path);
            },
        });
        if (compilation.Image is { } image)
        {
            Write(Path.ChangeExtension(Output, ".pdb"), image.Symbols!, read);
            Write(Path.ChangeExtension(Output, ".xml"), image.Documentation!, read);
            if (DependencyFile is not null)
            {
                var lines = read.Select(path => (File.Exists(path) ? "" : "?") + Path.GetFullPath(path)).Distinct();
                Write(DependencyFile, Encoding.UTF8.GetBytes(string.Join('\n', lines)), read);
            }
            Write(Output, BuiltAssembly.Seal(image.Code), read);
        }
        return loader.Status;
    }

    private static void Write(string path, byte[] contents, List<string> inputs)
    {
        if (inputs.Exists(input => Path.GetFullPath(input) == Path.GetFullPath(path)))
        {
            throw DiagnosticException.Error($"{path} is an input of this build, so it cannot be an output");
        }
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        AtomicFile.Write(path, stream => stream.Write(contents));
    }

    private static string ForMSBuild(Diagnostic diagnostic) =>
        (diagnostic.Location is { } place ? $"{Path.GetFullPath(place.File)}({place.Line},{place.Column},{place.Line},{place.Column + place.Length})" : "flc ")
        + (diagnostic.Severity == Severity.Warning ? ": warning FL0002: " : ": error FL0001: ")
        + string.Join("; ", diagnostic.Notes.Prepend(diagnostic.Message).Append(diagnostic.Hint).OfType<string>()).ReplaceLineEndings(" ") + "\n";
}
