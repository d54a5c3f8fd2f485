namespace Fl.Circuits.Tests;

/// <summary>Each operator of IEEE's packages gives what GHDL's simulator does, for every pair of small operands.</summary>
public class OperatorTests
{
    private const int InputBits = 7, Width = 10;

    private static readonly string[] Relations = ["=", "/=", "<", "<=", ">", ">="];

    // The integers are too large for the vectors, and some are constants, which GHDL treats in another way.
    private static readonly string[] Naturals = ["(3 * n + 1)", "5", "16", "37"], Integers = ["(5 * n - 16)", "(-1)", "8", "(-16)", "21"];

    [TestCase("numeric_std", "08")]
    [TestCase("numeric_std", "93c")]
    [TestCase("numeric_std_unsigned", "08")]
    [TestCase("std_logic_arith", "08")]
    [TestCase("std_logic_unsigned", "08")]
    [TestCase("std_logic_signed", "93c")]
    [Long(Except = 1)]
    public void OperatorsAreThoseOfTheSimulator(string package, string standard)
    {
        var terms = Terms(package, standard == "08").Where((_, at) => Effort.IsThorough || at % 7 == 0).ToList();

        // A name that VHDL-2008 reserves sends the design to the older standard.
        var design = $"""
            library ieee; use ieee.std_logic_1164.all; use ieee.{package}.all;
            entity e is port (x : in std_logic_vector(0 to {InputBits - 1}); y : out std_logic_vector(0 to {(Width * terms.Count) - 1})); end;
            architecture r of e is
              signal a : std_logic_vector(4 downto 1); signal b : std_logic_vector(0 to 2); signal n : natural range 0 to 7; {(standard == "08" ? "" : "signal force : bit;")}
              function pad (v : std_logic_vector) return std_logic_vector is variable p : std_logic_vector(1 to {Width}) := (others => '0'); begin
                p(1 to v'length) := v; return p; end;
              function pad (v : std_ulogic) return std_logic_vector is begin return pad(std_logic_vector'(0 => v)); end;
              function pad (v : boolean) return std_logic_vector is begin if v then return pad('1'); else return pad('0'); end if; end;
              function number (v : std_logic_vector) return natural is variable k : natural := 0; begin
                for i in v'range loop k := 2 * k; if v(i) = '1' then k := k + 1; end if; end loop; return k; end;
              function odd (v : std_logic_vector) return std_logic_vector is variable w : std_logic_vector(1 to v'length) := v; begin
                w(w'right) := '1'; return w; end;
            begin
              a <= x(0 to 3); b <= x(4 to 6); n <= number(x(4 to 6));
              {string.Concat(terms.Select((term, at) => $"y({at * Width} to {(at * Width) + Width - 1}) <= pad({term});\n"))}
            end;

            """;
        var rows = Enumerable.Range(0, 1 << InputBits).Select(row => row.ToString($"B{InputBits}")).ToList();
        using var netlists = new Netlists().With("e.vhd", design);
        var expected = Simulate(netlists, standard, rows, Width * terms.Count);
        var stimulus = Enumerable.Range(0, InputBits).Select(bit => $"x[{bit}]={string.Concat(rows.Select(row => row[bit]))}");
        var watched = Enumerable.Range(0, Width * terms.Count).Select(bit => $"y[{bit}]");
        var waves = Trajectory.Waves(netlists.Load("e.vhd"), string.Join(' ', stimulus), string.Join(' ', watched)).Split(' ');
        var wrong = waves.Index().Where(bit => bit.Item.Split('=')[1] != string.Concat(expected.Select(row => row[bit.Index])));
        Assert.That(string.Join('\n', wrong.Select(bit => terms[bit.Index / Width]).Distinct()), Is.Empty);
    }

    [TestCase("y <= ieee.¦numeric_std.resize(a, 2);", "cannot be mended")]
    [TestCase("process (all) use ieee.¦std_logic_unsigned.all; begin end process;", "whole design unit")]
    public void AWayRoundTheMendsIsRefused(string body, string message)
    {
        Workspace.Program("ghdl");
        const string Entity = "entity e is port (a : in signed(3 downto 0); y : out signed(1 downto 0)); end;";
        Netlists.Refuses("e.vhd", $"{RandomVhdl.Context}{Entity} architecture x of e is begin {body} end;", message);
    }

    private static IEnumerable<string> Both(string[] operators, string vector, params string[] others) =>
        operators.SelectMany(name => others.SelectMany(other => (string[])[$"{vector} {name} {other}", $"{other} {name} {vector}"]));

