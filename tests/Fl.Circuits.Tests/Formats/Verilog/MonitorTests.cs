using System.Globalization;

namespace Fl.Circuits.Tests;

/// <summary>Compares the monitors of random concurrent assertions with the standard's meaning and with Verilator's, cycle by cycle.</summary>
public class MonitorTests
{
    private const int Cycles = 200, Quiet = RandomAssertion.Quiet;

    private static readonly string[] Inputs = ["rst", "a", "b", "v[1]", "v[0]"];

    [TestCase(Route.Slang)]
    [TestCase(Route.Classic)]
    public void RandomAssertionsFailWhereTheStandardSays(Route route)
    {
        var (rows, claims) = Generate(Effort.Runs("FLC_RANDOM_ASSERTIONS", 240));
        using var netlists = Design(claims);
        var expected = claims.SelectMany((claim, at) => claim.Failures().Select(cycle => $"fails {at} {cycle}"));
        Compare(netlists, route, rows, claims, [.. expected]);
    }

    [Test]
    [Long]
    public void RandomAssertionsFailWhereVerilatorsDo()
    {
        var (rows, claims) = Generate(Effort.Runs("FLC_RANDOM_ASSERTIONS", 160));
        claims.RemoveAll(claim => !claim.SuitsVerilator);
        using var netlists = Design(claims);
        Compare(netlists, Route.Slang, rows, claims, [.. Verilate(netlists, rows).Where(line => line.StartsWith("fails", StringComparison.Ordinal))]);
    }

    [Test]
    public void DamagedAssertionsGiveOnlyDiagnostics()
    {
        const string Sample = """
            module t(input clk, rst, a, input [1:0] v); default clocking cb @(posedge clk); endclocking default disable iff (rst);
              sequence s(x, k = 2); x[*1:2] ##k !x; endsequence property p(logic x); s(x) |=> ##[1:2] $past(v, 2) == v; endproperty
              one: assert property (p(.x(a))) else $error; cover property (@(cb) s(a) or not a); (* anyseq *) wire z; wire [1:0] c = $anyconst;
              initial begin if (a) assume (rst); end
              always @(posedge clk or posedge rst) if (rst) assert (a); else for (int i = 0; i < 2; i++) two: assert ($rose(v[i]));
            endmodule
            """;
        using var folder = new Verilog.YosysFolder([], _ => { });
        var found = 0;
        for (var seed = 0; seed < Mutator.Runs(2000); seed++)
        {
            var monitors = new Verilog.VerilogMonitors(folder);
            try
            {
                monitors.Add(new Verilog.VerilogTokens($"\n`line 1 \"t.sv\" 0\n{Mutator.Mutate(Sample, seed)}", folder));
            }
            catch (Diagnostics.DiagnosticException)
            {
                continue;
            }
            found += monitors.Properties.Count;
        }
        Assert.That(found, Is.Positive);
    }

    private static (List<string> Rows, List<RandomAssertion> Claims) Generate(int count)
    {
        var random = new Random(22);
        char Value(string input) => random.Next(input == "rst" ? 12 : 2) == 0 ? '1' : '0';
        var rows = Enumerable.Range(0, Cycles).Select(_ => string.Concat(Inputs.Select(Value))).ToList();
        return (rows, [.. Enumerable.Range(0, count).Select(_ => new RandomAssertion(random, rows))]);
    }

    private static Netlists Design(List<RandomAssertion> claims)
    {
        var assertions = claims.Select((claim, at) => $"p{at}: assert property (@(posedge clk) {claim.Text}) else $display(\"fails {at} %0d\", $time / 2);\n");
        return new Netlists().With("dut.sv", $"module dut(input clk, go, rst, a, b, input [1:0] v);\n{string.Concat(assertions)}endmodule\n");
    }

    private static void Compare(Netlists netlists, Route route, List<string> rows, List<RandomAssertion> claims, HashSet<string> expected)
    {
        Assert.That(expected.Count, Is.InRange(claims.Count, claims.Count * Cycles / 2));
        var found = Failures(CircuitLoader.Load("dut.sv", LoadOptions.None, netlists.Context with { Yosys = Routes.For(route) }), rows, claims.Count);
        found.SymmetricExceptWith(expected);
        var differing = found.GroupBy(line => int.Parse(line.Split(' ')[1], CultureInfo.InvariantCulture), (at, lines) => (claims[at].Text, Line: lines.First()));
        Assert.That(differing.Select(first => $"{first.Text}: {first.Line} ({(expected.Contains(first.Line) ? "expected" : "ours")})"), Is.Empty);
    }

    private static HashSet<string> Failures(Circuit circuit, List<string> rows, int count)
    {
        using var trajectory = new Trajectory(circuit);
        foreach (var (node, value) in circuit.InitialValues)
        {
            trajectory.Drive(circuit.NameOf(node), value, 0, 1);
        }
        foreach (var (cycle, row) in rows.Index())
        {
            var time = 2 * cycle;
            trajectory.Drive("clk", false, time, time + 1).Drive("clk", true, time + 1, time + 2).Drive("go", cycle >= Quiet, time, time + 2);
            Inputs.Zip(row).ToList().ForEach(input => trajectory.Drive(input.First, input.Second, time, time + 2));
        }
        var waves = trajectory.Trace([.. Enumerable.Range(0, count).Select(at => $"p{at}")], 2 * Cycles);
        return [.. waves.SelectMany((wave, at) => Enumerable.Range(0, Cycles).Where(cycle => wave[2 * cycle] != '1').Select(cycle => $"fails {at} {cycle}"))];
    }

    private static string[] Verilate(Netlists netlists, List<string> rows)
    {
        var steps = rows.Select((row, cycle) => $"clk = 0; go = {(cycle >= Quiet ? 1 : 0)}; {{rst, a, b, v}} = 5'b{row}; #1 clk = 1; #1;\n");
        netlists.With("bench.sv", $"module bench; reg clk, go, rst, a, b; reg [1:0] v; dut u(.*); initial begin\n{string.Concat(steps)}end endmodule\n");
        return Verilator.Run(netlists, "--assert");
    }
}
