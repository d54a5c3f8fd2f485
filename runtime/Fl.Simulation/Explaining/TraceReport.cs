using System.Text;
using Fl.Simulation.Engine;

namespace Fl.Simulation.Explaining;

/// <summary>The traced values as text: a line for each node, with its value at each time that it changed.</summary>
internal static class TraceReport
{
    private const int MostNodes = 200, MostChanges = 40, FormulaWidth = 100;

    public static string Write(Problem problem, Findings findings)
    {
        var wording = new Wording(problem.Bdd, problem.Settings);
        var text = new StringBuilder();
        var seen = new HashSet<int>();
        foreach (var entry in problem.Traces)
        {
            if (!seen.Add(entry.Node.Index) || seen.Count > MostNodes)
            {
                continue;
            }
            var points = findings.TraceOf(entry.Node);
            var line = $"trace {entry.Name}:";
            for (var i = 0; i < Math.Min(points.Count, MostChanges); i++)
            {
                line += $"{(i == 0 ? "" : ";")} {wording.Value(problem.Graph, points[i].Value, FormulaWidth)} at {points[i].Time}";
            }
            text.Append(Printable.Of(line)).Append(points.Count > MostChanges ? $"; and {points.Count - MostChanges} more changes\n" : "\n");
        }
        return seen.Count > MostNodes ? $"{text}trace: {seen.Count - MostNodes} more nodes; -T FILE.html shows them all\n" : text.ToString();
    }
}
