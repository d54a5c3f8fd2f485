namespace Fl.Circuits.Tests;

/// <summary>
/// Writes a small module that mixes structures, enumerations, arrays, casts, loops, functions and memories, over the ports of
/// <see cref="RandomVerilog"/>. Every index is in range, since a simulator with two values gives no other a meaning.
/// </summary>
internal sealed class RandomSystemVerilog(int seed)
{
    public const string Types = """
        package kinds;
          typedef enum logic [1:0] {RED, GREEN, BLUE, GREY} colour;
          typedef logic [3:0] digit;
          typedef logic signed [3:0] small_int;
          typedef struct packed { logic signed [2:0] p; logic [3:0] q; logic r; } record;
        endpackage

        """;

    private readonly Random random = new(seed);
    private readonly List<Func<string>> places = [], values = [];

    public string Module(string name)
    {
        var isClocked = random.Next(3) == 0;
        var sign = isClocked ? "<=" : "=";
        var function = random.Next(3) == 0 ? Function() : "";
        var (declaration, start) = Variable(sign);
        values.AddRange(places);
        var body = Statement(2, sign);
        var block = isClocked ? $"always_ff @(posedge clk) if (i == 0) begin {start} end else {body}" : $"always_comb begin {start} {body} end";
        var result = $"{Pick(places)} {One("+", "^", "-")} {One(Pick(places), Expression(2))}";
        return $"module {name}({RandomVerilog.Ports}, output [7:0] y); {function} {declaration} {block} assign y = {result}; endmodule\n";
    }

    /// <summary>Whether it keeps to the syntax that the older route's parser knows.</summary>
    public static bool IsPlain(int seed) => seed % 4 == 0;

    private static bool IsModern(string text) => Array.Exists(["inside", "==?", "'{", "break", "continue", "return", "$onehot", "$count", ">>>=", "int unsigned"], text.Contains);

    private string One(params string[] choices)
    {
        choices = IsPlain(seed) ? Array.FindAll(choices, choice => !IsModern(choice)) : choices;
        return choices[random.Next(choices.Length)];
    }

    private string Pick(List<Func<string>> choices) => choices[random.Next(choices.Count)]();

    private string Index() => One("i[1:0]", "b[2:1]", "{e, a[3]}", "2'(a + b)", "2", "{1'b0, t[1:0]}");

    private (string Declaration, string Start) Variable(string sign)
    {
        var (low, whole) = (random.Next(3), $"v {sign} {{a, s, d, c}};");
        string At() => low == 0 ? Index() : $"32'({{{Index()}}} & 2'd3) + {low}".Replace("{2}", "2");
        var range = One($"[{low}:{low + 3}]", $"[{low + 3}:{low}]");
        var eachWord = string.Concat(Enumerable.Range(low, 4).Select(word => $"v[{word}] {sign} a + 8'd{word * 37}; "));
        switch (random.Next(7))
        {
            case 0:
                places.AddRange([() => "v.p", () => "v.q", () => $"v.q[{Index()}]", () => "v"]);
                return ("kinds::record v;", One(whole, $"v {sign} '{{p: t, q: b, default: e}};"));
            case 1:
                places.AddRange([() => $"v[{At()}]", () => $"v[{At()}][{Index()}]"]);
                return ($"{One($"kinds::digit {range}", $"kinds::small_int {range}", $"logic {range}[0:3]")} v;", whole);
            case 2 or 3:
                places.AddRange([() => $"v[{At()}]", () => $"v[{At()}].p", () => $"v[{At()}].q[{Index()}]"]);
                return (One($"kinds::record {range} v;", $"kinds::record v {range};"), eachWord);
            case 4:
                places.AddRange([() => $"v[{At()}]", () => $"v[{At()}][{Index()}]", () => $"v[{At()}][3'(e) +: 3]"]);
                return ($"{One("logic [7:0]", "logic signed [5:0]", "logic [0:7]", "byte")} v {range};", eachWord);
            case 5:
                places.AddRange([() => $"v[{At()}][e]", () => $"v[{At()}][!e][{Index()}]"]);
                var rows = $"for (int m = {low}; m < {low + 4}; m++) for (int n = 0; n < 2; n++) v[m][n] {sign} 4'(a >> (m + n));";
                return ($"logic [3:0] v {range}{One("[2]", "[1:0]")};", rows);
            default:
                places.AddRange([() => "v", () => $"v[{Index()}]", () => $"v[3'({Index()}) & 3'd3 +: 3]"]);
                return ($"{One("logic [7:0]", "logic signed [7:0]", "shortint", "logic [0:7]")} v;", whole);
        }
    }

