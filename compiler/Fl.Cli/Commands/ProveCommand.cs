using System.CommandLine;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Runtime.Builtins;

namespace Fl.Cli.Commands;

/// <summary>flc prove, which checks a design's own assertions with no spec.</summary>
internal sealed class ProveCommand
{
    private readonly Argument<string[]> files = new("FILE") { Description = "A design, and any further Verilog files", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string?> junit = Options.Named<string?>("--junit", "FILE", "Write the results as JUnit XML");
    private readonly CircuitOptionSet circuit = new();

    public Command Declare() => circuit.AddTo(new Command("prove", "Prove a design's own assertions, for all time") { files, junit });

    public Status Run(ParseResult parsed, CommonOptions options, Terminal terminal)
    {
        var (design, others) = (parsed.GetRequiredValue(files)[0], parsed.GetRequiredValue(files)[1..]);
        var extension = Path.GetExtension(design.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? design[..^3] : design).ToLowerInvariant();
        string[] words = ["-formal", .. circuit.Words(parsed, options), .. others.SelectMany(file => (string[])["-file", file])];
        return new DesignProof(design, parsed.GetValue(junit), options, terminal).Run(machine =>
            Invariants.Prove(machine, Netlists.Load(machine, words, design), outputsAreBad: extension is ".aig" or ".aag"));
    }
}
