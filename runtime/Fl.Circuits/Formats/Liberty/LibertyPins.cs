using System.Globalization;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Liberty;

/// <summary>One bit of a cell's interface.</summary>
/// <param name="Groups">Those that describe it, the most particular first: its own pin, and then its bus or bundle.</param>
/// <param name="Position">Its place from the left in its bus or bundle.</param>
/// <param name="Width">That of its bus or bundle, or 1.</param>
internal sealed record LibertyPin(string Name, List<LibertyStatement> Groups, int Position = 0, int Width = 1)
{
    public LibertyStatement Group => Groups[0];

    public bool IsInBus => Groups[^1].Name == "bus";

    public LibertyStatement? this[string attribute] => Groups.Select(group => group[attribute]).FirstOrDefault(found => found is not null);
}

/// <summary>The pins of a cell, with each bus and bundle spelled out from left to right.</summary>
internal sealed partial class LibertyPins
{
    private readonly NetlistFile file;
    private readonly Dictionary<string, string[]> vectors = [];

    /// <param name="library">It holds the types that all cells share.</param>
    public LibertyPins(NetlistFile file, LibertyStatement library, LibertyStatement cell)
    {
        this.file = file;
        foreach (var group in cell.Children)
        {
            if (group.Name is "pin" or "pg_pin")
            {
                All.AddRange(group.Values.Select(name => new LibertyPin(name, [group])));
            }
            else if (group.Name is "bus" or "bundle")
            {
                Add(group, group.Name == "bus" ? BitsOf(group, library, cell) : [.. group["members"]?.Values ?? []]);
            }
        }
    }

    public List<LibertyPin> All { get; } = [];

    /// <summary>Names the bits of a bank's state.</summary>
    public string[] Define(string name, int width, int offset)
    {
        file.Name(name, file.Width(1, width, offset), offset, isDeclared: true);
        return vectors[name] = width == 1 ? [name] : [.. Enumerable.Range(0, width).Select(at => $"{name}.{at}")];
    }

    /// <summary>The bits that a name stands for: those of a bus, a bundle, a bank or a range, or else the name alone.</summary>
    public string[] Bits(string name, int offset)
    {
        var range = Range().Match(name);
        return vectors.GetValueOrDefault(name) ?? (range.Success ? Bits(range.Groups[1].Value, range.Groups[2].Value, range.Groups[3].Value, offset) : [name]);
    }

    private string[] Bits(string bus, string? from, string? to, int offset)
    {
        int Number(string? digits) => int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number
            : throw file[offset].Error($"the ends of \"{bus}\" must be numbers; its type needs bit_from and bit_to");
        var (left, right) = (Number(from), Number(to));
        var width = file.Width(left, right, offset);
        file.Name(bus, width, offset, isDeclared: true);
        return [.. Enumerable.Range(0, width).Select(at => string.Create(CultureInfo.InvariantCulture, $"{bus}[{left + (left < right ? at : -at)}]"))];
    }

    private string[] BitsOf(LibertyStatement bus, LibertyStatement library, LibertyStatement cell)
    {
        bool IsItsType(LibertyStatement group) => group.Name == "type" && group.Value == bus["bus_type"]?.Value;
        var type = cell.Children.FindLast(IsItsType) ?? library.Children.FindLast(IsItsType)
            ?? throw file[bus.Offset].Error($"the bus \"{bus.Value}\" has no type");
        if (library["bus_naming_style"] is { Value: not "%s[%d]" } style)
        {
            throw file[style.Offset].Error("the bits of a bus can be read only in the style \"%s[%d]\"");
        }
        var bits = Bits(bus.Value, type["bit_from"]?.Value ?? "0", type["bit_to"]?.Value ?? "0", type.Offset);
        return (type["bit_width"]?.Value ?? $"{bits.Length}") == $"{bits.Length}" ? bits
            : throw file[type.Offset].Error($"the bit_width of \"{type.Value}\" is not what its bit_from and bit_to make it");
    }

    private void Add(LibertyStatement vector, string[] bits)
    {
        var groups = bits.Distinct().ToDictionary(bit => bit, _ => new List<LibertyStatement> { vector });
        foreach (var pin in vector.Children.Where(child => child.Name == "pin"))
        {
            foreach (var bit in pin.Values.SelectMany(name => name == vector.Value ? bits : Bits(name, pin.Offset)))
            {
                (groups.GetValueOrDefault(bit) ?? throw file[pin.Offset].Error($"{bit} is not in the {vector.Name} \"{vector.Value}\"")).Insert(0, pin);
            }
        }
        vectors[vector.Value] = bits.Length > 0 ? bits : throw file[vector.Offset].Error($"the bundle \"{vector.Value}\" has no members");
        All.AddRange(bits.Select((bit, position) => new LibertyPin(bit, groups[bit], position, bits.Length)));
    }

    [GeneratedRegex(@"^(.+)\[(\d+):(\d+)\]$")]
    private static partial Regex Range();
}
