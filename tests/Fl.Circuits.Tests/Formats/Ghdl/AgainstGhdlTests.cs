namespace Fl.Circuits.Tests;

/// <summary>Random VHDL-2008 gives the values that GHDL's simulator does, at every step.</summary>
public class AgainstGhdlTests
{
    private const int Steps = 48, DesignsInBatch = 4, Width = 8 * RandomVhdl.Words;

    private static readonly string[] Inputs =
    [
        "clk", "rst", "gate", .. Enumerable.Range(0, 8).Select(at => $"a[{9 - at}]"), .. Enumerable.Range(1, 8).Select(at => $"b[{at}]"),
        .. Enumerable.Range(0, 8).Select(at => $"c[{7 - at}]"),
    ];

    [Test]
    [Long]
    public void RandomDesignsRunAsInGhdl()
    {
        for (var batch = 0; batch < Effort.Runs("FLC_VHDL_BATCHES", 7); batch++)
        {
            var random = new Random(batch);
            var designs = Enumerable.Range(0, DesignsInBatch).Select(at => new RandomVhdl(random, $"e{at}").Write()).ToList();
            var rows = Stimulus(random);
            using var netlists = new Netlists();
            var expected = Simulate(netlists, designs, rows);
            foreach (var (at, design) in designs.Index())
            {
                var actual = Run(netlists.With($"e{at}.vhd", design).Load($"e{at}.vhd"), rows);
                Assert.That(actual, Is.EqualTo(expected.Select(row => row.Substring(at * Width, Width))), $"e{at} of batch {batch}:\n{design}");
                Assert.That(netlists.Warnings, Is.Empty);
            }
        }
    }

    // The data change in one step and the clock in the next, so that the simulator has no race.
    private static List<string> Stimulus(Random random)
    {
        var (rows, data) = (new List<string>(), "00" + new string('0', Inputs.Length - 3));
        for (var step = 0; step < Steps; step++)
        {
            data = step % 2 == 0 && step > 0 ? (random.Next(8) == 0 ? "1" : "0") + string.Concat(Inputs.Skip(2).Select(_ => random.Next(2))) : data;
            rows.Add(((step + 1) / 2 % 2) + data);
        }
        return rows;
    }

    private static string[] Simulate(Netlists netlists, List<string> designs, List<string> rows)
    {
        var uses = designs.Select((_, at) => $"u{at} : entity work.e{at} port map (x(0), x(1), x(2), x(3 to 10), x(11 to 18), unsigned(x(19 to 26)), y({at}));");
        var shown = string.Join(" & ", designs.Select((_, at) => $"to_string(y({at}))"));
        netlists.With("bench.vhd", $"""
            {string.Concat(designs)}{RandomVhdl.Context}use std.textio.all; entity bench is end;
            architecture b of bench is
              type outputs is array (0 to {DesignsInBatch - 1}) of unsigned(0 to {Width - 1});
              signal x : std_logic_vector(0 to 26) := (others => '0'); signal y : outputs;
              procedure show is variable l : line; begin write(l, {shown}); writeline(output, l); end;
            begin {string.Join('\n', uses)}
              process begin {string.Concat(rows.Select(row => $"x <= \"{row}\"; wait for 1 ns; show;\n"))} wait; end process;
            end;
            """);
        return GhdlSimulator.Run(netlists, "08", "bench.vhd")[..Steps];
    }

    private static IEnumerable<string> Run(Circuit circuit, List<string> rows)
    {
        using var run = new Trajectory(circuit);
        foreach (var (step, row) in rows.Index())
        {
            Inputs.Zip(row).ToList().ForEach(input => run.Drive(input.First, input.Second, step, step + 1));
        }
        foreach (var initial in circuit.Parts.InitialValues)
        {
            run.Drive(circuit.NameOf(initial.Node), initial.Value, 0, 1);
        }
        var waves = run.Trace([.. Enumerable.Range(0, Width).Select(bit => $"y[{bit}]")], Steps);
        return Enumerable.Range(0, Steps).Select(step => string.Concat(waves.Select(wave => wave[step])));
    }
}
