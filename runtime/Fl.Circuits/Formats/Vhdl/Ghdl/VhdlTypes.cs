namespace Fl.Circuits.Vhdl;

/// <summary>A token, and the design unit that it is in: an entity with its architectures, or null for a package.</summary>
internal readonly record struct VhdlMention(VhdlText Text, int At, string? Unit);

/// <summary>
/// The shapes of a design's types, from their text. Scopes are not followed: a name has a shape only if every declaration
/// that it could mean gives the same one.
/// </summary>
internal sealed class VhdlTypes
{
    private const int MostParts = 5_000;

    private readonly Dictionary<string, List<VhdlMention>> declarations = [];
    private int parts;

    /// <param name="definition">The token after <c>is</c>.</param>
    public void Declare(string name, VhdlMention definition)
    {
        declarations.TryAdd(name, []);
        declarations[name].Add(definition);
    }

    /// <summary>The shape of the subtype indication that starts at a token, or null if it is in doubt.</summary>
    public VhdlShape? ShapeOf(VhdlMention indication)
    {
        parts = 0;
        return Indicated(indication, 0);
    }

    private static VhdlShape Standard(string name) => name switch
    {
        "std_logic" or "std_ulogic" or "bit" or "boolean" or "x01" or "x01z" or "ux01" or "ux01z" => VhdlShape.Logic,
        "integer" => new VhdlScalar(32),
        "natural" or "positive" => new VhdlScalar(31),
        "character" => new VhdlScalar(8),
        "string" => new VhdlArray(1, new VhdlScalar(8)),
        "integer_vector" => new VhdlArray(1, new VhdlScalar(32)),

        // GHDL refuses the question if this is no array, and the width shows if its elements are not bits.
        _ => VhdlShape.Vector,
    };

    private static VhdlScalar Ranged(VhdlText text, int first)
    {
        var (middle, end) = (text.Find(first, "to", "downto", ";"), text.Find(first, ";", ":="));
        return new VhdlScalar(null) { Ends = middle < end ? [text.Copy(first, middle), text.Copy(middle + 1, end)] : [] };
    }

    private VhdlShape? Indicated(VhdlMention start, int depth)
    {
        var (text, at) = (start.Text, start.At);

        // A resolution function, a library and a package may stand before the type's name.
        at = text[at] == "(" ? text.Skip(at) : at;
        while (text[at + 1] == "." || (text.IsName(at + 1) && text[at + 1] is not ("range" or "bus" or "register")))
        {
            at += text[at + 1] == "." ? 2 : 1;
        }
        var shape = text[at + 1] == "'" ? VhdlShape.Vector : Named(text[at], start.Unit, depth);
        return text[at + 1] == "range" && shape is VhdlScalar { IsLogic: false } ? Ranged(text, at + 2) : shape;
    }

    private VhdlShape? Named(string name, string? unit, int depth)
    {
        if (depth > Limits.Nesting || ++parts > MostParts)
        {
            return null;
        }
        var visible = declarations.GetValueOrDefault(name)?.FindAll(definition => definition.Unit is null || definition.Unit == unit) ?? [];
        var shapes = visible.ConvertAll(definition => Defined(definition, depth + 1));
        return shapes.Count == 0 ? Standard(name) : shapes.Skip(1).All(shape => shape?.Signature == shapes[0]?.Signature) ? shapes[0] : null;
    }

    private VhdlShape? Defined(VhdlMention definition, int depth)
    {
        var (text, at) = (definition.Text, definition.At);
        var isSubtype = text[at - 3] == "subtype";
        return text[at] switch
        {
            _ when isSubtype => Indicated(definition, depth),
            "(" => new VhdlScalar(VhdlScalar.BitsFor(text.ItemsIn(at) - 1)) { IsEnumeration = true },
            "range" => Ranged(text, at + 1),
            "array" when Indicated(definition with { At = text.Skip(at + 1) + 1 }, depth) is { } element
                && text.ItemsIn(at + 1) is <= Limits.Nesting and var dimensions => new VhdlArray(dimensions, element)
                {
                    Enumeration = Named(text[at + 2], definition.Unit, depth) is VhdlScalar { IsEnumeration: true } ? text[at + 2] : null,
                },
            "record" => Record(definition, depth),
            _ => null,
        };
    }

    private VhdlRecord? Record(VhdlMention definition, int depth)
    {
        var (text, record) = (definition.Text, new VhdlRecord([]));
        for (var at = definition.At + 1; text[at] != "end"; at = text.Find(at, ";") + 1)
        {
            var colon = text.Find(at, ":");
            if (text[colon] != ":" || Indicated(definition with { At = colon + 1 }, depth) is not { } shape)
            {
                return null;
            }
            for (var name = at; name < colon; name += 2)
            {
                record.Fields.Add((text[name], shape));
            }
        }
        return record;
    }
}
