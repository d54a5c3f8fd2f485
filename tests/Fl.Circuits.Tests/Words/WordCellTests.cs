using System.Text;
using System.Text.RegularExpressions;
using Fl.Circuits.Verilog;

namespace Fl.Circuits.Tests;

/// <summary>Each of Yosys's word-level cells, at random widths and signs, against Yosys's own <c>eval</c>.</summary>
public class WordCellTests
{
    private const int InputBits = 24, CellsOfAType = 12, Rows = 40;

    private static readonly string[] Unary = "not pos neg reduce_and reduce_or reduce_xor reduce_xnor reduce_bool logic_not".Split(' ');
    private static readonly string[] Binary = "and or xor xnor logic_and logic_or eq ne eqx nex lt le gt ge add sub mul div mod divfloor modfloor".Split(' ');
    private static readonly string[] Shifts = "shl shr sshl sshr shift shiftx pow".Split(' ');
    private static readonly string[] Selections = "mux pmux bwmux bmux demux".Split(' ');

    [Test]
    public void EveryOperatorIsExactOnBitsAndNeverContradictedOnX()
    {
        var yosys = Routes.For(Route.Slang);
        for (var seed = 0; seed < Mutator.Runs(1); seed++)
        {
            Compare(yosys, new Random(seed));
        }
    }

    [Test]
    public void AnUnknownCellIsAnError() => Assert.That(
        Netlists.Refusal(() => Expand("attribute \\top 1\nmodule \\t\nwire output 1 \\y\ncell $anyseq $c\nconnect \\Y \\y\nend\nend\n")).Message, Does.Contain("$anyseq"));

    private static void Compare(string yosys, Random random)
    {
        var (cells, owners) = (new StringBuilder(), new List<string>());
        foreach (var type in Unary.Concat(Binary).Concat(Shifts).Concat(Selections).SelectMany(type => Enumerable.Repeat(type, CellsOfAType)))
        {
            var (text, width) = Cell(type, owners.Count, random);
            cells.Append(text);
            owners.AddRange(Enumerable.Repeat(text, width));
        }
        var rtlil = $"# cells\nattribute \\top 1\nmodule \\t\nwire width {InputBits} input 1 \\x\nwire width {owners.Count} output 2 \\y\n{cells}end\n";
        var rows = Enumerable.Range(0, Rows).Select(_ => string.Concat(random.GetItems((random.Next(3) == 0 ? "0001" : "01").AsSpan(), InputBits))).ToList();
        using var netlists = new Netlists().With("t.il", rtlil).With("t.ys", string.Concat(rows.Select(row => $"eval -set x {InputBits}'b{row} -show y\n")));
        var log = OutsideProgram.Run(yosys, "-s", netlists.Folder["t.ys"], netlists.Folder["t.il"]);
        var expected = Regex.Matches(log, @"Eval result: \\y = \d+'([01xz]+)").Select(match => match.Groups[1].Value.ToUpperInvariant()).ToList();
        Assert.That(expected, Has.Count.EqualTo(Rows));

        // Each row comes again with some bits unknown.
        rows.AddRange([.. rows.Select(row => string.Concat(row.Select(bit => random.Next(8) == 0 ? 'X' : bit)))]);
        var circuit = Expand(rtlil);
        var stimulus = string.Join(' ', circuit.Inputs.Select((input, at) => $"{input}={string.Concat(rows.Select(row => row[at]))}"));
        var waves = Trajectory.Waves(circuit, stimulus, string.Join(' ', circuit.Outputs)).Split(' ').Select(wave => wave.Split('=')[1]).ToList();
        bool Differs(int bit, int row) => waves[bit][row] != expected[row % Rows][bit] && (row < Rows || waves[bit][row] != 'X');
        Assert.That(Enumerable.Range(0, waves.Count).Where(bit => Enumerable.Range(0, rows.Count).Any(row => Differs(bit, row))).Select(bit => owners[^(bit + 1)]).Distinct(), Is.Empty);
        Assert.That(waves.Sum(wave => wave[Rows..].Count(value => value != 'X')), Is.GreaterThan(waves.Count * Rows / 2));
    }

    private static Circuit Expand(string rtlil)
    {
        var output = new YosysOutput(rtlil, IsSlang: false) { Ports = [], Parameters = [], Variables = [], Routines = [], LocalNames = [] };
        return Finisher.Finish(new VerilogNetlist(output, "t.il", new LoadContext()).Expand(), null);
    }

    private static (string Text, int Width) Cell(string type, int first, Random random)
    {
        string Bits(int width) => $"{{ {string.Concat(Enumerable.Range(0, width).Select(_ => random.Next(8) == 0 ? $"1'{random.Next(2)} " : $"\\x [{random.Next(InputBits)}] "))}}}";
        var (a, b, y, s) = (random.Next(1, 9), random.Next(1, Shifts.Contains(type) ? 6 : 9), random.Next(1, 11), random.Next(1, 3));
        var isASigned = type == "shiftx" ? 0 : random.Next(2);
        var isBSigned = type is "shift" or "shiftx" ? random.Next(2) : Shifts.Contains(type) && type != "pow" ? 0 : isASigned;
        var oneHot = type != "pmux" ? ""
            : $"wire width 4 $s{first}\ncell $demux $d{first}\nparameter \\WIDTH 1\nparameter \\S_WIDTH 2\nconnect \\A 1'1\nconnect \\S {Bits(2)}\nconnect \\Y $s{first}\nend\n";
        string[] lines = type switch
        {
            "mux" or "bwmux" => [$"WIDTH {y}", $"A {Bits(y)}", $"B {Bits(y)}", $"S {Bits(type == "mux" ? 1 : y)}"],
            "pmux" => [$"WIDTH {y}", "S_WIDTH 3", $"A {Bits(y)}", $"B {Bits(3 * y)}", $"S $s{first} [2:0]"],
            "bmux" or "demux" => [$"WIDTH {y}", $"S_WIDTH {s}", $"A {Bits(type == "bmux" ? y << s : y)}", $"S {Bits(s)}"],
            _ when Unary.Contains(type) => [$"A_SIGNED {isASigned}", $"A_WIDTH {a}", $"Y_WIDTH {y}", $"A {Bits(a)}"],
            _ => [$"A_SIGNED {isASigned}", $"B_SIGNED {isBSigned}", $"A_WIDTH {a}", $"B_WIDTH {b}", $"Y_WIDTH {y}", $"A {Bits(a)}", $"B {Bits(b)}"],
        };
        y <<= type == "demux" ? s : 0;
        var body = string.Concat(lines.Select(line => $"{(line[1] == ' ' ? "connect" : "parameter")} \\{line}\n"));
        return ($"{oneHot}cell ${type} $c{first}\n{body}connect \\Y \\y [{first + y - 1}:{first}]\nend\n", y);
    }
}
