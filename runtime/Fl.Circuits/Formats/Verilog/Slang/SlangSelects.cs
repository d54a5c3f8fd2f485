namespace Fl.Circuits.Verilog;

/// <summary>
/// Bits that are selected from a vector are unsigned, but slang takes them for signed if the vector's signed type has a name.
/// Such a select is put in braces, which are unsigned and may still be assigned. A name means what it was last declared as.
/// </summary>
internal sealed class SlangSelects(HashSet<string> types)
{
    // For a type or a variable, how many selects lead to the signed vector.
    private readonly Dictionary<string, int> signedTypes = [], members = [], shared = [];

    /// <summary>Comes first, for every file. It finds the types, and the names that other scopes may use.</summary>
    public void Learn(VerilogTokens text)
    {
        var (isInModule, structureEnd) = (false, 0);
        for (var at = 0; at < text.Count; at++)
        {
            isInModule = text[at] == "module" || (isInModule && text[at] != "endmodule");
            structureEnd = text[at] is "struct" or "union" ? Math.Max(structureEnd, text.Skip(text.Find(at, "{", ";"))) : structureEnd;
            if (text[at] == "typedef" && text.Find(at, ";") is var end && DepthOf(text, at + 1, text.NameBefore(end)) is { } depth)
            {
                signedTypes[text[text.NameBefore(end)]] = depth + Selects(text, text.NameBefore(end));
            }
            else if (types.Contains(text[at]) && (text[at + 1] == "=" || (text[at + 1] == "(" && text[at - 1] == "."))
                && DepthOf(text, at + 2, text.Find(at + 2, ",", ";")) is { } given)
            {
                signedTypes[text[at]] = given;
            }
            foreach (var (name, selects) in Declared(text, at))
            {
                members[text[name]] = selects;
                if (!isInModule && at >= structureEnd)
                {
                    shared[text[name]] = selects;
                }
            }
        }
    }

    public void Respell(VerilogTokens text)
    {
        var (variables, declarations) = (new Dictionary<string, int>(shared), new HashSet<int>());
        for (var at = 0; at < text.Count && signedTypes.Count > 0; at++)
        {
            variables = text[at] == "endmodule" ? new(shared) : variables;
            foreach (var (name, selects) in Declared(text, at))
            {
                variables[text[name]] = selects;
                declarations.Add(name);
            }
            if ((text[at] is "logic" or "reg" or "wire" || text.IsIntegerType(at)) && !signedTypes.ContainsKey(text[at + 1]))
            {
                text.DeclaredNames(at).ToList().ForEach(name => variables.Remove(text[name]));
            }
            else if (text.IsName(at) && text[at - 1] is not ("." or "::" or "posedge" or "negedge") && text[at - 2] != "foreach" && !declarations.Contains(at))
            {
                var end = text.SkipReference(text[at + 1] == "::" ? at + 2 : at);
                var last = text.NameBefore(end);
                var isTarget = text[end] == "=" || (text[end] == "<=" && text.StartsStatement(at) && text[at - 1] is not ("*" or ":"));
                if (!isTarget && (last == at ? variables : members).TryGetValue(text[last], out var depth) && Selects(text, last) > depth)
                {
                    text.Wrap(at, end, "{", "}");
                }
            }
        }
    }

    private static int Selects(VerilogTokens text, int name)
    {
        var count = 0;
        for (var at = name + 1; text[at] == "["; at = text.Skip(at))
        {
            count++;
        }
        return count;
    }

    private int? DepthOf(VerilogTokens text, int first, int end)
    {
        first += text[first + 1] == "::" ? 2 : 0;
        return first >= end ? null
            : text[first] is "logic" or "reg" or "bit" && text[first + 1] == "signed" && text[first + 2] == "[" ? 0
            : signedTypes.TryGetValue(text[first], out var depth) ? depth + Selects(text, first)
            : null;
    }

    private List<(int Name, int Selects)> Declared(VerilogTokens text, int type)
    {
        var names = new List<(int, int)>();
        if (signedTypes.TryGetValue(text[type], out var depth))
        {
            var name = text.SkipReference(type);
            for (; text.IsName(name) && text[text.SkipReference(name)] is "," or ";" or "=" or ")"; name++)
            {
                names.Add((name, depth + Selects(text, type) + Selects(text, name)));
                if (text[name = text.Find(name, ",", ";")] != ",")
                {
                    break;
                }
            }
        }
        return names;
    }
}
