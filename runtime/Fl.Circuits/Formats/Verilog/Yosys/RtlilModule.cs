using System.Globalization;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>A wire, a memory or a cell of RTLIL. A public name has lost its backslash, and a private one starts with $.</summary>
internal class RtlilItem
{
    private static readonly Dictionary<string, string> NoAttributes = [];

    public required string Name { get; init; }

    public required bool IsPublic { get; init; }

    /// <summary>As they are written, but for the quotes of a string.</summary>
    public required Dictionary<string, string>? Stated { private get; init; }

    public Dictionary<string, string> Attributes => Stated ?? NoAttributes;

    public required SourceLine? Source { get; init; }
}

/// <summary>A wire, or a memory, which has a size.</summary>
internal sealed class RtlilWire : RtlilItem
{
    public int Width { get; set; } = 1;

    public int Offset { get; set; }

    public int Size { get; set; } = 1;

    public bool IsAscending { get; set; }

    public Direction? Direction { get; set; }

    public int PortNumber { get; set; }

    public int[] Nets { get; set; } = [];
}

internal sealed class RtlilCell : RtlilItem
{
    /// <summary>As it is written.</summary>
    public required string Type { get; init; }

    public Dictionary<string, string> Parameters { get; } = [];

    public Dictionary<string, int[]> Ports { get; } = [];

    public int[] this[string port] => Ports[port];

    public bool IsSet(string parameter) => Parameters.TryGetValue(parameter, out var value) && RtlilModule.Constant(value).Contains(Bit.One);

    public int Number(string parameter) => RtlilModule.NumberOf(RtlilModule.Constant(Parameters[parameter]));
}

/// <summary>The top module of a file in RTLIL, Yosys's own text. Its connections go straight into a netlist, whose nets its wires take.</summary>
internal sealed class RtlilModule
{
    private readonly Dictionary<string, RtlilWire> wiresByName = [];
    private readonly Dictionary<string, SourceLine?> lines = [];
    private readonly Dictionary<SourceLine, SourceLine> distinct = [];
    private readonly List<string> words = [];
    private Dictionary<string, string>? attributes;
    private SourceLine? source;
    private int next;

    public RtlilModule(string text, string path, LoadContext context)
    {
        var top = text.IndexOf("attribute \\top 1\n", StringComparison.Ordinal);
        while (top > 0 && text[top - 1] != '\n')
        {
            top = text.IndexOf("attribute \\top 1\n", top + 1, StringComparison.Ordinal);
        }
        if (top < 0)
        {
            throw DiagnosticException.Error($"{path} defines no module with a body", new Location(path, 1, 1, 0, ""));
        }
        RtlilCell? cell = null;
        var start = text.LastIndexOf("\nend\n", top, StringComparison.Ordinal) is >= 0 and var earlier ? earlier + "\nend\n".Length : 0;
        foreach (var range in text.AsSpan(start).Split('\n'))
        {
            Split(text.AsSpan(start)[range]);
            if (words is ["module", var name])
            {
                var netlist = new WordNetlist(name.TrimStart('\\'), path, new WordBudget(path, context));
                (IsBlackBox, Netlist) = (attributes?.ContainsKey("blackbox") == true, netlist);
                (attributes, source) = (null, null);
            }
            else if (words is ["end"] && cell is null)
            {
                return;
            }
            else if (words.Count > 0)
            {
                cell = cell is null ? ReadItem() : ReadInCell(cell);
            }
        }
    }

    public WordNetlist Netlist { get; } = null!;

    public bool IsBlackBox { get; }

    public List<string> Parameters { get; } = [];

    public List<RtlilWire> Wires { get; } = [];

    public List<RtlilWire> Memories { get; } = [];

    public List<RtlilCell> Cells { get; } = [];

    /// <summary>The bits of <c>4'01xz</c> or of an integer, lowest first. One with too few digits repeats an x or a z, and else has zeros.</summary>
    public static int[] Constant(string word)
    {
        var tick = word.IndexOf('\'', StringComparison.Ordinal);
        if (tick < 0)
        {
            var number = long.Parse(word, CultureInfo.InvariantCulture);
            return [.. Enumerable.Range(0, 32).Select(bit => (number >> bit & 1) == 1 ? Bit.One : Bit.Zero)];
        }
        var digits = word.AsSpan(tick + 1).TrimStart('s');
        var bits = new int[Integer(word[..tick])];
        for (var at = 0; at < bits.Length; at++)
        {
            var digit = at < digits.Length ? digits[^(at + 1)] : digits is ['0' or '1', ..] ? '0' : digits is ['z', ..] ? 'z' : 'x';
            bits[at] = digit switch { '0' => Bit.Zero, '1' => Bit.One, 'z' => Bit.Floating, _ => Bit.Unknown };
        }
        return bits;
    }

    public static int NumberOf(int[] bits) => bits.Take(32).Select((bit, at) => bit == Bit.One ? 1 << at : 0).Aggregate(0, (all, one) => all | one);

    /// <summary>A text as it stands between quotes.</summary>
    public static string Escape(string text) =>
        string.Concat(text.Select(letter => letter is '"' or '\\' or < ' ' ? $"\\{Convert.ToString(letter, 8).PadLeft(3, '0')}" : $"{letter}"));

    private static int Integer(string word) => int.Parse(word, CultureInfo.InvariantCulture);

