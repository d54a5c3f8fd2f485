using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>An argument is computed as wide as its port, but Yosys 0.23 folds the constants in it before it knows that width.</summary>
internal sealed partial class VerilogArguments
{
    // These outlast a file. A width names the package's parameters in full.
    private readonly Dictionary<(string Package, string Function), List<string?>?> packaged = [];

    public void Widen(VerilogTokens text)
    {
        var (widths, calls, package) = (new Dictionary<string, List<string?>?>(), new List<int>(), "");
        for (var at = 0; at <= text.Count; at++)
        {
            if (text[at] is "function" or "task" && text.Find(at + 1, "(", ";") is var header)
            {
                var end = text.Find(header, "end" + text[at], "function", "task");
                // A name that is declared twice, in two generate blocks, is left alone.
                widths[text[header - 1]] = widths.ContainsKey(text[header - 1]) ? null : PortWidths(text, header, end);
                at = header;
            }
            else if (text[at] == "package")
            {
                package = text[text.Find(at, ";") - 1];
            }
            else if (text[at] == "(" && text[at - 2] == "::")
            {
                WidenCall(text, at, packaged.GetValueOrDefault((text[at - 3], text[at - 1])));
            }
            else if (text[at] == "(" && text.IsName(at - 1) && text[at - 2] != ".")
            {
                calls.Add(at);
            }
            else if (text[at] is "endmodule" or "endpackage" or "")
            {
                calls.ForEach(call => WidenCall(text, call, widths.GetValueOrDefault(text[call - 1])));
                string Qualified(Match name) => text.Parameters.Contains(name.Value) ? $"{package}::{name.Value}" : name.Value;
                foreach (var (function, ports) in text[at] == "endpackage" ? widths : [])
                {
                    packaged[(package, function)] = ports?.ConvertAll(width => width is null ? null : BareName().Replace(width, Qualified));
                }
                (widths, calls) = ([], []);
            }
        }
    }

    [GeneratedRegex(@"(?<![\w$']|::\s*)[A-Za-z_][\w$]*")]
    private static partial Regex BareName();

    private static List<string?> PortWidths(VerilogTokens text, int header, int end)
    {
        // A parameter of its own means nothing at a call.
        var (widths, body) = (new List<string?>(), Enumerable.Range(header, Math.Max(0, end - header)));
        foreach (var keyword in body.TakeWhile(at => text[at] is not ("parameter" or "localparam")).Where(at => text[at] is "input" or "output" or "inout"))
        {
            string? width = null;
            var at = keyword;
            foreach (var name in text.DeclaredNames(keyword))
            {
                for (; at < name; at = text.Skip(at))
                {
                    var ofKeyword = text[at] switch { "integer" or "int" => "32", "byte" => "8", "shortint" => "16", "longint" => "64", _ => width };
                    width = text[at] == "[" && text.IsRange(at) ? text.WidthOfRange(at) : ofKeyword;
                }
                widths.Add(text[keyword] == "input" ? width : null);
            }
        }
        return widths;
    }

    private static void WidenCall(VerilogTokens text, int bracket, List<string?>? widths)
    {
        var arguments = new List<(int First, int End)>();
        for (var first = bracket + 1; widths is not null && first < text.Skip(bracket); first = arguments[^1].End + 1)
        {
            arguments.Add((first, text.Find(first, ",")));
        }
        foreach (var ((first, end), width) in arguments.Zip(arguments.Count == widths?.Count ? widths : []))
        {
            if (width is not null && end > first + 1 && text.SkipReference(first) != end && text[first] != ".")
            {
                text.Wrap(first, end, "(1'b1 ? (", $") : $signed({{{width}{{1'b0}}}}))");
            }
        }
    }
}
