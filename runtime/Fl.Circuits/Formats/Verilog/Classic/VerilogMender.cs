namespace Fl.Circuits.Verilog;

/// <summary>Turns preprocessed files, in order, into the texts that Yosys's own parser is to read.</summary>
internal sealed class VerilogMender(YosysFolder folder, YosysFindings findings, VerilogSurvey survey)
{
    private readonly VerilogMemories memories = new(findings.SplitMemories);
    private readonly VerilogArguments arguments = new();
    private readonly VerilogSelects selects = new();
    private readonly VerilogWrites writes = new(findings.DoubtfulWrites);
    private readonly VerilogRefusals refusals = new();
    private readonly VerilogTypeRefusals typeRefusals = new(survey.Types);

    /// <summary>The memories that were mended as if Yosys kept them whole.</summary>
    public IReadOnlySet<string> WholeMemories => memories.Whole;

    public string Mend(string text)
    {
        var tokens = new VerilogTokens(VerilogText.Respell(text, folder), folder);
        VerilogCases.DropUnmatchable(tokens);
        arguments.Widen(tokens);
        var uses = memories.Uses(tokens);
        selects.Respell(tokens, uses);
        refusals.Mark(tokens);
        typeRefusals.Mark(tokens);
        VerilogPorts.TagConnections(tokens, survey);
        writes.Respell(tokens, uses);
        VerilogLoops.KeepSigns(tokens);
        VerilogLoops.MarkEndless(tokens);
        VerilogRecursion.Bound(tokens);
        return tokens.ToString();
    }
}
