using Fl.Cli.Commands;
using Fl.Cli.Running;
using Fl.Cli.Terminals;

namespace Fl.Cli;

internal static class Program
{
    private static int Main(string[] args)
    {
        Runtime.Limits.ProcessCaps.SpareAddresses();
        Posix.SurviveLargeFiles();
        if (args is [var first, ..] && first.EndsWith(".fl", StringComparison.Ordinal))
        {
            Warmup.Prover(first);
        }
        var terminal = new Terminal();
        try
        {
            // The commonest command line needs no parser, which would add a tenth to a short run.
            var status = args is [var spec] && spec.EndsWith(".fl", StringComparison.Ordinal) && spec[0] != '-'
                ? RunCommand.Run(spec, new CommonOptions(), terminal) : CommandLine.Run(args, terminal);
            terminal.Flush();
            return (int)status;
        }
        catch (Exception fault)
        {
            var diagnostic = Faults.Describe(fault);
            terminal.Report(diagnostic);
            return (int)Faults.StatusOf(diagnostic);
        }
    }
}
