namespace Fl.Circuits.Verilog;

/// <summary>A declaration of ports, nets or variables.</summary>
/// <param name="First">Where an attribute may go.</param>
/// <param name="HasParts">Whether its type may be more than a vector.</param>
/// <param name="MayBeArray">Whether its type has a name, which may stand for an unpacked array.</param>
internal readonly record struct VerilogDeclaration(int First, List<int> Names, bool HasParts, bool MayBeArray);

/// <summary>Finds the declarations outside functions and tasks.</summary>
internal sealed class VerilogDeclarations(VerilogTokens text, HashSet<string> types)
{
    public IEnumerable<VerilogDeclaration> All()
    {
        for (var at = 0; at < text.Count;)
        {
            if (text[at] is "module" or "interface" && text.HeaderOf(at) is { } header)
            {
                foreach (var port in Ports(header))
                {
                    yield return port;
                }
                at = header.End;
            }
            else if (text[at] is "typedef" or "parameter" or "localparam" or "import" or "export" or "modport")
            {
                at = Math.Max(at + 1, text.Find(at, ";"));
            }
            else if (text[at] is "function" or "task" or "class")
            {
                at = text.Find(at + 1, "end" + text[at], "endmodule");
            }
            else if (Read(at, text.Count) is { } declaration)
            {
                yield return declaration;
                at = Math.Max(at + 1, text.Find(at, ";"));
            }
            else
            {
                at = text.Skip(at);
            }
        }
    }

    private static bool IsKeyword(string word) => word is "input" or "output" or "inout" or "wire" or "tri" or "uwire" or "wand" or "wor" or "var"
        or "reg" or "logic" or "bit" or "integer" or "int" or "byte" or "shortint" or "longint" or "time" or "signed" or "unsigned"
        or "static" or "automatic" or "const" or "struct" or "union" or "enum" or "packed";

    // A port with nothing but a name is like the one before.
    private IEnumerable<VerilogDeclaration> Ports(VerilogHeader header)
    {
        VerilogDeclaration? last = null;
        foreach (var (start, end) in text.Items(header.Ports))
        {
            var first = text.SkipAttributes(start);
            var isBare = text.IsName(first) && text[first + 1] != "." && (text.SkipReference(first) == end || text[text.SkipReference(first)] == "=");
            last = !isBare ? Read(first, end) : last is { } before ? before with { First = first, Names = [first] } : null;
            if (last is { } port)
            {
                yield return port;
            }
        }
    }

    private VerilogDeclaration? Read(int first, int limit)
    {
        var (at, dimensions, hasMembers, isNamed) = (first, 0, false, false);
        for (; ; at = text.Skip(at))
        {
            if (!isNamed && text.IsName(at) && (text[at + 1] == "::" || (types.Contains(text[at]) && text.IsName(SkipDimensions(at + 1)))))
            {
                (isNamed, at) = (true, text[at + 1] == "::" ? at + 2 : at);
            }
            else if (at > first && text[at] is "[" or "{")
            {
                (dimensions, hasMembers) = (dimensions + (text[at] == "[" ? 1 : 0), hasMembers || text[at] == "{");
            }
            else if (!IsKeyword(text[at]))
            {
                break;
            }
        }
        var names = new List<int>();
        for (; at > first && at < limit && text.IsName(at) && text[SkipDimensions(at + 1)] is "," or ";" or "=" or ")"; at++)
        {
            names.Add(at);
            if (text[at = text.Find(at, ",", ";")] != ",")
            {
                break;
            }
        }
        return names.Count == 0 ? null : new VerilogDeclaration(first, names, hasMembers || isNamed || dimensions > 1, isNamed);
    }

    private int SkipDimensions(int at)
    {
        while (text[at] == "[")
        {
            at = text.Skip(at);
        }
        return at;
    }
}
