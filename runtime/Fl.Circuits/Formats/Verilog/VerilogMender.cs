namespace Fl.Circuits.Verilog;

/// <summary>Turns the user's files, in order, into the texts that Yosys is to read.</summary>
internal sealed class VerilogMender(YosysFolder folder, YosysFindings findings)
{
    private readonly VerilogPreprocessor preprocessor = new(folder);
    private readonly VerilogMemories memories = new(findings.SplitMemories);
    private readonly VerilogArguments arguments = new();
    private readonly VerilogSelects selects = new();
    private readonly VerilogWrites writes = new(findings.DoubtfulWrites);
    private readonly VerilogRefusals refusals = new();

    /// <summary>Lines in the form of Yosys's own warnings.</summary>
    public List<string> Warnings { get; } = [];

    public string Mend(NetlistFile file)
    {
        var tokens = new VerilogTokens(VerilogText.Respell(preprocessor.Expand(file), folder), folder);
        Warnings.AddRange(VerilogSensitivity.Warnings(tokens));
        VerilogCases.DropUnmatchable(tokens);
        arguments.Widen(tokens);
        var uses = memories.Uses(tokens);
        selects.Respell(tokens, uses);
        refusals.Mark(tokens);
        writes.Respell(tokens, uses);
        VerilogLoops.MarkEndless(tokens);
        VerilogRecursion.Bound(tokens);
        return tokens.ToString();
    }
}
