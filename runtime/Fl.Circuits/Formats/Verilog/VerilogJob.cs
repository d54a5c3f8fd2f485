using System.ComponentModel;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>What Yosys made of a design.</summary>
/// <param name="Warnings">Lines in the form of Yosys's own.</param>
/// <param name="Inputs">The files that were read, or would have been had they been there. Null if they are not all known.</param>
internal sealed record VerilogResult(string[] Warnings, VerilogNetlist Netlist, string[]? Inputs);

/// <summary>Reads a design with slang if this Yosys has it. What slang refuses, or leaves to a cell library, goes the older route.</summary>
internal sealed class VerilogJob(Loader loader, VerilogOptions options)
{
    private readonly YosysProgram yosys = new(loader.Context);

    /// <summary>Everything but the files' contents that decides the result.</summary>
    public string Identity => $"{ChildProcess.IdentityOf(yosys.Path)}\0{typeof(VerilogJob).Module.ModuleVersionId}\0{options.Identity}";

    public VerilogNetlist Parse(YosysOutput output) => new(output, options.Path, loader.Context);

    public VerilogResult Run()
    {
        try
        {
            using var folder = new YosysFolder([.. options.Folders], loader.Context.Probed);
            var sources = new VerilogSources(options, folder);
            var netlist = Read(sources, folder);
            return new VerilogResult([.. sources.Warnings.Select(line => folder.Restore(line))], netlist, folder.Inputs());
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or Win32Exception)
        {
            throw DiagnosticException.Error($"cannot run {yosys.Path} in {Path.GetTempPath()}: {fault.Message}");
        }
    }

    private VerilogNetlist Read(VerilogSources sources, YosysFolder folder)
    {
        var (survey, top) = (sources.Survey, sources.Survey.Modules.GetValueOrDefault(sources.Top ?? ""));
        VerilogNetlist Parsed(string text, bool isSlang) => Parse(new YosysOutput(folder.Restore(text, RtlilModule.Escape), isSlang)
        {
            Ports = [.. top?.Ports ?? []],
            Parameters = [.. top?.Parameters ?? []],
            Variables = survey.Variables,
            Routines = survey.Routines,
            LocalNames = survey.LocalNames,
        });
        var slang = new SlangRoute(yosys, options, sources, folder);
        var (netlist, refusal) = ((VerilogNetlist?)null, (Diagnostic?)null);
        try
        {
            (var text, refusal) = slang.Applies ? slang.Run() : default;
            netlist = text is null ? null : Parsed(text, isSlang: true);
        }
        catch (DiagnosticException fault)
        {
            refusal = fault.Diagnostic;
        }
        if (netlist is { HasInstances: false })
        {
            return netlist;
        }
        try
        {
            var classic = new ClassicRoute(yosys, options, sources, folder);
            netlist = Parsed(classic.Run(), isSlang: false);
            sources.Warnings.AddRange(classic.Warnings);
            return netlist;
        }
        catch (DiagnosticException fault)
        {
            return netlist ?? throw new DiagnosticException(Worded(refusal, fault.Diagnostic, slang.IsAbsent));
        }
    }

    private static Diagnostic Worded(Diagnostic? slang, Diagnostic classic, bool lacksSlang)
    {
        if (lacksSlang && classic.Severity == Severity.Error && classic.Hint != YosysProgram.NewerHint)
        {
            return classic with { Notes = [.. classic.Notes, $"this Yosys has only its older parser; {YosysProgram.NewerHint}"] };
        }
        // slang cannot know the cells of a library, so what it says of one is beside the point, unless the older parser is stuck too.
        var isAboutCell = slang?.Hint == SlangRoute.UnknownModuleHint && !classic.Message.StartsWith("Yosys: ", StringComparison.Ordinal);
        if (lacksSlang || slang is null || isAboutCell || classic.Severity == Severity.Limit)
        {
            return classic;
        }
        var isTelling = slang.Location is not null || slang.Severity == Severity.Limit;
        return isTelling ? slang : classic with { Notes = [.. classic.Notes, $"slang could not read it either: {slang.Message}"] };
    }
}
