using System.Globalization;
using System.Text.Json;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Reads a design with <c>read_slang</c>.</summary>
internal sealed class SlangRoute(YosysProgram yosys, VerilogOptions options, VerilogSources sources, YosysFolder folder)
{
    public const string UnknownModuleHint = "name its file with -file or -f, or its folder with -y";

    private const string DiagnosticsFile = "flc_diagnostics";
    private const int MostLoopSteps = 300_000;

    /// <summary>For a text with a loop that plainly never ends, which would take over a gigabyte to unroll that far.</summary>
    private const int FewerLoopSteps = 40_000;

    private int loopSteps;

    /// <summary>Whether the last run showed that this Yosys has no slang.</summary>
    public bool IsAbsent { get; private set; }

    /// <summary>Whether slang can be told the top module and its parameters. It would pass over a parameter that does not exist.</summary>
    public bool Applies => sources.Top is { } top
        && (!sources.Survey.Modules.TryGetValue(top, out var module)
            || (!module.IsEmpty && options.Parameters.TrueForAll(set => module.Parameters.Contains(set.Name))));

    /// <summary>The netlist's text, or why there is none.</summary>
    public (string? Netlist, Diagnostic? Refusal) Run()
    {
        var respeller = new SlangText(sources.Survey);
        var texts = sources.Files.ConvertAll(file => file.Tokens.Unchanged());
        SlangPruning.DropUnused(texts, sources.Top!);
        texts = texts.ConvertAll(text => text.Applied());
        loopSteps = texts.Exists(VerilogLoops.HasEndless) ? FewerLoopSteps : MostLoopSteps;
        var selects = new SlangSelects(sources.Survey.Types);

        // The second time round, every type is known, whatever the order of the files.
        texts.Concat(texts).ToList().ForEach(selects.Learn);
        texts.ForEach(selects.Respell);
        texts.ForEach(SlangRefusals.Mark);
        texts.ForEach(respeller.MarkTypes);
        foreach (var (file, text) in sources.Files.Zip(texts))
        {
            folder.Write(file.Name, respeller.Respell(text));
        }

        // A .v file may hold SystemVerilog, or use its keywords as names.
        var result = RunOnce("latest");
        return result.Netlist is null && !IsAbsent && !sources.IsSystemVerilog && RunOnce("1364-2005") is { Netlist: not null } plain ? plain : result;
    }

    private (string? Netlist, Diagnostic? Refusal) RunOnce(string keywords)
    {
        File.Delete(folder[DiagnosticsFile]);
        var run = yosys.Run(["-s", folder.Write("flc_slang.ys", Script(keywords))], folder, options.Path);
        if (run.Status == 0)
        {
            return (yosys.Netlist(folder, options.Path), null);
        }
        var lines = folder.Lines(run);
        IsAbsent = Array.Exists(lines, line => line.Contains("No such command: read_slang", StringComparison.Ordinal));
        return (null, FirstError() ?? YosysMessages.Failure(run.Status!.Value, lines, options.Path));
    }

    // No pass here optimises: those that do may replace an x, or trust an initial value. Without parallel_case the first match wins.
    private string Script(string keywords)
    {
        string[] read =
        [
            "read_slang --no-proc --single-unit -j 1 --ignore-timing --allow-toplevel-iface-ports --allow-dual-edge-ff",
            "--compat vcs --allow-genblk-reference --allow-dup-initial-drivers --allow-multi-driven-locals",
            "-Wno-error=index-oob -Wno-error=range-oob -Wno-error=range-width-oob",
            keywords == "latest" ? "" : $"--map-keyword-version {keywords}+flc_source*/*.v",
            string.Create(CultureInfo.InvariantCulture, $"--unroll-limit {loopSteps} --max-hierarchy-depth {Limits.Nesting}"),
            $"--diag-json {DiagnosticsFile} --top {sources.Top}",
            .. options.Parameters.Select(set => $"-G {set.Name}={set.Value}"),
            .. sources.Files.Select(file => file.Name),
        ];
        return $"""
            {string.Join(' ', read)}
            attrmap -remove parallel_case
            proc_clean; proc_rmdead; proc_prune; proc_rom; proc_mux; proc_clean
            {YosysProgram.Finish}
            """;
    }

    private Diagnostic? FirstError()
    {
        try
        {
            using var document = JsonDocument.Parse(File.Exists(folder[DiagnosticsFile]) ? File.ReadAllBytes(folder[DiagnosticsFile]) : "[]"u8.ToArray());
            var errors = document.RootElement.EnumerateArray()
                .Where(entry => entry.GetProperty("severity").GetString()!.Contains("error", StringComparison.Ordinal));
            return errors.Select(Read).FirstOrDefault();
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            return null;
        }
    }

    private Diagnostic Read(JsonElement error)
    {
        var message = folder.Restore(error.GetProperty("message").GetString()!);
        var location = error.TryGetProperty("location", out var stated) ? folder.Restore(stated.GetString()!) : "";
        var colon = location.LastIndexOf(':');
        var place = colon < 0 ? null : YosysMessages.PlaceOf($"{location[..colon]}.{location[(colon + 1)..]}");
        var isLimit = message.Contains("unroll limit", StringComparison.Ordinal) || message.Contains("maximum", StringComparison.Ordinal);
        var hint = message.StartsWith("unknown module", StringComparison.Ordinal) ? UnknownModuleHint : null;
        return new Diagnostic(isLimit ? Severity.Limit : Severity.Error, SlangRefusals.Explain(message) ?? message, place?.Location, hint);
    }
}
