using Fl.Cli.Running;
using Fl.Cli.Terminals;

namespace Fl.Cli.Commands;

/// <summary>flc SPEC.fl, and flc Name.dll.</summary>
internal static class RunCommand
{
    public static Status Run(string spec, CommonOptions options, Terminal terminal) => new SpecRun(options, terminal.Output, terminal.Errors, terminal.Report)
    {
        IsOnlyRun = true,
        Adapt = session => session with { EndProcess = terminal.Exit, Pulse = new ProgressLine(terminal).Pulse },
    }.Run(spec);
}
