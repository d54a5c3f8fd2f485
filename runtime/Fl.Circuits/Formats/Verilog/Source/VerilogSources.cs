using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>A file of a design, with its macros expanded and with nothing that only a simulator runs.</summary>
/// <param name="Name">The name by which Yosys knows it.</param>
internal sealed record VerilogSource(string Name, VerilogTokens Tokens);

/// <summary>All the text of a design, what it declares, and its top module.</summary>
internal sealed class VerilogSources
{
    private const string Revealing =
        "what `ifndef SYNTHESIS and translate_off hide is read too, for its assertions; -D SYNTHESIS leaves it out";

    private readonly YosysFolder folder;
    private readonly VerilogPreprocessor preprocessor;
    private readonly List<VerilogSource> plain = [], monitored = [];

    /// <summary>The line of the first assertion that is hidden from synthesis.</summary>
    private readonly string? hidden;

    private VerilogSources(VerilogOptions options, YosysFolder folder, bool revealsHidden)
    {
        (this.folder, preprocessor) = (folder, new VerilogPreprocessor(folder, revealsHidden));
        Monitors = new VerilogMonitors(folder);
        preprocessor.Expand(NetlistFile.Of("-D", Encoding.UTF8.GetBytes(options.Defines)));
        options.Files.ForEach(Add);
        var own = Survey.Modules.Values.Where(module => module.Keyword == "module").ToList();
        options.LibraryFiles.Except(options.Files).ToList().ForEach(Add);
        AddFromLibraries(options);
        for (var file = 0; file < plain.Count; file++)
        {
            var isShared = monitored[file] == plain[file];
            plain[file] = plain[file] with { Tokens = Models.RespellUses(plain[file].Tokens) };
            monitored[file] = isShared ? plain[file] : monitored[file] with { Tokens = Models.RespellUses(monitored[file].Tokens) };
        }
        Top = options.Top ?? GuessTop(own, options.Path);
        hidden = preprocessor.HiddenAssertion?.Location is { } at ? $"{at.File}:{at.Line}" : Monitors.FirstHidden;
        RevealsHidden = revealsHidden;
        IsSystemVerilog = folder.SourcePaths.Any(path => NetlistFile.ExtensionOf(path) == ".sv");
    }

    public List<VerilogSource> Files => UsesMonitors ? monitored : plain;

    public VerilogMonitors Monitors { get; }

    /// <summary>Whether the files hold monitors in the place of their assertions.</summary>
    public bool UsesMonitors { get; set; }

    public VerilogSurvey Survey { get; } = new();

    public VerilogCellModels Models { get; } = new();

    /// <summary>Null if no module has a name that may stand in a command.</summary>
    public string? Top { get; }

    public bool IsSystemVerilog { get; }

    /// <summary>Lines in the form of Yosys's own warnings.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Whether the text is what a simulator reads, with nothing hidden from it.</summary>
    public bool RevealsHidden { get; }

    private int AssertionCount => Monitors.Properties.Count + Monitors.Outside.Count;

    /// <summary>The text that synthesis reads. If that hides an assertion, it is revealed under -formal, and else stops every proof of the rest.</summary>
    public static VerilogSources Read(VerilogOptions options, YosysFolder folder)
    {
        var sources = new VerilogSources(options, folder, revealsHidden: false);
        if (options.AsksForSynthesis)
        {
            if (options.IsFormal && sources.hidden is not null)
            {
                sources.Warnings.Add($"{sources.hidden}: Warning: -D SYNTHESIS leaves out this assertion, and any other that is hidden from synthesis");
            }
            return sources;
        }
        if (options.IsFormal && Revealed(options, folder, sources) is { } revealed)
        {
            revealed.Warnings.Add($"Warning: {Revealing}");
            return revealed;
        }
        if (sources.hidden is not null)
        {
            const string Reason = "it is hidden from synthesis; load with -formal to check it, or with -D SYNTHESIS to leave it out";
            sources.Monitors.Outside.Add(VerilogMonitors.Unsupported(Path.GetFileName(folder.Restore(sources.hidden)), Reason));
        }
        return sources;
    }

