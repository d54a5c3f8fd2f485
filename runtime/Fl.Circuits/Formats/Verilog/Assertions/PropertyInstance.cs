namespace Fl.Circuits.Verilog;

/// <summary>Puts the actual arguments into the body of a named property or sequence.</summary>
internal static class PropertyInstance
{
    private const int LongestBody = 100_000;

    /// <param name="arguments">The bracket of the actual arguments in <paramref name="caller"/>.</param>
    public static VerilogTokens Expand(TemporalDeclaration declaration, VerilogTokens caller, int? arguments)
    {
        var text = declaration.Text;
        var first = text.Find(declaration.Keyword, ";") + 1;
        var end = text.Find(first, ";", "endproperty", "endsequence");
        if (text[end] == ";" && text[end + 1] is not ("endproperty" or "endsequence"))
        {
            throw new UnsupportedAssertionException($"{declaration.Name} has local variables");
        }
        var actuals = Bind(declaration, caller, arguments);
        var body = text.Unchanged().Mended(first, end, at => text[at - 1] == "." ? text[at] : actuals.GetValueOrDefault(text[at], text[at]));
        return body.Length <= LongestBody ? text.Reread(body) : throw new UnsupportedAssertionException("it is too large, or refers to itself");
    }

    private static Dictionary<string, string> Bind(TemporalDeclaration declaration, VerilogTokens caller, int? arguments)
    {
        var (text, given) = (declaration.Text, caller.Items(arguments));
        var named = given.FindAll(item => caller[item.First] == ".");
        var (actuals, type) = (new Dictionary<string, string>(), "");
        foreach (var (index, (first, end)) in text.Items(declaration.Arguments).Index())
        {
            var sign = Math.Min(text.Find(first, "=", ","), end);
            var name = text[sign - 1];
            type = sign - 1 > first ? text.Copy(first, sign - 1).Trim() : type;
            var actual = index < given.Count - named.Count ? caller.Copy(given[index].First, given[index].End)
                : string.Concat(named.Where(item => caller[item.First + 1] == name).Select(item => caller.Copy(item.First + 3, item.End - 1)));
            actual = actual.Length > 0 ? actual : text.Copy(sign + 1, end);
            actuals[name] = actual.Length > 0 ? Typed(actual, type) : throw new UnsupportedAssertionException($"{declaration.Name} is given no {name}");
        }
        return given.Count <= actuals.Count ? actuals : throw new UnsupportedAssertionException($"{declaration.Name} is given too many arguments");
    }

    private static string Typed(string actual, string type) => type switch
    {
        "" or "untyped" or "event" when actual.Split(' ')[0] is "posedge" or "negedge" => actual,
        "" or "untyped" or "sequence" or "property" => VerilogOptions.IsIdentifier(actual.Trim()) || actual.Trim() == "$" ? actual : $"({actual})",
        "logic" or "bit" or "reg" => MonitorWriter.LowestBit(actual),
        "int" or "integer" when actual.Trim().All(char.IsAsciiDigit) => actual,
        "int" or "integer" => $"({type}'({actual}))",
        _ => throw new UnsupportedAssertionException($"an argument of a property may not have the type {type}"),
    };
}
