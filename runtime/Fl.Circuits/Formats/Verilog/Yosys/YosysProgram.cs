using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>
/// The Yosys at hand. No text of the user's is ever part of a command: files are copies and folders are links, with names of ours;
/// defines are expanded already; and the name of a module or a parameter must be an identifier.
/// </summary>
internal sealed class YosysProgram
{
    public const string NetlistFile = "flc_netlist.il";

    public const string NewerHint = "Yosys 0.69 reads this with slang: micromamba install -c conda-forge yosys";

    /// <summary>How both routes end.</summary>
    public const string Finish = $"""
        setattr -mod -unset keep_hierarchy
        setattr -unset keep_hierarchy
        flatten -wb
        tribuf
        write_rtlil {NetlistFile}
        """;

    private readonly LoadContext context;

    public YosysProgram(LoadContext context)
    {
        var name = (this.context = context).Yosys ?? "yosys";
        Path = ChildProcess.Find(name) ?? throw DiagnosticException.Error(
            $"reading Verilog needs Yosys, and \"{name}\" was not found",
            hint: "install it (micromamba install -c conda-forge yosys, or for plain Verilog sudo apt-get install yosys),"
                + " or give its path with the setting YOSYS");
        context.Probed(Path);
    }

    public string Path { get; }

    /// <summary>The netlist of a run that claims success. Yosys does not notice a full disk.</summary>
    public string Netlist(YosysFolder folder, string source) =>
        File.Exists(folder[NetlistFile]) && File.ReadAllText(folder[NetlistFile]) is var text && text.AsSpan().TrimEnd().EndsWith("\nend")
            ? text
            : throw DiagnosticException.Error($"{Path} wrote no whole netlist for {source}", hint: "is it Yosys, and is there room in the temporary folder?");

    /// <param name="source">The main source, for messages.</param>
    public ChildResult Run(List<string> arguments, YosysFolder folder, string source, Func<bool>? shouldStop = null) =>
        new ChildProcess(Path, ["-q", .. arguments], folder.Root)
        {
            Task = ("Yosys", $"to read {source}"),
            MemoryLimit = context.MemoryLimit,
            Cancellation = context.Cancellation,
            ShouldStop = shouldStop ?? (static () => false),
        }.Run();
}
