using System.CommandLine;
using Fl.Cli.Running;
using Fl.Cli.Starting;
using Fl.Cli.Terminals;
using Fl.Simulation.Surveying;

namespace Fl.Cli.Commands;

/// <summary>flc info.</summary>
internal sealed class InfoCommand
{
    private readonly DesignArguments design = new();

    public Command Declare() => design.AddTo(new Command("info", "Show a design's ports, clocks, resets, registers, memories and size"));

    public Status Run(ParseResult parsed, CommonOptions options, Terminal terminal)
    {
        var (file, words) = design.Read(parsed, options);
        var survey = new DesignSurvey(CircuitOptionSet.Load(file, words, options, terminal));
        using var probe = new DesignProbe(survey);
        terminal.Output.Write(DesignSummary.Write(survey, probe.FindResets()));
        return Status.Success;
    }
}
