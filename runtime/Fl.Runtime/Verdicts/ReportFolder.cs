using Fl.Diagnostics;
using Fl.Simulation;

namespace Fl.Runtime.Verdicts;

/// <summary>Where a page and a value change dump go for each failure, under a file name made from its title.</summary>
internal sealed class ReportFolder(string path)
{
    private readonly FileNames names = new();

    /// <summary>Gives a line for the report. A file that cannot be written must not hide the failure itself.</summary>
    public string Write(SimulationResult result, string title)
    {
        var stem = Path.Combine(path, names.Fresh(title));
        try
        {
            Directory.CreateDirectory(path);
            result.WriteWaveforms(stem + ".vcd", title);
            result.WriteWaveforms(stem + ".html", title);
            return $"  waveforms: {stem}.html and .vcd\n";
        }
        catch (Exception fault) when (fault is DiagnosticException or IOException or UnauthorizedAccessException)
        {
            return $"  no waveforms: {fault.Message}\n";
        }
    }
}
