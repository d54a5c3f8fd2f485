using System.CommandLine;
using Fl.Cli.Running;

namespace Fl.Cli.Commands;

/// <summary>A design on the command line: its file, any further sources, and the options of load_circuit.</summary>
internal sealed class DesignArguments
{
    private readonly Argument<string[]> files = new("FILE") { Description = "A design, and any further source files", Arity = ArgumentArity.OneOrMore };
    private readonly CircuitOptionSet circuit = new();

    public Command AddTo(Command command)
    {
        command.Add(files);
        return circuit.AddTo(command);
    }

    public (string File, string[] Words) Read(ParseResult parsed, CommonOptions options)
    {
        var given = parsed.GetRequiredValue(files);
        return (given[0], [.. circuit.Words(parsed, options), .. given[1..].SelectMany(file => (string[])["-file", file])]);
    }
}