    /// <summary>The text with nothing hidden, if that holds further assertions. A header may define them away, so they are counted too.</summary>
    private static VerilogSources? Revealed(VerilogOptions options, YosysFolder folder, VerilogSources synthesised)
    {
        try
        {
            var revealed = new VerilogSources(options, folder, revealsHidden: true);
            return synthesised.hidden is not null || revealed.AssertionCount > synthesised.AssertionCount ? revealed : null;
        }
        catch (DiagnosticException fault) when (synthesised.hidden is null)
        {
            synthesised.Warnings.Add($"Warning: what is hidden from synthesis cannot be searched for assertions: {fault.Diagnostic.Message}");
            return null;
        }
        catch (DiagnosticException fault)
        {
            throw WithRevealingNote(fault);
        }
    }

    public static DiagnosticException WithRevealingNote(DiagnosticException fault) =>
        new(fault.Diagnostic with { Notes = [.. fault.Diagnostic.Notes, Revealing] });

    private void Add(string path)
    {
        var file = folder.Read(path);
        var tokens = Models.Read(new VerilogTokens(preprocessor.Expand(file), folder));
        Survey.Read(tokens);
        var withMonitors = Monitors.Add(tokens);
        plain.Add(new VerilogSource(folder.NameOf(file), Synthesisable(tokens)));
        monitored.Add(withMonitors == tokens ? plain[^1] : plain[^1] with { Tokens = Synthesisable(withMonitors) });
        UsesMonitors |= withMonitors != tokens;
        Warnings.AddRange(VerilogSensitivity.Warnings(plain[^1].Tokens));
        folder.NoteImages(plain[^1].Tokens);
    }

    private static VerilogTokens Synthesisable(VerilogTokens tokens)
    {
        VerilogAssertions.Drop(tokens);
        VerilogSimulationTasks.Drop(tokens);
        return tokens.Applied();
    }

    private void AddFromLibraries(VerilogOptions options)
    {
        var tried = new HashSet<string>();
        while (options.Libraries.Count > 0 && Survey.Wanted.FirstOrDefault(name => !Survey.Modules.ContainsKey(name) && tried.Add(name)) is { } wanted)
        {
            var candidates = options.Libraries.SelectMany(library => options.Extensions.Select(extension => Path.Combine(library, wanted + extension)));
            if (VerilogOptions.IsIdentifier(wanted) && candidates.FirstOrDefault(folder.Exists) is { } found && !folder.SourcePaths.Contains(found))
            {
                Add(found);
            }
        }
    }

    // The deepest hierarchy wins, and then the last. A proof of the wrong module would pass for one of the right module, hence the warning.
    private string? GuessTop(List<VerilogModule> modules, string path)
    {
        if (modules.Count == 0)
        {
            throw DiagnosticException.Error($"{path} defines no module with a body", new Location(path, 1, 1, 0, ""));
        }
        var used = Survey.Modules.Values.SelectMany(module => module.Uses.Where(name => name != module.Name)).Concat(Survey.Bound).ToHashSet();
        var roots = modules.FindAll(module => !used.Contains(module.Name));
        var depths = new Dictionary<string, int>();
        int Depth(string name, int level)
        {
            if (level < Limits.Nesting && Survey.Modules.TryGetValue(name, out var module) && depths.TryAdd(name, 0))
            {
                depths[name] = 1 + module.Uses.Select(inner => Depth(inner, level + 1)).DefaultIfEmpty().Max();
            }
            return depths.GetValueOrDefault(name);
        }
        var top = modules.Find(module => module.IsMarkedTop)
            ?? Enumerable.Reverse(roots.Count > 0 ? roots : modules).MaxBy(module => module.IsEmpty ? 0 : Depth(module.Name, 0))!;
        if (roots.Find(root => root != top && !root.IsEmpty) is { } other && top.Name != Path.GetFileNameWithoutExtension(NetlistFile.WithoutGzip(path)))
        {
            Warnings.Add($"Warning: \"{top.Name}\" is taken as the top module of {path}, though nothing uses \"{other.Name}\" either; choose with -top");
        }
        return VerilogOptions.IsIdentifier(top.Name) ? top.Name : null;
    }
}
