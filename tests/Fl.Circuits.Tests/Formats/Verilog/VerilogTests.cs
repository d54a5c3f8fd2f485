using System.Diagnostics;
using System.Text.RegularExpressions;
using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

[TestFixture(Route.Slang)]
[TestFixture(Route.Classic)]
public class VerilogTests(Route route) : RouteFixture(route)
{
    [TestCase("assign y = a * b + (a < b) - {4'd0, ^a};")]
    [TestCase("assign y = $signed(a) >>> b[2:0] ^ a << b[3:2] ^ a[b[1:0] +: 4] ^ a[b[2:0]];")]
    [TestCase("assign y = a / {b[3:1], 1'b1} + $signed(a) % $signed({b[3:1], 1'b1});")]
    [TestCase("reg [7:0] r; always @(posedge clk or posedge rst) if (rst) r <= 8'h5a; else if (b[0]) r <= r + a; assign y = r;")]
    [TestCase("reg [7:0] r; always @(negedge clk) r <= rst ? 0 : {r[6:0], r[7]} ^ a; assign y = r;")]
    [TestCase("reg [7:0] r; always @* if (clk) r = a; assign y = r;")]
    [TestCase("reg [7:0] m [0:3]; always @(posedge clk) m[b[1:0]] <= a; assign y = m[b[3:2]];")]
    [TestCase("reg [7:0] r; always @* casez (b[2:0]) 3'b1??: r = a; 3'b01?: r = ~a; default: r = 1; endcase assign y = r;")]
    [TestCase("reg [7:0] r; always @* case (b[3:0]) 0: r = 3; 1: r = 9; 2: r = 77; 3: r = 5; 4: r = 6; 5: r = 1; 6: r = 0; 7: r = 99; 9: r = 2; 10: r = 8; 11: r = 4; default: r = 8'bx; endcase assign y = r;")]
    [TestCase("reg [7:0] m [2:6]; always @(posedge clk) m[b[2:0]] <= a; assign y = m[b[5:3]];")]
    [TestCase("reg [7:0] m [0:2], r; always @(posedge clk) begin m[b[1:0]][3:0] <= a; m[b[3:2]] <= ~a; r <= m[b[5:4]]; end assign y = r;")]
    [TestCase("reg [7:0] r; always @* begin r = a; r[b[3:0]] = 1; r[b[6:4] +: 2] = 0; end assign y = r;")]
    [TestCase("function [7:0] f(input [7:0] v); integer i; for (i = 0; i < 8; i = i + 1) f[i] = v[7 - i]; endfunction assign y = f(a) + 2 ** b[1:0] + (a === b);")]
    [TestCase("genvar i; for (i = 0; i < 8; i = i + 1) begin : g wire t; nand (t, a[i], b[i]); bufif1 (y[i], t, clk); bufif0 (y[i], rst, clk); end")]
    [TestCase("assign y = b[0] ? a : 8'bz; assign y = b[0] ? 8'bz : ~b;")]
    [TestCase("reg [7:0] r; always @* case (1'b1) default r = 0; b[0]: r = a; b[1]: r = 3; endcase assign y = r;")]
    [TestCase("reg [7:0] r; always @* begin r = 0; (* parallel_case *) casez (b[1:0]) 2'b1?: r = a; 2'b?1: r = ~a; endcase end assign y = r;")]
    [TestCase("notif0 #(0, 0) g(y[0], a[0], b[0] & b[1]), /* (, */ h(y[0], {a[1]}, ~(b[0] & b[1])); assign y[7:1] = 0;")]
    [TestCase("reg [7:0] m [0:3], n [3:6]; always @(posedge clk) begin m[b[1:0]] <= a; n[b[2:0]] <= a; end assign y = b[7] ? m[b[5:3]] : n[b[6:3]];")]
    [TestCase("reg [7:0] m [0:3]; integer i; initial for (i = 0; i < 4; i = i + 1) m[i] = 7 * i; assign y = m[b[2:0]];")]
    [TestCase("reg [7:0] r; always @* begin r = a; r[b[2:0] -: 2] = b[7:6]; end assign y = r;")]
    [TestCase("reg [0:7] r; always @* begin r = a; r[b[3:0] -: 3] = b[7:5]; r[$signed(b[6:4]) -: 2] = 1; end assign y = r;")]
    [TestCase("reg [7:0] r; always @(posedge clk) begin r <= a; r[b[1:0] +: 4] <= $signed(b[7:6]); r[b[4:2] +: 2] <= (a[1:0] + b[7:6]) >> 1; end assign y = r;")]
    [TestCase("reg [7:0] r; always @* begin r = a; r[b[1:0]] = (a[0] + b[7]) >> 1; r[b[4:2]] = $signed(a) >>> b[7:4]; end assign y = r;")]
    [TestCase("reg [7:0] r; always @* begin r = a; r[b[1:0] +: 4] = '1; if (a[b[1:0] +: 2] <= 1) r[b[4:3] +: 3] = b[7] ? '1 : '0; end assign y = r;")]
    [TestCase("reg [7:0] r; always @* if (clk) r[b[2:0] +: 2] = $signed(a[0]); assign y = r;")]
    [TestCase("reg [7:0] m [0:3]; always @(posedge clk) m[$signed(b[2:0])] <= a; assign y = b[7] ? m[$signed(b[4:3])] : m[b[4:3]];")]
    [TestCase("reg [7:0] m [0:3]; always @* begin m[0] = a; m[1] = 1; m[2] = 2; m[3] = b; m[b[6:5]] = 9; end assign y = b[7] ? m[$signed(b[1:0])] : m[b[2:0]];")]
    [TestCase("reg [7:0] m [0:1]; always @(posedge clk) m[b[2]][b[1:0] * 2 +: 2] <= $signed(a[0]); assign y = m[b[3]];")]
    [TestCase("function signed [7:0] f(input [7:0] v); integer i; for (i = 0; i < 4; i = i + 1) begin f[2 * i + 1 -: 2] = v[7 - i -: 2]; f[i] = v >> i; end endfunction localparam P = f(77); assign y = f(a) ^ P;")]
    [TestCase("reg signed [7:0] m [0:3], t, k = 3; integer i; initial for (i = 0; i < 4; i = i + 1) begin t = i * $bits(a); m[i] = t; end assign y = m[b[1:0]] + k;")]
    [TestCase("struct packed { logic signed [3:0] p; logic [3:0] q; } s; assign s.p = a, s.q = b; assign y = $signed(s.p) + $signed(s.q);")]
    [TestCase("wire [7:0] m [0:1]; genvar i; for (i = 0; i < 2; i = i + 1) assign m[i] = a + i; assign y = m[b[1:0]];")]
    [TestCase("`define SET(t, v) t = v\n`define MEMORY reg [7:0] m [0:3]\n`MEMORY; reg [7:0] r; always @(posedge clk) m[b[1:0]] <= a;\nalways @* begin r = m[$signed(b[3:2])]; `SET(r[b[5:4] +: 4], $signed(b[7:6])); end assign y = r;")]
    [TestCase("reg [7:0] r; always @* if (clk) r[$signed(b[3:0]) +: 3] = a; assign y = r;")]
    [TestCase("reg [11:4] r; always @* if (clk) r[b[3:0]] <= a[0]; assign y = r;")]
    [TestCase("reg [2:9] r; always @* begin r[2:5] = a; r[6:9] = 0; r[b[3:0] -: 3] = b[7:5]; end assign y = r;")]
    [TestCase("reg [4:-3] r; always @* begin r = a; r[b[2:0] +: 2] = b[7:6]; end assign y = r;")]
    [TestCase("reg [4:-3] r; always @* begin {r} = a; r[b[2:0] +: 2] = b[7:6]; end assign y = r;")]
    [TestCase("reg [7:0] r; always @* case (b[1:0]) 2'b1x: r = 0; 2'b10, 2'b?1: r = a; default: r = 0; endcase assign y = r;")]
    [TestCase("reg [7:0] r; always @* case ($signed(b[2:0])) -1, 3'b11x: r = a; default: r = 0; endcase assign y = r;")]
    [TestCase("reg [7:0] m [0:1]; always @(posedge clk) begin m[b[0]][3:0] <= a[0] + a[1]; m[b[1]][7:4] <= '1; end assign y = m[b[2]];")]
    [TestCase("reg [0:7] m [0:1]; always @(posedge clk) begin m[b[0]] <= a; m[b[1]][0:2] <= b[7:5]; end assign y = m[b[2]];")]
    [TestCase("reg [7:0] m [0:1]; always @(posedge clk) begin m[b[0]] <= a; m[b[1]][b[4:3] + 3'd2 -: 3] <= b[7:5]; end assign y = m[b[2]];")]
    [TestCase("reg [7:0] m [2:3]; always @* begin m[2] = a; m[3] = b; end assign y = m[b[1:0]] + $bits(a[2:0]) + $bits(m[2]);")]
    [TestCase("function automatic [7:0] f(input [7:0] v, input integer n); if (n == 0) f = v; else f = f(v, n - 1) + n; endfunction assign y = f(a, 5) ^ f(1, 40);")]
    [TestCase("reg [7:0] r; reg [2:0] i; integer j; always @* begin r = a; for (i = 3; i < 4; i = i - 1) r[i] = b[0]; for (j = 0; j < 0; j = j - 1) r = 0; end assign y = r;")]
    [TestCase("localparam [1:0] P = 3; function [7:0] f(input [7:0] p, q, input integer n); f = p ^ q + n; endfunction assign y = f(P + P, a, 1'sb1 <<< 1) + f(a[0] + (2'd3 << 1), ~1'b0, 0);")]
    [TestCase("reg [11:4] m [3:1]; reg [3:0] n [2:5][6:0]; assign y = a + $left(m) + 4 * $right(m, 1) + 16 * $left(n, 2) + $left(n) * $left(m, 2) - ($right(n) - 6 < 0);")]
    [TestCase("assign y = a + p::f(4'd15 + 4'd1);", "package p; localparam W = 8; function automatic [7:0] f(input [W-1:0] v); f = v >> 1; endfunction endpackage\n")]
    [Long(Except = 15)]
    public void ResultsAgreeWithIcarusOnRandomStimuli(string body, string before = "")
    {
        const int Steps = 240;
        var random = new Random(5);
        var rows = new List<int>();
        for (var time = 0; time < Steps; time++)
        {
            // Data and the clock change at different steps, so that no race is left to either simulator.
            rows.Add(time % 2 == 1 ? rows[^1] ^ (1 << 17) : (time == 0 ? 0 : rows[^1] & (1 << 17)) | random.Next(1 << 16) | (time < 8 ? 1 << 16 : 0));
        }
        using var netlists = new Netlists().With("dut.sv", $"{before}module dut(input clk, rst, input [7:0] a, b, output [7:0] y);\n{body}\nendmodule\n").With("bench.v",
            $"module bench; reg [17:0] x; wire [7:0] y; dut d(x[17], x[16], x[15:8], x[7:0], y); initial begin\n{string.Concat(rows.Select(row => $"x = {row}; #1 $display(\"%b\", y);\n"))}end endmodule\n");
        Run("iverilog", netlists, "-g2012", "-o", "bench.vvp", "bench.v", "dut.sv");
        var expected = Run("vvp", netlists, "bench.vvp").ToUpperInvariant().Split('\n')[..Steps];
        var circuit = netlists.Load("dut.sv");
        var actual = Waves(circuit, string.Join(' ', circuit.Inputs.Select((input, at) => $"{input}={string.Concat(rows.Select(row => (row >> (17 - at)) & 1))}")), string.Join(' ', circuit.Outputs)).Split(' ');
        Assert.That(Enumerable.Range(8, Steps - 8).Select(time => string.Concat(actual.Select(wave => wave.Split('=')[1][time]))), Is.EqualTo(expected[8..]));
    }

    [TestCase("synth", "write_edif", "n.edf")]
    [TestCase("synth", "write_edif -gndvccy -pvector par", "n.edf")]
    [TestCase("synth", "write_blif -icells -conn", "n.blif")]
    [TestCase("synth", "write_verilog -noattr -noexpr", "n.v")]
    [TestCase("synth_xilinx", "write_edif -pvector bra", "n.edf")]
    [TestCase("synth_xilinx", "write_blif -param -cname", "n.blif")]
    [Long]
    public void ASynthesisedNetlistBehavesAsItsSource(string synthesis, string writer, string netlist)
    {
        using var netlists = new Netlists().With("d.v", """
            module d(input clk, rst, en, input [7:0] a, output reg [7:0] r, output reg s);
              always @(posedge clk) if (rst) r <= 15; else if (en) r <= r + a;
              always @(negedge clk or posedge rst) if (rst) s <= 1; else s <= a[r[2:0]] ^ (a < r);
            endmodule
            """);
        Run(Routes.For(Route.Classic), netlists, "-q", "-p", $"read_verilog d.v; {synthesis} -top d; {writer} {netlist}");
        var (source, random) = (netlists.Load("d.v"), new Random(2));
        var stimulus = string.Join(' ', source.Inputs.Skip(2).Select(input => $"{input}={string.Concat(Enumerable.Range(0, 80).Select(_ => random.Next(2)))}"))
            + $" clk={string.Concat(Enumerable.Repeat("01", 40))} rst={"11".PadRight(80, '0')}";
        var watched = string.Join(' ', source.Outputs);
        Assert.That(Waves(netlists.Load(netlist), stimulus, watched), Is.EqualTo(Waves(source, stimulus, watched)));
    }

    [Test]
    public void NeitherAnInitialValueNorAnXIsOptimisedAway()
    {
        var circuit = Netlists.Read("k.v", "module k(input clk, s, output y, z, q); reg r = 0; always @(posedge clk) r <= r; assign y = r, z = s ? 1'b1 : 1'bx, q = s / 1'b0; endmodule");
        Assert.That(Waves(circuit, "clk=010 s=010", "y z q"), Is.EqualTo("y=XXX z=X1X q=XXX"));
        Assert.That(circuit.InitialValues.Distinct(), Is.EqualTo([new InitialValue(circuit.Find("r"), false)]));
    }

    [Test]
    public void OptionsAndSourceNamesComeThrough()
    {
        using var netlists = new Netlists().With("inc dir/value.vh", "`define VALUE (`BASE + N)")
            .With("part.sv", "module part(input logic clk, d); logic unread; logic [1:0] store [2]; always_ff @(posedge clk) begin unread <= d; store[1] <= {d, 1'b0}; end endmodule")
            .With("a b;c.v", "`include \"value.vh\"\nmodule top #(parameter N = 0) (input clk, d, output [0:1] y); assign y = `VALUE; part u(clk, d); endmodule module other; endmodule");
        Assert.That(Waves(netlists.Load("a b;c.v", "-top top -P N=1 -D BASE=1 -I 'inc dir' -file part.sv"), "clk=01 d=10", "y[0] y[1] u/unread u/store[1][1]"), Is.EqualTo("y[0]=11 y[1]=00 u/unread=X1 u/store[1][1]=X1"));
    }

    [TestCase("exit 0", "no whole netlist")]
    [TestCase("YOSYS \"$@\" && sed -i '$d' flc_netlist.il", "no whole netlist")]
    [TestCase("echo {} > flc_diagnostics; exit 1", "status 1")]
    [TestCase("echo '[{\"severity\": \"error\"}]' > flc_diagnostics; kill -9 $$", "status 137")]
    [TestCase("exec yes", "needs more memory")]
    public void ABrokenYosysGivesAnError(string script, string message)
    {
        using var netlists = new Netlists().With("t.v", "module t(input a, output y); assign y = !a; endmodule")
            .With("broken", $"#!/bin/sh\n{script.Replace("YOSYS", $"\"{Routes.For(Route)}\"")}\n");
        Run("chmod", netlists, "+x", "broken");
        var context = netlists.Context with { Yosys = netlists.Folder["broken"], MemoryLimit = 100 << 20 };
        Assert.That(Netlists.Refusal(() => CircuitLoader.Load("t.v", LoadOptions.None, context)).Message, Does.Contain(message));
    }

