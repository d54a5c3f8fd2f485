using System.Text;

namespace Fl.Circuits.Verilog;

/// <summary>Writes the wires and flip-flops that some assertions need, as plain Verilog on one line, so both routes read it.</summary>
/// <param name="fresh">Gives a new name with a prefix.</param>
internal sealed class MonitorWriter(Func<string, string> fresh)
{
    private const int Longest = 1 << 20, DeepestCall = 6;

    private readonly StringBuilder items = new();

    /// <summary>The event on which history is kept, such as <c>posedge clk</c>.</summary>
    public string? Clock { get; set; }

    /// <summary>Names that mean nothing outside the procedure, or something else in each pass of a loop.</summary>
    public HashSet<string> Locals { get; init; } = [];

    public string Items => items.ToString();

    public static bool IsSampled(string word) => word is "$past" or "$stable" or "$changed" or "$rose" or "$fell" or "$sampled" or "$initstate";

    public static bool IsSameEvent(string first, string second) => first.Where(IsMark).SequenceEqual(second.Where(IsMark));

    public static string LowestBit(string value) => $"(|(({value}) & 1'b1))";

    public void Add(string item)
    {
        if (items.Append(item).Append(' ').Length > Longest)
        {
            throw new UnsupportedAssertionException("it is too large");
        }
    }

    public string Wire(string value, string range = "")
    {
        var name = fresh(MonitorNames.Helper);
        Add($"wire {range} {name} = {value};");
        return name;
    }

    /// <summary>Declares a register, and gives what it takes at each edge.</summary>
    public void Store(string name, string next) => Add($"always @({Edge()}) {name} <= {next};");

    public string Register(string range, string? initial)
    {
        var name = fresh(MonitorNames.Helper);
        Add($"reg {range} {name}{(initial is null ? "" : $" = {initial}")};");
        return name;
    }

    /// <summary>The clock, which must be one edge.</summary>
    public string Edge()
    {
        var words = Clock?.Split([' ', '(', ')'], StringSplitOptions.RemoveEmptyEntries) ?? throw new UnsupportedAssertionException("it needs a clock");
        var isOneEdge = words is ["posedge" or "negedge", _, ..] && !words.Intersect(["or", "iff"]).Any()
            && !Clock.Contains(',', StringComparison.Ordinal);
        return isOneEdge ? Clock : throw new UnsupportedAssertionException($"its clock must be one posedge or negedge, and is {Clock.Trim()}");
    }

    /// <summary>A wire that is 1 in the first cycle alone.</summary>
    public string FirstCycle()
    {
        if (Clock is null)
        {
            var flag = fresh(MonitorNames.FirstStep);
            Add($"wire {flag};");
            return flag;
        }
        var name = Register("", "1'b1");
        Store(name, "1'b0");
        return name;
    }

    /// <summary>Some tokens, with flip-flops in the place of <c>$past</c> and its like.</summary>
    public string Expression(VerilogTokens text, int first, int end, int depth = 0)
    {
        var result = new StringBuilder();
        for (var at = first; at < end; at++)
        {
            if (IsSampled(text[at]))
            {
                result.Append(Sampled(text, at, depth)).Append(' ');
                at = EndOfCall(text, at) - 1;
            }
            else if (text[at] is "$isunknown" or "$anyseq" or "$anyconst" || text[at].EndsWith("_gclk", StringComparison.Ordinal) && text[at][0] == '$')
            {
                throw new UnsupportedAssertionException($"{text[at]} is not supported in an assertion");
            }
            else
            {
                result.Append(text[at]).Append(at + 1 < end && text.AreAdjacent(at) ? "" : " ");
            }
        }
        return result.ToString();
    }

    public static int EndOfCall(VerilogTokens text, int name) => text[name + 1] == "(" ? text.Skip(name + 1) : name + 1;

    /// <summary>What stands for the call of a sampled function.</summary>
    public string Sampled(VerilogTokens text, int name, int depth = 0)
    {
        if (text[name] == "$initstate")
        {
            return FirstCycle();
        }
        var arguments = text.Items(text[name + 1] == "(" ? name + 1 : null);
        if (arguments.Count < 1 || arguments.Count > (text[name] == "$past" ? 3 : 1) || depth > DeepestCall)
        {
            throw new UnsupportedAssertionException($"{text[name]} needs a value, may not name a clock, and may be nested {DeepestCall} deep");
        }
        var values = arguments.ConvertAll(argument => Expression(text, argument.First, argument.End, depth + 1));
        string? Argument(int index) => index < values.Count && values[index].Length > 0 ? values[index] : null;
        var isLocal = Enumerable.Range(name, EndOfCall(text, name) - name).Any(at => Locals.Contains(text[at]) && text[at - 1] != ".");
        if (isLocal && (Argument(2) is not null || text[name] == "$sampled" || Clock is null))
        {
            throw new UnsupportedAssertionException($"this {text[name]} reads a variable of its own block");
        }

        // Only Yosys can keep a history for each pass of a loop.
        string Past(string value) => isLocal ? $"$past({value}, {Argument(1) ?? "1"})" : History(value, Argument(1) ?? "1", Argument(2));
        string Now(string value) => isLocal ? $"({value})" : Like(value, Wire(value, $"[{WidthOf(value)}-1:0]"));
        var bit = LowestBit(values[0]);
        return text[name] switch
        {
            "$past" => Past(values[0]),
            "$sampled" => Now(values[0]),
            "$stable" => $"({Past(values[0])} == {Now(values[0])})",
            "$changed" => $"({Past(values[0])} != {Now(values[0])})",
            "$rose" => $"(!{Past(bit)} && {Now(bit)})",
            _ => $"({Past(bit)} && !{Now(bit)})",
        };
    }

    private static bool IsMark(char letter) => letter is not (' ' or '(' or ')');

    // Yosys's own parser miscounts the bits of a bare word of a memory.
    private static string WidthOf(string value) => $"$bits(~({value}))";

    /// <summary>A vector, which is signed if a value is.</summary>
    private static string Like(string value, string vector) => $"(1'b0 ? ({value}) : $signed({vector}))";

    // Before the first edge the past is any value.
    private string History(string value, string cycles, string? gate)
    {
        var width = WidthOf(value);
        var (now, history) = (Wire(value, $"[{width}-1:0]"), Register($"[({cycles})*{width}-1:0]", null));
        Store(history, gate is null ? $"{{{history}, {now}}}" : $"({gate}) ? {{{history}, {now}}} : {history}");
        return Like(value, Wire($"{history} >> ((({cycles})-1)*{width})", $"[{width}-1:0]"));
    }
}
