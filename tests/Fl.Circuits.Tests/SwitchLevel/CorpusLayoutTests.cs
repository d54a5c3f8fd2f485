using System.Text.RegularExpressions;
using Fl.Bdd;

namespace Fl.Circuits.Tests;

public partial class CorpusLayoutTests
{
    [Test]
    public void TheAluRepeatsItsOwnLog()
    {
        using var run = new Trajectory(Netlists.Corpus("sim/alu4/ALU.sim"));
        var time = 0;
        foreach (Match row in LogRow().Matches(File.ReadAllText(Workspace.Shared("corpus/sim/alu4/test.txt"))))
        {
            foreach (var (node, value) in "s1 s0 a3 a2 a1 a0 b3 b2 b1 b0 cin".Split(' ').Zip(row.Groups["in"].Value + "0"))
            {
                run.Drive(node, value, time, time + 60);
            }
            foreach (var (node, value) in "cout aluout3 aluout2 aluout1 aluout0".Split(' ').Zip(row.Groups["carry"].Value + row.Groups["out"].Value).Where(pair => pair.Second != 'X'))
            {
                run.Expect(node, value == '1', time + 59, time + 60);
            }
            time += 60;
        }
        Assert.That(run.Checks, Is.GreaterThanOrEqualTo(71 * 5));
        Assert.That(run.Failure(), Is.Null);
    }

    [Test]
    public void ThePassTransistorAluAddsFromAnUnknownState()
    {
        using var proof = new Trajectory(Netlists.Corpus("sim/alu4/ALU.sim"));
        var carry = proof.Variable();
        proof.Drive("s1", true, 0, 60).Drive("s0", false, 0, 60).Drive("cin", carry, 0, 60);
        for (var bit = 0; bit < 4; bit++)
        {
            var (a, b) = (proof.Variable(), proof.Variable());
            proof.Drive($"a{bit}", a, 0, 60).Drive($"b{bit}", b, 0, 60).Expect($"aluout{bit}", proof.Bdd.Xor(proof.Bdd.Xor(a, b), carry), 50, 60);
            carry = proof.Bdd.Ite(proof.Bdd.Xor(a, b), carry, a);
        }
        Assert.That(proof.Expect("cout", carry, 50, 60).Failure(), Is.Null);
    }

    [Test]
    public void TheMagicTutorialCounterResetsCountsAndHolds()
    {
        using var run = new Trajectory(Netlists.Corpus("sim/magic-tut11/tut11a.sim"));
        for (int cycle = 0, count = 0; cycle < 24; cycle++)
        {
            var (start, resets, holds) = (cycle * 120, cycle < 2, cycle is 7 or 8);
            for (var phase = 0; phase < 4; phase++)
            {
                run.Drive(["phi1", "phi1_b", "phi2", "phi2_b"], [.. new[] { phase == 0, phase != 0, phase == 2, phase != 2 }.Select(Edge.Constant)], start + (phase * 30), start + (phase * 30) + 30);
            }
            // The inputs change while both clocks are low.
            run.Drive("RESET_B", !resets, Math.Max(0, start - 15), start + 105).Drive("hold", holds, Math.Max(0, start - 15), start + 105);
            count = resets ? 0 : holds ? count : (count + 1) % 16;
            run.Expect(Enumerable.Range(0, 4).Select(bit => $"bit_{bit}"), Bits(count), start + 100, start + 101);
        }
        Assert.That(run.Failure(), Is.Null);
    }

    [Test]
    public void TheStandardCellCounterClearsLoadsAndCountsBothWays()
    {
        using var run = new Trajectory(Netlists.Corpus("sim/mips8/counter.sim"));
        var (start, count) = (0, 0);
        foreach (var operation in "cuuuludddcd")
        {
            run.Drive("clk", false, start, start + 40).Drive("clk", true, start + 40, start + 80)
                .Drive("clr", operation == 'c', start, start + 80).Drive("load", operation == 'l', start, start + 80).Drive("up", operation == 'u', start, start + 80)
                .Drive(Vector("data", 4), Bits(11), start, start + 80);
            count = operation switch { 'c' => 0, 'l' => 11, 'u' => count + 1, _ => count + 15 } % 16;
            run.Expect(Vector("Q", 4), Bits(count), start + 70, start += 80);
        }
        Assert.That(run.Failure(), Is.Null);
    }

    [Test]
    public void TheHalfAdderShowsItsUnpoweredInverter()
    {
        var circuit = Netlists.Corpus("sim/serial-addsub/ha.sim");
        string Settled(char a, char b) => string.Concat(Trajectory.Waves(circuit, $"ha_in1={new string(a, 9)} ha_in2={new string(b, 9)}", "ha_sum ha_cout").Split(' ').Select(wave => wave[^1]));
        Assert.That(new[] { Settled('0', '0'), Settled('0', '1'), Settled('1', '0'), Settled('1', '1') }, Is.EqualTo(["00", "10", "10", "0X"]));
    }

