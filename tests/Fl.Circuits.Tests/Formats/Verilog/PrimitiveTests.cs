using System.Text;
using Fl.Diagnostics;
using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

/// <summary>User-defined primitives, and the rest of what the models of library cells use.</summary>
[TestFixture(Route.Slang)]
[TestFixture(Route.Classic)]
public class PrimitiveTests(Route route) : RouteFixture(route)
{
    private const int Inputs = 4, Steps = 300;

    private const string Tables = """
        primitive pick (output z, input a, b, s);
          table 0?0:0; 1?0:1; ?01:0; ?11:1; endtable
        endprimitive
        primitive flop (q, r, d, c, n, on);
          output q; reg q; input r, d, c, n, on;
          table
            1 ? ?    ? 1 : ? : 0;
            0 0 r    ? 1 : ? : 0;
            0 1 (01) ? 1 : ? : 1; // a comment
            ? ? (?0) ? 1 : ? : -;
            ? * ?    ? 1 : ? : -;
            f ? ?    ? 1 : ? : -;
            ? ? ?    * ? : ? : x;
          endtable
        endprimitive
        primitive hold (output reg q = 1'b1, input d, g);
          table ? 0 : ? : -; 0 1 : ? : 0; 1 1 : ? : 1; endtable
        endprimitive
        primitive edges (output reg q, input d, g);
          table r 1 : ? : 1; f 1 : ? : 0; 0 r : ? : 0; 1 r : ? : 1; ? f : ? : -; * 0 : ? : -; endtable
        endprimitive
        primitive odd (output z, input a, b);
          table 1 ? : 1; 1 1 : 0; x 0 : 0; 0 1 : 0; endtable
        endprimitive
        primitive seen (output reg q, input a);
          table r : ? : 1; f : ? : -; endtable
        endprimitive
        primitive toggle (q, c, r); output q; reg q; input c, r; initial q = 0;
          table ? 1 : ? : 0; p 0 : 0 : 1; p 0 : 1 : 0; n 0 : ? : -; ? n : ? : -; endtable
        endprimitive

        """;

    private const string Head = "module t (input a, b, c, r, output y);\n";

    [TestCase("pick #(1, 2) (y, a, b, c);", "a=0110X b=0100X c=XXX10", "y=01X0X")]
    [TestCase("wire w; pick (strong0, strong1) #0.5 p (w, 0, 1, a), (y, w, b, c);", "a=01 b=11 c=00", "y=01")]
    [TestCase("flop f (y, r, a, c, , 1'b1);", "r=1000001 a=X10X1XX c=0011011", "y=0011110")]
    [TestCase("reg n; flop f (y, r, a, c, n, b);", "r=10000 a=11111 c=00111 b=11101", "y=001XX")]
    [TestCase("flop f (y, r, a, c, b, 1'b1);", "r=1000 a=1111 c=0000 b=0011", "y=00XX")]
    [TestCase("flop f (y, r, a, c, , 1'b1);", "r=1000 a=1111 c=0101", "y=0001")]
    [TestCase("wire w; not (w, y); flop f (y, r, w, c, , b);", "r=100000 c=001010 b=111111", "y=001100")]
    [TestCase("hold h (y, a, c);", "a=10011X c=110010", "y=100011")]
    [TestCase("edges h (y, a, c);", "a=001001 c=010001", "y=X00001")]
    [TestCase("odd h (y, a, b);", "a=0011 b=0101", "y=X01X")]
    [TestCase("seen h (y, a);", "a=11010", "y=XXX11")]
    [TestCase("toggle h (y, c, r);", "r=100000 c=001010", "y=001100")]
    [TestCase("wire dc, da; flop f (y, r, da, dc, , 1'b1); specify (c => y) = 1; $setuphold(posedge c &&& b, negedge a, 0, 0, , , , dc, da);"
        + "$setuphold(posedge c, posedge a, 0, 0, , , , dc, da); endspecify", "r=100 a=110 c=001", "y=001")]
    [TestCase("wire h, l; pullup p (h); pulldown (l); pick (y, h, l, a); filler f (.VPWR(a), .VGND(b));", "a=01", "y=10")]
    public void ACellDoesWhatItsModelSays(string body, string stimulus, string expected)
    {
        using var netlists = new Netlists().With("t.v", $"{Head}{body}\nendmodule\n")
            .With("m.v", Tables + "module filler (VPWR, VGND); input VPWR; inout VGND; endmodule\n").With("again.v", Tables);
        Assert.That(Waves(netlists.Load("t.v", "-top t -file m.v -file again.v"), stimulus, "y"), Is.EqualTo(expected));
        Assert.That(netlists.Warnings, Is.Empty);
    }

