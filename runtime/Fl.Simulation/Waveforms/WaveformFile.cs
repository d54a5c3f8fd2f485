using System.Text;
using Fl.Diagnostics;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Waveforms;

/// <summary>Writes a run's waveforms in the form that the file's ending asks for.</summary>
internal static class WaveformFile
{
    public static void Write(string path, Problem problem, Findings findings, Explanation? explanation, string title)
    {
        var chart = new Chart(problem, findings, explanation);
        AtomicFile.Write(path, stream =>
        {
            using var output = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
            switch (Path.GetExtension(path).ToUpperInvariant())
            {
                case ".VCD":
                    ValueChangeDump.Write(output, title, problem.Circuit.Name, chart.Scalar(), chart.End, explanation);
                    break;
                case ".HTML" or ".HTM":
                    WaveformPage.Write(output, title, chart, explanation, problem.Circuit);
                    break;
                case var ending:
                    Canvas canvas = ending == ".SVG" ? new SvgCanvas(output) : new PostScriptCanvas(output, problem.Options.Landscape);
                    new Diagram(canvas, problem.Traces.Length > 0 ? chart.Traced() : chart.Symbolic(), chart.End).Draw(title, explanation);
                    break;
            }
        });
    }
}
