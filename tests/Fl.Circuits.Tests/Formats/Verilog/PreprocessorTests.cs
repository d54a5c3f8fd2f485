using System.Text.RegularExpressions;
using Fl.Circuits.Verilog;
using Fl.Diagnostics;

namespace Fl.Circuits.Tests;

public class PreprocessorTests
{
    private const string Sample = """
        `include "h.vh"
        `define SUM(p, q = 1) ((p) + \
          (q)) // sum
        `define NAMED(n) wire n``_x; localparam n``_s = `"n`";
        `ifdef H
        module t(input c, input [1:0] a, output reg [0:3] y);
        `elsif B
        nothing
        `else
        `endif
        /* synopsys translate_off */ junk /* synopsys translate_on */
        typedef struct packed { logic signed [1:0] p; } s; s v; `NAMED(w) notif0 #1 g(w_x, a[0], c);
        reg [0:3] m [1:2]; reg [3:0] n [0:1][0:1]; integer i; reg r = 0; initial $readmemh("m.hex", m);
        function automatic [3:0] f(input [3:0] k); if (k) f = f(k - 1); else f = $bits(a[0]); endfunction
        always @(a) case (a) 2'b1x, 0 : y[a -: 2] = `SUM(`SUM(a, c), `H); default begin {r, y[0]} = m[1][0]; end endcase
        always @(posedge c) for (i = 0; i < 2; i = i + 1) begin m[a][1:2] <= f(2); n[1][i][a[0]] <= '1; end
        named: assert property (@(posedge c) a |=> c) else $error;
        always @* (* full_case *) unique case (a) 0: $display($onehot(a)); endcase
        endmodule
        """;

    [TestCase("`define F(a, b = 2) a + b\n`F(1) `F((1, 2), {3, 4}) `F(`F(5), ) `F (\n6,\n7)")]
    [TestCase("`define W 8\n`define J(a) a``_x `W'd1\n`J(p) \"`W\"")]
    [TestCase("`define S(a) `\"a is `\\`\"a`\\`\"`\"\n`S(b)")]
    [TestCase("`define A\n`ifdef A\n`ifndef A 1 `elsif A 2 `else 3 `endif\n`elsif A 4 `else\n`ifdef A 5 `else 6 `endif\n`endif\n`undef A\n`ifdef A 7 `else 8 `endif")]
    [TestCase("`define L 1 + \\\n 2 // note\n + 3\n`L /* `L */ // `L")]
    [TestCase("`define G(x) [x]\n`define H `G\n`define I \"h.vh\"\n`include `I\n`H(1)")]
    public void MacrosExpandAsInIcarus(string text)
    {
        using var netlists = new Netlists().With("t.v", text + "\n").With("h.vh", "included\n");
        OutsideProgram.Run("iverilog", "-E", "-I", netlists.Folder.Path, "-o", netlists.Folder["t.out"], netlists.Folder["t.v"]);
        static string Words(string verilog) => Regex.Replace(verilog, @"`line .*|//.*|/\*.*?\*/|\s", "");
        Assert.That(Words(Mend(netlists, new YosysFindings())), Is.EqualTo(Words(File.ReadAllText(netlists.Folder["t.out"]))));
    }

    [TestCase("`define A(x) x \\\n x\n/*\n*/ `ifdef B\n\n`endif\n`include \"h.vh\"\nmodule t; `A(\n;\n)\nwire w = ;\nendmodule", "t.v:11:")]
    [TestCase("\n\nmodule t;\n`include \"bad.vh\"\nendmodule", "bad.vh:2:")]
    [TestCase("`define A wire w = ;\nmodule t;\n`A\nendmodule", "t.v:3:")]
    public void ALineKeepsItsNumber(string text, string place)
    {
        Workspace.Program("yosys");
        using var netlists = new Netlists().With("t.v", text).With("h.vh", "\n\n// no line end").With("bad.vh", "\nwire w = ;\n");
        Assert.That(Netlists.Refusal(() => netlists.Load("t.v")).ToString(), Does.Contain(place));
    }

    [TestCase("`define A `A\n`A", "use itself")]
    [TestCase("`define A(x) x\n`A(1", "never closed")]
    [TestCase("`define A(x) x\n`A(1, 2)", "is given 2")]
    [TestCase("\n`ifdef A", "no `endif")]
    [TestCase("\n`else", "no `ifdef")]
    [TestCase("\n/* open", "never closed")]
    [TestCase("\n`include \"absent.vh\"", "cannot find")]
    [TestCase("`define A(x) `A(x x)\n`A(1)", "may add")]
    [Long(Except = 7)]
    public void AFaultHasItsLine(string text, string message)
    {
        using var netlists = new Netlists().With("t.v", text);
        var refusal = Netlists.Refusal(() => Mend(netlists, new YosysFindings()));
        Assert.That((refusal.Message.Contains(message), refusal.Location?.Line), Is.EqualTo((true, 2)), refusal.ToString());
    }

    [Test]
    public void DamagedVerilogGivesOnlyDiagnostics([Values] bool reachesYosys)
    {
        _ = reachesYosys ? Workspace.Program("yosys") : null;
        using var netlists = new Netlists().With("h.vh", "`ifndef H\n`define H c\n`endif").With("m.hex", "@1 1 2");
        void Read(string text, int seed)
        {
            var findings = new YosysFindings();
            findings.DoubtfulWrites.UnionWith(Enumerable.Range(1, 9).Where(write => (seed >> write & 1) == 1));
            findings.SplitMemories.UnionWith(seed % 2 == 1 ? ["m"] : []);
            using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
            _ = reachesYosys ? CircuitLoader.Load(netlists.With("t.sv", text).Folder["t.sv"], LoadOptions.None, netlists.Context with { Cancellation = patience.Token }).Name : Mend(netlists.With("t.v", text), findings);
        }
        Read(Sample, 0);
        for (var seed = 0; seed < Mutator.Runs(600) / (reachesYosys ? 50 : 1); seed++)
        {
            var text = Mutator.Mutate(reachesYosys || seed % 2 == 0 ? Sample : RandomVerilog.Macros + new RandomVerilog(seed).Module("t"), seed);
            try
            {
                Read(text, seed / 2);
            }
            catch (Exception fault)
            {
                Assert.That(fault, Is.InstanceOf<DiagnosticException>(), text);
            }
        }
    }

    private static string Mend(Netlists netlists, YosysFindings findings)
    {
        using var folder = new YosysFolder([], _ => { });
        var expanded = new VerilogPreprocessor(folder, revealsHidden: false).Expand(folder.Read(netlists.Folder["t.v"]));
        var (text, survey) = (new VerilogTokens(expanded, folder), new VerilogSurvey());
        survey.Read(text);
        VerilogAssertions.Drop(text);
        VerilogSimulationTasks.Drop(text);
        var (slang, copy) = (new SlangText(survey), text.Applied().Unchanged());
        var selects = new SlangSelects(survey.Types);
        selects.Learn(copy);
        selects.Respell(copy);
        SlangRefusals.Mark(copy);
        slang.MarkTypes(copy);
        slang.Respell(copy);
        return new VerilogMender(folder, findings, survey).Mend(text.ToString());
    }
}
