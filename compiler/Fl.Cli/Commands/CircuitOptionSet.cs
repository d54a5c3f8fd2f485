using System.CommandLine;
using Fl.Circuits;
using Fl.Cli.Caching;
using Fl.Cli.Running;
using Terminal = Fl.Cli.Terminals.Terminal;

namespace Fl.Cli.Commands;

/// <summary>The options of load_circuit, for the commands that read a circuit.</summary>
internal sealed class CircuitOptionSet
{
    private readonly Option<bool>[] flags =
    [
        new("-lower") { Description = "Put every name in lower case", Arity = ArgumentArity.Zero },
        new("-structural") { Description = "Prefer a cell's .vst to its .vbe", Arity = ArgumentArity.Zero },
        new("-ghdl") { Description = "Read VHDL through GHDL even if it is in Alliance's subset", Arity = ArgumentArity.Zero },
    ];

    private readonly Option<string[]>[] valued =
    [
        Valued("-top", "NAME", "The main model, entity, module or subcircuit"),
        Valued("-file", "FILE", "One more Verilog or VHDL file"),
        Valued("-library", "NAME", "The library that VHDL files are in"),
        Valued("-D", "NAME=VALUE", "A Verilog define"),
        Valued("-P", "NAME=VALUE", "A parameter or generic of the top module or entity"),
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

    /// <summary>Reads a circuit with no session.</summary>
    public static Circuit Load(string file, string[] words, CommonOptions options, Terminal terminal)
    {
        var context = new LoadContext
        {
            SearchFolders = ["", .. options.Includes],
            Warn = terminal.Report,
            CacheFolder = options.NoCache ? null : CacheFolder.Open(terminal.Report)?.Circuits,
            Yosys = options.ReadSettings("", terminal.Report).Yosys,
            MemoryLimit = options.MaxMemory ?? Runtime.Limits.ProcessCaps.UsualLimit,
        };
        MemoryWatch.Start(options, terminal);
        return CircuitLoader.Load(file, LoadOptions.Parse(words), context);
    }

    public Command AddTo(Command command)
    {
        Array.ForEach<Option>([.. flags, .. valued], command.Add);
        return command;
    }

    /// <summary>The options as load_circuit takes them.</summary>
    public string[] Words(ParseResult parsed, CommonOptions options) =>
    [
        .. flags.Where(parsed.GetValue).Select(flag => flag.Name),
        .. valued.SelectMany(option => (parsed.GetValue(option) ?? []).SelectMany(value => (string[])[option.Name, value])),
        .. options.Includes.SelectMany(folder => (string[])["-I", folder]),
    ];

    private static Option<string[]> Valued(string name, string value, string description) => Options.Named<string[]>(name, value, description);
}