    [TestCase("serial-addsub/inverter", "in", "out", "10")]
    [TestCase("mips8/aoi21", "A B C", "Y", "11100000")]
    [TestCase("serial-addsub/fa3", "in1 in2 cin", "sum", "01101001")]
    [TestCase("serial-addsub/fa3", "in1 in2 cin", "cout", "00010111")]
    [TestCase("serial-addsub/abs", "in1 in2 cin AbS", "sum", "0110100110010110")]
    [TestCase("serial-addsub/mux2x1", "Min1 Min2 Sm Smb", "Mout", "XXXX01010011XXXX")]
    public void SmallCellsGiveTheirKnownTables(string cell, string inputs, string output, string table)
    {
        var (circuit, ports) = (Netlists.Corpus($"sim/{cell}.sim"), inputs.Split(' '));
        foreach (var row in Enumerable.Range(0, table.Length).Where(row => table[row] != 'X'))
        {
            Assert.That(Trajectory.Waves(circuit, string.Join(' ', ports.Select((port, bit) => $"{port}={new string("01"[(row >> bit) & 1], 20)}")), output)[^1], Is.EqualTo(table[row]), $"row {row}");
        }
    }

    [TestCase("sim/serial-addsub/dffP.sim", "CLK")]
    [TestCase("sim/serial-addsub/dff3B.sim", "CLK")]
    [TestCase("spice/openram/dff.sp", "clk")]
    public void FlipFlopsLoadOnTheRisingEdge(string file, string clock)
    {
        var circuit = Netlists.Corpus(file);
        using var proof = new Trajectory(circuit);
        foreach (var edge in (int[])[20, 60])
        {
            var data = proof.Variable();
            proof.Drive(clock, false, edge - 20, edge).Drive(clock, true, edge, edge + 20).Drive("D", data, edge - 10, edge + 10).Expect("Q", data, edge + 15, Math.Min(edge + 40, 80));
        }
        Assert.That((circuit.Inputs.Contains("CLR") ? proof.Drive("CLR", false, 0, 80) : proof).Failure(), Is.Null);
    }

    [Test]
    public void TheZeroDetectorFindsOnlyZero()
    {
        using var proof = new Trajectory(Netlists.Corpus("sim/mips8/yzdetect_fast.sim"));
        var bits = proof.Variables(8);
        Assert.That(proof.Drive(Enumerable.Range(0, 8).Select(bit => $"a_{bit}_"), bits, 0, 9).Expect("zero", bits.Aggregate(proof.Bdd.Or).Not(), 8, 9).Failure(), Is.Null);
    }

    [Test]
    [Long]
    public void TheOpenRamMemoryReadsBackWhatWasWritten()
    {
        Assert.That(WriteThenRead(readElsewhere: false), Is.Null);
        Assert.That(WriteThenRead(readElsewhere: true), Does.Contain("but it is X"));
    }

    // Inputs are latched as the clock rises, and the access happens while it is low. A second write, elsewhere, must not disturb the first.
    private static string? WriteThenRead(bool readElsewhere)
    {
        using var proof = new Trajectory(Netlists.Corpus("spice/openram/sram_2_16_1_scn4m_subm.sp", "-strength sense_amp/M_1=1,sense_amp/M_2=1,sense_amp/M_3=1,sense_amp/M_4=1"));
        var (address, data, junk) = (proof.Variables(4), proof.Variables(2), proof.Variables(2));
        Edge[] other = [address[0].Not(), .. address[1..]], third = [.. address[..3], address[3].Not()];
        for (var cycle = 0; cycle < 4; cycle++)
        {
            proof.Drive("clk", false, cycle * 100, (cycle * 100) + 50).Drive("clk", true, (cycle * 100) + 50, (cycle * 100) + 100);
        }
        foreach (var (cycle, at, written) in new[] { (0, address, data), (1, other, junk), (2, readElsewhere ? third : address, null) })
        {
            var (from, to) = ((cycle * 100) + 20, (cycle * 100) + 120);
            proof.Drive("CSb", false, from, to).Drive("WEb", written is null, from, to).Drive("OEb", written is not null, from, to).Drive(Vector("addr", 4), at, from, to);
            if (written is not null)
            {
                proof.Drive(Vector("data", 2), written, from + 40, to + 40);
            }
        }
        return proof.Expect(Vector("data", 2), data, 340, 350).Failure();
    }

    private static IEnumerable<string> Vector(string name, int width) => Enumerable.Range(0, width).Select(bit => $"{name}[{bit}]");

    private static IEnumerable<Edge> Bits(int value) => Enumerable.Range(0, 4).Select(bit => Edge.Constant(((value >> bit) & 1) == 1));

    [GeneratedRegex(@"C_out=(?<carry>\S) out=(?<out>\S+) in=(?<in>\S+)")]
    private static partial Regex LogRow();
}
