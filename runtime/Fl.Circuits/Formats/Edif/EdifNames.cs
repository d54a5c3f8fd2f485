using System.Globalization;

namespace Fl.Circuits.Edif;

/// <summary>What a definition calls an object: the identifier that references use, and the names of its bits as the designer wrote them.</summary>
internal sealed record EdifName(string Identifier, string Original, string[] Bits, int Offset);

/// <summary>Reads the parts of forms, with an error at the form that lacks one.</summary>
internal sealed class EdifNames(NetlistFile file)
{
    // Forms that describe an object, or draw it, and change nothing that it does.
    private static readonly HashSet<string> Remarks =
    [
        "comment", "userdata", "property", "status", "designator", "technology", "ediflevel", "edifversion", "keywordmap", "celltype", "viewtype", "viewmap",
        "symbol", "timing", "simulate", "figure", "commentgraphics", "boundingbox", "protectionframe", "portimplementation", "permutable", "criticality",
        "netdelay", "transform", "portinstance", "logicport", "display", "pagesize", "offpageconnector",
    ];

    /// <summary>Yosys makes member 0 of an array with no range its highest bit, and tells identifiers apart by case.</summary>
    public bool IsFromYosys { get; set; }

    public static bool IsRemark(EdifForm form) => form.Keyword is not null && Remarks.Contains(form.Keyword);

    public EdifForm Item(EdifForm form, int index, string what) =>
        form.Items is { } items && index < items.Length ? items[index] : throw file[form.Offset].Error($"this {form.Word} lacks {what}");

    public EdifForm Part(EdifForm form, string keyword) => form.Find(keyword) ?? throw file[form.Offset].Error($"this {form.Word} has no {keyword}");

    /// <summary>The forms of a list that matter. One that is neither wanted nor a mere remark is an error.</summary>
    public IEnumerable<EdifForm> Parts(EdifForm form, int skip, params string[] wanted)
    {
        EdifForm Supported(EdifForm item) => wanted.Contains(item.Keyword) ? item
            : throw file[item.Offset].Error($"\"{item.Word}\" is not supported in a {form.Keyword}", $"expected {string.Join(" or ", wanted)}");
        return form.Items!.Skip(skip).Where(item => !IsRemark(item)).Select(Supported);
    }

    /// <summary>The identifier that a reference or a definition begins with. EDIF ignores its case and a leading &amp;.</summary>
    public string Identifier(EdifForm form) => Spelled(Item(form, 0, "a name")) is var spelled && IsFromYosys ? spelled : spelled.ToUpperInvariant();

    public int Integer(EdifForm form) => form.Items is null && int.TryParse(form.Word, NumberStyles.None, CultureInfo.InvariantCulture, out var value)
        ? value
        : throw file[form.Offset].Error($"expected a whole number up to {int.MaxValue:N0}");

    public EdifName Definition(EdifForm owner)
    {
        var form = Item(owner, 0, "a name");
        var name = form.Keyword == "array" ? Item(form, 0, "a name") : form;
        var original = name.Keyword != "rename" ? Spelled(name)
            : Item(name, 1, "the original name") is { Items: not null } displayed ? Item(displayed, 0, "a string").Text
            : name.Items![1].Text;
        if (original.Length == 0)
        {
            throw file[name.Offset].Error("a name cannot be empty");
        }
        return new EdifName(Identifier(owner), original, form.Keyword == "array" ? Members(form, original) : [original], name.Offset);
    }

    private string Spelled(EdifForm name) => name.Keyword switch
    {
        null => name.Text.TrimStart('&'),
        "rename" or "name" or "array" or "member" => Spelled(Item(name, 0, "a name")),
        _ => throw file[name.Offset].Error("expected a name"),
    };

    // Member 0 is the left end of the range in the original name. With no range, members keep their numbers unless the file counts down.
    private string[] Members(EdifForm array, string original)
    {
        var size = Integer(Item(array, 1, "a size"));
        if (array.Items!.Length > 2 || size == 0)
        {
            throw file[array.Offset].Error("an array must have one dimension, and at least one member");
        }
        file.Name(original, file.Width(1, size, array.Offset), array.Offset, isDeclared: true);
        var open = original[^1] is '>' or ')' ? original.LastIndexOf(original[^1] == '>' ? '<' : '(') : -1;
        if (!BlifNames.TryRange(open > 0 ? $"{original[..open]}[{original[(open + 1)..^1]}]" : original, out var stem, out var first, out var last))
        {
            (stem, first, last) = IsFromYosys ? (original, size - 1, 0) : (original, 0, size - 1);
        }
        string BitName(int member) => string.Create(CultureInfo.InvariantCulture, $"{stem}[{(first < last ? first + member : first - member)}]");
        return Math.Abs(first - last) + 1 == size
            ? [.. Enumerable.Range(0, size).Select(BitName)]
            : throw file[array.Offset].Error($"the array has {size} members, which \"{original}\" does not");
    }
}
