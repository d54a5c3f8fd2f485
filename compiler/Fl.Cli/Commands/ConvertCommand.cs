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
        var context = new LoadContext
        {
            SearchFolders = ["", .. options.Includes],
            Warn = terminal.Report,
            CacheFolder = options.NoCache ? null : CacheFolder.Open(terminal.Report)?.Circuits,
            Yosys = options.ReadSettings("", terminal.Report).Yosys,
            MemoryLimit = options.MaxMemory ?? Runtime.Limits.ProcessCaps.UsualLimit,
        };
        CircuitWriter.Write(CircuitLoader.Load(source, LoadOptions.Parse(circuit.Words(parsed, options)), context), target, terminal.Report);
        return Status.Success;
    }
}
