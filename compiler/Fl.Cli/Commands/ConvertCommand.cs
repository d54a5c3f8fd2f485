using System.CommandLine;
using Fl.Circuits;
using Fl.Cli.Caching;
using Fl.Cli.Running;
using Fl.Cli.Terminals;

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

    private readonly Option<bool>[] flags =
    [
        new("-lower") { Description = "Put every name in lower case", Arity = ArgumentArity.Zero },
        new("-structural") { Description = "Prefer a cell's .vst to its .vbe", Arity = ArgumentArity.Zero },
    ];

    private readonly Option<string[]>[] valued =
    [
        Valued("-top", "NAME", "The main model, entity, module or subcircuit"),
        Valued("-file", "FILE", "One more Verilog file"),
        Valued("-D", "NAME=VALUE", "A Verilog define"),
        Valued("-P", "NAME=VALUE", "A parameter of the top Verilog module"),
        Valued("-power", "NODES", "Transistors: the power supplies"),
        Valued("-ground", "NODES", "Transistors: the grounds"),
        Valued("-inputs", "NODES", "Transistors: nodes that are always sources"),
        Valued("-ports", "NODES", "Transistors: nodes that are sources while the antecedent drives them"),
        Valued("-nmos", "MODELS", "SPICE models that are n-type"),
        Valued("-pmos", "MODELS", "SPICE models that are p-type"),
        Valued("-size", "NODE=N", "A storage node's size"),
        Valued("-strength", "DEVICE=N", "A transistor's strength; the usual one is 2"),
        Valued("-zero-delay", "DEVICE", "A transistor that switches within the step"),
        Valued("-direction", "GATE:FROM:TO", "A transistor that conducts one way"),
        Valued("-ratio", "R", "How many times better a path must conduct, to win a fight"),
    ];

    public Command Declare()
    {
        var command = new Command("convert", "Write a circuit in another format") { input, output };
        Array.ForEach<Option>([.. flags, .. valued], command.Add);
        return command;
    }

    public Status Run(ParseResult parsed, CommonOptions options, Terminal terminal)
    {
        var (source, target) = (parsed.GetRequiredValue(input), parsed.GetRequiredValue(output));
        var isOverwriting = File.Exists(source) && File.Exists(target) && Posix.RealPath(source) == Posix.RealPath(target);
        if (isOverwriting && !target.EndsWith(".exe", StringComparison.OrdinalIgnoreCase))
        {
            throw Diagnostics.DiagnosticException.Error($"{target} is the input, so it cannot be the output");
        }
        var words = flags.Where(parsed.GetValue).Select(flag => flag.Name)
            .Concat(valued.SelectMany(option => (parsed.GetValue(option) ?? []).SelectMany(value => (string[])[option.Name, value])))
            .Concat(options.Includes.SelectMany(folder => (string[])["-I", folder]));
        var context = new LoadContext
        {
            SearchFolders = ["", .. options.Includes],
            Warn = terminal.Report,
            CacheFolder = options.NoCache ? null : CacheFolder.Open(terminal.Report)?.Circuits,
            Yosys = options.ReadSettings("", terminal.Report).Yosys,
            MemoryLimit = options.MaxMemory ?? Runtime.Limits.ProcessCaps.UsualLimit,
        };
        CircuitWriter.Write(CircuitLoader.Load(source, LoadOptions.Parse([.. words]), context), target, terminal.Report);
        return Status.Success;
    }

    private static Option<string[]> Valued(string name, string value, string description) => new(name) { HelpName = value, Description = description };
}
