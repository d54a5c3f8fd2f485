using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public class SwitchModelTests
{
    private const string Inverter = "p a vdd y 2 8\nn a gnd y 2 4\n";

    private const string Cell = """
        p qb vdd q 2 2
        n qb gnd q 2 8
        p q vdd qb 2 2
        n q gnd qb 2 8
        n wl bl q 2 4
        n wl br qb 2 4
        """;

    [TestCase("p on vdd y 2 2\nn off gnd y 2 8", '0', TestName = "An eightfold pull-down wins")]
    [TestCase("p on vdd y 2 40\nn off gnd y 2 4", '1', TestName = "A fivefold pull-up wins")]
    [TestCase("p on vdd y 2 4\nn off gnd y 2 4", 'X', TestName = "Twice is not a clear margin")]
    [TestCase("p on vdd y 2 2\nn off m y 2 4\nn off k m 2 4\nn off gnd k 2 4", 'X', TestName = "Channels in series add their resistance")]
    [TestCase("p on vdd y 2 2\np on2 vdd y 2 2\nn off gnd y 2 4", 'X', TestName = "Channels side by side add their conductance")]
    [TestCase("p on vdd y 2 2\np off vdd y 2 40\nn off gnd y 2 4", '0', TestName = "A precharger that is off does not help the keeper")]
    [TestCase("p on vdd m 2 4\np on m y 2 4\np on2 vdd k 2 4\np on2 k y 2 4\nn off gnd y 2 4", 'X', TestName = "Stacks side by side add too")]
    [TestCase("p on vdd a# 2 4\np on a# m 2 4\np on2 vdd b# 2 4\np on2 b# m 2 4\np on m y 2 400\nn off gnd y 2 4", 'X', TestName = "Stacks that meet upstream add too")]
    [TestCase("p on vdd a# 2 4\np on a# m 2 4\np off vdd b# 2 4\np on2 b# m 2 4\np on m y 2 400\nn off gnd y 2 4", '0', TestName = "A stack upstream that is off does not")]
    [TestCase("p on vdd y 2 2\nn off gnd y 2 2\nn off y gnd 2 2", '0', TestName = "Fingers count together")]
    [TestCase("n off vdd y 2 16\nn off gnd y 2 4", 'X', TestName = "An n-type is poor at 1")]
    [TestCase("d y vdd y 8 2\ne off gnd y 2 2", '0', TestName = "A ratioed NMOS inverter pulls low")]
    [TestCase("r vdd y 100000\ne off gnd y 2 2", '0', TestName = "A large resistor is a weak path")]
    [TestCase("p on vdd y\nn off gnd y 2 400", 'X', TestName = "Nothing beats a channel of unknown size")]
    public void GeometryDecidesAFightOnlyByAClearMargin(string netlist, char expected) =>
        Assert.That(Waves(Netlists.Read("fight.sim", netlist + "\nn on on2 spare\nn on2 off spare2", "-inputs on,on2,off"), "on=000 on2=000 off=111", "y")[^1], Is.EqualTo(expected));

    // Each fight alone is won by 2.2 or more. Kirchhoff's laws put y at 0.52 of the supply, and at 0.15 with the wider channels.
    [TestCase(220, 23, 'X')]
    [TestCase(2200, 80, '0')]
    public void FightsInARowAreJudgedTogether(int driver, int pass, char expected) =>
        Assert.That(Waves(Netlists.Read("row.sim", $"n a gnd m# 1 {driver}\nd vdd vdd m# 1 100\nd vdd m# y 10 {pass}\nd vdd vdd y 1 1"), "a=11", "y")[^1], Is.EqualTo(expected));

    [TestCase(4, 1, 12, "0")]
    [TestCase(4, 4, 12, "X")]
    [TestCase(4, 4, 60, "0")]
    [TestCase(64, 1, 12, "0")]
    [TestCase(64, 4, 12, "X")]
    [TestCase(64, 4, 60, "0")]
    [TestCase(64, 64, 60, "X")]
    [TestCase(64, 64, 1200, "0")]
    public void ADriverMustOvercomeAllTheCellsThatItWritesAtOnce(int rows, int selected, int driver, string expected)
    {
        var cells = Enumerable.Range(0, rows).Select(row => $"n w{row} line# q{row}# 1 200\np k vdd q{row}# 1 8\n");
        var circuit = Netlists.Read("line.sim", $"n a gnd line# 1 {driver}\nn k vdd line# 1 400\n" + string.Concat(cells));
        var lines = string.Join(' ', Enumerable.Range(0, rows).Select(row => $"w{row}={(row < selected ? "11" : "00")}"));
        Assert.That(Waves(circuit, "a=11 k=00 " + lines, "q0#")[^1..], Is.EqualTo(expected));
    }

    [TestCase("", 'X')]
    [TestCase("-ratio 1.5", '0')]
    [TestCase("-strength a:gnd:y=3", '0')]
    [TestCase("-strength a:y:*=1", '1')]
    public void OptionsSettleAFight(string options, char expected) =>
        Assert.That(Waves(Netlists.Read("fight.sim", "p gnd vdd y 2 4\nn a gnd y 2 4", options), "a=11", "y")[^1], Is.EqualTo(expected));

    [TestCase("-strength a:b:c=3")]
    [TestCase("-size nowhere=3")]
    [TestCase("-power nowhere")]
    public void AnOptionThatMatchesNothingIsAnError(string options) =>
        Assert.That(Netlists.Refusal(() => Netlists.Read("i.sim", Inverter, options)).Message, Does.Contain("matches no"));

    [Test]
    public void AFightIsExplainedByItsTwoPaths()
    {
        using var proof = new Trajectory(Netlists.Read("fight.sim", "p b vdd y 2 4\nn a gnd m# 2 4\nn a m# y 2 4\np y vdd z 2 4\nn y gnd z 2 2"));
        Assert.That(proof.Drive("a", true, 0, 9).Drive("b", false, 0, 9).Expect("z", true, 5, 6).Failure(),
            Does.Contain("pulled up by vdd -[p:b]- y: strength 2, conductance 1\n").And.Contain("pulled down by gnd -[n:a]- m# -[n:a]- y: strength 2, conductance 1\n"));
    }

    [Test]
    public void AFightThatIsLostOnTheWaySaysSo()
    {
        using var proof = new Trajectory(Netlists.Read("row.sim", "n a gnd m# 1 220\nd vdd vdd m# 1 100\nd vdd m# y 10 23\nd vdd vdd y 1 1"));
        Assert.That(proof.Drive("a", true, 0, 9).Expect("y", false, 5, 6).Failure(), Does.Contain("other paths against it too"));
    }

    [Test]
    public void ASixTransistorCellIsWrittenKeptAndReadWithoutHarm()
    {
        var waves = Waves(Netlists.Read("cell.sim", Cell), "wl=11110000111100001111 bl=0000XXXX1111XXX1XXXX br=1111XXXX0000XXX1XXXX", "q bl br").Split(' ');
        Assert.That((waves[0][(2 + 3)..(2 + 9)], waves[0][(2 + 11)..], waves[1][^1], waves[2][^1]), Is.EqualTo(("000000", "111111111", '1', '0')));
    }

    [Test]
    public void APortIsASourceOnlyWhileDrivenAndConductsBothWays() =>
        Assert.That(Waves(Netlists.Read("pass.sim", "n g a b"), "g=1111100 a=1XXXXX1 b=XX0XXXX", "a b", 8), Is.EqualTo("a=11100011 b=X1000000"));

    [Test]
    public void ADirectionHidesTheSneakPath() =>
        Assert.That(Waves(Netlists.Read("pass.sim", "n g a b", "-direction g:a:b"), "g=1111 a=1XXX b=XX0X", "a"), Is.EqualTo("a=1111"));

    [Test]
    public void DrivingAStaticOutputAgainstItsGateIsAFailure()
    {
        using var proof = new Trajectory(Netlists.Read("i.sim", Inverter));
        Assert.That(proof.Drive("a", true, 0, 3).Drive("y", true, 2, 3).Expect("y", true, 2, 3).Failure(), Does.Contain("overconstrained"));
    }

    [TestCase("C big gnd 50", "1")]
    [TestCase("C big gnd 1", "X")]
    public void ChargeSharingNeedsAClearlyLargerCapacitance(string capacitor, string expected) =>
        Assert.That(Waves(Netlists.Read("share.sim", $"n g big small 2 4\n{capacitor}"), "g=0011 big=1XXX small=0XXX", "small"), Is.EqualTo($"small=000{expected}"));

    // Each small node has an eighth of the large one's capacitance, or a fortieth.
    [TestCase(3, 80, "", '1')]
    [TestCase(4, 80, "", 'X')]
    [TestCase(9, 80, "", 'X')]
    [TestCase(9, 400, "", '1')]
    [TestCase(9, 80, "-size big=5", '1')]
    public void ManySmallChargesAddUp(int joined, int capacitance, string options, char expected)
    {
        var small = Enumerable.Range(0, 9).ToList();
        var circuit = Netlists.Read("share.sim", string.Concat(small.Select(n => $"n g{n} big s{n}\nC s{n} gnd 10\n")) + $"C big gnd {capacitance}", options);
        var stimulus = string.Concat(small.Select(n => $"g{n}={(n >= 9 - joined ? "0011" : "0000")} s{n}=0XXX ")) + "big=1XXX";
        Assert.That(Waves(circuit, stimulus, "big")[^1], Is.EqualTo(expected));
    }

    [Test]
    public void ACrowdOfSmallChargesIsExplained()
    {
        var small = Enumerable.Range(0, 5).ToList();
        using var proof = new Trajectory(Netlists.Read("share.sim", string.Concat(small.Select(n => $"n g big s{n}\nC s{n} gnd 10\n")) + "C big gnd 80"));
        small.ForEach(n => proof.Drive($"s{n}", false, 0, 1));
        Assert.That(proof.Drive("big", true, 0, 1).Drive("g", false, 0, 2).Drive("g", true, 2, 5).Expect("big", true, 3, 4).Failure(), Does.Contain("more than 3 smaller nodes"));
    }

    [TestCase("", "y=X101")]
    [TestCase("-zero-delay a:*:*", "y=X010")]
    public void AZeroDelayTransistorActsWithinTheStep(string options, string expected) =>
        Assert.That(Waves(Netlists.Read("i.sim", Inverter, options), "a=0101", "y"), Is.EqualTo(expected));

    [Test]
    public void ADelayFileSlowsATransistorNode()
    {
        using var netlists = new Netlists().With("i.sim", Inverter).With("i.del", "y 3 3 2 2\n");
        Assert.That(Waves(netlists.Load("i.sim", model: DelayModel.Maximum), "a=111100000111", "y"), Is.EqualTo("y=XX0000011110"));
    }

    [Test]
    public void ARingThatNeverSettlesBecomesXAtTheStepLimit()
    {
        var ring = Netlists.Read("ring.sim", "p run vdd a\np c vdd a\nn run m a\nn c gnd m\np a vdd b\nn a gnd b\np b vdd c\nn b gnd c");
        using var run = new Trajectory(ring);
        var wave = run.Drive("run", false, 0, 4).Drive("run", true, 4, 140).Trace(["a"], 140)[0];
        Assert.That(wave, Does.Contain("000111000111").And.EndWith("XXXXXX"));
    }

    [TestCase("p sub/g vdd y\nn sub/g gnd y", "nothing drives \"sub/g\"")]
    [TestCase("p g# vdd y\nn g# gnd y\nn y g# h#", "nothing drives the gate \"g#\"")]
    public void AGateThatNothingDrivesDrawsAWarning(string netlist, string warning)
    {
        using var netlists = new Netlists();
        netlists.With("f.sim", netlist).Load("f.sim");
        Assert.That(netlists.Warnings.Single().Message, Does.Contain(warning));
    }

    [Test]
    public void ABitLineCostsInProportionToItsCells()
    {
        static int Gates(int rows) => Netlists.Read("sram.sp", StaticMemory.Netlist(rows, 1)).Gates.Length;
        Assert.That(Gates(10), Is.LessThan(9 * Gates(7)));
    }

    [TestCase(false)]
    [TestCase(true)]
    public void AGeneratedMemoryIsProvedAndAWeakAccessTransistorIsCaught(bool isFaulty)
    {
        var netlist = StaticMemory.Netlist(4, 3);
        using var proof = new Trajectory(Netlists.Read("sram.sp", isFaulty ? netlist.Replace("br wl qb gnd nmos w=2u", "br wl qb gnd nmos w=0.5u") : netlist));
        var (address, data) = (proof.Variables(4), proof.Variables(3));
        proof.Drive(Enumerable.Range(0, 4).Select(bit => $"a{bit}"), address, 0, 50).Drive(Enumerable.Range(0, 3).Select(bit => $"d{bit}"), data, 0, 25);
        foreach (var (node, value, from, to) in StaticMemory.WriteThenRead)
        {
            proof.Drive(node, value, from, to);
        }
        Assert.That(proof.Expect(Enumerable.Range(0, 3).Select(bit => $"q{bit}"), data, 49, 50).Failure(), isFaulty ? Does.Match(@"a fight kept \S+/qb X.*\n.*pulled down by gnd .*\n.*perhaps up by vdd") : Is.Null);
    }
}