    [Test]
    public void TheNetlistIsCachedUntilAnIncludedFileChanges()
    {
        using var netlists = new Netlists().With("v.vh", "`define V 0").With("t.v", "`include \"v.vh\"\nmodule t(output y); assign y = `V; endmodule")
            .With("counted", $"#!/bin/sh\necho >> \"$0.log\"\nexec \"{Routes.For(Route)}\" \"$@\"\n");
        var runs = Route == Route.Slang ? 1 : 2;
        Run("chmod", netlists, "+x", "counted");
        (string, int) Load() => (Waves(CircuitLoader.Load("t.v", LoadOptions.None, netlists.Context with { CacheFolder = netlists.Folder["cache"], Yosys = netlists.Folder["counted"] }), "", "y", 1), File.ReadAllLines(netlists.Folder["counted.log"]).Length);
        Assert.That(new[] { Load(), Load() }, Is.All.EqualTo(("y=0", runs)));
        netlists.With("v.vh", "`define V 1");
        Assert.That(Load(), Is.EqualTo(("y=1", 2 * runs)));
    }

    [TestCase("module t(output y);\nassign y = ;\nendmodule", "", "t.v:2:")]
    [TestCase("module t(input a, output y);\nabsent u(a, y);\nendmodule", "", "t.v:2:")]
    [TestCase("module t(input a, b, output y);\nassign y = ~a; assign y = ~b;\nendmodule", "", "two drivers")]
    [TestCase("module t(input a, b, output y);\nassign y = a; assign y = b;\nendmodule", "", "two drivers")]
    [TestCase("module t(input a);\nt inner(a);\nendmodule", "-top t", "error")]
    [TestCase("module t(output y);\nassign y =\u00A01;\nendmodule", "", "no-break space")]
    [TestCase("module s; endmodule\n\uFEFFmodule t; s u(); endmodule", "", "t.v:2:1")]
    [TestCase("`include \"t.v\"", "", "includes itself")]
    [TestCase("module t; endmodule", "-top \"t; !touch owned\"", "plain Verilog name")]
    [TestCase("module t; endmodule", "-top t -P \"N=1; !touch owned\"", "Verilog number")]
    public void ErrorsComeBackWithTheirPlace(string text, string options, string expected) =>
        Assert.That(Netlists.Refusal(() => Netlists.Read("t.v", text, options)).ToString(), Does.Contain(expected));

