using System.CommandLine;
using Fl.Circuits;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Terminal = Fl.Cli.Terminals.Terminal;

namespace Fl.Cli.Commands;

/// <summary>flc convert, which takes the options of load_circuit.</summary>
internal sealed class ConvertCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A circuit in any format" };
    private readonly Option<string> output = new("-o")
    {
        Description = "The file to write: .exe, .aig, .aag, .exlif, .fl or .ntk",
        HelpName = "OUT",
        Required = true,
    };

    private readonly CircuitOptionSet circuit = new();

    public Command Declare() => circuit.AddTo(new Command("convert", "Write a circuit in another format") { input, output });

    public Status Run(ParseResult parsed, CommonOptions options, Terminal terminal)
    {
        var (source, target) = (parsed.GetRequiredValue(input), parsed.GetRequiredValue(output));
        var isOverwriting = File.Exists(source) && File.Exists(target) && Posix.RealPath(source) == Posix.RealPath(target);
        if (isOverwriting && !target.EndsWith(".exe", StringComparison.OrdinalIgnoreCase))
        {
            throw Diagnostics.DiagnosticException.Error($"{target} is the input, so it cannot be the output");
        }
        CircuitWriter.Write(CircuitOptionSet.Load(source, circuit.Words(parsed, options), options, terminal), target, terminal.Report);
        return Status.Success;
    }
}
