using System.CommandLine;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Runtime.Builtins;

namespace Fl.Cli.Commands;

/// <summary>flc cells, which proves the transistors of a library's cells against their functions.</summary>
internal sealed class CellsCommand
{
    private readonly Argument<string> library = new("LIBRARY") { Description = "A Liberty file" };
    private readonly Argument<string[]> netlists = new("NETLIST") { Description = "The transistors of its cells", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string?> junit = Options.Named<string?>("--junit", "FILE", "Write the results as JUnit XML");
    private readonly CircuitOptionSet circuit = new();

    public Command Declare() =>
        circuit.AddTo(new Command("cells", "Prove each cell's transistors against its Liberty function; -top chooses cells") { library, netlists, junit });

    public Status Run(ParseResult parsed, CommonOptions options, Terminal terminal)
    {
        var (file, words) = (parsed.GetRequiredValue(library), circuit.Words(parsed, options));
        return new DesignProof(file, parsed.GetValue(junit), options, terminal).Run(machine =>
            Invariants.ProveCells(machine, file, parsed.GetRequiredValue(netlists), words));
    }
}