    [Test]
    public void ConstantInitialValuesAreNotRefused()
    {
        using var netlists = new Netlists().With("m.txt", "1 0").With("t.sv", """
            module t #(parameter N = 1, parameter int M = N) (input clk, output reg p = M, output reg q);
              reg a, b, c = N, m [0:1], n [0:1]; integer i;
              initial $readmemb("m.txt", m);
              if (N == 0) begin reg unused = clk; end
              initial begin {a, b} = 2; q = a; for (i = 0; i < 2; i = i + 1) n[i] = i; end
              always @(posedge clk) begin {a, b} <= {b, m[c]}; m[a] <= n[b]; c <= a; p <= q; for (i = 0; i < 1; i = i + 1) q <= p; end
            endmodule
            """);
        var circuit = netlists.Load("t.sv");
        Assert.That(circuit.InitialValues, Is.SupersetOf("p q a c m[0]".Split(' ').Select(name => new InitialValue(circuit.Find(name), true))));
    }

    [TestCase("always @(a) y = a & b;", 1)]
    [TestCase("always @(a or b) if (a <= c) y <= b; else y <= 0;", 1)]
    [TestCase("parameter P = 1; reg t; always @(a, b) begin t = a; y <= t & b & P; end reg u; always @(posedge a) u <= c;", 0)]
    public void AnIncompleteSensitivityListDrawsAWarning(string body, int warnings)
    {
        using var netlists = new Netlists().With("t.v", $"module t(input a, b, c, output reg y);\n{body}\nendmodule");
        netlists.Load("t.v");
        Assert.That(netlists.Warnings.Select(warning => warning.Location?.Line), Is.EqualTo(Enumerable.Repeat(2, warnings)));
    }

