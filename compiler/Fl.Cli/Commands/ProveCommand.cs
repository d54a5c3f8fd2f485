using System.CommandLine;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Runtime.Builtins;

namespace Fl.Cli.Commands;

/// <summary>flc prove, which checks a design's own assertions with no spec.</summary>
internal sealed class ProveCommand
{
    private readonly Option<string?> junit = Options.Named<string?>("--junit", "FILE", "Write the results as JUnit XML");
    private readonly DesignArguments given = new();

    public Command Declare() => given.AddTo(new Command("prove", "Prove a design's own assertions, for all time") { junit });

    public Status Run(ParseResult parsed, CommonOptions options, Terminal terminal)
    {
        var (design, words) = given.Read(parsed, options);
        var extension = Path.GetExtension(design.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? design[..^3] : design).ToLowerInvariant();
        return new DesignProof(design, parsed.GetValue(junit), options, terminal).Run(machine =>
            Invariants.Prove(machine, Netlists.Load(machine, ["-formal", .. words], design), outputsAreBad: extension is ".aig" or ".aag"));
    }
}
