namespace Fl.Circuits.Vhdl;

internal enum VhdlRole
{
    Port,
    Signal,
    Variable,

    /// <summary>The parameter of a generate statement.</summary>
    Index,
}

/// <summary>Names that are declared together.</summary>
/// <param name="Subtype">Where their subtype is stated.</param>
/// <param name="After">The token after which a declaration can ask about them.</param>
internal sealed record VhdlDeclaration(VhdlRole Role, string[] Names, VhdlMention Subtype, VhdlMention After)
{
    /// <summary>Whether only a variable may be declared there.</summary>
    public bool IsInProcess { get; init; }
}

/// <summary>What the tokens of a design declare: entities, types, and the objects that are to keep their names.</summary>
internal sealed class VhdlOutline
{
    private readonly List<VhdlDeclaration> ports = [];
    private readonly List<VhdlMention> architectures = [];
    private readonly Dictionary<VhdlMention, string[]> contexts = [];
    private readonly Dictionary<string, string[]> primaryContexts = [];

    public VhdlOutline(List<VhdlText> texts)
    {
        texts.ForEach(Read);
        var byEntity = ports.ToLookup(port => port.Subtype.Unit);
        Declarations.AddRange(architectures.SelectMany(start => byEntity[start.Unit].Select(port => port with { After = start })));
    }

    public VhdlTypes Types { get; } = new();

    public List<VhdlDeclaration> Declarations { get; } = [];

    /// <summary>The token that starts the declarations of each architecture and package body. The unit is its entity or its package.</summary>
    public List<VhdlMention> Bodies { get; } = [];

    /// <summary>The tokens of the clauses that stand before design units.</summary>
    public HashSet<(VhdlText Text, int At)> ContextWords { get; } = [];

    /// <summary>The words of those clauses that apply to a body: its own, and those of its entity or package.</summary>
    public HashSet<string> ContextOf(VhdlMention body) => [.. contexts[body], .. primaryContexts.GetValueOrDefault(body.Unit!) ?? []];

    /// <summary>The name of each entity.</summary>
    public List<VhdlMention> Entities { get; } = [];

    /// <summary>The names that are instantiated, or declared as components.</summary>
    public HashSet<string> Used { get; } = [];

    private static string[] NamesBefore(VhdlText text, int first, int colon) =>
        [.. Enumerable.Range(first, colon - first).Where(text.IsName).Select(at => text[at])];

    /// <summary>The semicolon that ends a function or a procedure, with its body if it has one.</summary>
    public static int EndOfSubprogram(VhdlText text, int at)
    {
        for (var open = 0; at < text.Count; at = text.Skip(at))
        {
            if (text[at] is "function" or "procedure" && text[at - 1] is not ("end" or ":"))
            {
                at = text.Find(at, "is", ";");
                open += text[at] == "is" && text[at + 1] != "new" ? 1 : 0;
            }
            else if (text[at] == "end" && text[at + 1] is not ("if" or "case" or "loop" or "record" or "units"))
            {
                open--;
            }
            if (open == 0)
            {
                return text.Find(at, ";");
            }
        }
        return at;
    }

    private void Read(VhdlText text)
    {
        var (unit, hasObjects) = ((string?)null, false);
        for (var at = 0; at < text.Count; at = text.Skip(at))
        {
            var (here, startsItem) = (new VhdlMention(text, at, unit), text[at - 1] is not ("end" or ":" or "use"));
            switch (text[at])
            {
                case "entity" when text[at + 2] == "is" && startsItem:
                    (unit, hasObjects) = (text[at + 1], true);
                    primaryContexts[unit] = ContextBefore(text, at);
                    Entities.Add(new VhdlMention(text, at + 1, unit));
                    ReadPorts(new VhdlMention(text, text[at + 3] == "generic" ? text.Skip(at + 4) + 1 : at + 3, unit));
                    break;
                case "entity" when text[at - 1] is ":" or "use":
                    Used.Add(text[text[at + 2] == "." ? at + 3 : at + 1]);
                    break;
                case "component" when startsItem:
                    Used.Add(text[at + 1]);
                    break;
                case "architecture" when text[at + 2] == "of" && text[at + 4] == "is":
                    (unit, hasObjects) = (text[at + 3], true);
                    architectures.Add(new VhdlMention(text, at + 4, unit));
                    AddBody(architectures[^1], at);
                    break;
                case "package" when text[at + 1] == "body" && text[at + 3] == "is" && startsItem:
                    (unit, hasObjects) = ("body", false);
                    AddBody(new VhdlMention(text, at + 3, text[at + 2]), at);
                    break;
                case "package" when startsItem && text[at + 3] != "new":
                    (unit, hasObjects) = (null, false);
                    primaryContexts[text[at + 1]] = ContextBefore(text, at);
                    break;
                case "function" or "procedure" when startsItem:
                    at = EndOfSubprogram(text, at);
                    break;
                case "type" or "subtype" when text[at + 2] == "is" && startsItem:
                    Types.Declare(text[at + 1], here with { At = at + 3 });
                    break;
                case "signal" or "variable" when hasObjects && startsItem:
                    ReadObjects(here);
                    break;
                case "for" when text[at - 1] == ":" && text.Find(at, "generate", "loop") is var end && text[end] == "generate":
                    Declarations.Add(new VhdlDeclaration(VhdlRole.Index, [text[at + 1]], here, here with { At = end }));
                    break;
            }
        }
    }

    private void AddBody(VhdlMention start, int keyword)
    {
        Bodies.Add(start);
        contexts[start] = ContextBefore(start.Text, keyword);
    }

    private string[] ContextBefore(VhdlText text, int keyword)
    {
        var first = keyword;
        for (var at = keyword - 2; at >= 0 && text[first - 1] == ";"; at--)
        {
            if (text[at - 1] is ";" or "")
            {
                if (text[at] is not ("library" or "use" or "context"))
                {
                    break;
                }
                first = at;
            }
        }
        var clauses = Enumerable.Range(first, keyword - first).ToList();
        ContextWords.UnionWith(clauses.Select(at => (text, at)));
        return [.. clauses.Select(at => text[at])];
    }

    private void ReadPorts(VhdlMention clause)
    {
        var text = clause.Text;
        if (text[clause.At] != "port")
        {
            return;
        }
        for (var before = clause.At + 1; text[before] is "(" or ";"; before = text.Find(before + 1, ";"))
        {
            var colon = text.Find(before + 1, ":", ";");
            var subtype = clause with { At = colon + (text[colon + 1] is "in" or "out" or "inout" or "buffer" or "linkage" ? 2 : 1) };
            var names = NamesBefore(text, before + (text[before + 1] == "signal" ? 2 : 1), colon);
            if (names.Length > 0 && subtype.At < text.Count)
            {
                ports.Add(new VhdlDeclaration(VhdlRole.Port, names, subtype, subtype));
            }
        }
    }

    private void ReadObjects(VhdlMention keyword)
    {
        var (text, at) = (keyword.Text, keyword.At);
        var (colon, end) = (text.Find(at, ":", ";"), text.Find(at, ";"));
        if (text[colon] == ":" && text[end] == ";" && NamesBefore(text, at + 1, colon) is [_, ..] names)
        {
            var role = text[at] == "signal" ? VhdlRole.Signal : VhdlRole.Variable;
            Declarations.Add(new VhdlDeclaration(role, names, keyword with { At = colon + 1 }, keyword with { At = end })
            {
                IsInProcess = role == VhdlRole.Variable && text[at - 1] != "shared",
            });
        }
    }
}