    [Test]
    public void InitialValuesAreKept()
    {
        var circuit = Netlists.Read("t.v", $"{Tables}{Head}wire w; hold h (y, a, c); toggle g (w, c, r); endmodule");
        Assert.That(circuit.Parts.InitialValues.Select(initial => $"{circuit.NameOf(initial.Node)}={initial.Value}"), Is.EquivalentTo("y=True w=False".Split(' ')));
    }

    [TestCase("primitive p (output z, input a);\ntable\n¦0 1 : 0;\nendtable endprimitive", "must have 1 inputs")]
    [TestCase("primitive p (output z, input a);\ntable\n¦r : 0;\nendtable endprimitive", "each a level")]
    [TestCase("primitive p (output reg z, input a, b);\ntable\n¦r f : ? : 0;\nendtable endprimitive", "at most one")]
    [TestCase("¦primitive p (a, z); output z; input a; table 0 : 0; endtable endprimitive", "must be its output")]
    [TestCase("¦primitive p (output z, input a); table 0 : 0; endtable", "no endprimitive")]
    [TestCase("¦primitive pick (output z, input a); table 0 : 0; endtable endprimitive", "different tables")]
    [TestCase("¦primitive p (output z, input a, b, c, d, e, f, g, h, i, j, k, l, m); table endtable endprimitive", "from 1 to 12")]
    [TestCase("module t (input a, output y);\n¦pick (y, a); endmodule", "takes 4 connections")]
    public void WhatIsMalformedIsRefused(string marked, string message) => Netlists.Refuses("t.v", Tables + marked, message);

    [TestCase("module box (output z); endmodule\n" + Head + "box u (y); endmodule", "box")]
    [TestCase("module box (inout z); endmodule\n" + Head + "box u (.z(y)); endmodule", "box")]
    [TestCase(Head + "pullup (y); bufif1 (y, a, b); endmodule", "two drivers")]
    public void WhatMayDriveANetIsNotPassedOver(string text, string message) =>
        Assert.That(Netlists.Refusal(() => Netlists.Read("t.v", text, "-top t")).Message, Does.Contain(message));

    [TestCase("pick (highz1, strong0) (y, a, b, c);")]
    [TestCase("pullup (highz1) (y);")]
    [TestCase("buf (strong1, highz0) (y, a);")]
    [TestCase("assign (highz1, weak0) y = a;")]
    public void AnOpenDrainIsNotReadAsDrivingBothWays(string body) =>
        Assert.That(Netlists.Refusal(() => Netlists.Read("t.v", $"{Tables}{Head}{body} endmodule", "-top t")).Message, Does.Match("highz|syntax error"));

    [TestCase("pad u (io);", true)]
    [TestCase("pad u (y); bufif1 (io, a, y);", false)]
    public void APullOnAPortThatOthersMayDriveDrawsADoubt(string body, bool doubts)
    {
        using var netlists = new Netlists()
            .With("t.v", $"module pad (output p); pullup (p); endmodule module t (input a, output y, inout io); {body} endmodule");
        netlists.Load("t.v");
        Assert.That(netlists.Warnings.Exists(Loader.IsDoubt), Is.EqualTo(doubts));
    }

    [Test]
    public void DamagedTablesGiveOnlyDiagnostics()
    {
        using var folder = new Verilog.YosysFolder([], _ => { });
        var (runs, refused) = (Mutator.Runs(600), 0);
        for (var seed = 0; seed < runs; seed++)
        {
            var text = Mutator.Mutate(Tables + Head + "pick #(1) (y, a, b, c), p (y, a, b, ); pullup (y); specify $recrem(a, b,,,,,, c, d); endspecify endmodule", seed);
            try
            {
                var models = new Verilog.VerilogCellModels();
                var name = folder.NameOf(NetlistFile.Of("t.v", Encoding.UTF8.GetBytes(text)));
                models.RespellUses(models.Read(new Verilog.VerilogTokens($"\n`line 1 \"{name}\" 0\n{text}", folder)));
                models.Primitives.Values.ToList().ForEach(primitive => Verilog.VerilogPrimitive.Parse(primitive.Text).Table(default));
            }
            catch (DiagnosticException)
            {
                refused++;
            }
        }
        Assert.That(refused, Is.InRange(1, runs - 1));
    }

