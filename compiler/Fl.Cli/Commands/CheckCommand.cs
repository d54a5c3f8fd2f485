using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Compiler;

namespace Fl.Cli.Commands;

/// <summary>flc check.</summary>
internal static class CheckCommand
{
    public static Status Run(string[] specs, CommonOptions options, Terminal terminal) => specs.Max(spec =>
    {
        var loader = new SpecLoader(options, options.ReadSettings(Path.GetDirectoryName(spec) ?? "", terminal.Report), null, terminal.Report);
        loader.Compile(spec, SpecLoader.ReadSpec(spec), new CompilerOptions { ChecksOnly = true });
        return loader.Status;
    });
}
