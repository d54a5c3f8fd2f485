using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>
/// An expression on an input is computed as wide as the port. Some versions of Yosys's own parser compute it at its own width,
/// and pad the result. So each that could carry is tagged, and one that the netlist shows to be narrower than its port is refused.
/// </summary>
internal static class VerilogPorts
{
    private const string Tag = "flc_port";

    public static void TagConnections(VerilogTokens text, VerilogSurvey survey)
    {
        for (var at = 0; at < text.Count; at = text.Skip(at))
        {
            if (!survey.Modules.ContainsKey(text[at]) || !text.StartsStatement(at))
            {
                continue;
            }
            for (var name = text[at + 1] == "#" ? text.Skip(at + 2) : at + 1; text.IsName(name) && text[name + 1] == "("; name = text.Skip(name + 1) + 1)
            {
                foreach (var (first, end) in text.Items(name + 1))
                {
                    TagConnection(text, text[first] == "." ? first + 3 : first, text[first] == "." ? end - 1 : end);
                }
                if (text[text.Skip(name + 1)] != ",")
                {
                    break;
                }
            }
        }
    }

    public static void Check(RtlilModule rtlil)
    {
        var tagged = rtlil.Cells.Where(cell => cell.Attributes.ContainsKey(Tag)).ToDictionary(cell => cell["Y"][0]);
        var fed = rtlil.Netlist.Joins.Where(join => tagged.ContainsKey(join.Source)).ToLookup(join => join.Target, join => tagged[join.Source]);
        foreach (var wire in rtlil.Wires.Where(wire => fed.Count > 0 && wire.Width > 0))
        {
            if (fed[wire.Nets[0]].FirstOrDefault(cell => cell["Y"].Length < wire.Width) is { } narrow)
            {
                var place = Place.Of(narrow.Source ?? wire.Source)?.Location;
                throw DiagnosticException.Error("Yosys would compute this connection narrower than its port", place, "assign it to a wire as wide as the port");
            }
        }
    }

    private static void TagConnection(VerilogTokens text, int first, int end)
    {
        for (var at = first; at < end; at = text[at] == "(" && !text.IsName(at - 1) ? at + 1 : text.Skip(at))
        {
            if (text[at] is "+" or "-" or "*" or "**" or "<<" or "<<<" or "~")
            {
                text.Wrap(first, end, $"+ (* {Tag} *) (", ")");
                return;
            }
        }
    }
}