    private string Function()
    {
        values.AddRange([() => "p", () => "q"]);
        var body = One($"return {Expression(2)};", $"if ({Condition()}) return {Expression(1)}; return {Expression(1)};", $"f = {Expression(2)};",
            $"for (int k = 0; k < 4; k++) if (p[k]) return k - q; return {Expression(1)};");
        values.Clear();
        values.Add(() => $"f({Expression(0)} {One("+", "<<", "-")} 3, {Expression(0)})");
        var header = $"function automatic {One("logic [7:0]", "int", "kinds::small_int")} f(input logic [{One("4", "39")}:0] p, input kinds::small_int q);";
        return $"{header} {body} endfunction";
    }

    private string Statement(int depth, string sign)
    {
        string Inner() => Statement(depth - 1, sign);
        return (depth == 0 ? random.Next(2) : random.Next(9)) switch
        {
            0 when sign == "=" => $"{Pick(places)} {One("+=", "^=", "-=", ">>>=", "|=")} {Expression(1)};",
            0 or 1 => $"{Pick(places)} {sign} {Expression(2)};",
            2 or 3 => $"if ({Condition()}) begin {Inner()} end else begin {Inner()} end",
            4 when !IsPlain(seed) => $"{One("", "unique", "priority")} case (kinds::colour'(b[1:0])) kinds::RED: {Inner()} kinds::GREY, kinds::BLUE: {Inner()} default: ; endcase",
            5 when !IsPlain(seed) => $"case (b) inside [1:4]: {Inner()} 4'b1?0?, 3: {Inner()} default: {Inner()} endcase",
            6 => Loop(depth, Inner, sign),
            _ => $"begin {Inner()} {Inner()} end",
        };
    }

    private string Loop(int depth, Func<string> inner, string sign)
    {
        var k = $"k{depth}";
        var header = One($"int {k} = 0; {k} < 3; {k}++", $"int {k} = 2; {k} >= 0; {k} = {k} - 1'b1", $"int unsigned {k} = 0; {k} < 3; {k} += 1");
        values.Add(() => $"(t * {k})");
        var body = inner();
        values.RemoveAt(values.Count - 1);
        return $"for ({header}) begin {(sign == "=" ? One("", $"if (a[{k}]) break;", $"if (a[{k}]) continue;") : "")} {body} end";
    }

    private string Condition() => One($"{Expression(1)} {One("<", ">=", "!=")} {Expression(0)}", "b inside {1, [4:7]}", "a[3:0] ==? 4'b1?0?", "$onehot(b)", "e");

    private string Expression(int depth)
    {
        string Inner() => Expression(depth - 1);
        return (depth == 0 ? random.Next(3) : random.Next(12)) switch
        {
            0 when values.Count > 0 => Pick(values),
            0 or 1 => One("a", "b", "c", "s", "t", "t", "e", "i"),
            2 => One("4'sd9", "3'd5", "-2", "kinds::BLUE", "$countones(a)", "{2'b10, e}", "{1'b1, i}", "$signed({2'b01, e})"),
            3 or 4 when !IsPlain(seed) => $"{One("5", "9", "signed", "unsigned", "int", "kinds::small_int", "kinds::digit")}'({Inner()})",
            5 => $"({One("~", "-", "^", "!")}({Inner()}))",
            6 => $"({Condition()} ? {Inner()} : {Inner()})",
            7 => $"({Inner()} {One("<<", ">>", ">>>")} {One("i", "2'd1")})",
            8 => $"({Inner()} {One("<", ">", "<=", ">=", "==")} {Inner()})",
            _ => $"({Inner()} {One("+", "-", "&", "^", "*")} {Inner()})",
        };
    }
}
