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
            var sources = VerilogSources.Read(options, folder);
            var netlist = Elaborate(sources, folder);
            return new VerilogResult([.. sources.Warnings.Select(line => folder.Restore(line))], netlist, folder.Inputs());
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or Win32Exception)
        {
            throw DiagnosticException.Error($"cannot run {yosys.Path} in {Path.GetTempPath()}: {fault.Message}");
        }
    }

    private VerilogNetlist Elaborate(VerilogSources sources, YosysFolder folder)
    {
        try
        {
            return sources.UsesMonitors ? ReadMonitored(sources, folder) : Read(sources, folder, null).Netlist;
        }
        catch (DiagnosticException fault) when (sources.RevealsHidden)
        {
            throw VerilogSources.WithRevealingNote(fault);
        }
    }

    /// <summary>Monitors may neither stop a design from loading nor send it the older route. If they would, it is read without them.</summary>
    private VerilogNetlist ReadMonitored(VerilogSources sources, YosysFolder folder)
    {
        var (monitored, said) = ((VerilogNetlist?)null, sources.Warnings.Count);
        Diagnostic? obstacle;
        try
        {
            (var netlist, obstacle) = Read(sources, folder, null);
            netlist.Expand();
            monitored = netlist;
        }
        catch (DiagnosticException fault)
        {
            obstacle = fault.Diagnostic;
        }
        if (obstacle is null)
        {
            return monitored!;
        }
        sources.UsesMonitors = false;
        var place = obstacle.Location is { } at ? $"{Path.GetFileName(at.File)}:{at.Line}" : Path.GetFileName(options.Path);
        var refused = VerilogMonitors.Unsupported(place, obstacle.Message);
        var plain = monitored is null ? null : ReadWithSlang(new SlangRoute(yosys, options, sources, folder), sources, folder, refused).Netlist;
        if (monitored is not null && plain is not { HasInstances: false })
        {
            return monitored;
        }
        sources.Warnings.RemoveRange(said, sources.Warnings.Count - said);
        try
        {
            return plain ?? Read(sources, folder, refused).Netlist;
        }
        catch (DiagnosticException fault) when (fault.Diagnostic.Message.Contains("$any", StringComparison.Ordinal))
        {
            // Only the monitors give free values a meaning.
            throw new DiagnosticException(obstacle);
        }
    }

    /// <param name="refused">What stands for the assertions, if the design is read without them.</param>
    private VerilogNetlist Parsed(string text, bool isSlang, VerilogSources sources, YosysFolder folder, Property? refused)
    {
        var (survey, top) = (sources.Survey, sources.Survey.Modules.GetValueOrDefault(sources.Top ?? ""));
        var unplaced = sources.Monitors.Unplaced(sources.Top, isSlang).Append(refused).OfType<Property>();
        return Parse(new YosysOutput(folder.Restore(text, RtlilModule.Escape), isSlang)
        {
            Ports = [.. top?.Ports ?? []],
            Parameters = [.. top?.Parameters ?? []],
            Variables = survey.Variables,
            Routines = survey.Routines,
            LocalNames = survey.LocalNames,
            Properties = [.. sources.Monitors.Properties.Select(property => property.NodeName)],
            Unplaced = [.. unplaced.Select(property => property.NodeName)],
            Primitives = [.. sources.Models.Primitives.Values.Select(primitive => primitive.Text)],
            Inert = [.. sources.Models.Outputless.Where(name => survey.Modules.GetValueOrDefault(name) is { IsEmpty: true })],
            HasWeakDrivers = sources.Models.HasWeakDrivers,
        });
    }

    private (VerilogNetlist? Netlist, Diagnostic? Refusal) ReadWithSlang(SlangRoute slang, VerilogSources sources, YosysFolder folder, Property? refused)
    {
        try
        {
            var (text, refusal) = slang.Applies ? slang.Run() : default;
            return (text is null ? null : Parsed(text, isSlang: true, sources, folder, refused), refusal);
        }
        catch (DiagnosticException fault)
        {
            return (null, fault.Diagnostic);
        }
    }

    /// <summary>Also gives what slang had against a design that the older route then read.</summary>
    private (VerilogNetlist Netlist, Diagnostic? Refusal) Read(VerilogSources sources, YosysFolder folder, Property? refused)
    {
        var slang = new SlangRoute(yosys, options, sources, folder);
        var (netlist, refusal) = ReadWithSlang(slang, sources, folder, refused);
        if (netlist is { HasInstances: false })
        {
            return (netlist, null);
        }

        // A newer Yosys would go on counting the instances of such a design for ever.
        if (refusal is { Severity: Severity.Limit } && refusal.Message.Contains("needs more memory", StringComparison.Ordinal))
        {
            throw new DiagnosticException(refusal);
        }
        try
        {
            var classic = new ClassicRoute(yosys, options, sources, folder);
            netlist = Parsed(classic.Run(), isSlang: false, sources, folder, refused);
            sources.Warnings.AddRange(classic.Warnings);
            return (netlist, slang.IsAbsent ? null : refusal);
        }
        catch (DiagnosticException fault)
        {
            return (netlist ?? throw new DiagnosticException(Worded(refusal, fault.Diagnostic, slang.IsAbsent)), null);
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