    [TestCase("always @* if (e) q = s ? d : 1'bx;", "q=11X1")]
    [TestCase("always @* if (e) (* full_case *) case (s) 1: q = d; endcase", "q=11X1")]
    [TestCase("wire t = s ? d : 1'bz; always @* if (e) q = t;", "q=11X1")]
    [TestCase("reg r; always @* begin if (e) r = d; q = ~r; end", "q=0000")]
    public void ALatchNeitherChoosesAnXNorLeaksItsInput(string body, string expected) =>
        Assert.That(Waves(Netlists.Read("t.v", $"module t(input e, s, d, output reg q); {body} endmodule"), "e=1011 s=1101 d=1011", "q"), Is.EqualTo(expected));

    [Test]
    public void ARowOfAMemoryDoesNotRunOnIntoTheNext() => Assert.That(Waves(
        Netlists.Read("t.v", "module t(input c, r, input [1:0] a, output y); reg m [0:1][0:2]; always @(posedge c) begin m[r][0] <= 1; m[!r][0] <= 0; end assign y = m[0][a]; endmodule"),
        "c=011 r=111 a[1]=001 a[0]=001", "y"), Is.EqualTo("y=X0X"));

    [Test]
    public void ABitThatTwoBlocksWriteDifferentlyIsX()
    {
        const string Writes = "always @(posedge c) m[a] <= d; always @(posedge c) m[a] <= e;";
        var circuit = Netlists.Read("t.v", $"module t(input c, a, d, e, output y); reg [1:0] m [0:1]; assign y = m[a]; {Writes} endmodule");
        Assert.That(Waves(circuit, "c=0101 a=1111 d=1111 e=1100", "m[1][0]"), Is.EqualTo("m[1][0]=X11X"));
    }

