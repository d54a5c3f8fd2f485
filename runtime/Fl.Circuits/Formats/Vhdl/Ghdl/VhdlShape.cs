using System.Globalization;

namespace Fl.Circuits.Vhdl;

/// <summary>How a type is laid out in bits, but for its bounds, which only elaboration tells.</summary>
internal abstract record VhdlShape
{
    public static VhdlShape Logic { get; } = new VhdlScalar(1, IsLogic: true);

    public static VhdlShape Vector { get; } = new VhdlArray(1, Logic);

    /// <summary>Text that two shapes share if they give the same names.</summary>
    public abstract string Signature { get; }

    /// <summary>
    /// What follows an object's name for each of its bits, from the lowest, or null if the bounds do not add up to its width.
    /// GHDL puts the left end of an array highest, and the first field of a record lowest.
    /// </summary>
    public Func<int, string>? Suffixes(int[] bounds, int width)
    {
        var remaining = new Queue<int>(bounds);
        return Lay(remaining, width) is { } layout && layout.Width == width && remaining.Count == 0 ? layout.Suffix : null;
    }

    /// <param name="width">Null within a record, where it does not follow from the width of the whole.</param>
    public abstract VhdlLayout? Lay(Queue<int> bounds, long? width);

    protected static string Index(long index) => string.Create(CultureInfo.InvariantCulture, $"[{index}]");
}

internal sealed record VhdlLayout(long Width, Func<int, string> Suffix);

/// <summary>A bit, an enumeration or a number.</summary>
/// <param name="Width">Null if a range decides it.</param>
internal sealed record VhdlScalar(int? Width, bool IsLogic = false) : VhdlShape
{
    /// <summary>The text of the ends of its range.</summary>
    public string[] Ends { get; init; } = [];

    public bool IsEnumeration { get; init; }

    public override string Signature => $"{Width} {IsLogic} {string.Join(' ', Ends)}";

    public static int BitsFor(long highest) => 64 - (int)long.LeadingZeroCount(Math.Max(highest, 0));

    public override VhdlLayout? Lay(Queue<int> bounds, long? width)
    {
        if (IsLogic)
        {
            return new VhdlLayout(1, _ => "");
        }
        if (width is null && Ends.Length > 0 && bounds.TryDequeue(out var left) && bounds.TryDequeue(out var right))
        {
            var (low, high) = (Math.Min(left, right), Math.Max(left, right));
            width = low >= 0 ? BitsFor(high) : Math.Max(BitsFor(~low), BitsFor(high)) + 1;
        }
        return (width ?? Width) is { } known ? new VhdlLayout(known, bit => Index(bit)) : null;
    }
}

internal sealed record VhdlArray(int Dimensions, VhdlShape Element) : VhdlShape
{
    /// <summary>The enumeration that indexes its first dimension, if one does. An index is then the position of a literal.</summary>
    public string? Enumeration { get; init; }

    public override string Signature => $"{Dimensions} {Enumeration} of ({Element.Signature})";

    /// <summary>The shape of what one index selects.</summary>
    private VhdlShape Inner => Dimensions == 1 ? Element : this with { Dimensions = Dimensions - 1 };

    public override VhdlLayout? Lay(Queue<int> bounds, long? width)
    {
        if (!bounds.TryDequeue(out var left) || !bounds.TryDequeue(out var right) || !bounds.TryDequeue(out var length) || length < 0)
        {
            return null;
        }
        if (Inner.Lay(bounds, width / Math.Max(length, 1)) is not { Width: <= int.MaxValue } inner)
        {
            return null;
        }
        var step = left < right ? -1 : 1;
        return new VhdlLayout(inner.Width * length, bit => Index(right + (step * (bit / inner.Width))) + inner.Suffix((int)(bit % inner.Width)));
    }
}

internal sealed record VhdlRecord(List<(string Name, VhdlShape Shape)> Fields) : VhdlShape
{
    public override string Signature => string.Concat(Fields.Select(member => $"{member.Name} ({member.Shape.Signature})"));

    public override VhdlLayout? Lay(Queue<int> bounds, long? width)
    {
        var (fields, total) = (new List<(string Name, long First, VhdlLayout Layout)>(), 0L);
        foreach (var (name, shape) in Fields)
        {
            if (shape.Lay(bounds, null) is not { Width: <= int.MaxValue } layout)
            {
                return null;
            }
            fields.Add((name, total, layout));
            total += layout.Width;
        }
        return new VhdlLayout(total, bit =>
        {
            var (name, first, layout) = fields.FindLast(member => member.First <= bit);
            return $".{name}{layout.Suffix((int)(bit - first))}";
        });
    }
}
