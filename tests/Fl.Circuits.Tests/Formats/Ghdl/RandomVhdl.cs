using System.Text;

namespace Fl.Circuits.Tests;

/// <summary>Writes a random entity of VHDL-2008 that no input can stop in a simulator. Every value is a word of 8 bits, and y shows them all.</summary>
internal sealed class RandomVhdl(Random random, string name)
{
    public const int Words = 10;

    public const string Context = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n";

    private readonly List<string> readable = ["unsigned(a)", "unsigned(b)", "c"];
    private readonly StringBuilder declarations = new(), body = new();
    private int variables;

    public string Write()
    {
        var made = new List<string>();
        for (var at = 0; at < Words; at++)
        {
            made.Add(Statement($"s{at}"));
            readable.Add(made[^1]);
        }
        return $"""
            {Context}entity {name}_part is generic (n : natural); port (i : in unsigned; o : out unsigned(7 downto 0)); end;
            architecture x of {name}_part is begin g : for k in 0 to 7 generate o(k) <= i(i'low + k) xor i(i'low + (k + n) mod 8); end generate; end;
            {Context}entity {name} is port (clk, rst, gate : in std_logic; a : in std_logic_vector(9 downto 2); b : in std_logic_vector(1 to 8);
              c : in unsigned(7 downto 0); y : out unsigned(0 to {(8 * Words) - 1})); end;
            architecture x of {name} is
              subtype word is unsigned(7 downto 0);
              type words is array (natural range <>) of word;
              type grid is array (0 to 1, 3 downto 2) of word;
              type state is (idle, run, done);
              type pair is record s : state; n : integer range -4 to 3; w : word; end record;
              constant table : words(2 to 5) := (x"{Byte}", x"{Byte}", x"{Byte}", x"{Byte}");
              function w(v : word) return word is begin return v; end;
              function bit_of(v : word; k : natural) return std_logic is begin return v(k); end;
              function low(v : word; k : natural) return natural is begin return to_integer(v(k - 1 downto 0)); end;
              function patch(v : word) return word is variable p : word := x"{Byte}"; begin
                if v(0) = '1' then p(6 downto 4) := v(3 downto 1); end if; return p; end;
              function first(v : word) return word is begin
                for k in 0 to 7 loop if v(k) = '1' then return to_unsigned(k, 8); end if; end loop; return x"ff"; end;
            {declarations}begin
            {body}y <= {string.Join(" & ", made)};
            end;

            """;
    }

    private string Byte => $"{random.Next(256):x2}";

