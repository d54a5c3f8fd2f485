namespace Fl.Circuits.Verilog;

/// <summary>
/// Respells what the models of library cells use and Yosys lacks. A primitive becomes a black box, whose table is kept here.
/// A specify block goes, but for the delayed signals that its checks drive. A pull-up or pull-down becomes a constant.
/// </summary>
internal sealed class VerilogCellModels
{
    private const string Prefix = "flc_primitive_";
    private const int DelayedReference = 7;

    private int unnamed;

    public Dictionary<string, VerilogPrimitive> Primitives { get; } = [];

    /// <summary>The modules that have no port through which they could drive anything but a supply.</summary>
    public HashSet<string> Outputless { get; } = [];

    /// <summary>Whether the text has a driver that an ordinary one would override.</summary>
    public bool HasWeakDrivers { get; private set; }

    /// <summary>Refuses a driver that lets go of its net for one value. Strengths are dropped, so it would drive both.</summary>
    public static void RequireBothDriven(VerilogTokens text, int first, int end)
    {
        for (var at = first; at < end; at++)
        {
            if (text[at] is "highz0" or "highz1")
            {
                throw text.PlaceOf(at).Error($"a driver with the strength {text[at]} cannot be read", "write it as en ? d : 1'bz");
            }
        }
    }

    public VerilogTokens Read(VerilogTokens text)
    {
        var (module, delayed) = ("", new HashSet<string>());
        for (var at = 0; at < text.Count; at++)
        {
            HasWeakDrivers |= text[at] is "pullup" or "pulldown" or "pull0" or "pull1" or "weak0" or "weak1";
            switch (text[at])
            {
                case "module" when text.HeaderOf(at) is { } header:
                    Outputless.Add(module = text[header.Name].TrimStart('\\'));
                    delayed.Clear();
                    break;
                case "output" or "ref" or ".":
                case "inout" when !text.DeclaredNames(at).All(name => IsSupply(text[name])):
                    Outputless.Remove(module);
                    break;
                case "primitive" when text.IsName(at + 1) && text[at + 2] == "(":
                    at = Define(text, at);
                    break;
                case "specify" when text.Find(at, "endspecify", "endmodule") is var end && text[end] == "endspecify":
                    text.Replace(at, end + 1, Remains(text, at, end, delayed));
                    at = end;
                    break;
                case "pullup" or "pulldown" when text.Find(at, ";") is var end && text[end - 1] == ")" && text.Find(at, ",", ";") == end
                    && text.Items(text.OpenerOf(end - 1)) is [var net]:
                    RequireBothDriven(text, at, end);
                    text.Replace(at, end, $"assign {text.Copy(net.First, net.End)} = {(text[at] == "pullup" ? "~0" : "0")}");
                    break;
            }
        }
        return text.Applied();
    }

    /// <summary>Makes each use of a primitive look like that of a module: it gets a name, and loses its strength and its delay.</summary>
    public VerilogTokens RespellUses(VerilogTokens text)
    {
        for (var at = 0; at < text.Count && Primitives.Count > 0; at++)
        {
            if (Primitives.TryGetValue(text[at].TrimStart('\\'), out var primitive) && text[at - 1] != "module" && text.StartsStatement(at))
            {
                var first = EndOfDelay(text, IsStrength(text[at + 2]) && text[at + 1] == "(" ? text.Skip(at + 1) : at + 1);
                RequireBothDriven(text, at, first);
                text.Replace(at + 1, first, "");
                for (; text[first] == "(" || text[first + 1] is "(" or "["; first = text[first] == "," ? first + 1 : text.Count)
                {
                    first = RespellUse(text, first, primitive);
                }
            }
        }
        return text.Applied();
    }

    private static bool IsSupply(string name) => Supplies.IsUsual(name) || name is "VNW" or "VPW";

    private static bool IsStrength(string word) => word is [.. var kind, '0' or '1'] && kind is "supply" or "strong" or "pull" or "weak" or "highz";

    private static int EndOfDelay(VerilogTokens text, int at) =>
        text[at] != "#" ? at : text[at + 2] == "." ? at + 4 : text.Skip(at + 1);

    /// <summary>What a specify block means where gates take no time.</summary>
    private static string Remains(VerilogTokens text, int first, int end, HashSet<string> delayed)
    {
        var remains = "";
        for (var at = first; at < end; at++)
        {
            var arguments = text[at] is "$setuphold" or "$recrem" && text[at + 1] == "(" ? text.Items(at + 1) : [];
            foreach (var (source, copy) in arguments.Take(2).Zip(arguments.Skip(DelayedReference)))
            {
                var signal = source.First + (text[source.First] is "posedge" or "negedge" ? 1 : 0);
                signal = text[signal] == "edge" ? text.Skip(signal + 1) : signal;
                if (copy.End > copy.First && delayed.Add(text.Copy(copy.First, copy.End)))
                {
                    remains += $"assign {text.Copy(copy.First, copy.End)} = {text.Copy(signal, text.SkipReference(signal))}; ";
                }
            }
        }
        return remains;
    }

    private int Define(VerilogTokens text, int keyword)
    {
        var end = text.Find(keyword + 1, "endprimitive", "primitive", "module");
        var primitive = text[end] == "endprimitive" ? VerilogPrimitive.Read(text, keyword, end) : throw text.PlaceOf(keyword).Error("this has no endprimitive");

        // Libraries repeat a primitive in the file of each cell that uses it.
        var isNew = Primitives.TryAdd(primitive.Name, primitive);
        if (Primitives[primitive.Name].Text != primitive.Text)
        {
            throw text.PlaceOf(keyword).Error($"the primitive \"{primitive.Name}\" is defined twice, with different tables");
        }
        var ports = string.Concat(Enumerable.Range(1, primitive.Inputs).Select(input => $", input i{input}"));
        end += text[end + 1] == ":" ? 2 : 0;
        text.Replace(keyword, end + 1, isNew ? $"(* blackbox *) module {text[keyword + 1]} (output i0{ports}); endmodule" : "");
        return end;
    }

    /// <summary>Gives the token after the instance.</summary>
    private int RespellUse(VerilogTokens text, int first, VerilogPrimitive primitive)
    {
        var bracket = text[first] == "(" ? first : text.SkipReference(first);
        var actuals = text.Items(bracket);
        actuals.AddRange(text[text.Skip(bracket) - 2] == "," ? [(0, 0)] : []);
        if (text[bracket] != "(" || actuals.Count != primitive.Inputs + 1 || actuals.Exists(actual => text[actual.First] == "." && actual.End > 0))
        {
            throw text.PlaceOf(first).Error($"the primitive \"{primitive.Name}\" takes {primitive.Inputs + 1} connections, by position");
        }
        var connections = actuals.Select(actual => text.Copy(actual.First, actual.End))
            .Select((actual, port) => $".i{port}({(actual is "0 " or "1 " ? "1'b" : "")}{actual})");
        text.Replace(bracket, text.Skip(bracket), $"{(bracket == first ? $" {Prefix}{unnamed++} " : "")}({string.Join(", ", connections)})");
        return text.Skip(bracket);
    }
}