    [Test]
    public void AMemoryThatNothingReadsHasItsNodes() =>
        Assert.That(Waves(Netlists.Read("t.v", "module t(input c, a, d); reg [1:0] m [0:1]; always @(posedge c) m[a] <= d; endmodule"), "c=01 a=11 d=11", "m[1][0] m[0][0]"), Is.EqualTo("m[1][0]=X1 m[0][0]=XX"));

    [TestCase("genvar i; for (i = 0; i < 4; i = i - 1) begin : g wire w; end", "never ends")]
    [TestCase("integer i, j; reg r; always @* for (j = 0; N < 4; j = j + 1) r = a;", "never ends")]
    [TestCase("integer i; reg r; always @* for (i = N + 4; i > N; i += 1) r = a;", "never ends")]
    [TestCase("reg r; always @* for (logic [2:0] i = 7; i >= 0; i--) r = a;", "never ends")]
    [TestCase("function integer f(input integer n); while (n > 0) f = 1; endfunction localparam P = f(1);", "never ends")]
    [TestCase("function automatic integer f(input integer n); f = f(n + 1); endfunction localparam P = f(1);", "call itself")]
    [TestCase("function automatic f; input n; if (n) f = f(~n); else f = 0; endfunction wire w = f(a);", "call itself")]
    [TestCase("task automatic k(input n); k(n); endtask always @* k(a);", "call itself")]
    [TestCase("t #(N + 1) u(a);", "levels deep", null)]
    [Long]
    public void WhatNeverFinishesElaboratingIsRefused(string body, string message, int? line = 2)
    {
        using var netlists = new Netlists().With("t.sv", $"module t #(parameter N = 0) (input a);\n{body}\nendmodule");
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var context = netlists.Context with { MemoryLimit = 1L << 30, Cancellation = patience.Token };
        var refusal = Netlists.Refusal(() => CircuitLoader.Load("t.sv", LoadOptions.Parse("-top t"), context));
        Assert.That((refusal.Severity, refusal.Message.Contains(message), refusal.Location?.Line), Is.EqualTo((Diagnostics.Severity.Limit, true, line)), refusal.ToString());
    }

