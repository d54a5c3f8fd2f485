namespace Fl.Runtime.Tests;

/// <summary>In these designs a label that starts with "good" must pass, and one that starts with "bad" must fail.</summary>
[TestFixture(true)]
[TestFixture(false)]
public class SourceAssertionTests(bool hasSlang)
{
    private const string Header = "module t(input clk, rst, a, b, input [3:0] d); reg q = 0; reg [3:0] n = 0; always @(posedge clk) begin q <= a; n <= n + 1; end\n";
    private const string Prove = """check_assertions ckt (rising_clock "clk" 2 1);""";

    [TestCase("""
        reg r = 0;
        always @(posedge clk or posedge rst)
          if (rst) begin r <= 0; good0: assert (!r); bad0: assert (a); end
          else begin r <= a; good1: assert (!rst); bad1: assert (!r); if (n == 3 && $rose(q)) good2: assert ($past(a) && !$past(a, 2)); end
        """, TestName = "An asynchronous reset")]
    [TestCase("""
        integer i; localparam OFF = 0;
        always @(posedge clk) for (i = 0; i < 4; i = i + 1) begin bad0: assert (i != 1 || d[i]); if (n == 2) good0: assert ($past(n[i]) == (i == 0)); end
        always @(posedge clk) begin if (OFF) good1: assert (0); if (a) good2: assert property (##1 q); case (n) 0: good3: assert (n == 0); default: bad1: assert (n == 0); endcase end
        always @(posedge clk) bad2: assert (0);
        always @* if (n[0]) good4: assert (n != 0); else bad3: assert (n != 0);
        """, TestName = "Loops, cases and constants")]
    [TestCase("""
        default clocking cb @(posedge clk); endclocking default disable iff (rst);
        sequence s(x, k); x ##k !x; endsequence property p(x, y = q); x |=> y; endproperty
        good0: assert property (p(a)); bad0: assert property (p(b)); good1: cover property (s(a, 2)); good2: assert property (!rst);
        bad1: cover property (a ##1 !q); good3: assert property (n == 1 |-> ##[1:3] n == 4); bad2: assert property (n == 1 |-> ##[1:2] n == 4);
        """, TestName = "Defaults and named properties")]
    [TestCase("""
        initial assume (rst); good0: assert property (@(posedge clk) $initstate |-> rst); bad0: assert property (@(posedge clk) rst);
        always @* if ($initstate) good1: assert (n == 0); always @* bad1: assert ($initstate);
        """, TestName = "The first cycle")]
    [TestCase("""
        wire [3:0] c = $anyconst; wire [3:0] s; assign s = $anyseq; (* anyconst *) reg [1:0] k; (* anyseq *) wire z;
        always @(posedge clk) if (n == 1) begin good0: assert ($stable(c) && $stable(k)); bad0: assert ($stable(s[3])); bad1: assert (c != 9); good1: cover ($rose(z)); end
        """, TestName = "Free values")]
    [TestCase("""
        good0: assert property (@(negedge clk) q == a); bad0: assert property (@(posedge clk) q == a);
        wire gated = clk & a; good1: assert property (@(posedge gated) a); assume property (@(posedge gated) b); bad1: assert property (@(posedge clk) b);
        """, TestName = "Falling and gated clocks")]
    [TestCase("""
        wire signed [3:0] s = d; reg [3:0] m [0:3]; always @(posedge clk) m[d[1:0]] <= d; localparam L = 3;
        good0: assert property (@(posedge clk) s < 0 |=> $past(s) < 0); good1: assert property (@(posedge clk) d[3] |=> $past(d) > 7);
        good2: assert property (@(posedge clk) d[1:0] != 0 |=> $stable(m[0])); good3: assert property (@(posedge clk) a |-> ##L $past(a, L));
        good4: assert property (@(posedge clk) $onehot(d) |-> $onehot0(d) && d != 0); bad0: assert property (@(posedge clk) $past(n) == n - 4'd1);
        bad1: assert property (@(posedge clk) $initstate |-> !$past(a)); bad2: assert property (@(posedge clk) $initstate |-> $past(a));
        """, TestName = "The past keeps its width and sign, and starts as any value")]
    [TestCase("""
        reg late = 0, open = 0; always @(negedge clk) late <= q; always @* if (clk) open = a; always @* assume (!(b && n[0]));
        always @* begin bad0: assert (late == q); bad1: assert (!(clk && a)); good0: assert (!(b && n[0])); good1: assert (!clk || open == a); end
        reg known; always @(negedge clk) known <= 1; always @* if (!$initstate) good2: assert (known);
        """, TestName = "An assertion with no clock holds in both phases")]
    [TestCase("always @(posedge clk) begin bad0: cover (d[{1'b1, a, b}]); good0: cover (d[{1'b0, a, b}]); end", TestName = "An X meets no cover")]
    public void Each_label_gets_its_verdict(string body)
    {
        var labels = System.Text.RegularExpressions.Regex.Matches(body, @"\b(good|bad)\d").Select(label => label.Value);
        var outcome = Run(Header + body + "\nendmodule", Prove);
        Assert.That(outcome.Lines, Is.EqualTo(labels.Select(label => $"{(label[0] == 'g' ? "PASS" : "FAIL")} {label}")), outcome.Messages);
    }

