using System.Text.Json;

namespace Fl.Circuits.Verilog;

/// <summary>A cell of Yosys's JSON. A bit is a net's number, from 2, or one of the constants below.</summary>
internal sealed class YosysCell(string name, JsonElement json)
{
    public const int Zero = -1, One = -2, Unknown = -3, Floating = -4;

    public static readonly string[] Shifts = ["$shl", "$shr", "$sshl", "$sshr", "$shift", "$shiftx"];

    public string Name { get; } = name;

    public string Type { get; } = json.GetProperty("type").GetString()!;

    public Dictionary<string, int[]> Ports { get; } = json.GetProperty("connections").EnumerateObject().ToDictionary(port => port.Name, port => Bits(port.Value));

    public JsonElement Json { get; } = json;

    /// <summary>The words of a one-bit cell's type: DFF and PN0 for $_DFF_PN0_.</summary>
    public string[] Words => Type.StartsWith("$_", StringComparison.Ordinal) ? Type[2..].Split('_', StringSplitOptions.RemoveEmptyEntries) : [];

    public bool IsShift => Shifts.Contains(Type);

    public static int[] Bits(JsonElement list) => [.. list.EnumerateArray().Select(bit => bit.ValueKind == JsonValueKind.Number
        ? bit.GetInt32()
        : bit.GetString() switch { "0" => Zero, "1" => One, "z" => Floating, _ => Unknown })];

    public static string? Attribute(JsonElement owner, string name) =>
        owner.TryGetProperty("attributes", out var attributes) && attributes.TryGetProperty(name, out var value) ? value.ToString() : null;

    /// <summary>A barrel shifter, lowest bit first. What $shiftx takes from outside its vector is X.</summary>
    public Signal[] Shift(GateGraph graph, Signal[] value, Signal[] amount)
    {
        var (width, left) = (Ports["Y"].Length, Type is "$shl" or "$sshl");
        var sign = IsSet("A_SIGNED") && Type != "$shiftx" && value.Length > 0 ? value[^1] : Signal.Zero;
        var fill = Type == "$shiftx" ? Signal.X : Type == "$sshr" ? sign : Signal.Zero;
        var size = Math.Max(width, value.Length);
        var extended = value.Concat(Enumerable.Repeat(Type == "$shiftx" ? fill : sign, size - value.Length)).ToArray();
        Signal[] Moved(Signal[] bits, IEnumerable<Signal> by, bool up, long distance = 1)
        {
            foreach (var stage in by)
            {
                var (before, step) = (bits, up ? -distance : distance);
                bits = [.. before.Select((bit, at) => Pick(graph, stage, at + step >= 0 && at + step < size ? before[at + step] : fill, bit))];
                distance = Math.Min(distance * 2, size);
            }
            return bits;
        }
        if (Type is not ("$shift" or "$shiftx") || !IsSet("B_SIGNED"))
        {
            return Moved(extended, amount, left)[..width];
        }

        // A negative amount moves the other way, by its complement and one more.
        var backward = Moved(Moved(extended, amount[..^1].Select(bit => !bit), up: true), [Signal.One], up: true);
        return [.. Moved(extended, amount[..^1], up: false).Take(width).Select((bit, at) => Pick(graph, amount[^1], backward[at], bit))];
    }

    private static Signal Pick(GateGraph graph, Signal condition, Signal then, Signal otherwise) => then == otherwise ? then : graph.Choose(condition, then, otherwise);

    private bool IsSet(string parameter) => Json.GetProperty("parameters").GetProperty(parameter).ToString().Contains('1', StringComparison.Ordinal);
}
