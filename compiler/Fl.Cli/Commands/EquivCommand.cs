using System.CommandLine;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Runtime.Builtins;

namespace Fl.Cli.Commands;

/// <summary>flc equiv, which proves two designs equal.</summary>
internal sealed class EquivCommand
{
    private readonly Argument<string> first = new("A") { Description = "A circuit in any format" };
    private readonly Argument<string> second = new("B") { Description = "Another" };
    private readonly Option<bool> byPosition = Options.Flag("--by-position", "Match ports in their order, and not by name");
    private readonly Option<string?> junit = Options.Named<string?>("--junit", "FILE", "Write the result as JUnit XML");
    private readonly CircuitOptionSet circuit = new();

    public Command Declare() => circuit.AddTo(new Command("equiv", "Prove two designs equal") { first, second, byPosition, junit });

    public Status Run(ParseResult parsed, CommonOptions options, Terminal terminal)
    {
        var (one, other, words) = (parsed.GetRequiredValue(first), parsed.GetRequiredValue(second), circuit.Words(parsed, options));
        var name = $"{one} equals {other}";
        return new DesignProof(name, parsed.GetValue(junit), options, terminal).Run(machine =>
            Invariants.ProveEqual(machine, name, Netlists.Load(machine, words, one), Netlists.Load(machine, words, other), parsed.GetValue(byPosition)));
    }
}