    /// <summary>One input changes in a step, so the simulator has no race. Once both agree on a value, they must agree on the next.</summary>
    [Test]
    public void RandomTablesRunAsInIcarus()
    {
        var (random, count) = (new Random(1), Effort.Runs("FLC_FUZZ_RUNS", 200));
        var design = string.Concat(Enumerable.Range(0, count).Select(at => RandomTable(random, $"p{at}")))
            + $"module t (input [0:{Inputs - 1}] i, output [0:{count - 1}] y);\n"
            + string.Concat(Enumerable.Range(0, count).Select(at => $"p{at} (y[{at}], i[0], i[1], i[2], i[3]);\n")) + "endmodule\n";
        var rows = new List<int> { 0 };
        while (rows.Count < Steps)
        {
            rows.Add(rows[^1] ^ (1 << random.Next(Inputs)));
        }
        var changes = string.Concat(rows.Select(row => $"i = {row}; #1 $display(\"%b\", y);\n"));
        using var netlists = new Netlists().With("t.v", design)
            .With("b.v", $"module b; reg [0:{Inputs - 1}] i; wire [0:{count - 1}] y; t u (i, y); initial begin {changes} end endmodule");
        OutsideProgram.Run("iverilog", "-o", netlists.Folder["b"], netlists.Folder["t.v"], netlists.Folder["b.v"]);
        var expected = OutsideProgram.Run("vvp", netlists.Folder["b"]).ToUpperInvariant().Split('\n');
        var stimulus = Enumerable.Range(0, Inputs).Select(input => $"i[{input}]={string.Concat(rows.Select(row => (row >> (Inputs - 1 - input)) & 1))}");
        var waves = Waves(netlists.Load("t.v"), string.Join(' ', stimulus), string.Join(' ', Enumerable.Range(0, count).Select(at => $"y[{at}]")));
        var compared = 0;
        foreach (var (at, wave) in waves.Split(' ').Select(wave => wave.Split('=')[1]).Index())
        {
            foreach (var step in Enumerable.Range(1, Steps - 1).Where(step => wave[step - 1] != 'X' && wave[step - 1] == expected[step - 1][at]))
            {
                compared++;
                Assert.That(wave[step], Is.EqualTo(expected[step][at]), $"p{at} at step {step}");
            }
        }
        Assert.That(compared, Is.GreaterThan(count * Steps / 2));
    }

    // The rows of each kind are told apart by one more column, so none contradicts another.
    private static string RandomTable(Random random, string name)
    {
        var (isSequential, table) = (random.Next(4) > 0, new StringBuilder());
        string Pick(string choices) => choices.Split(' ') is var all ? all[random.Next(all.Length)] : "";
        void Add(string state, string next, params (int Input, string Column)[] columns) => table.AppendLine(
            string.Join(' ', Enumerable.Range(0, Inputs).Select(input => Array.Find(columns, column => column.Input == input).Column ?? Pick("? b")))
            + (isSequential ? $" : {state} : {next};" : $" : {next};"));
        var order = Enumerable.Range(0, Inputs).ToArray();
        random.Shuffle(order);
        Add("?", Pick("0 1"), (order[0], "1"), (order[1], "1"));
        Add(Pick("? 0 1"), Pick(isSequential ? "0 1 -" : "0 1"), (order[0], "0"), (order[1], "1"), (order[2], "0"));
        Add("?", Pick("0 1"), (order[1], "0"), (order[3], "0"), (isSequential ? order[2] : -1, "0"));
        foreach (var (input, edges) in Enumerable.Range(0, isSequential ? 2 * Inputs : 0).Select(at => (at / 2, at % 2 == 0 ? "r p (01) (?1) (0?)" : "f n (10) (?0)")))
        {
            var (other, byState) = ((input + random.Next(1, Inputs)) % Inputs, random.Next(3) == 0);
            foreach (var value in ((string[])["0", "1"]).Where(_ => random.Next(12) > 0))
            {
                Add(byState ? value : "?", Pick("0 1 - - - 0 1 x"), (input, Pick(edges)), (byState ? -1 : other, value));
            }
        }
        return $"primitive {name} (q, a, b, c, d); output q; {(isSequential ? "reg q;" : "")} input a, b, c, d; table\n{table}endtable endprimitive\n";
    }
}
