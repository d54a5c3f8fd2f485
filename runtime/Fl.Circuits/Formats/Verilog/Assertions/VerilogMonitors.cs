using System.Globalization;

namespace Fl.Circuits.Verilog;

/// <summary>
/// Turns the assertions of a design into plain Verilog, so that Yosys elaborates them with all around them. Each becomes a
/// variable into which every pass over it folds its condition. In a clocked block that variable is a flip-flop, and
/// <see cref="RtlilMonitors"/> takes its input in its place: what holds at the coming edge. No assertion is passed over:
/// one that cannot be checked leaves a wire that says why, or, where no module could hold a wire, an entry in <see cref="Unplaced"/>.
/// </summary>
internal sealed class VerilogMonitors(YosysFolder folder)
{
    private readonly Dictionary<string, TemporalDeclaration> shared = [];
    private readonly Dictionary<string, string> checkedInterfaces = [];
    private readonly Dictionary<string, List<string>> portWords = [];
    private int names;
    private string? bind;

    /// <summary>By the number in its wire's name.</summary>
    public List<Property> Properties { get; } = [];

    /// <summary>Those in no module.</summary>
    public List<Property> Outside { get; } = [];

    /// <summary>The line of the first assertion that a pragma hides.</summary>
    public string? FirstHidden { get; private set; }

    /// <summary>The text with its monitors, or the same tokens if it needs none.</summary>
    public VerilogTokens Add(VerilogTokens source)
    {
        var text = source.Unchanged();
        var (scopes, statements) = (new AssertionScopes(text, shared), new Queue<AssertionStatement>(VerilogAssertions.Find(text)));
        VerilogHeader? header = null;
        for (var at = 0; at < text.Count;)
        {
            header = text[at] is "module" or "macromodule" or "interface" && text.HeaderOf(at) is { } opened ? NotePorts(text, opened)
                : text[at] is "endmodule" or "endinterface" ? null : header;
            bind ??= text[at] == "bind" && text.StartsStatement(at) && text.IsName(at + 1) ? PlaceOf(text, at) : null;
            VerilogFreeValues.MarkAttribute(text, at);
            var end = EndOfItem(text, at, statements.TryPeek(out var next) ? next : null);
            var inside = new List<AssertionStatement>();
            while (statements.TryPeek(out next) && next.First < end)
            {
                inside.Add(statements.Dequeue());
            }
            if (end > at + 1 || inside.Count > 0)
            {
                new MonitoredItem(this, text, scopes, at, end) { Header = header?.End }.Rewrite(inside);
            }
            if (inside.Count > 0 && header is not null && text[header.Name - 1] == "interface")
            {
                checkedInterfaces.TryAdd(text[header.Name], PlaceOf(text, inside[0].Keyword));
            }
            at = end;
        }
        return text.Applied() is var monitored && monitored == text ? source : monitored;
    }

    /// <summary>What stands for the assertions that Yosys would not elaborate, and say nothing of.</summary>
    public IEnumerable<Property> Unplaced(string? top, bool isSlang)
    {
        var ports = portWords.GetValueOrDefault(top ?? "", []).Where(checkedInterfaces.ContainsKey)
            .Select(name => Unsupported(checkedInterfaces[name], "its interface is a port of the top module; instantiate both in a wrapper"));
        Property[] unbound = bind is null || isSlang ? [] : [Unsupported(bind, $"Yosys's older parser ignores bind; {YosysProgram.NewerHint}")];
        return [.. Outside, .. ports, .. unbound];
    }

    public static Property Unsupported(string place, string reason) => new(PropertyKind.Unsupported, 0, place, reason);

    public bool IsHidden(VerilogTokens text, int at)
    {
        var isHidden = text.IsHiddenByPragma(at);
        FirstHidden ??= isHidden ? text.LineOf(at) : null;
        return isHidden;
    }

    public string Fresh(string prefix) => string.Create(CultureInfo.InvariantCulture, $"{prefix}{names++}");

    /// <summary>Records a property, and gives its number.</summary>
    public string Register(Property property)
    {
        Properties.Add(property with { Order = Properties.Count });
        return (Properties.Count - 1).ToString(CultureInfo.InvariantCulture);
    }

    public string PlaceOf(VerilogTokens text, int at) => Path.GetFileName(folder.Restore(text.LineOf(at)));

    private VerilogHeader NotePorts(VerilogTokens text, VerilogHeader header)
    {
        portWords[text[header.Name]] = text.Items(header.Ports).ConvertAll(port => text[text.SkipAttributes(port.First)]);
        return header;
    }

    /// <summary>The token after the procedure, routine, declaration or assertion that starts here, or else the next token.</summary>
    private static int EndOfItem(VerilogTokens text, int at, AssertionStatement? next) => Math.Max(at + 1, text[at] switch
    {
        _ when next?.First == at => next.End,
        "always" or "always_comb" or "always_ff" or "always_latch" or "initial" => text.EndOfStatement(at + 1),
        "final" when text.StartsStatement(at) => text.EndOfStatement(at + 1),
        "function" or "task" or "class" or "program" =>
            text.Find(at + 1, "end" + text[at], text[at], "endmodule") is var end && text[end] == "end" + text[at] ? end : 0,
        "property" or "sequence" or "clocking" or "covergroup" or "checker" => VerilogAssertions.EndOfDeclaration(text, at) ?? 0,
        "assign" or "wire" or "logic" or "reg" when text.StartsStatement(at) && text.Find(at, ";") is var end && text[end] == ";" => end + 1,
        _ => 0,
    });
}