    [Test]
    public void IncludedFilesAndMemoryImagesReadHoweverTheyWereSaved()
    {
        using var netlists = new Netlists().With("T.V", "`include \"parts/a.vh\"\nmodule t(output [1:0] y); reg [1:0] m [0:0]; initial $readmemb(\"m.txt\", m); assign y = m[0] ^ `MASK; endmodule")
            .With("parts/a.vh", "`ifndef A\n`define A\n`define MASK 0\n`include \"a.vh\"\n`include \"b.vh\"\n`endif\n").With("b.vh", "`define MASK 3");
        File.WriteAllText(netlists.Folder["parts/b.vh"], "// größe\r`undef MASK\r`define MASK 1\r", System.Text.Encoding.Unicode);
        File.WriteAllText(netlists.Folder["m.txt"], "11\r\n", System.Text.Encoding.UTF8);
        Assert.That(Waves(netlists.Load("T.V"), "", "y[1] y[0]", 1), Is.EqualTo("y[1]=1 y[0]=0"));
    }

    [TestCase("cell.v", "module first(input [0:1] a, output [5:5] y); assign y = a[0]; endmodule")]
    [TestCase("cell.vbe", "entity first is port (a : in bit_vector(1 to 2); y : out bit); end first; architecture x of first is begin y <= a(1); end x;")]
    public void AVectorJoinsALibraryCellFromLeftToRight(string name, string cell)
    {
        using var netlists = new Netlists().With($"cells/{name}", cell).With("t.v", "module t(input l, r, output y); first u(.a({l, r}), .y(y)); endmodule");
        Assert.That(Waves(netlists.Load("t.v", "-I cells"), "l=11 r=00", "y"), Does.EndWith("1"));
    }

