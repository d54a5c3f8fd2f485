using Fl.Bdd;

namespace Fl.Circuits.Tests;

[TestFixture(".spice")]
[TestFixture(".cdl")]
public class CorpusCellTests(string view)
{
    // Each table lists the output for the inputs counted in binary, with the first input as the lowest bit.
    [TestCase("inv_1", "A", "Y", "10")]
    [TestCase("nand2_1", "A B", "Y", "1110")]
    [TestCase("nor3_1", "A B C", "Y", "10000000")]
    [TestCase("xor2_1", "A B", "X", "0110")]
    [TestCase("a21oi_1", "A1 A2 B1", "Y", "11100000")]
    [TestCase("maj3_1", "A B C", "X", "00010111")]
    [TestCase("mux2_1", "A0 A1 S", "X", "01010011")]
    [TestCase("mux4_1", "A0 A1 A2 A3 S0 S1", "X", "0101010101010101001100110011001100001111000011110000000011111111")]
    [TestCase("fa_1", "A B CIN", "SUM", "01101001")]
    [TestCase("fa_1", "A B CIN", "COUT", "00010111")]
    public void CombinationalCellsComputeTheirTablesAfterAnyEarlierInput(string cell, string inputs, string output, string table)
    {
        using var proof = new Trajectory(Cell(cell));
        var ports = inputs.Split(' ');
        foreach (var start in (int[])[0, 20])
        {
            var values = proof.Variables(ports.Length);
            Edge LookUp(string rows, int bit) => bit < 0 ? Edge.Constant(rows == "1") : proof.Bdd.Ite(values[bit], LookUp(rows[(rows.Length / 2)..], bit - 1), LookUp(rows[..(rows.Length / 2)], bit - 1));
            proof.Drive(ports, values, start, start + 20).Expect(output, LookUp(table, ports.Length - 1), start + 10, start + 20);
        }
        Assert.That(proof.Failure(), Is.Null);
    }

    [Test]
    public void AThreeStateInverterInvertsAndThenLetsGo()
    {
        using var proof = new Trajectory(Cell("einvp_1"));
        var (a, outside) = (proof.Variable(), proof.Variable());
        proof.Drive("A", a, 0, 40).Drive("TE", true, 0, 10).Drive("TE", false, 10, 40).Drive("Z", outside, 20, 21);
        Assert.That(proof.Expect("Z", a.Not(), 5, 20).Expect("Z", outside, 20, 40).Failure(), Is.Null);
    }

    [Test]
    public void ALatchIsTransparentAndThenHolds()
    {
        using var proof = new Trajectory(Cell("dlxtp_1"));
        var (first, second) = (proof.Variable(), proof.Variable());
        proof.Drive("GATE", true, 0, 40).Drive("GATE", false, 40, 100).Drive("D", first, 0, 20).Drive("D", second, 20, 50);
        Assert.That(proof.Expect("Q", first, 15, 20).Expect("Q", second, 35, 100).Failure(), Is.Null);
    }

    [TestCase("dfxtp_1")]
    [TestCase("dfrtp_1")]
    public void AFlipFlopLoadsOnEachRisingEdgeAndOnlyThen(string cell)
    {
        using var proof = Clocked(cell, 3);
        foreach (var edge in (int[])[20, 60, 100])
        {
            var data = proof.Variable();
            proof.Drive("D", data, edge - 10, edge + 5).Expect("Q", data, edge + 10, edge + 40);
        }
        Assert.That((cell == "dfrtp_1" ? proof.Drive("RESET_B", true, 0, 140) : proof).Failure(), Is.Null);
    }

    [Test]
    public void AResetClearsInEitherPhaseAndStaysUntilTheNextEdge([Values(30, 45)] int start)
    {
        using var proof = Clocked("dfrtp_1", 1);
        proof.Drive("D", proof.Variable(), 0, 60).Drive("RESET_B", true, 0, start).Drive("RESET_B", false, start, start + 8).Drive("RESET_B", true, start + 8, 60);
        Assert.That(proof.Expect("Q", false, start + 7, 60).Failure(), Is.Null);
    }

    [Test]
    public void AFlipFlopDoesNotLoadOnTheFallingEdge()
    {
        using var proof = Clocked("dfxtp_1", 1);
        var data = proof.Variable();
        Assert.That(proof.Drive("D", data, 30, 50).Expect("Q", data, 55, 60).Failure(), Does.Contain("but it is X"));
    }

    private Trajectory Clocked(string cell, int edges)
    {
        var proof = new Trajectory(Cell(cell));
        for (var phase = 0; phase <= 2 * edges; phase++)
        {
            proof.Drive("CLK", phase % 2 == 1, phase * 20, (phase + 1) * 20);
        }
        return proof;
    }

    private Circuit Cell(string name) => Netlists.Corpus($"spice/sky130/sky130_fd_sc_hd__{name}{view}");
}
