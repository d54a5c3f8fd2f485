namespace Fl.Circuits.Tests;

/// <summary>Sets and resets that flip-flops of the same clock end.</summary>
[TestFixture(Route.Slang)]
[TestFixture(Route.Classic)]
public class ResetReleaseTests(Route route) : RouteFixture(route)
{
    private const int Steps = 400;

    private const string Design = """
        module flop(input clk, r, d, output reg q); always @(posedge clk or posedge r) if (r) q <= 0; else q <= d; endmodule
        module dut(input clk, rst, a, b, output [0:7] y);
          reg first, second, set, low, late, enabled;
          wire own, cleared, mixed;
          always @(posedge clk or posedge rst) if (rst) {first, second} <= 0; else {first, second} <= {1'b1, first};
          always @(posedge clk or negedge second) if (!second) set <= 1; else set <= a;
          always @(posedge clk or negedge second) if (!second) enabled <= 0; else if (b) enabled <= !enabled;
          always @(negedge clk or negedge first) if (!first) low <= 0; else low <= 1;
          always @(negedge clk or negedge low) if (!low) late <= 0; else late <= b;
          flop s(clk, rst, a, own), c(clk, own, 1'b1, cleared), m(clk, own | rst, b, mixed);
          assign y = {second, set, enabled, low, late, own, cleared, mixed};
        endmodule

        """;

    [Test]
    public void TheyOutlastTheEdgeAsInIcarus()
    {
        var (random, rows) = (new Random(1), new List<string>());
        for (var time = 0; time < Steps; time++)
        {
            var data = time % 2 == 1 ? rows[^1][1..] : $"{(time < 6 || random.Next(12) == 0 ? 1 : 0)}{random.Next(2)}{random.Next(2)}";
            rows.Add($"{(time + 1) / 2 % 2}{data}");
        }
        using var netlists = new Netlists().With("dut.v", Design).With("bench.v",
            "module bench; reg clk, rst, a, b; wire [0:7] y; dut u(clk, rst, a, b, y); initial begin #1\n"
            + $"{string.Concat(rows.Select(row => $"{{clk, rst, a, b}} = 4'b{row}; #1 $display(\"%b\", y);\n"))}end endmodule\n");
        OutsideProgram.Run("iverilog", "-o", netlists.Folder["bench.vvp"], netlists.Folder["bench.v"], netlists.Folder["dut.v"]);
        var expected = OutsideProgram.Run("vvp", netlists.Folder["bench.vvp"]).Split('\n')[6..Steps];
        var waves = AgainstIcarusTests.Outputs(netlists.Load("dut.v", "-top dut"), rows);
        Assert.That(Enumerable.Range(6, Steps - 6).Select(time => string.Concat(waves.Select(wave => wave[time]))), Is.EqualTo(expected));
    }

    [Test]
    public void ACellOfALibraryIsHeldTooButNotByAnInputThatEndsWithTheEdge()
    {
        using var netlists = new Netlists().With("l.lib", """
            library (l) { cell (F) { ff (S, SN) { clocked_on : "C"; next_state : "D"; clear : "!N"; }
              pin (C) { direction : input; } pin (D) { direction : input; } pin (N) { direction : input; } pin (Q) { direction : output; function : "S"; } } }
            """).With("e.v", """
            module e(input clk, n, m, output p, q, r);
              F a(.C(clk), .D(1'b1), .N(n), .Q(p)), b(.C(clk), .D(1'b1), .N(p), .Q(q)), c(.C(clk), .D(1'b1), .N(q & m), .Q(r));
            endmodule
            """);
        var waves = Trajectory.Waves(netlists.Load("e.v", "-I l.lib"), "clk=01010101 n=01111111 m=11111101", "p q r");
        Assert.That(waves, Is.EqualTo("p=01111111 q=00011111 r=00000101"));
    }
}