    // Bytes outside ASCII may come in octal.
    private static string Unquoted(string word)
    {
        if (word[0] != '"' || !word.Contains('\\', StringComparison.Ordinal))
        {
            return word[0] == '"' ? word[1..^1] : word;
        }
        var (escaped, bytes) = (Encoding.UTF8.GetBytes(word[1..^1]), new List<byte>());
        for (var at = 0; at < escaped.Length; at++)
        {
            if (escaped[at] == '\\' && char.IsAsciiDigit((char)escaped[at + 1]))
            {
                bytes.Add((byte)Convert.ToInt32(Encoding.ASCII.GetString(escaped, at + 1, 3), 8));
                at += 3;
            }
            else
            {
                bytes.Add(escaped[at] != '\\' ? escaped[at] : escaped[++at] switch { (byte)'n' => (byte)'\n', (byte)'t' => (byte)'\t', var same => same });
            }
        }
        return Encoding.UTF8.GetString([.. bytes]);
    }

    private void Split(ReadOnlySpan<char> line)
    {
        words.Clear();
        for (line = line.TrimStart(' '); line.Length > 0 && line[0] != '#'; line = line.TrimStart(' '))
        {
            // A string is the last thing on its line.
            var length = line[0] != '"' && line.IndexOf(' ') is >= 0 and var space ? space : line.Length;
            words.Add(line[..length].ToString());
            line = line[length..];
        }
    }

    private RtlilCell? ReadItem()
    {
        var (name, isPublic) = (words[^1][0] == '\\' ? words[^1][1..] : words[^1], words[^1][0] == '\\');
        RtlilCell? cell = null;
        switch (words[0])
        {
            case "attribute":
                ReadAttribute(words[1][1..], Unquoted(words[2]));
                return null;
            case "parameter":
                Parameters.Add(words[1][1..]);
                break;
            case "wire" or "memory":
                ReadWire(new RtlilWire { Name = name, IsPublic = isPublic, Stated = attributes, Source = source });
                break;
            case "cell":
                Cells.Add(cell = new RtlilCell { Type = words[1], Name = name, IsPublic = isPublic, Stated = attributes, Source = source });
                break;
            case "connect":
                next = 1;
                Netlist.Join(ReadSignal(), ReadSignal());
                break;
            case not "autoidx":
                throw DiagnosticException.Error($"Yosys could not turn this {words[0]} into gates", Place.Of(source)?.Location);
        }
        (attributes, source) = (null, null);
        return cell;
    }

    private void ReadAttribute(string name, string value)
    {
        if (name != "src")
        {
            (attributes ??= [])[name] = value;
        }
        else if (!lines.TryGetValue(value, out source))
        {
            source = YosysMessages.LineOf(value)?.Line;
            lines[value] = source = source is null || distinct.TryAdd(source, source) ? source : distinct[source];
        }
    }

    private void ReadWire(RtlilWire wire)
    {
        for (var at = 1; at < words.Count - 1; at++)
        {
            switch (words[at])
            {
                case "width":
                    wire.Width = Integer(words[++at]);
                    break;
                case "offset":
                    wire.Offset = Integer(words[++at]);
                    break;
                case "size":
                    wire.Size = Integer(words[++at]);
                    break;
                case "upto":
                    wire.IsAscending = true;
                    break;
                case "input" or "output" or "inout":
                    wire.Direction = words[at] switch { "input" => Direction.Input, "output" => Direction.Output, _ => Direction.Both };
                    wire.PortNumber = Integer(words[++at]);
                    break;
            }
        }
        if (wire.IsPublic && wire.Width > Limits.VectorWidth && !wire.Attributes.Keys.Any(name => name.StartsWith("flc_", StringComparison.Ordinal)))
        {
            throw DiagnosticException.Limit($"a vector may be {Limits.VectorWidth:N0} bits wide, and {wire.Name} is wider", Place.Of(wire.Source)?.Location);
        }
        wire.Nets = Netlist.NewNets((long)wire.Width * wire.Size);
        (words[0] == "wire" ? Wires : Memories).Add(wire);
        wiresByName[words[^1]] = wire;
    }

    private RtlilCell? ReadInCell(RtlilCell cell)
    {
        if (words[0] == "parameter")
        {
            cell.Parameters[words[^2][1..]] = words[^1][0] == '"' && cell.Type[0] == '$' ? Unquoted(words[^1]) : words[^1];
        }
        else if (words[0] == "connect")
        {
            next = 2;
            cell.Ports[words[1].TrimStart('\\')] = ReadSignal();
        }
        return words[0] == "end" ? null : cell;
    }

    private int[] ReadSignal()
    {
        var word = words[next++];
        if (word == "{")
        {
            var parts = new List<int[]>();
            while (words[next] != "}")
            {
                parts.Add(ReadSignal());
            }
            next++;
            var all = new List<int>();
            for (var at = parts.Count - 1; at >= 0; at--)
            {
                all.AddRange(parts[at]);
            }
            return [.. all];
        }
        var bits = word[0] is '\\' or '$' ? wiresByName[word].Nets : Constant(word);
        if (next == words.Count || words[next][0] != '[')
        {
            return bits;
        }
        var ends = words[next++][1..^1].Split(':');
        return bits[Integer(ends[^1])..(Integer(ends[0]) + 1)];
    }
}