    [Test]
    public void A_primitive_sees_an_edge_that_falls_between_two_cycles()
    {
        const string Seen = "primitive seen (output reg q = 0, input a); table f : ? : 1; r : ? : -; endtable endprimitive\n";
        Assert.That(Run($"{Seen}{Header}wire y; seen s (y, clk); bad: assert property (@(posedge clk) !y); endmodule", Prove).Output, Is.EqualTo("FAIL bad\n"));
    }

    [Test]
    public void A_check_is_named_by_its_instance_and_its_label_or_line()
    {
        var outcome = Run(Header + """
            part u(a); for (genvar g = 0; g < 2; g++) begin : lane even: assert property (@(posedge clk) n[g] |=> !n[g]); end
            if (1) always @* assert (n >= 0); else always @* never: assert (0);
            endmodule
            module part(input x); always @* own: cover (x); endmodule
            """, Prove);
        string[] expected = ["PASS lane[0].even", "FAIL lane[1].even", "PASS t.sv:3", "PASS u/own"];
        Assert.That(outcome.Lines, Is.EqualTo(expected), outcome.Messages);
    }

    [Test]
    public void A_bound_assertion_is_checked_or_refused()
    {
        var design = Header + "endmodule\nmodule watch(input clk, a, q); late: assert property (@(posedge clk) a |=> !q); endmodule bind t watch w(.*);";
        Assert.That(hasSlang ? Run(design, Prove).Output : Refusal(design), Does.Contain(hasSlang ? "FAIL w/late" : "ignores bind"));
    }

    [TestCase("assert property (@(posedge clk) a |-> s_eventually b);", "s_eventually")]
    [TestCase("assume property (@(posedge clk) a |-> ##[1:$] b);", "no bound")]
    [TestCase("assert property (@(posedge clk) a |-> ##[1:2] b ##1 q);", "choice of lengths")]
    [TestCase("assert property (@(posedge clk) a |=> @(posedge b) q);", "one clock")]
    [TestCase("assert property (a |=> q);", "needs a clock")]
    [TestCase("property p; a ##1 p; endproperty assert property (@(posedge clk) p);", "refers to itself")]
    [TestCase("function f(input x); begin assert (x); f = x; end endfunction", "inside a function")]
    [TestCase("assert property (@(posedge clk) a +* ? b);", "")]
    public void What_cannot_be_checked_still_loads_and_stops_a_proof(string assertion, string reason)
    {
        // Only a proof gives this message.
        Assert.That(Refusal($"{Header}{assertion}\nalways @* assert (1); endmodule"), Does.Contain("t.sv:2: this assertion cannot be checked").And.Contain(reason));
    }

    [TestCase("`ifndef SYNTHESIS", "`endif")]
    [TestCase("`ifdef SYNTHESIS\n`else", "`endif")]
    [TestCase("// synopsys translate_off", "// synopsys translate_on")]
    [TestCase("/* pragma translate_off */", "/* pragma translate_on */")]
    public void An_assertion_that_is_hidden_from_synthesis_is_left_out_only_on_request(string off, string on)
    {
        var design = $"{Header}always @* good: assert (1);\n{off}\nwire same = q == a; always @* bad: assert (same);\n{on}\nendmodule";
        Assert.That(Refusal(design), Does.Contain("it is hidden from synthesis"));
        Assert.That(Run(design, Prove, "-formal").Output, Is.EqualTo("PASS good\nFAIL bad\n"));
        var asked = Run(design, Prove, "-formal -D SYNTHESIS");
        Assert.That((asked.Output, asked.Messages.Contains("leaves out this assertion")), Is.EqualTo(("PASS good\n", true)));
    }

    [Test]
    public void Assertions_that_a_header_defines_away_for_synthesis_are_checked()
    {
        const string Macro = "`ifdef NEVER\n`elsif SYNTHESIS\n`define MUST(x)\n`else\n`define MUST(x) always @* bad: assert (x);\n`endif\n";
        Assert.That(Run($"{Macro}{Header}`MUST(a)\nendmodule", Prove, "-formal").Output, Is.EqualTo("FAIL bad\n"));
    }

    [Test]
    public void An_assumption_on_a_clock_that_is_not_driven_is_refused()
    {
        var design = Header + "assume property (@(posedge b) a); assert property (@(posedge clk) a); endmodule";
        Assert.That(Refusal(design), Does.Contain("its clock is not known"));
    }

    [Test]
    public void Only_anyseq_adds_a_port()
    {
        var outcome = Run("module t(input clk, output y); wire s = $anyseq; wire c = $anyconst; assign y = s ^ c; assert property (@(posedge clk) s |=> c); endmodule",
            "(inputs ckt, outputs ckt);");
        Assert.That(outcome.Output, Is.EqualTo("([\"clk\",\"s\"],[\"y\"])\n"), outcome.Messages);
    }

    private string Refusal(string design)
    {
        Yosys.Find(hasSlang);
        return Assert.Throws<FlException>(() => Run(design, Prove))!.Message;
    }

    private Outcome Run(string design, string statements, string options = "")
    {
        var settings = new Settings().With("YOSYS", Yosys.Find(hasSlang));
        using var folder = new ScratchFolder();
        folder.Write("t.sv", design);
        var spec = $"""load "clocks.fl"; load "safety.fl"; let ckt = load_circuit "-top t {options}" "t.sv"; {statements}""";
        using var compilation = Outcome.Compile(spec, folder["spec.fl"]);
        return Outcome.Of(compilation.Spec, new SessionOptions { Settings = settings, SearchFolders = [folder.Path] });
    }
}
