using System.Globalization;
using System.Text;

namespace Fl.Circuits.Vhdl;

/// <summary>
/// GHDL's netlist has only the width of a signal. So beside each declaration one more signal is declared, whose initial value
/// lists the bounds of the real one. GHDL works them out for each instance, and the netlist carries them back.
/// </summary>
internal sealed class VhdlProbe(int number, VhdlDeclaration declaration, VhdlShape? shape)
{
    public const string Prefix = "flc_probe_";

    private readonly string name = string.Create(CultureInfo.InvariantCulture, $"{Prefix}{number}");

    public VhdlDeclaration Declaration { get; } = declaration;

    /// <summary>Null if it is not known. The probe then only says that its objects are the user's.</summary>
    public VhdlShape? Shape { get; private set; } = shape;

    /// <summary>The text to add, which has no line break.</summary>
    public string Text => field is null || Shape is null ? field = Write() : field;

    /// <summary>Stops asking what GHDL cannot answer. False if nothing was being asked.</summary>
    public bool Withdraw()
    {
        var wasAsking = Shape is not null;
        Shape = null;
        return wasAsking;
    }

    private static bool StartsDeclarations(string word) => word is "begin" or "signal" or "constant" or "type" or "subtype" or "function" or "procedure"
        or "pure" or "impure" or "component" or "alias" or "attribute" or "shared" or "file" or "use" or "for" or "group" or "disconnect" or "package";

    private string Write()
    {
        var (text, values, after) = (new StringBuilder(" "), new List<string>(), Declaration.After);
        if (Declaration.Role == VhdlRole.Index)
        {
            values.AddRange(Shape is null ? [] : Declaration.Names);
        }
        else
        {
            Ask(Shape, Declaration.Names[0], isInRecord: false, text, values);
        }

        // The last element keeps the list from being empty, or from ending in zeros, which GHDL would misread.
        var elements = string.Join(", ", values.Append("1").Select((value, at) => $"{at} => {value}"));
        text.Append(CultureInfo.InvariantCulture, $"type {name}_type is array (0 to {values.Count}) of std.standard.integer; ");
        text.Append(CultureInfo.InvariantCulture, $"{(Declaration.IsInProcess ? "variable" : "signal")} {name} : {name}_type := ({elements}); ");
        return text.Append(Declaration.Role == VhdlRole.Index && !StartsDeclarations(after.Text[after.At + 1]) ? "begin " : "").ToString();
    }

    private void Ask(VhdlShape? part, string path, bool isInRecord, StringBuilder text, List<string> values)
    {
        switch (part)
        {
            case VhdlScalar scalar when isInRecord:
                values.AddRange(scalar.Ends);
                break;
            case VhdlRecord record:
                record.Fields.ForEach(member => Ask(member.Shape, $"{path}.{member.Name}", isInRecord: true, text, values));
                break;
            case VhdlArray array:
                var dimensions = Enumerable.Range(1, array.Dimensions).ToList();
                string End(string side, int at) => at == 1 && array.Enumeration is { } type ? $"{type}'pos({path}'{side}(1))" : $"{path}'{side}({at})";
                values.AddRange(dimensions.SelectMany(at => (string[])[End("left", at), End("right", at), $"{path}'length({at})"]));
                var element = $"{path}({string.Join(", ", dimensions.Select(at => $"{path}'left({at})"))})";
                if (array.Element is not VhdlScalar)
                {
                    // GHDL 2.0 takes no attribute of an element, but does of an alias.
                    text.Append(CultureInfo.InvariantCulture, $"alias {name}_{values.Count} is {element}; ");
                }
                Ask(array.Element, $"{name}_{values.Count}", isInRecord, text, values);
                break;
        }
    }
}
