using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>Chooses a reader. What the reader of Alliance's subset takes keeps its timing, and GHDL gets the rest.</summary>
internal static partial class VhdlRoute
{
    private static readonly string[] GhdlOptions = ["-ghdl", "-file", "-P", "-library"];

    /// <param name="isMain">Whether the options are about this file, and not about one that uses its cells.</param>
    public static Design Read(NetlistFile file, Loader loader, bool isMain)
    {
        if (isMain && Array.Find(GhdlOptions, option => loader.Options.All(option).Count > 0) is { } given)
        {
            return new GhdlDesign(file, loader, GhdlProgram.Find(loader.Context)
                ?? throw DiagnosticException.Error($"reading VHDL with {given} needs GHDL, which was not found", hint: GhdlProgram.InstallHint));
        }
        if (NetlistFile.ExtensionOf(file.Path) is ".vbe" or ".vst")
        {
            return VhdlReader.Read(file, loader);
        }

        // Warnings count only if this reader gets to the end.
        var trial = new Loader(loader.Options, loader.Context with { Warn = static _ => { } });
        try
        {
            var design = VhdlReader.Read(file, trial);
            trial.Warnings.ForEach(warning => loader.Warn(warning.Message, warning.Location, warning.Hint));
            return design;
        }
        catch (DiagnosticException refusal) when (refusal.Diagnostic.Severity == Severity.Error && !AllianceType().IsMatch(file.Decode()))
        {
            var hint = $"all synthesisable VHDL can be read with GHDL, which was not found; {GhdlProgram.InstallHint}";
            return new GhdlDesign(file, loader, GhdlProgram.Find(loader.Context) ?? throw new DiagnosticException(refusal.Diagnostic with { Hint = hint }));
        }
    }

    [GeneratedRegex(@"\b(mux|wor|reg)_(bit|vector)\b\s*(\([^()]*\)\s*)?\b(bus|register)\b", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex AllianceType();
}
