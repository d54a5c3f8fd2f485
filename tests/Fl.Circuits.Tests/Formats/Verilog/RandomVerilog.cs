namespace Fl.Circuits.Tests;

/// <summary>Writes a small synthesisable module that mixes widths, signs, ranges and selects.</summary>
internal sealed class RandomVerilog(int seed)
{
    public static readonly (string Type, string Name, int Width)[] Inputs =
        [("", "clk", 1), ("[7:0]", "a", 8), ("[3:0]", "b", 4), ("[0:5]", "c", 6), ("[9:3]", "d", 7), ("signed [5:0]", "s", 6), ("signed [2:0]", "t", 3), ("", "e", 1), ("[2:0]", "i", 3)];

    public static readonly string Ports = string.Join(", ", Inputs.Select(input => $"input {input.Type} {input.Name}"));

    public const string Macros = "`define SET(target, value) target = value\n`define DECLARE(name, range) reg range name\n`define PICK(p, q, r = 1) ((p) ? (q) : (r))\n";

    private readonly Random random = new(seed);
    private readonly List<Func<string>> locals = [];

    public string Module(string name)
    {
        var body = random.Next(9) switch
        {
            0 or 1 => $"assign y = {Expression(4)};",
            2 => Function(),
            3 or 4 => Memory(),
            _ => Vector(),
        };
        return $"module {name}({Ports}, output [7:0] y); {body} endmodule\n";
    }

    private string One(params string[] choices) => choices[random.Next(choices.Length)];

    private string Range() => One("[7:0]", "[7:0]", "[0:7]", "[9:2]", "[2:9]", "[4:-3]", "signed [7:0]");

    private string Vector()
    {
        var (declaration, kind) = (random.Next(3) == 0 ? $"`DECLARE(r, {Range()});" : $"reg {Range()} r;", random.Next(5));
        var start = kind is 0 or 1 ? $"{One("r", "{r}")} = {Expression(1)};" : "";
        if (kind is 0 or 1)
        {
            locals.AddRange([() => "r", () => Select("r")]);
        }
        var statements = Statement(2, () => random.Next(4) == 0 ? "r" : Select("r"), kind == 2 ? "<=" : "=");
        return kind switch
        {
            2 => $"{declaration} always @(posedge clk) if (i == 0) r <= a; else {statements} assign y = r;",
            3 => $"{declaration} always @* if (clk) {statements} assign y = r;",
            4 => $"{declaration} reg [7:0] o; always @* begin if (clk) {statements} o = {One("r", "~r", "r + a", "e ? r : a")}; end assign y = o;",
            _ => $"{declaration} always @* begin if (clk); {start} {statements} end assign y = r;",
        };
    }

