using System.Globalization;

namespace Fl.Circuits.Vhdl;

/// <summary>A port, a signal or a constant: its bits from left to right.</summary>
internal sealed class VhdlObject
{
    private readonly NetlistFile file;
    private readonly int left, step;

    public VhdlObject(NetlistFile file, Word name, Objects declaration)
    {
        (this.file, Name, Declaration) = (file, name, declaration);
        var type = declaration.Type;
        var isVector = type.Text switch
        {
            "bit" or "mux_bit" or "wor_bit" or "reg_bit" or "std_logic" or "std_ulogic" => false,
            "bit_vector" or "mux_vector" or "wor_vector" or "reg_vector" or "std_logic_vector" or "std_ulogic_vector" => true,
            _ => throw VhdlLexer.OutsideSubset(file[type.Offset], $"the type \"{type.Text}\""),
        };
        if (isVector != (declaration.Range is { Direction: not null }) || (!isVector && declaration.Range is not null))
        {
            throw file[type.Offset].Error(isVector ? "a vector needs a range, such as (3 downto 0)" : $"a {type.Text} has no range");
        }
        (left, step, Width) = declaration.Range is { } range ? Measure(range) : (0, 0, 1);
        var (isRegister, isBus) = (type.Text.StartsWith("reg", StringComparison.Ordinal), type.Text[..3] is "mux" or "wor");
        Drive = (declaration.Kind?.Text, isRegister, isBus) switch
        {
            ("register", _, true) or ("bus", true, _) => throw file[type.Offset].Error($"a {type.Text} cannot be of the kind {declaration.Kind!.Text}"),
            ("register", _, _) or (_, true, _) => Drive.Register,
            ("bus", _, _) or (_, _, true) => Drive.Bus,
            _ => Drive.Plain,
        };
    }

    public Word Name { get; }

    public Objects Declaration { get; }

    public int Width { get; }

    public Drive Drive { get; }

    public Direction Direction => Declaration.Mode switch { "in" => Direction.Input, "out" or "buffer" => Direction.Output, _ => Direction.Both };

    /// <summary>Null for a constant.</summary>
    public Node[]? Nodes { get; set; }

    public Signal[] Values { get; set; } = [];

    public string BitName(int position) => step == 0 ? Name.Text : string.Create(CultureInfo.InvariantCulture, $"{Name.Text}[{left + (position * step)}]");

    /// <summary>The positions that an index or a slice selects, in the order written.</summary>
    public int[] Positions(Range? range, Loader loader)
    {
        if (range is null)
        {
            return [.. Enumerable.Range(0, file.Width(1, Width, Name.Offset))];
        }
        var (from, by, count) = Measure(range);
        var (place, first) = (file[range.Left.Offset], ((long)from - left) * step);
        var last = first + ((count - 1) * by * step);
        if (last < first)
        {
            loader.Warn($"this slice runs the other way from the declaration of \"{Name.Text}\", which VHDL forbids", place.Location,
                "its bits are taken in the order written");
        }
        var isOutside = Math.Min(first, last) < 0 || Math.Max(first, last) >= Width;
        return step == 0 ? throw place.Error($"\"{Name.Text}\" is one bit, not a vector")
            : isOutside ? throw place.Error($"\"{Name.Text}\" has only the bits {left} to {left + ((Width - 1) * step)}")
            : [.. Enumerable.Range(0, count).Select(at => (int)first + (at * by * step))];
    }

    private (int Left, int Step, int Width) Measure(Range range)
    {
        var (from, to, by) = (Integer(range.Left), Integer(range.Right), range.Direction?.Text == "downto" ? -1 : 1);
        var width = file.Width(from, to, range.Left.Offset);
        return (to - from) * by < 0 ? throw file[range.Left.Offset].Error("this range is empty", "3 downto 0 counts down, and 0 to 3 counts up")
            : Math.Max(from, to) > int.MaxValue ? throw file[range.Left.Offset].Limit($"an index may be at most {int.MaxValue:N0}")
            : ((int)from, by, width);
    }

    private long Integer(Word word)
    {
        const long Huge = 1L << 60;
        var (digits, place) = (word.Text.Replace("_", "", StringComparison.Ordinal), file[word.Offset]);
        return !char.IsAsciiDigit(word.Text[0]) ? throw VhdlLexer.OutsideSubset(place, $"a generic, a call or a variable index (\"{word.Text}\")")
            : digits.Contains('.', StringComparison.Ordinal) ? throw place.Error("an index is a whole number")
            : long.TryParse(digits, CultureInfo.InvariantCulture, out var value) ? Math.Min(value, Huge)
            : Huge;
    }
}
