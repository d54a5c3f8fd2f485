using System.Globalization;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Finds the bits of a bus from its name alone.</summary>
internal static class BusNames
{
    /// <summary>What stands round an index, from the surest sign of a bus.</summary>
    private static readonly (string Open, string Close)[] Styles = [("[", "]"), ("<", ">"), ("(", ")"), ("", ""), ("_", "")];

    /// <summary>The bits, from the highest index. A lone node is a bus of one bit.</summary>
    /// <exception cref="DiagnosticException">There is none, or one is missing between the others.</exception>
    public static List<string> Of(Circuit circuit, string bus)
    {
        var bits = Bits(circuit, bus);
        if (bits.Count == 0)
        {
            _ = circuit.Find(bus);
            return [bus];
        }
        var gap = Enumerable.Range(1, bits.Count - 1).FirstOrDefault(at => bits[at].Index != bits[at - 1].Index - 1);
        return gap == 0 ? bits.ConvertAll(bit => bit.Name)
            : throw DiagnosticException.Error($"the bus \"{bus}\" has no single bit between \"{bits[gap - 1].Name}\" and \"{bits[gap].Name}\"");
    }

    /// <summary>What may have been meant by a name that no node has.</summary>
    public static string? HintFor(Circuit circuit, string name) => Bits(circuit, name) switch
    {
        [var top, .., var bottom] =>
            $"it is a bus, from \"{top.Name}\" to \"{bottom.Name}\"; give its bits their values with bus_of CIRCUIT \"{name}\" isv VALUES",
        _ => Spelling.Suggest(name, circuit.AllNames),
    };

    private static List<(string Name, int Index)> Bits(Circuit circuit, string bus)
    {
        var longer = circuit.AllNames.Where(name => name.StartsWith(bus, StringComparison.Ordinal)).ToList();
        var styles = circuit.TryFind(bus, out _) ? Styles.Where(style => style.Close != "") : Styles;
        return styles.Select(style => Indexed(longer, bus + style.Open, style.Close)).FirstOrDefault(bits => bits.Count > 0, []);
    }

    private static List<(string Name, int Index)> Indexed(List<string> names, string before, string after)
    {
        var bits = new List<(string Name, int Index)>();
        var sign = after == "" ? NumberStyles.None : NumberStyles.AllowLeadingSign;
        foreach (var name in names)
        {
            var isFramed = name.Length > before.Length + after.Length
                && name.StartsWith(before, StringComparison.Ordinal) && name.EndsWith(after, StringComparison.Ordinal);
            if (isFramed && int.TryParse(name.AsSpan(before.Length..^after.Length), sign, CultureInfo.InvariantCulture, out var index))
            {
                bits.Add((name, index));
            }
        }
        return [.. bits.OrderByDescending(bit => bit.Index)];
    }
}