    private string Memory()
    {
        var (low, kind) = (random.Next(2) * 2, random.Next(3));
        var range = One("[7:0]", "signed [7:0]", "[0:7]", "signed [2:0]");
        var declaration = $"reg {range} m {One($"[{low}:{low + 3}]", $"[{low + 3}:{low}]")};";
        string Word() => random.Next(3) == 0 && range != "[0:7]" ? Select($"m[{Index()}]") : $"m[{Index()}]";
        var start = string.Concat(Enumerable.Range(low, 4).Select(word => $"m[{word}] {(kind == 0 ? "<=" : "=")} a + {word}; "));

        // Icarus crashes on a write past the end of a word.
        var statements = Statement(1, () => $"m[{Index()}]{One("", "", "[e]", "[e +: 2]", "[2'd1 + e -: 2]", range == "[0:7]" ? "[1:5]" : "[2:0]")}", kind == 0 ? "<=" : "=");
        locals.AddRange([Word, Word, Word]);
        var block = kind switch
        {
            0 => $"always @(posedge clk) if (i == 0) begin {start} end else {statements}",
            1 => $"always @* begin {start} {statements} end",
            _ => $"always @* if (clk) begin if (i == 0) begin {start} end else {statements} end",
        };
        return $"{declaration} {block} assign y = {(random.Next(2) == 0 ? Word() : Expression(2))};";
    }

    private string Function()
    {
        var arguments = $"{Expression(1)}, {Expression(1)}";
        locals.AddRange([() => "p", () => "q", () => Select("p")]);
        return $"function {Range()} f(input {Range()} p, input {One("signed [3:0]", "[3:0]", "integer")} q); begin f = {Expression(2)}; {Statement(1, () => One("f", Select("f")), "=")} end endfunction"
            + $" reg [7:0] o; always @(a, b, c, d, s, t, e, i) o = f({arguments}) {One("", ">>> 1", "+ s")}; assign y = o;";
    }

    private string Statement(int depth, Func<string> target, string sign)
    {
        string Inner() => Statement(depth - 1, target, sign);
        string Label(string digits) => random.Next(3) == 0 ? $"{random.Next(-2, 6)}" : $"3'{One("b", "sb")}{string.Concat(random.GetItems(digits.AsSpan(), 3))}";
        string Case(string kind, string digits) => $"{kind} ({One("i", "t", "b", Condition())}) {string.Concat(Enumerable.Range(0, random.Next(1, 5)).Select(_ => $"{Label(digits)}{One("", "", $", {Label(digits)}")}: {Inner()} "))}"
            + $"{One("", $"default: {Inner()}")} endcase";
        return (depth == 0 ? random.Next(2) : random.Next(9)) switch
        {
            0 when sign == "=" => $"`SET({target()}, {Expression(2)});",
            0 or 1 => $"{target()} {sign} {(random.Next(12) == 0 ? "'bx" : Expression(2))};",
            2 => $"begin if ({Condition()}) {Inner()} end",
            3 => $"if ({Condition()}) {Inner()} else {Inner()}",
            4 => Case("case", "0101010101x?"),
            5 => Case(One("casez", "casex"), "0101?"),
            _ => $"begin {Inner()} {Inner()} end",
        };
    }

    // Never x, which Icarus takes for false though it may stand for a bit that we know.
    private string Condition() => $"{One("a", "s", "t", "i")} {One("<", ">=", "&", "+", ">>>")} {One("b", "t", "s", "3'sd2")}";

    // Icarus widens a sum that is an address, and takes an unsigned index of 32 bits for a signed one.
    private string Index() => One("i", "i", "b", "t", "s", "e", "b[1:0]", "{i + b[1:0]}", "i - 3'd2", "t + 2", "t - 1", "$signed(i)", "i << 1", "~i", "e ? i : t", "{e, i[0]}", "t >>> 1", "3");

    private string Select(string name) => One($"{name}[{Index()}]", $"{name}[{Index()} +: {random.Next(1, 4)}]", $"{name}[{Index()} -: {random.Next(1, 4)}]");

    private string Expression(int depth)
    {
        string Inner() => Expression(depth - 1);
        string Sized() => $"({Inner()}) {One("+", "^", "-")} {One("s", "b", "t")}";
        return (depth == 0 ? random.Next(4) : random.Next(16)) switch
        {
            0 when locals.Count > 0 => locals[random.Next(locals.Count)](),
            0 or 1 or 2 => One("a", "b", "c", "d", "s", "s", "t", "t", "e", "i", "a[5:2]", "s[5:3]", "a[$bits(d[5:3])]"),
            3 => random.Next(3) == 0 ? Select(One("a", "c", "d", "s")) : One("9'sd3", "4'd9", "4'sd9", "-3'sd1", "1'b1", "1'sb1", "8'hf0", "10'd0"),
            4 => $"{One("~", "-", "!", "&", "|", "^", "~^", "+")}({Inner()})",
            5 => $"{One("$signed", "$unsigned")}({Inner()})",
            6 => One($"({Inner()} ? {Inner()} : {Inner()})", $"`PICK({Inner()}, {Inner()}, {Inner()})"),
            7 => One($"{{{Sized()}, {Inner()}}}", $"{{2{{{Sized()}}}}}"),
            8 or 9 => $"({Inner()} {One("<<", ">>", ">>>", "<<<")} {One("i", "t", "b", "2'd1", Inner())})",
            10 => $"({Inner()} {One("<", "<=", ">", ">=", "==", "!=", "&&", "||")} {Inner()})",
            11 => $"({One("t", "i", "b")} {One("*", "/", "%")} {One("t", "i", "3'sd3")})",
            _ => $"({Inner()} {One("+", "-", "&", "|", "^", "~^")} {Inner()})",
        };
    }
}
