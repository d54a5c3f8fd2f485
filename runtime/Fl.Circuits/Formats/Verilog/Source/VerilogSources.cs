using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>A file of a design, with its macros expanded and with nothing that only a simulator runs.</summary>
/// <param name="Name">The name by which Yosys knows it.</param>
internal sealed record VerilogSource(string Name, VerilogTokens Tokens);

/// <summary>All the text of a design, what it declares, and its top module.</summary>
internal sealed class VerilogSources
{
    private readonly YosysFolder folder;
    private readonly VerilogPreprocessor preprocessor;
    private readonly List<VerilogSource> plain = [], monitored = [];

    public VerilogSources(VerilogOptions options, YosysFolder folder)
    {
        (this.folder, preprocessor) = (folder, new VerilogPreprocessor(folder));
        Monitors = new VerilogMonitors(folder);
        preprocessor.Expand(NetlistFile.Of("-D", Encoding.UTF8.GetBytes(options.Defines)));
        options.Files.ForEach(Add);
        var own = Survey.Modules.Values.Where(module => module.Keyword == "module").ToList();
        options.LibraryFiles.Except(options.Files).ToList().ForEach(Add);
        AddFromLibraries(options);
        Top = options.Top ?? GuessTop(own, options.Path);
        var hidden = preprocessor.HiddenAssertion?.Location is { } at ? $"{at.File}:{at.Line}" : Monitors.FirstHidden;
        if (preprocessor.IsFormal && hidden is not null)
        {
            Warnings.Add($"{hidden}: Warning: this assertion is not checked, nor is any other that `ifndef SYNTHESIS or translate_off hides");
        }
        IsSystemVerilog = folder.SourcePaths.Any(path => NetlistFile.ExtensionOf(path) == ".sv");
    }

    public List<VerilogSource> Files => UsesMonitors ? monitored : plain;

    public VerilogMonitors Monitors { get; }

    /// <summary>Whether the files hold monitors in the place of their assertions.</summary>
    public bool UsesMonitors { get; set; }

    public VerilogSurvey Survey { get; } = new();

    /// <summary>Null if no module has a name that may stand in a command.</summary>
    public string? Top { get; }

    public bool IsSystemVerilog { get; }

    /// <summary>Lines in the form of Yosys's own warnings.</summary>
    public List<string> Warnings { get; } = [];

    private void Add(string path)
    {
        var file = folder.Read(path);
        var tokens = new VerilogTokens(preprocessor.Expand(file), folder);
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
