namespace Fl.Circuits.Verilog;

/// <summary>
/// Prepares the text that slang reads. What is added here carries through to the netlist
/// what the step from slang to Yosys loses: which scopes are instances, the type of each array, and the sign of an address.
/// </summary>
internal sealed class SlangText(VerilogSurvey survey)
{
    /// <summary>A wire that ends each module and interface.</summary>
    public const string ScopeMark = "flc_scope";

    /// <summary>With a variable's name, the attribute that gives its type.</summary>
    public const string TypeAttribute = "flc_type_";

    /// <summary>An address at least this wide has been extended by its sign.</summary>
    public const int SignedAddressBits = 34;

    private readonly HashSet<string> arrays = [];
    private readonly HashSet<(VerilogTokens, int)> declared = [];

    /// <summary>Comes first, for every file.</summary>
    public void MarkTypes(VerilogTokens text)
    {
        foreach (var (first, names, hasParts, mayBeArray) in new VerilogDeclarations(text, survey.Types).All())
        {
            var typed = names.FindAll(name => text[name][0] != '\\' && (hasParts || text[name + 1] == "["));
            foreach (var name in typed.FindAll(name => mayBeArray || text[name + 1] == "["))
            {
                arrays.Add(text[name]);
                declared.Add((text, name));
            }
            if (typed.Count > 0)
            {
                text.Wrap(first, first + 1, $"(* {string.Join(", ", typed.Select(name => $"{TypeAttribute}{text[name]} = $typename({text[name]})"))} *) ");
            }
        }
    }

    public string Respell(VerilogTokens text)
    {
        // What lies inside a bracket comes later in the text, and must be wrapped first.
        for (var at = text.Count - 1; at >= 0; at--)
        {
            switch (text[at])
            {
                case "module" when text.HeaderOf(at) is { } header && IsBlackBox(text, header):
                    text.Wrap(at, at + 1, "(* blackbox *) ");
                    break;
                case "endmodule" or "endinterface":
                    text.Wrap(at, at + 1, $" wire {ScopeMark} = 1'b0; ");
                    break;
                case "$onehot" or "$onehot0" when text[at + 1] == "(":
                    text.Rename(at, "$countones");
                    text.Wrap(at, text.Skip(at + 1), "(", text[at] == "$onehot" ? "== 1)" : "<= 1)");
                    break;
                case "bufif0" or "bufif1" or "notif0" or "notif1":
                    AsAssignments(text, at);
                    break;
                case "case" or "casez" or "casex":
                    KeepStoredValues(text, at);
                    break;
                case "[" when arrays.Contains(text[at - 1]) && !declared.Contains((text, at - 1)):
                    ExtendAddress(text, at);
                    break;
            }
        }
        return text.ToString();
    }

    private static void ExtendAddress(VerilogTokens text, int bracket)
    {
        var end = text.Find(bracket + 1, "+:", "-:");
        if (text[end] == "]" && end > bracket + 1 && !text.IsRange(bracket))
        {
            // The inner cast keeps the index at its own width.
            var bits = $"$bits({text.Copy(bracket + 1, end)})";
            var opening = text.IsNumber(bracket + 1, end) ? $"{SignedAddressBits}'((" : $"({bits} + {SignedAddressBits - 1})'(({bits})'(";
            text.Wrap(bracket + 1, end, opening, "))");
        }
    }

    // Where no item matches, a full case makes X of what it assigns with =, and a register keeps its value.
    private static void KeepStoredValues(VerilogTokens text, int keyword)
    {
        var marks = new List<int>();
        var at = text[keyword - 1] is "unique" or "priority" ? keyword - 1 : keyword;
        marks.AddRange(at < keyword ? [at] : []);
        for (; text[at - 1] == ")" && text[at - 2] == "*"; at = text.OpenerOf(at - 1))
        {
            marks.AddRange(Enumerable.Range(text.OpenerOf(at - 1), at - text.OpenerOf(at - 1)).Where(word => text[word] == "full_case"));
        }
        var end = marks.Count > 0 ? text.EndOfStatement(keyword) : keyword;
        for (var word = keyword; word < end; word = text[word] == "=" ? Math.Max(word + 1, text.Find(word, ";")) : text.Skip(word))
        {
            if (text[word] == "<=")
            {
                marks.ForEach(mark => text.Rename(mark, text[mark] == "full_case" ? "flc_was_full" : ""));
                return;
            }
        }
    }

    // An array of gates, or one with a strength, is left for slang to refuse.
    private static void AsAssignments(VerilogTokens text, int keyword)
    {
        var (at, assignments) = (text[keyword + 1] == "#" ? text.Skip(keyword + 2) : keyword + 1, new List<string>());
        for (; text[at - 1] != ";"; at = text.Skip(at) + 1)
        {
            at += text.IsName(at) ? 1 : 0;
            if (text[at] != "(" || text.Items(at).ConvertAll(item => text.Mended(item.First, item.End)) is not [var output, var data, var enable])
            {
                return;
            }
            var (value, test) = (text[keyword][0] == 'n' ? "~" : "", text[keyword][^1] == '0' ? "!" : "");
            assignments.Add($"{output} = {test}1'({enable}) ? {value}1'({data}) : 1'bz");
        }
        text.Replace(keyword, at, $"assign {string.Join(", ", assignments)};");
    }

    private bool IsBlackBox(VerilogTokens text, VerilogHeader header)
    {
        var words = Enumerable.Range(header.Name, text.Find(header.End, "endmodule") - header.Name);
        return survey.Modules.GetValueOrDefault(text[header.Name].TrimStart('\\')) is { IsEmpty: true } && words.Any(at => text[at] is "output" or "inout");
    }
}
