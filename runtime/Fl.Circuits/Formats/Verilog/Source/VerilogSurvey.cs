namespace Fl.Circuits.Verilog;

/// <summary>A module, an interface or a package, as its text shows it.</summary>
internal sealed record VerilogModule(string Keyword, string Name)
{
    public List<string> Ports { get; } = [];

    /// <summary>Those that may be set from outside.</summary>
    public HashSet<string> Parameters { get; } = [];

    /// <summary>The names that stand where a module's would in an instance.</summary>
    public HashSet<string> Uses { get; } = [];

    /// <summary>Whether it only declares ports, wires and parameters.</summary>
    public bool IsEmpty { get; set; }

    public bool IsMarkedTop { get; init; }
}

/// <summary>What the tokens of a design tell without elaboration. A name counts wherever it is declared, so the sets err toward holding it.</summary>
internal sealed class VerilogSurvey
{
    private readonly HashSet<string> routines = [], labels = [], dotted = [];

    public Dictionary<string, VerilogModule> Modules { get; } = [];

    /// <summary>Names that may be those of modules, interfaces or packages.</summary>
    public HashSet<string> Wanted { get; } = [];

    /// <summary>The modules that a bind statement instantiates.</summary>
    public HashSet<string> Bound { get; } = [];

    public HashSet<string> Types { get; } = [];

    /// <summary>The names that a procedure assigns.</summary>
    public HashSet<string> Variables { get; } = [];

    /// <summary>The names that can only be those of functions and tasks.</summary>
    public HashSet<string> Routines => [.. routines.Except(labels)];

    /// <summary>The names of blocks, routines and structures, and the escaped names that hold a dot.</summary>
    public HashSet<string> LocalNames => [.. labels, .. routines, .. dotted];

    public void Read(VerilogTokens text)
    {
        VerilogModule? module = null;
        var procedureEnd = 0;
        for (var at = 0; at < text.Count; at++)
        {
            switch (text[at])
            {
                case "module" or "macromodule" or "interface" or "package" when text.HeaderOf(at) is { } header:
                    module = Declare(text, at, header);
                    break;
                case "function" or "task":
                    routines.Add(text[text.Find(at, "(", ";") - 1]);
                    procedureEnd = text.Find(at + 1, "end" + text[at], "function", "task", "endmodule");
                    break;
                case "always" or "always_comb" or "always_ff" or "always_latch":
                    procedureEnd = text.EndOfStatement(at + 1);
                    break;
                case "begin" when text[at + 1] == ":":
                    labels.Add(Plain(text[at + 2]));
                    break;
                case "begin" when text[at - 1] == ":" && text[at - 3] is ")" or "else":
                    labels.Add(Plain(text[at - 2]));
                    break;
                case "typedef":
                    Types.Add(text[text.NameBefore(text.Find(at, ";"))]);
                    break;
                case "type":
                    Types.UnionWith(text.DeclaredNames(at).Select(name => text[name]));
                    break;
                case "bind":
                    Bound.Add(text[text.SkipReference(at + 1)]);
                    break;
                case var name when text.IsName(at) && text[at - 1] != ".":
                    NoteName(text, at, name, at < procedureEnd, module);
                    break;
            }
        }
    }

    private static string Plain(string name) => name.TrimStart('\\');

    private static bool OnlyDeclares(VerilogTokens text, int at)
    {
        for (; text[at] is not ("endmodule" or ""); at = text.Find(at, ";") + 1)
        {
            at = text[at] == "specify" ? text.Find(at, "endspecify") + 1 : text.SkipAttributes(at);
            if (text[at] == "endmodule")
            {
                break;
            }
            var isSignal = text[at] is "input" or "output" or "inout" or "wire" or "reg" or "logic";
            if (isSignal ? text[text.Find(at, "=", ";")] == "=" : text[at] is not ("parameter" or "localparam"))
            {
                return false;
            }
        }
        return true;
    }

    private void NoteName(VerilogTokens text, int at, string name, bool isInProcedure, VerilogModule? module)
    {
        if (name[0] == '\\' && name.Contains('.', StringComparison.Ordinal))
        {
            dotted.UnionWith([Plain(name), Plain(name).Split('.', '[')[0]]);
        }
        if (text[at - 1] == "}" || Types.Contains(text[at - 1]))
        {
            dotted.UnionWith(text.DeclaredNames(at - 1).Select(variable => text[variable]));
        }
        if (isInProcedure && text[text.SkipReference(at)] is "=" or "<=")
        {
            Variables.Add(Plain(name));
        }
        var isLabel = text[at - 1] == ":" && (text[at - 2] == "begin" || text[at - 2].StartsWith("end", StringComparison.Ordinal));
        var isInstance = !isInProcedure && !isLabel
            && (text[at + 1] == "#" || (text.IsName(at + 1) && text[text.SkipReference(at + 1)] == "("));
        if (isInstance && text[at - 1] is not ("module" or "interface"))
        {
            module?.Uses.Add(Plain(name));
        }
        var mayBePrimitive = !isInProcedure && text[at + 1] == "(" && text.StartsStatement(at);
        if (isInstance || mayBePrimitive || text[at + 1] == "::" || (text[at + 1] == "." && text.IsName(at + 3) && text[at - 1] is "(" or ","))
        {
            Wanted.Add(name);
        }
    }

    private VerilogModule Declare(VerilogTokens text, int keyword, VerilogHeader header)
    {
        var module = new VerilogModule(text[keyword] == "macromodule" ? "module" : text[keyword], Plain(text[header.Name]))
        {
            IsEmpty = text[keyword] == "module" && OnlyDeclares(text, header.End + 1),
            IsMarkedTop = text[keyword - 1] == ")" && text[keyword - 2] == "*" && (text[keyword - 3] == "top" || text[keyword - 5] == "top"),
        };
        foreach (var (first, end) in text.Items(header.Ports))
        {
            module.Ports.Add(Plain(text[text[first] == "." ? first + 1 : text.NameBefore(Math.Min(end, text.Find(first, "=", ",")))]));
        }
        var isLocal = false;
        foreach (var (first, end) in text.Items(header.Parameters))
        {
            isLocal = text[first] == "localparam" || (isLocal && text[first] != "parameter");
            module.Parameters.UnionWith(isLocal ? [] : [text[text.NameBefore(Math.Min(end, text.Find(first, "=", ",")))]]);
        }
        for (var at = header.End; header.Parameters is null && text[at] is not ("endmodule" or "endinterface" or "endpackage" or ""); at = text.Skip(at))
        {
            module.Parameters.UnionWith(text[at] == "parameter" ? text.DeclaredNames(at).Select(name => text[name]) : []);
        }
        return Modules[module.Name] = module;
    }
}