    private static IEnumerable<string> Terms(string package, bool isModern)
    {
        string[] relations = [.. Relations, .. isModern && package[0] == 'n' ? Relations.Select(name => $"?{name}") : []];
        return package switch
        {
            "numeric_std" => [.. Numeric("unsigned", Naturals, relations, isModern), .. Numeric("signed", Integers, relations, isModern)],
            "numeric_std_unsigned" => [.. Both([.. relations, "+", "-", "*"], "a", ["b", .. Naturals]), .. Both(["/", "mod"], "odd(a)", "odd(b)", "21")],
            "std_logic_arith" => ((string[])["unsigned", "signed"]).SelectMany(type => (IEnumerable<string>)
            [
                .. Both(relations, $"{type}(a)", ["unsigned(b)", "signed(b)", .. Integers]),
                .. Both(["+", "-"], $"{type}(a)", ["unsigned(b)", "signed(b)", "x(6)", .. type == "signed" ? Integers : Naturals]).Select(term => $"std_logic_vector'({term})"),
                .. Both(["-"], $"{type}(a)", Naturals).Select(term => $"std_logic_vector({type}'({term}))"),
                .. Both(["*"], $"{type}(a)", "unsigned(b)", "signed(b)").Select(term => $"std_logic_vector'({term})"),
                $"conv_std_logic_vector({type}(a), 2)", $"conv_std_logic_vector({type}(a), 7)", $"conv_std_logic_vector(conv_integer({type}(a)), 7)",
                $"std_logic_vector(shr({type}(a), unsigned(b)))", $"std_logic_vector(shl({type}(a), unsigned(b)))", "sxt(a, 2)", "sxt(a, 6)", "ext(a, 6)",
            ]),
            _ => [.. Both([.. relations, "+", "-"], "a", ["b", .. package == "std_logic_signed" ? Integers : Naturals]), "a * b", "a - x(6)", "shr(a, b)"],
        };
    }

    private static IEnumerable<string> Numeric(string type, string[] numbers, string[] relations, bool isModern)
    {
        var (a, b) = ($"{type}(a)", $"{type}(b)");
        string[] vectors =
        [
            .. Both(["+", "-", "*"], a, [b, .. numbers]), .. Both(["/", "mod"], $"{type}(odd(a))", [$"{type}(odd(b))", .. numbers]),
            .. Both(["rem"], $"{type}(odd(a))", $"{type}(odd(b))", "5"),
            .. numbers.SelectMany(number => (string[])[$"{a} / {number}", $"{a} mod {number}", $"{a} rem {number}", $"to_{type}({number}, 3)"]),
            .. Enumerable.Range(1, 6).Select(size => $"resize({a}, {size})"), $"resize(arg => {a}, new_size => 2)",
            $"shift_left({a}, n)", $"shift_right({a}, n)", $"{a} sll (n - 3)", $"{a} srl (n - 3)", $"{a} rol 5", $"{a} ror n",
            .. isModern ? (string[])
            [
                $"resize({a}, {b})", $"{a} + x(6)", $"minimum({a}, {b})", $"maximum({a}, {b})", $"minimum({a}, {numbers[0]})", $"maximum({numbers[^1]}, {a})",
                $"to_{type}(find_leftmost({a}, '1') + 1, 5)", $"to_{type}(find_rightmost({b}, x(0)) + 1, 5)",
            ] : [],
        ];
        return [.. vectors.Select(term => $"std_logic_vector({term})"), .. Both(relations, a, [b, .. numbers])];
    }

    private static string[] Simulate(Netlists netlists, string standard, List<string> rows, int width)
    {
        netlists.With("bench.vhd", $"""
            library ieee; use ieee.std_logic_1164.all; use std.textio.all; entity bench is end;
            architecture b of bench is
              signal x : std_logic_vector(0 to {InputBits - 1}) := (others => '0'); signal y : std_logic_vector(0 to {width - 1});
              procedure show is variable l : line; begin for k in y'range loop write(l, std_logic'image(y(k))(2)); end loop; writeline(output, l); end;
            begin u : entity work.e port map (x, y);
              process begin {string.Concat(rows.Select(row => $"x <= \"{row}\"; wait for 1 ns; show;\n"))} wait; end process;
            end;
            """);
        return GhdlSimulator.Run(netlists, standard, "e.vhd", "bench.vhd")[..rows.Count];
    }
}