    private string Edge => Pick("rising_edge(clk)", "rising_edge(clk)", "falling_edge(clk)", "clk'event and clk = '1'");

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Statement(string s)
    {
        var kind = random.Next(13);
        var type = kind switch { 6 => Pick("words(1 to 4)", "words(4 downto 1)"), 7 => "pair", 8 => "grid", _ => "word" };
        var initial = kind switch { 6 => $"(others => x\"{Byte}\")", 7 => "(run, -2, x\"5a\")", 8 => "(others => (others => x\"3c\"))", _ => $"x\"{Byte}\"" };
        declarations.Append($"signal {s} : {type} := {initial};\n");
        if (kind is 2 or 3 or 4)
        {
            readable.Add(s);
        }
        body.AppendLine(kind switch
        {
            0 => $"{s} <= {Word(2)} when {Condition(2)} else {Word(2)};",
            1 => Process("all", () => $"{s} <= {Pick(Word(1), $"x\"{Byte}\"")}; {Block(s, 2)}"),
            2 => Process("clk", () => $"if {Edge}{Pick("", $" and {Condition(1)}")} then {Block(s, 2)} {Whole(s)} end if;"),
            3 => Process("clk, rst", () => $"if rst = '1' then {s}{Pick("", "(3 downto 0)")} <= (others => '1'); elsif {Edge} then {Whole(s)} {Block(s, 2)} end if;"),
            4 => $"process variable v : word := x\"{Byte}\"; begin wait until {Edge}; v := v + {Word(1)}; {s} <= v; v := v xor {Word(1)}; end process;",
            5 => $"process (all) begin {Pick("", $"{s}(5 downto 2) <= c(3 downto 0);")} if gate = '1' then {s} <= {Word(2)}; end if; end process;",
            6 => Process("clk", () => $"if {Edge} then {s}(1 + {Index(2)}) <= {Word(1)}; "
                + $"if {Condition(1)} then {s}(1 + {Index(2)})(3 downto 0) <= c(5 downto 2); end if; end if;"),
            7 => Process("clk", () => $"if {Edge} then case {s}.s is when idle => {s}.s <= run; {s}.n <= {Index(3)} - 4; "
                + $"when run => if {Condition(1)} then {s}.s <= done; end if; when others => {s}.s <= idle; {s}.w <= {Word(1)}; end case; end if;"),
            8 => Process("clk", () => $"if {Edge} then {s}({Index(1)}, 2 + {Index(1)}) <= {Word(1)}; end if;"),
            9 => $"u{s} : entity work.{name}_part generic map ({random.Next(1, 4)}) port map ({Pick("c", "table(3)")}, {s});",
            10 => $"with c(1 downto 0) select {s} <= {Word(2)} when \"00\", {Word(1)} when \"01\" | \"10\", {Word(2)} when others;",
            11 => $"{s}(7 downto 4) <= c(3 downto 0) when rising_edge(clk); {s}(3 downto 0) <= c(7 downto 4) when falling_edge(clk);",
            _ => $"{s} <= {Word(3)};",
        });
        return kind switch
        {
            6 => $"{s}(1 + {Index(2)})",
            7 => $"({s}.w xor unsigned(to_signed({s}.n, 8)))",
            8 => $"{s}({Index(1)}, 2 + {Index(1)})",
            _ => s,
        };
    }

    private string Process(string list, Func<string> statements)
    {
        variables = 0;
        var text = statements();
        return $"process ({list}) {string.Concat(Enumerable.Range(0, variables).Select(at => $"variable v{at} : word; "))}begin {text} end process;";
    }

    private string Block(string s, int depth) => (depth == 0 ? random.Next(4) : random.Next(9)) switch
    {
        0 => $"{s}({Index(3)}) <= {Logic(1)};",
        1 => $"{s}(6 downto 3) <= c(4 downto 1);",
        2 => $"{s} <= {Word(2)};",
        3 when $"v{variables++}" is var v => Pick($"{s} <= x\"{Byte}\";", $"{v} := x\"{Byte}\"; if {Condition(0)} then {v}(2 downto 1) := c(7 downto 6); end if; {s} <= {v};"),
        4 => $"if {Condition(1)} then {Block(s, depth - 1)} elsif {Condition(1)} then {Block(s, depth - 1)} end if;",
        5 => $"case {Index(3)} is when 0 | 5 => {Block(s, depth - 1)} when 2 to 3 => null; when others => {Block(s, depth - 1)} end case;",
        6 when $"v{variables++}" is var v => $"{v} := {Word(1)}; for k in 0 to 2 loop exit when {v}(k) = '1'; {v} := {v} + {Word(0)}; end loop; {s} <= {v};",
        7 when $"v{variables++}" is var v =>
            $"{v} := {Word(1)}; {s}(2 * to_integer(c(1 downto 0)) + 1 downto 2 * to_integer(c(1 downto 0))) <= "
            + $"{v}(7 - 2 * to_integer(c(3 downto 2)) downto 6 - 2 * to_integer(c(3 downto 2)));",
        _ => $"{Block(s, depth - 1)} {Block(s, depth - 1)}",
    };

    // GHDL makes X of a bit that nothing assigns, whatever its initial value.
    private string Whole(string s) => $"if c(2 downto 0) = 5 then {s} <= {Word(0)}; end if;";

    private string Index(int bits) => $"low({Word(0)}, {bits})";

    private string Number(int depth) => random.Next(3) == 0 ? $"to_integer(signed({Word(depth)}))" : $"to_integer({Word(depth)})";

    private string Logic(int depth) => random.Next(3) == 0 ? $"({Pick("and", "or", "xor")} {Word(depth)})" : $"bit_of({Word(depth)}, {Index(3)})";

    private string Condition(int depth)
    {
        var relation = Pick("=", "/=", "<", "<=", ">", ">=");
        return random.Next(7) switch
        {
            0 => $"signed({Word(depth)}) {relation} signed({Word(depth)})",
            1 => $"{Word(depth)} {relation} {random.Next(256)}",
            2 => $"{Number(depth)} {relation} {Number(depth)}",
            3 => $"{Logic(depth)} = '1'",
            4 => $"signed({Word(depth)}) {relation} {Pick("signed(c(3 downto 0))", $"{random.Next(-100, 100)}")}",
            5 => $"std_match(std_logic_vector({Word(depth)}), \"--1--0--\")",
            _ => $"{Word(depth)} {relation} {Pick(Word(depth), "c(4 downto 0)")}",
        };
    }

    private string Word(int depth)
    {
        if (depth == 0)
        {
            return $"w({readable[random.Next(readable.Count)]})";
        }
        var (a, b) = (Word(depth - 1), Word(random.Next(depth)));
        var divisor = Pick("3", "4", "7", "16");
        return "w(" + random.Next(17) switch
        {
            0 => $"{a} {Pick("and", "or", "xor", "nand", "nor", "xnor")} {Pick(b, $"x\"{Byte}\"")}",
            1 => $"{a} {Pick("+", "-")} {Pick(b, $"{random.Next(256)}", "c(2 downto 0)")}",
            2 => $"unsigned(signed({a}) {Pick("+", "-")} {Pick($"signed({b})", "signed(c(2 downto 0))", "(-3)")})",
            3 => $"resize(shift_right({a} * {b}, {random.Next(9)}), 8)",
            4 => $"resize(shift_right(unsigned(signed({a}) * signed({Pick(b, "c(2 downto 0)")})), {random.Next(9)}), 8)",
            5 => $"{a} {Pick("/", "mod", "rem")} {Pick($"({b} or x\"01\")", divisor)}",
            6 => $"unsigned(signed({a}) {Pick("/", "mod", "rem")} {Pick($"signed({b} or x\"01\")", divisor, $"(-{divisor})")})",
            7 => $"{Pick("shift_left", "shift_right", "rotate_left", "rotate_right")}({a}, {Pick(Index(4), $"{random.Next(8)}")})",
            8 => $"unsigned({Pick("shift_left", "shift_right")}(signed({a}), {Index(4)}))",
            9 => $"unsigned({Pick("abs", "-")} signed({a}))",
            10 => $"unsigned(to_signed(({Number(depth - 1)} {Pick("+", "-", "*")} {Number(0)}) {Pick("mod", "rem")} {divisor}, 8))",
            11 => $"unsigned(to_signed({Number(depth - 1)} / {divisor}, 8))",
            12 => $"table(2 + {Index(2)})",
            13 => $"{Pick("first", "patch")}({a})",
            14 => Pick($"{Pick("minimum", "maximum")}({a}, {b})", $"unsigned({Pick("minimum", "maximum")}(signed({a}), signed({b})))"),
            15 => $"unsigned(resize(resize(signed({a}), {random.Next(2, 12)}), 8))",
            _ => $"not {a}",
        } + ")";
    }
}
