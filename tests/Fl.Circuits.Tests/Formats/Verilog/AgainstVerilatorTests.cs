using Fl.Diagnostics;
using static Fl.Circuits.Tests.RandomVerilog;

namespace Fl.Circuits.Tests;

public class AgainstVerilatorTests
{
    private const int ModulesToAFile = 100, Steps = 160;

    private static readonly string Names = string.Join(", ", Inputs.Select(input => input.Name));

    [Test]
    [Long]
    public void RandomSystemVerilogIsReadRightlyOrByTheOlderRouteRefused()
    {
        var (slang, classic) = (Routes.For(Route.Slang), Routes.For(Route.Classic));
        var (faults, known, all, older) = (new List<string>(), 0, 0, 0);
        for (var first = 0; first < Mutator.Runs(ModulesToAFile); first += ModulesToAFile)
        {
            var modules = Enumerable.Range(0, ModulesToAFile).Select(at => new RandomSystemVerilog(first + at).Module($"m{at}")).ToList();
            var rows = AgainstIcarusTests.Stimulus(new Random(first), Steps);
            var instances = string.Concat(modules.Select((_, at) => $"m{at} u{at}({Names}, y[{8 * at} +: 8]);\n"));
            using var netlists = new Netlists()
                .With("dut.sv", $"{RandomSystemVerilog.Types}{string.Concat(modules)}module dut({Ports}, output [0:{(8 * modules.Count) - 1}] y);\n{instances}endmodule\n");
            var expected = Verilate(netlists, rows, 8 * modules.Count);
            void Compare(Circuit circuit, int from, string route)
            {
                foreach (var (bit, wave) in AgainstIcarusTests.Outputs(circuit, rows).Index())
                {
                    (known, all) = (known + wave.Count(value => value != 'X'), all + Steps);
                    if (wave.Where((value, time) => time > 0 && value != 'X' && value != expected[time][(8 * from) + bit]).Any())
                    {
                        faults.Add($"{route}, seed {first + from + (bit / 8)}: {modules[from + (bit / 8)]}");
                    }
                }
            }
            Compare(CircuitLoader.Load("dut.sv", LoadOptions.Parse("-top dut"), netlists.Context with { Yosys = slang }), 0, "slang");
            foreach (var (at, module) in modules.Index().Where(module => RandomSystemVerilog.IsPlain(first + module.Index)))
            {
                if (TryLoad(netlists.With("one.sv", RandomSystemVerilog.Types + module), classic) is { } circuit)
                {
                    Compare(circuit, at, "older");
                    older++;
                }
            }
        }
        TestContext.Out.WriteLine($"{known} of {all} values are known; the older route read {older} modules");
        Assert.That(faults.Distinct(), Is.Empty);
        Assert.That(older, Is.Positive);

        // A register is X until the stimulus first sets it.
        Assert.That(known, Is.GreaterThan(all * 0.85));
    }

    private static Circuit? TryLoad(Netlists netlists, string yosys)
    {
        try
        {
            return CircuitLoader.Load("one.sv", LoadOptions.None, netlists.Context with { Yosys = yosys });
        }
        catch (DiagnosticException)
        {
            return null;
        }
    }

    private static string[] Verilate(Netlists netlists, List<string> rows, int outputs)
    {
        var declarations = string.Concat(Inputs.Select(input => $"reg {input.Type} {input.Name}; "));
        netlists.With("rows", string.Join('\n', rows)).With("bench.sv", $$"""
            module bench; {{declarations}} wire [0:{{outputs - 1}}] y; dut u({{Names}}, y); reg [{{rows[0].Length - 1}}:0] rows [{{rows.Count}}];
              initial begin $readmemb("rows", rows); foreach (rows[n]) begin {{{Names}}} = rows[n]; #1 $display("%b", y); end end
            endmodule
            """);
        return Verilator.Run(netlists, "--no-assert", "rows");
    }
}
