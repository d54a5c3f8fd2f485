using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Reads a design with Yosys's own parser, <c>read_verilog</c>, through a text that is mended where that is known to go wrong.</summary>
internal sealed class ClassicRoute(YosysProgram yosys, VerilogOptions options, VerilogSources sources, YosysFolder folder)
{
    private readonly YosysFindings findings = new();

    public List<string> Warnings { get; } = [];

    /// <summary>The netlist's text.</summary>
    public string Run()
    {
        if (sources.Top is null && options.Parameters.Count > 0)
        {
            throw DiagnosticException.Error("-P sets parameters of the top module, so name that with -top");
        }
        folder.Write(YosysScript.ShieldFile, YosysScript.Shield);

        // Only a run tells what else needs mending.
        while (true)
        {
            if (RunOnce() is { } netlist)
            {
                return netlist;
            }
        }
    }

    private string? RunOnce()
    {
        var (mender, known) = (new VerilogMender(folder, findings, sources.Survey), findings.Count);
        var names = sources.Files.ConvertAll(file => folder.Write(file.Name, mender.Mend(file.Tokens.ToString())));
        var frontend = $"verilog{(sources.IsSystemVerilog ? " -sv" : "")}{(sources.Top is null ? "" : " -defer")}";
        var overrides = string.Concat(options.Parameters.Select(set => $" -chparam {set.Name} {set.Value}"));
        var hierarchy = sources.Top is null ? "-auto-top" : $"-top {sources.Top}{overrides}";
        var script = folder.Write("flc_classic.ys", YosysScript.For(hierarchy, findings.ModulesWithLatches));
        YosysOutline.Forget(folder);
        var isOutlined = false;
        bool HasLearnt() => !isOutlined && (isOutlined = YosysOutline.TryCheck(folder, options.Path)) && findings.Learn(folder, mender.WholeMemories) > known;
        var run = yosys.Run(["-f", frontend, "-s", script, .. names], folder, options.Path, HasLearnt);
        var lines = folder.Lines(run);
        if (run.Status is not 0)
        {
            return run.Status is { } status ? throw new DiagnosticException(Explained(YosysMessages.Failure(status, lines, options.Path))) : null;
        }
        Warnings.AddRange(lines.Where(line => line.Contains("Warning: ", StringComparison.Ordinal) && !YosysMessages.IsRoutine(line)));
        var netlist = yosys.Netlist(folder, options.Path);
        return isOutlined ? netlist : throw DiagnosticException.Error($"Yosys gave no outline of {options.Path}");
    }

    private static Diagnostic Explained(Diagnostic failure) => VerilogRefusals.Explain(failure.Message) is var (message, hint)
        ? failure with { Severity = VerilogRefusals.IsLimit(failure.Message) ? Severity.Limit : Severity.Error, Message = message, Hint = hint }
        : failure;
}
