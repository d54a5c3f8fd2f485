using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public class SystemVerilogTests() : RouteFixture(Route.Slang)
{
    [Test]
    public void NamesAreThoseOfTheOlderRoute()
    {
        using var netlists = new Netlists().With("t.v", """
            module part(q, d); input [1:0] d; output [0:1] q; wire [5:5] one = d[0]; assign q = d; endmodule
            module t(y, clk, d); input clk; input [1:0] d; output [1:0] y;
              reg [1:0] m [3:2]; reg [0:1] rising [0:1], split [0:1]; reg bits [0:1]; wire [2:1] nets [0:1]; wire loose; reg unset;
              function f(input p); f = ~p; endfunction
              always @(posedge clk) begin : u reg kept; kept <= f(loose & unset); m[d] <= d; rising[d] <= d; split[1] <= d; split[0] <= ~d; bits[d] <= d; end
              genvar i; for (i = 0; i < 2; i = i + 1) begin : g part u(nets[i], d); if (1) begin wire w = 1; end end
              assign y = m[d] ^ rising[d] ^ split[d] ^ bits[d];
            endmodule
            """);
        var (slang, classic) = (netlists.Load("t.v"), CircuitLoader.Load("t.v", LoadOptions.None, netlists.Context with { Yosys = Routes.For(Route.Classic) }));
        Assert.That(slang.AllNames, Is.EquivalentTo(classic.AllNames).And.Contain("g[1].u/one[5]"));
        Assert.That((slang.Inputs, slang.Outputs), Is.EqualTo((classic.Inputs, classic.Outputs)));
        var (stimulus, all) = ("clk=010101 d[1]=001100 d[0]=111100", string.Join(' ', classic.AllNames));
        Assert.That(Waves(slang, stimulus, all), Is.EqualTo(Waves(classic, stimulus, all)));
    }

    [Test]
    public void MembersAndElementsHaveNames() => Assert.That(
        Waves(Netlists.Read("t.sv", """
            package p; typedef enum logic [1:0] {A, B} e; typedef struct packed { e k; logic [0:1] v; } s; endpackage
            interface link; p::s data; endinterface
            module t(input p::s in [2]);
              link l(); assign l.data = in[1]; p::s [2:1] both; assign both = {in[0], in[1]};
            endmodule
            """), "in[0][3]=1 in[1][1]=1 in[1][0]=0", "l/data.v[0] l/data.v[1] both[2].k[1] both[7]"),
        Is.EqualTo("l/data.v[0]=1 l/data.v[1]=0 both[2].k[1]=1 both[7]=1"));

    [TestCase("logic m [-2:1]; always_ff @(posedge c) m[$signed(a)] <= d; assign y = m[-1];", "y=X110")]
    [TestCase("logic m [4]; always_ff @(posedge c) m[$signed(a)] <= d; assign y = m[3];", "y=XXXX")]
    [TestCase("logic m [4]; always_ff @(posedge c) m[a] <= d; always_ff @(posedge c) m[3] <= 0; assign y = m[3];", "y=XXX0")]
    [TestCase("always_comb unique casez (a) 2'b1?: y = 0; 2'b?1: y = 1; default: y = 1; endcase", "y=0000")]
    [TestCase("always_ff @(posedge c) unique case (d) 1: y <= 1; endcase", "y=X111")]
    [TestCase("always_comb begin y = 0; unique case (d) 1: y = 1; endcase end", "y=11XX")]
    [TestCase("typedef logic signed [1:0] n; n w, u [2]; n [1:0] v; assign w = a, v = {a, a}, u = '{a, a}; assign y = w[c] > 0 && v[c][1:0] > 0 && u[c][d] > 0 && v[c] < 0 && u[d] < 0;", "y=1111")]
    [TestCase("parameter type T = logic signed [1:0]; struct packed { T f; } s; always_comb {s.f[1], s.f[0]} = a; assign y = s.f[c] > 0 && s.f < 0;", "y=1111")]
    [TestCase("logic k; assign {<<{k, y}} = {c, d};", "y=0101")]
    [TestCase("assign #1 y = c inside {1}; endmodule (* keep *) module bench; logic k; absent u(k); initial @(posedge k) wait (k) k = 0;", "y=0101")]
    [TestCase("always_comb y = d ? c : y;", "y=0111")]
    [TestCase("assign y = $onehot({c, d}) && $onehot0({c, d});", "y=1001")]
    [TestCase("cell_of u(y, d); endmodule `celldefine module cell_of(output logic q, input logic p); assign q = p inside {0};", "y=0011")]
    [TestCase("always_comb if ($initstate) y = 1; else y = 0;", "y=XXXX")]
    [TestCase("always_comb begin y = 0; assert (d) else y = 1; end", "y=0011")]
    public void KnownTrapsAreAvoided(string body, string expected)
    {
        var circuit = Netlists.Read("t.sv", $"module t(input c, d, input [1:0] a, output logic y); {body} endmodule", "-top t");
        Assert.That(Waves(circuit, "c=0101 d=1100 a[1]=1111 a[0]=1111", "y"), Is.EqualTo(expected));
    }

    [TestCase("always begin @(posedge c) y <= d; end", "cannot wait")]
    [TestCase("always @(posedge c) y <= @(negedge c) d;", "cannot wait")]
    [TestCase("always @(posedge c) begin wait (d); y <= 1; end", "cannot wait")]
    [TestCase("logic k; assign {<<{k, y}} = {c, d, c};", "positive")]
    public void WhatSlangWouldMisreadIsRefused(string body, string message) => Assert.That(
        Netlists.Refusal(() => Netlists.Read("t.sv", $"module t(input c, d, output logic y);\n{body}\nendmodule")).ToString(),
        Does.Contain(message).And.Contain("t.sv:2:"));

    [Test]
    public void AConnectionThatTheOlderParserWouldCutIsRefused()
    {
        // The built-in cell sends it to the older route, where a Yosys that has slang drops the carry.
        var refusal = Netlists.Refusal(() => Netlists.Read("t.v", """
            module t(input [1:0] a, b, output [2:0] y, output z); INV v(.I(a[0]), .O(z));
            part u(a + b, y); endmodule module part(input [2:0] d, output [2:0] q); assign q = d; endmodule
            """));
        Assert.That(refusal.ToString(), Does.Contain("t.v:2:").And.Contain("narrower than its port"));
    }

    [Test]
    public void ANodeKnowsTheLineThatDrivesItAlsoFromTheCache()
    {
        using var netlists = new Netlists().With("é x.vh", "\nassign y = ~w;").With("t.sv", "module t(input a, b, output y);\nwire w;\nassign w = a & b;\n`include \"é x.vh\"\nendmodule");
        foreach (var _ in Enumerable.Range(0, 2))
        {
            var circuit = CircuitLoader.Load("t.sv", LoadOptions.None, netlists.Context with { CacheFolder = netlists.Folder["cache"] });
            Assert.That("w y".Split(' ').Select(name => $"{circuit.SourceOf(circuit.Find(name))}"), Is.EqualTo(["t.sv:3", "é x.vh:2"]));
        }
    }
}