    [TestCase("t.vst", "entity t is port (a : in bit_vector(1 downto 0)); end t; architecture x of t is component c port (a : in bit_vector(1 downto 0)); end component; begin u : c port map (a); end x;", "another range")]
    [TestCase("t.edf", "(edif t (edifVersion 2 0 0) (library w (cell c (view v (interface))) (cell t (view v (interface) (contents (instance u (viewRef v (cellRef c)) (property N (integer 2))))))))", "such as N")]
    public void ALibraryCellThatDiffersFromItsUseIsRefused(string name, string text, string message)
    {
        using var netlists = new Netlists().With("cells/c.v", "module c #(parameter N = 1) (input [0:1] a, output y); assign y = a[N]; endmodule").With(name, text);
        Assert.That(Netlists.Refusal(() => netlists.Load(name, "-I cells")).Message, Does.Contain(message));
    }

    [TestCase("t.v", "", 1)]
    [TestCase("t.v", "-top good", 0)]
    [TestCase("good.v", "", 0)]
    public void AGuessAtTheTopModuleDrawsAWarning(string name, string options, int warnings)
    {
        using var netlists = new Netlists().With(name, "module good(input a, output y); part u(a, y); endmodule module part(input a, output y); assign y = a; endmodule module bad(output y); assign y = 0; endmodule");
        Assert.That((netlists.Load(name, options).Name, netlists.Warnings.Count), Is.EqualTo(("good", warnings)));
    }

