using System.CommandLine;
using Fl.Cli.Regression;
using Fl.Cli.Running;
using Fl.Cli.Starting;
using Fl.Cli.Terminals;
using Fl.Diagnostics;
using Fl.Simulation.Surveying;

namespace Fl.Cli.Commands;

/// <summary>flc new, which writes a design's first spec and overwrites nothing.</summary>
internal sealed class NewCommand
{
    private readonly DesignArguments design = new();
    private readonly Option<string?> output = Options.Named<string?>("-o", "SPEC.fl", "The spec to write; by default NAME_spec.fl, after the design's file");

    public Command Declare() => design.AddTo(new Command("new", "Write a first spec for a design") { output });

    public Status Run(ParseResult parsed, CommonOptions options, Terminal terminal)
    {
        var (file, words) = design.Read(parsed, options);
        var spec = parsed.GetValue(output) ?? $"{Path.GetFileName(file).TrimStart('.').Split('.')[0]}_spec.fl";
        if (!spec.EndsWith(".fl", StringComparison.Ordinal))
        {
            throw DiagnosticException.Error($"the name of a spec ends in .fl, and {spec} does not");
        }
        if (Path.Exists(spec))
        {
            throw DiagnosticException.Error($"{spec} is there already, and flc new overwrites nothing", null, "give another name with -o");
        }
        var folder = Path.GetDirectoryName(spec) ?? "";
        var survey = new DesignSurvey(CircuitOptionSet.Load(file, words, options, terminal));
        using var probe = new DesignProbe(survey);
        string Rebased(string path) =>
            Path.Exists(path) ? Path.GetRelativePath(Path.Combine(".", folder), path).Replace(Path.DirectorySeparatorChar, '/') : path;
        string[] kept = [.. words.Select((word, i) => i > 0 && words[i - 1] is "-file" or "-I" ? Rebased(word) : word)];
        var found = options.Includes.Prepend("").Select(place => Path.Combine(place, file)).First(File.Exists);
        var starter = new StarterSpec(survey, probe, Rebased(found), kept);
        Directory.CreateDirectory(Path.Combine(".", folder));
        Create(spec, starter.Text);
        terminal.Output.Write($"wrote {spec}\n");
        MakeStrict(folder, terminal);
        if (!starter.HasCheck)
        {
            terminal.Report(new Diagnostic(Severity.Warning, $"{spec} has no check yet, since no output had a value in the runs that were tried"));
        }
        terminal.Output.Write($"run it with: {Shell.Join(["flc", spec[0] == '-' ? "./" + spec : spec])}\n");
        return Status.Success;
    }

    private static void MakeStrict(string folder, Terminal terminal)
    {
        var settings = Path.Combine(folder, ".vossrc");
        if (!Path.Exists(settings))
        {
            Create(settings, "# A proof that may say less than it seems to fails, and does not only warn.\nSTRICT = TRUE\n");
            terminal.Output.Write($"wrote {settings}, which sets STRICT for the specs of that folder\n");
        }
        else if (!new CommonOptions().ReadSettings(folder, terminal.Report).Strict)
        {
            terminal.Report(new Diagnostic(Severity.Warning, $"{settings} is left as it is, and does not set STRICT", null, "add the line STRICT = TRUE"));
        }
    }

    private static void Create(string path, string text)
    {
        using var writer = new StreamWriter(path, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write });
        writer.Write(text);
    }
}
