using System.Globalization;

namespace Fl.Circuits.Verilog;

/// <summary>A type as slang's <c>$typename</c> spells it: a bit, an array or a structure. The leftmost part has the highest bits.</summary>
internal sealed record SlangType(long Width)
{
    private static readonly SlangType OneBit = new(1);

    public SlangType? Element { get; private init; }

    public int Left { get; private init; }

    public int Right { get; private init; }

    public bool IsUnpacked { get; private init; }

    /// <summary>Each with the place of its lowest bit.</summary>
    public List<(string Name, SlangType Type, long Offset)> Members { get; private init; } = [];

    /// <summary>Whether it is a bit or a range of bits.</summary>
    public bool IsVector => !IsUnpacked && Members.Count == 0 && Element is null or { Width: 1, Element: null, Members.Count: 0 };

    public int Lowest => Math.Min(Left, Right);

    public int Count => Math.Abs(Left - Right) + 1;

    /// <summary>The index of an element, counted from the right.</summary>
    public int IndexAt(long place) => (int)(Left >= Right ? Right + place : Right - place);

    /// <summary>Null for a type that is not made of bits.</summary>
    public static SlangType? Parse(string text)
    {
        var at = 0;
        return Read(text, ref at) is { } type && at == text.Length ? type : null;
    }

    private static SlangType ArrayOf(SlangType element, int left, int right, bool isUnpacked) =>
        new(element.Width * (Math.Abs((long)left - right) + 1)) { Element = element, Left = left, Right = right, IsUnpacked = isUnpacked };

    private static bool Take(string text, ref int at, string word)
    {
        var isThere = text.AsSpan(at).StartsWith(word, StringComparison.Ordinal);
        at += isThere ? word.Length : 0;
        return isThere;
    }

    private static string Until(string text, ref int at, string stops)
    {
        var length = text.AsSpan(at).IndexOfAny(stops);
        return text[at..(at = length < 0 ? text.Length : at + length)];
    }

    private static SlangType? Read(string text, ref int at)
    {
        var word = Until(text, ref at, " {[$;");
        while (Take(text, ref at, " packed") || Take(text, ref at, " signed") || Take(text, ref at, " unsigned"))
        {
        }
        var type = word switch
        {
            "logic" or "reg" or "bit" => OneBit,
            "byte" => ArrayOf(OneBit, 7, 0, false),
            "shortint" => ArrayOf(OneBit, 15, 0, false),
            "int" or "integer" => ArrayOf(OneBit, 31, 0, false),
            "longint" or "time" => ArrayOf(OneBit, 63, 0, false),
            "enum" => ReadEnumeration(text, ref at),
            "struct" or "union" => ReadMembers(text, ref at, word == "union"),
            _ => null,
        };
        type = type is null ? null : ReadDimensions(text, ref at, type, isUnpacked: false);
        return type is not null && Take(text, ref at, "$") ? ReadDimensions(text, ref at, type, isUnpacked: true) : type;
    }

    // The type's own name follows the brace. It may hold brackets, but only before a dot.
    private static void SkipName(string text, ref int at)
    {
        var start = at;
        var name = Until(text, ref at, " ;");
        var last = Math.Max(name.LastIndexOf('.'), name.LastIndexOf(':') is > 0 and var colon && name[colon - 1] == ':' ? colon : -1) + 1;
        var scoped = Math.Max(last, name.LastIndexOf("::", StringComparison.Ordinal) + 1);
        var bracket = name.IndexOf('[', scoped);
        at = bracket < 0 ? at : start + bracket - (bracket > 0 && name[bracket - 1] == '$' ? 1 : 0);
    }

    private static SlangType? ReadEnumeration(string text, ref int at)
    {
        var values = Until(text, ref at, "}");
        var (first, tick) = (values.IndexOf('=', StringComparison.Ordinal) + 1, values.IndexOf('\'', StringComparison.Ordinal));
        if (!Take(text, ref at, "}") || tick < first || !int.TryParse(values[first..tick].TrimStart('-'), CultureInfo.InvariantCulture, out var width))
        {
            return null;
        }
        SkipName(text, ref at);
        return width == 1 ? OneBit : ArrayOf(OneBit, width - 1, 0, false);
    }

    private static SlangType? ReadMembers(string text, ref int at, bool overlap)
    {
        var members = new List<(string Name, SlangType Type)>();
        for (Take(text, ref at, "{"); !Take(text, ref at, "}"); Take(text, ref at, ";"))
        {
            if (Read(text, ref at) is not { } type || !Take(text, ref at, " "))
            {
                return null;
            }
            members.Add((Until(text, ref at, ";"), type));
        }
        SkipName(text, ref at);
        var width = overlap ? members.Select(member => member.Type.Width).DefaultIfEmpty().Max() : members.Sum(member => member.Type.Width);
        var above = width;
        return new SlangType(width) { Members = members.ConvertAll(member => (member.Name, member.Type, overlap ? 0 : above -= member.Type.Width)) };
    }

    private static SlangType? ReadDimensions(string text, ref int at, SlangType element, bool isUnpacked)
    {
        if (!Take(text, ref at, "["))
        {
            return element;
        }
        var bounds = Until(text, ref at, "]").Split(':');
        return Take(text, ref at, "]") && bounds.Length == 2
            && int.TryParse(bounds[0], CultureInfo.InvariantCulture, out var left) && int.TryParse(bounds[1], CultureInfo.InvariantCulture, out var right)
            && ReadDimensions(text, ref at, element, isUnpacked) is { } inner
            ? ArrayOf(inner, left, right, isUnpacked)
            : null;
    }
}
