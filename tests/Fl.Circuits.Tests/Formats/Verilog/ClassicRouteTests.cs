namespace Fl.Circuits.Tests;

public class ClassicRouteTests() : RouteFixture(Route.Classic)
{
    [TestCase("reg r = a;", "depends on a signal")]
    [TestCase("reg r, s = 0; always @(posedge a) s <= ~s; initial if (s) r = 1; else r = 0;", "depends on a signal")]
    [TestCase("reg r; initial r = a; always @(posedge a) r <= ~r;", "constant init value", "")]
    [TestCase("struct packed { byte p; } s; assign y = s.p < 0;", "signed member")]
    [TestCase("typedef logic signed [3:0] n; struct packed { n o, p; } s; assign y = s.p < 0;", "signed member")]
    [TestCase("struct packed signed { logic p; } s;", "signed structure")]
    [TestCase("reg m [-2:1]; always @(posedge a) m[a] <= 1; assign y = m[a];", "negative index")]
    [TestCase("reg [1:0] r; reg c; always @* {c, r[a]} = 1;", "inside a concatenation")]
    [TestCase("wire [7:0] v; assign y = $size(v[5:3]) == 3;", "not of this slice")]
    [TestCase("wire [7:0] v; assign y = $high(v[2 +: 2]) == 3;", "not of this slice")]
    [TestCase("s u(); assign y = u.w; endmodule module s; wire w = 1; endmodule module unused(input a, output y); t v();", "into another module", "t.sv:2:", "-top t")]
    [TestCase("typedef logic [1:0] n; n [1:0] v; assign y = v[1];", "lose a dimension")]
    [TestCase("struct packed { logic [1:0] p, q; } s; always @* s.p[a] = 1;", "misplace")]
    [TestCase("parameter K = 0.5; assign y = (a + 1) * K;", "real operand")]
    [TestCase("wire [1:2] m [0:1]; assign y = m[a][1];", "wrong bits")]
    public void WhatYosysWouldMisreadIsRefusedUnlessItIsHidden(string body, string message, string place = "t.sv:2:", string options = "")
    {
        var refusal = Netlists.Refusal(() => Netlists.Read("t.sv", $"module t(input a, output y);\n{body}\nendmodule", options));
        Assert.That(refusal.ToString(), Does.Contain(message).And.Contain(place).And.Contain("conda-forge"));
        Assert.That(Netlists.Read("t.sv", $"module t(input a, output y);\n`ifndef SYNTHESIS\n{body}\n`endif\nassign y = a; endmodule").Name, Is.EqualTo("t"));
    }

    [TestCase("integer n; always @* begin y = 0; for (n = 0; n < 3; n = n + 1'b1) y = y + (s * n < 0); end", "y[1]=1 y[0]=0")]
    [TestCase("reg [1:0] n; always @* begin y = 0; for (n = 0; n < 3; n = n + 1) y = y + (s * n < 0); end", "y[1]=0 y[0]=0")]
    [TestCase("function f(input [47:0] v); f = v[40]; endfunction always @* y = f(1 << 40);", "y[1]=0 y[0]=1")]
    [TestCase("localparam integer N = 1.5 * 2; always @* y = #0.5 s[1:0] & N & $rtoi(2.5);", "y[1]=1 y[0]=0")]
    public void WhatCanBeMendedGivesTheRightValue(string body, string expected) => Assert.That(
        Trajectory.Waves(Netlists.Read("t.v", $"module t(input signed [1:0] s, output reg [1:0] y); {body} endmodule"), "s[1]=1 s[0]=1", "y[1] y[0]"),
        Is.EqualTo(expected));
}
