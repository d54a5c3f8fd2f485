using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>Leads from the causes of a failure to the source.</summary>
internal static class CauseLines
{
    /// <summary>The lines that drive the causes, each once and with its first node. What the antecedent drives has no line to blame.</summary>
    public static List<(string Node, SourceLine Line)> Of(Circuit circuit, Explanation explanation)
    {
        var lines = new List<(string Node, SourceLine Line)>();
        foreach (var cause in explanation.Causes.Where(cause => cause.Origin != Origin.Antecedent))
        {
            if (circuit.SourceOf(circuit.Find(cause.Node)) is { } line && !lines.Exists(known => known.Line == line))
            {
                lines.Add((cause.Node, line));
            }
        }
        return lines;
    }

    /// <summary>A line's text, or nothing if its file cannot be read any more.</summary>
    public static string TextOf(SourceLine line)
    {
        try
        {
            return Place.Of(line)?.Location?.LineText.Trim() ?? "";
        }
        catch (Diagnostics.DiagnosticException)
        {
            return "";
        }
    }
}
