using System.Text;

namespace Fl.Circuits.Spice;

/// <summary>
/// KLayout numbers its nets, and gives their names in comments: <c>* net 3 VDD</c> after the .SUBCKT line, and <c>* pin VDD</c>
/// for each port before it. A name never joins two nets: one that two of them have may well show a broken wire.
/// </summary>
internal static class KLayoutNames
{
    /// <summary>By number, the names of a subcircuit's nets.</summary>
    public static Dictionary<string, List<string>> Of(Subcircuit subcircuit, Loader loader)
    {
        var names = new Dictionary<string, List<string>>();
        var labels = NetsAfter(subcircuit.Place).Concat(PinsBefore(subcircuit)).Where(label => label.Net.All(char.IsAsciiDigit) && label.Net != "0").ToList();
        if (labels.Count == 0)
        {
            return names;
        }
        var words = SpiceCell.CardsOf(subcircuit).SelectMany(line => Enumerable.Range(1, Setting.Start(line, 1) - 1).Select(line.String));
        var owners = words.Concat(subcircuit.Ports.Select(port => port.Text)).Distinct(StringComparer.OrdinalIgnoreCase)
            .ToDictionary(word => word, StringComparer.OrdinalIgnoreCase);
        foreach (var (net, name, offset) in labels.SelectMany(label => label.Names.Split(',').Select(name => (label.Net, name, label.Offset))))
        {
            if (name.Length == 0 || name.Contains('/', StringComparison.Ordinal))
            {
                continue;
            }
            if (owners.TryAdd(name, net))
            {
                names.TryAdd(net, []);
                names[net].Add(name);
            }
            else if (owners[name] != net)
            {
                loader.Warn($"the net {net} does not take the name \"{name}\", which is in use already", subcircuit.Place.File[offset].Location);
            }
        }
        return names;
    }

    private static string[] Words(ReadOnlySpan<byte> line) => Encoding.UTF8.GetString(line).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static List<(string Net, string Names, int Offset)> NetsAfter(Place header)
    {
        var found = new List<(string, string, int)>();
        var text = header.File.Bytes.Span;
        for (var at = header.Offset; text[at..].IndexOf((byte)'\n') is >= 0 and var length;)
        {
            at += length + 1;
            var line = text[at..].IndexOf((byte)'\n') is >= 0 and var end ? text.Slice(at, end) : text[at..];
            if (line.TrimStart(" \t\r"u8) is [not ((byte)'*' or (byte)'+'), ..])
            {
                break;
            }
            found.AddRange(Words(line) is ["*", "net", var net, var names] ? [(net, names, at)] : []);
        }
        return found;
    }

    private static List<(string Net, string Names, int Offset)> PinsBefore(Subcircuit subcircuit)
    {
        var found = new List<(string, string, int)>();
        var text = subcircuit.Place.File.Bytes.Span;
        var end = text[..subcircuit.Place.Offset].LastIndexOf((byte)'\n');
        for (var port = subcircuit.Ports.Count - 1; end > 0;)
        {
            var start = text[..end].LastIndexOf((byte)'\n') + 1;
            switch (Words(text[start..end]))
            {
                case ["*", "cell", ..] when port < 0:
                    return found;
                case ["*", "pin", .. var names] when port >= 0 && names.Length <= 1:
                    found.Insert(0, (subcircuit.Ports[port--].Text, string.Concat(names), start));
                    break;
                case [_, ..]:
                    return [];
            }
            end = start - 1;
        }
        return [];
    }
}
