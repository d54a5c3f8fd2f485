using static Fl.Circuits.Tests.RandomVerilog;

namespace Fl.Circuits.Tests;

[TestFixture(Route.Slang)]
[TestFixture(Route.Classic)]
public class AgainstIcarusTests(Route route) : RouteFixture(route)
{
    private const int ModulesToAFile = 10, Steps = 120;

    [Test]
    [Long]
    public void RandomModulesNeverGiveAValueThatIcarusContradicts()
    {
        var (faults, agreed, known) = (new List<string>(), 0, 0);
        for (var first = 0; first < Mutator.Runs(2 * ModulesToAFile); first += ModulesToAFile)
        {
            var modules = Enumerable.Range(0, ModulesToAFile).Select(at => new RandomVerilog(first + at).Module($"m{at}")).ToList();
            foreach (var (at, (expected, actual)) in Simulate(modules, new Random(first)).Index())
            {
                var pairs = expected.Zip(actual).ToList();
                (agreed, known) = (agreed + pairs.Count(pair => pair.First != 'X' && pair.First == pair.Second), known + pairs.Count(pair => pair.First != 'X'));
                if (pairs.FindIndex(pair => pair is ('0', '1') or ('1', '0')) is >= 0 and var wrong)
                {
                    faults.Add($"seed {first + at}, step {wrong / 8}: {actual.Substring(wrong / 8 * 8, 8)} for {expected.Substring(wrong / 8 * 8, 8)} in {modules[at]}");
                }
            }
        }
        Assert.That(faults, Is.Empty);

        // Icarus takes x in a condition for false, where we give X.
        Assert.That(agreed, Is.GreaterThan(known * 0.85));
    }

    /// <summary>Data and the clock change at different steps, so that no race is left to either simulator.</summary>
    internal static List<string> Stimulus(Random random, int steps)
    {
        var (rows, width) = (new List<string>(), Inputs.Sum(input => input.Width));
        for (var time = 0; time < steps; time++)
        {
            rows.Add($"{(time + 1) / 2 % 2}{(time % 2 == 1 ? rows[^1][1..] : string.Concat(random.GetItems("01".AsSpan(), width - 1)))}");
        }
        return rows;
    }

    /// <summary>The wave of each output.</summary>
    internal static List<string> Outputs(Circuit circuit, List<string> rows)
    {
        var stimulus = string.Join(' ', circuit.Inputs.Take(rows[0].Length).Select((input, at) => $"{input}={string.Concat(rows.Select(row => row[at]))}"));
        return [.. Trajectory.Waves(circuit, stimulus, string.Join(' ', circuit.Outputs)).Split(' ').Select(wave => wave.Split('=')[1])];
    }

    /// <summary>The outputs of each module at every step, from Icarus and from us.</summary>
    private static List<(string Expected, string Actual)> Simulate(List<string> modules, Random random)
    {
        var (rows, width, names) = (Stimulus(random, Steps), Inputs.Sum(input => input.Width), string.Join(", ", Inputs.Select(input => input.Name)));
        var outputs = $"[0:{(8 * modules.Count) - 1}] y";
        using var netlists = new Netlists()
            .With("dut.v", $"{Macros}{string.Concat(modules)}module dut({Ports}, output {outputs});\n{string.Concat(modules.Select((_, at) => $"m{at} u{at}({names}, y[{8 * at} +: 8]);\n"))}endmodule\n")
            .With("bench.v", $"module bench; {string.Concat(Inputs.Select(input => $"reg {input.Type} {input.Name}; "))} wire {outputs}; dut u({names}, y); initial begin #1\n"
                + $"{string.Concat(rows.Select(row => $"{{{names}}} = {width}'b{row}; #1 $display(\"%b\", y);\n"))}end endmodule\n");
        OutsideProgram.Run("iverilog", "-gstrict-expr-width", "-o", netlists.Folder["bench.vvp"], netlists.Folder["bench.v"], netlists.Folder["dut.v"]);
        var expected = OutsideProgram.Run("vvp", netlists.Folder["bench.vvp"]).ToUpperInvariant().Replace('Z', 'X').Split('\n')[..Steps];
        var circuit = netlists.Load("dut.v", "-top dut");
        var waves = Outputs(circuit, rows);
        return [.. modules.Select((_, at) => (
            string.Concat(expected.Select(row => row.Substring(8 * at, 8))),
            string.Concat(Enumerable.Range(0, Steps).SelectMany(time => waves.GetRange(8 * at, 8).Select(wave => wave[time])))))];
    }
}