    [Test]
    public void TheBuiltInCellsAgreeWithYosysOwnModels()
    {
        var folder = Path.Combine(Path.GetDirectoryName(Routes.For(Route))!, "..", "share", "yosys");
        Assume.That(File.Exists(Path.Combine(folder, "simcells.v")), "Yosys's cell models are not beside it");
        var cells = Regex.Matches(File.ReadAllText(Path.Combine(folder, "simcells.v")), @"(?m)^module (\\\S+) +\((.*)\);").Where(cell => !cell.Value.Contains("$_FF_")).ToList();

        // One input changes at a step, and a control that is let go never uncovers another: there the models' events differ from hardware.
        static string Net(string cell, string port, int at) => port is "Q" or "Y" ? $"y[{at}]"
            : cell.Contains("FFSR") && port is "S" or "R" ? $"(x[0] & (x[1] == {(port == "S" ? 1 : 0)}) & x[2]) == {(cell.Split('_')[2][port == "S" ? 1 : 2] == 'P' ? 1 : 0)}"
            : port == "AD" ? $"1'b{at % 2}" : $"x[{port[0] - 'A'}]";
        var instances = cells.Select((cell, at) => $"{cell.Groups[1]} u{at}({string.Join(", ", cell.Groups[2].Value.Split(", ").Select(port => $".{port}({Net(cell.Groups[1].Value, port, at)})"))});\n");
        var (random, rows) = (new Random(3), new List<int> { 0 });
        while (rows.Count < 1500)
        {
            rows.Add(rows[^1] ^ (1 << random.GetItems<int>([2, 2, 3, 4, random.Next(26)], 1)[0]));
        }
        using var netlists = new Netlists().With("dut.v", $"module dut(input [25:0] x, output [0:{cells.Count - 1}] y);\n{string.Concat(instances)}endmodule").With("bench.v",
            $"module bench; reg [25:0] x; wire [0:{cells.Count - 1}] y; dut d(x, y); initial begin\n{string.Concat(rows.Select(row => $"x = {row}; #1 $display(\"%b\", y);\n"))}end endmodule\n");
        Run("iverilog", netlists, "-s", "bench", "-o", "bench.vvp", "bench.v", "dut.v", Path.Combine(folder, "simcells.v"));
        var expected = Run("vvp", netlists, "bench.vvp").ToUpperInvariant().Replace('Z', 'X').Split('\n')[500..rows.Count];
        var circuit = netlists.Load("dut.v");
        var actual = Waves(circuit, string.Join(' ', Enumerable.Range(0, 26).Select(bit => $"x[{bit}]={string.Concat(rows.Select(row => (row >> bit) & 1))}")), string.Join(' ', circuit.Outputs)).Split(' ');
        Assert.That(cells.Where((_, at) => !actual[at].EndsWith(string.Concat(expected.Select(row => row[at])), StringComparison.Ordinal)).Select(cell => cell.Groups[1].Value), Is.Empty);
    }

    [TestCase("module t(input [0:2000000000] a); endmodule")]
    [TestCase("module t; reg m [0:2000000000]; endmodule")]
    [TestCase("module t #(parameter N = 1 << 21) (input [N:0] a, output y); assign y = 0; endmodule")]
    [TestCase("module t; genvar i; for (i = 1; i != 0; i = i + 2) begin : g wire [7:0] a, b, c, d, e, f; end endmodule")]
    [TestCase("")]
    [Long]
    public void PastALimitYosysIsStopped(string text)
    {
        var doubling = string.Concat(Enumerable.Range(0, 60).Select(at => $"module m{at}(input a); m{at + 1} u(a), v(a); endmodule\n")) + "module m60(input a); wire b = ~a; endmodule";
        using var netlists = new Netlists().With("t.v", text == "" ? doubling : text);
        var refusal = Netlists.Refusal(() => CircuitLoader.Load("t.v", LoadOptions.None, netlists.Context with { MemoryLimit = text.Contains("genvar") ? 20 << 20 : Route == Route.Slang ? 200 << 20 : 1 << 30 }));
        Assert.That(refusal.Severity, Is.EqualTo(Diagnostics.Severity.Limit), refusal.ToString());

        // Only the older route counts a design before it builds it.
        Assert.That(Route == Route.Slang || refusal.Message.Contains("more memory") == text.Contains("genvar"), refusal.ToString());
    }

    [Test]
    public void AMissingYosysGivesTheInstallCommand()
    {
        using var netlists = new Netlists().With("t.v", "module t; endmodule");
        Assert.That(Netlists.Refusal(() => CircuitLoader.Load("t.v", LoadOptions.None, netlists.Context with { Yosys = netlists.Folder["absent"] })).Hint, Does.Contain("apt-get install yosys"));
    }

    private static string Run(string program, Netlists netlists, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(Workspace.Program(program), arguments) { WorkingDirectory = netlists.Folder.Path, RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.That(process.ExitCode, Is.Zero, program);
        return output;
    }
}
