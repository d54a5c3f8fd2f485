using Fl.Cli.Running;
using Fl.Cli.Terminals;

namespace Fl.Cli.Commands;

/// <summary>flc SPEC.fl, and flc Name.dll.</summary>
internal static class RunCommand
{
    public static Status Run(string spec, CommonOptions options, Terminal terminal) => new Deadline(options, terminal).Watch(adapt =>
        new SpecRun(options, terminal.Output, terminal.Errors, terminal.Report) { IsOnlyRun = true, Adapt = adapt }.Run(spec));
}
