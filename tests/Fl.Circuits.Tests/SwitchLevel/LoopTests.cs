namespace Fl.Circuits.Tests;

/// <summary>The rules that keep an X out of a loop or a tie cell: where each gives a value, ngspice gives the same, and where it must not, it gives none.</summary>
public class LoopTests
{
    /// <summary>The data is 0, 1 and 0 at three loading edges. The inverted output is read before each edge of either kind.</summary>
    private const string Loads = "11001";

    private static readonly int[] Readings = [38, 58, 78, 98, 118];

    [TestCase(1, Loads)]
    [TestCase(1.15, "11XX1")]
    public void AMasterKeepsItsValueThroughAnOverlapOnlyIfItsDriverIsTheBetter(double keeper, string expected)
    {
        var flop = Flop(rising: false, keeper);
        Assert.That(Clocked(flop, rising: false), Is.EqualTo(expected));
        Assert.That(ClockedInNgspice(flop, rising: false), Is.EqualTo(Loads));
    }

    [Test]
    public void TheOverlapOfASlowInverterGetsNoNarrowMargin() => Assert.That(Clocked(Flop(rising: false, keeper: 1, late: 0.3), rising: false), Does.Contain("X"));

    [Test]
    public void AHigherRatioNarrowsWhatAnOverlapLetsPass() => Assert.That(Clocked(Flop(rising: false, keeper: 1), rising: false, "-ratio 4"), Does.Contain("X"));

    [Test]
    [Long]
    public void RandomFlipFlopsThatLoadAtSwitchLevelLoadInNgspice()
    {
        var (runs, loading, broken) = (Math.Max(30, Effort.Runs("FLC_SEEDS", 300)), 0, 0);
        for (var seed = 0; seed < runs; seed++)
        {
            var (random, rising) = (new Random(seed), seed % 2 == 0);
            var flop = RandomFlop(random, rising);
            var (loads, loadsInNgspice) = (Clocked(flop, rising) == Loads, ClockedInNgspice(flop, rising, random.Next(1, 4)) == Loads);
            Assert.That(!loads || loadsInNgspice, $"seed {seed}");
            (loading, broken) = (loading + (loads ? 1 : 0), broken + (loadsInNgspice ? 0 : 1));
        }
        TestContext.Out.WriteLine($"of {runs}, {loading} load at switch level, and {broken} do not load in ngspice");
        Assert.That(loading, Is.GreaterThan(runs / 5));
    }

    // The loop y, g is fought over through two switches, which conduct together only while both phases are 1.
    [TestCase("a=00000000 early=00001111", "", "11111")]
    [TestCase("a=11110000 early=00001111", "", "00X11")]
    [TestCase("a=00000000 early=00001111 late=11111111", "-inputs late", "11XXX")]
    [TestCase("a=00000000 early=00001111 late=11111111", "-ports late", "11XXX")]
    public void TheNarrowMarginOnlyKeepsAValueAndOnlyForTheOverlap(string stimulus, string options, string expected)
    {
        var bench = new AnalogueBench().Inverter("early", "late", 1, 1).Inverter("a", "y", 1, 1).Inverter("y", "g", 1, 1)
            .N("y", "early", "k", 0.6).N("k", "late", "vss", 0.6).P("k", "g", "spare", 0.1);
        var waves = Trajectory.Waves(bench.Load("a early", options), stimulus, "y");
        Assert.That(waves[^5..], Is.EqualTo(expected));
    }

    [Test]
    public void AFightThatLastsIsXBesideACopyInWhichItDoesNot()
    {
        var bench = new AnalogueBench().Inverter("early", "late1", 1, 1).N("late2", "early", "vss", 1).P("late2", "other", "vdd", 1);
        foreach (var copy in "12")
        {
            bench.Inverter("a", $"y{copy}", 1, 1).Inverter($"y{copy}", $"g{copy}", 1, 1)
                .P($"y{copy}", "early", $"k{copy}", 2.4).P($"k{copy}", $"late{copy}", "vdd", 2.4).N($"k{copy}", $"g{copy}", $"spare{copy}", 0.1);
        }
        Assert.That(Trajectory.Waves(bench.Load("a early other"), "a=11111111 other=11111111 early=11110000", "y1 y2"), Does.Match("y1=...00000 y2=...00XXX"));
    }

    [Test]
    public void LoopsWhoseChargesDifferShareNoAnalysis()
    {
        static byte[] Signature(byte threat) => new Feedback([new LoopNode(2, [0, threat])], [new Phases(4, 5)], []).Signature();
        Assert.That(Signature(Feedback.Bearable), Is.EqualTo(Signature(Feedback.Bearable)).And.Not.EqualTo(Signature(Feedback.Bearable + 1)));
    }

    [Test]
    public void AChargeOfUnknownSizeOutweighsAMaster()
    {
        var flop = Flop(rising: true, keeper: 0.5).P("high10", "vdd", "vdd", 6).With("Mbare high10 vss bare vdd up");
        Assert.That(Trajectory.Waves(flop.Load("ck d qb"), $"ck={Held("0011")} d={Held("0111")}", "qb")[^2..], Does.Contain("X"));
    }

    [Test]
    public void NoCaseGivesAValueToANodeThatMayFloat()
    {
        var bench = new AnalogueBench().Inverter("y", "g", 1, 1).N("y", "g", "k", 1).P("k", "g", "vss0", 1).N("vss0", "a", "vss", 1);
        Assert.That(Trajectory.Waves(bench.Load("a"), "a=1111", "y"), Is.EqualTo("y=XXXX"));
    }

    // For one step neither half of the keeper holds m, and it shares its charge with the input stage.
    [TestCase(6, "", '0')]
    [TestCase(10, "", 'X')]
    [TestCase(6, "-size m=1", 'X')]
    [TestCase(6, "-ports high10", 'X')]
    public void AMasterKeepsItsChargeThroughAnOverlapOnlyIfThatIsClearlyTheLarger(double load, string options, char expected)
    {
        var flop = Flop(rising: true, keeper: 0.5).P("high10", "vdd", "vdd", load);
        var wave = Trajectory.Waves(flop.Load("ck d qb", options), $"ck={Held("0011")} d={Held("0111")}", "qb");
        Assert.That(wave[^2..], expected == 'X' ? Does.Contain("X") : Is.EqualTo("00"));
        Assert.That(flop.Levels("Vclock ck 0 pulse(0 3.3 20n .2n .2n 20n 40n)\nVdata d 0 pulse(0 3.3 10n .2n .2n 50n 80n)", "qb", [38]), Is.EqualTo("0"));
    }

    // The slave's keeper is a NAND, whose two pull-ups are both on only while it is being set.
    [TestCase("1", "11")]
    [TestCase("0", "X")]
    public void ChannelsSideBySideCountTogetherInAnOverlapOnlyIfBothMayBeOn(string other, string expected)
    {
        var bench = new AnalogueBench().Inverter("ck", "early", 2, 2).Inverter("early", "late", 2, 2).Gated("d", "early", "late", "m", 3, 3)
            .Inverter("m", "mb", 0.29, 1).Gated("mb", "late", "early", "m", 1, 1).P("mb", "early", "s", 1.5).P("s", "late", "up", 1.5)
            .P("up", "vss", "vdd", 0.8).P("up", "other", "vdd", 0.8);
        var wave = Trajectory.Waves(bench.Load("ck d other"), $"ck={Held("01")} d={Held("00")} other={Held(other + other)}", "m");
        Assert.That(wave[^2..], Does.Contain(expected));
    }

    [TestCase(1, 2, 0, '1')]
    [TestCase(2, 4, 0, 'X')]
    [TestCase(0.8, 0.2, 0.8, 'X')]
    public void AnXThatOnlySustainsItselfEndsIfEveryBinaryCaseWinsAndAllTogetherNearlyDo(double n, double p, double beside, char expected)
    {
        var bench = new AnalogueBench().Inverter("a", "y", 1, 1).Inverter("y", "g", 1, 1).Inverter("b", "z", n, 4).N("y", "g", "k", n).P("k", "g", "z", p);
        bench = beside > 0 ? bench.N("k", "g", "z", beside) : bench;
        Assert.That(Trajectory.Waves(bench.Load("a b"), "a=00000000 b=11111111", "y")[^1], Is.EqualTo(expected));
        foreach (var start in expected == 'X' ? [] : (string[])["0", "1.65", "3.3"])
        {
            Assert.That(bench.Levels($"Va a 0 0\nVb b 0 3.3\n.ic v(g)={start} v(y)={start}", "y", [20]), Is.EqualTo($"{expected}"));
        }
    }

    [Test]
    public void TieCellsGiveWhatNgspiceSettlesTo()
    {
        (AnalogueBench Cell, string Value)[] ties =
        [
            (new AnalogueBench().N("k", "k", "vss", 1).P("y", "k", "vdd", 2), "1"),
            (new AnalogueBench().P("k", "k", "vdd", 1).N("y", "k", "vss", 2), "0"),
            (new AnalogueBench().N("k", "y", "vss", 1).P("y", "k", "vdd", 2), "1"),
            (new AnalogueBench().P("k", "y", "vdd", 1).N("y", "k", "vss", 2), "0"),
        ];
        foreach (var (cell, value) in ties)
        {
            Assert.That(Trajectory.Waves(cell.Load("y"), "", "y", steps: 4), Is.EqualTo($"y=XX{value}{value}"));
            Assert.That(cell.Levels("", "y", [5]), Is.EqualTo(value));
        }
    }

    [Test]
    public void ADiodeTurnsOnItsTieFromTheWorstCharge() =>
        Assert.That(new AnalogueBench().N("k", "k", "vss", 1).P("y", "k", "vdd", 2).Levels(".ic v(k)=3.3 v(y)=0", "y", [20]), Is.EqualTo("1"));

    [Test]
    public void ANodeThatIsNoPartOfATieKeepsWhatItHas()
    {
        string Kept(AnalogueBench bench, string stimulus) => Trajectory.Waves(bench.Load("a"), stimulus, "k", steps: 4);
        Assert.That(Kept(new AnalogueBench().P("k", "a", "vdd", 1), "a=1111"), Is.EqualTo("k=XXXX"));
        Assert.That(Kept(new AnalogueBench().N("k", "y", "vss", 1).P("y", "a", "vdd", 1), "a=1111"), Is.EqualTo("k=XXXX"));
        Assert.That(Kept(new AnalogueBench().P("k", "a", "vdd", 1).N("k", "y", "vss", 1).P("y", "k", "vdd", 1), "a=1111"), Is.EqualTo("k=XXXX"));
        Assert.That(Kept(new AnalogueBench().N("k", "y", "vss", 1).N("y", "k", "vss", 1), "a=1111"), Is.EqualTo("k=XXXX"));
        Assert.That(Kept(new AnalogueBench().P("k", "k", "vss", 1), "a=1111"), Is.EqualTo("k=XXXX"));
        Assert.That(Kept(new AnalogueBench().N("k", "k", "vss", 1).P("k", "a", "vdd", 2), "a=0000"), Is.EqualTo("k=XXXX"));
    }

    [Test]
    public void TheReportNamesAFightThatSpoilsALoop()
    {
        using var proof = new Trajectory(Flop(rising: false, keeper: 1.4).Load("ck d qb"));
        var report = proof.Drive("d", true, 0, 40).Drive("ck", true, 0, 20).Drive("ck", false, 20, 40).Expect("qb", false, 30, 40).Failure();
        Assert.That(report, Does.Match("why X: .* mb, which is pulled both up and down at time 22").And.Contain("pulled up by vdd -[p:m]- mb"));
    }

    [TestCase("vlow", "vss", false, "-power vlow")]
    [TestCase("vdd", "quiet", true, "-ground quiet")]
    public void TheReportNamesASupplyThatHasNoUsualName(string power, string ground, bool input, string option)
    {
        var bench = new AnalogueBench().P("k", "a", power, 2).N("k", "a", ground, 1).Inverter("k", "y", 1, 2);
        string? Report(string options)
        {
            using var proof = new Trajectory(bench.Load($"a y {option.Split(' ')[1]}", options));
            return proof.Drive("a", input, 0, 10).Expect("y", input, 9, 10).Failure();
        }
        Assert.That(Report(""), Does.Match($"why X: y <- k.* <- {option.Split(' ')[1]}, which nothing drives").And.Contain(option));
        Assert.That(Report(option), Is.Null);
    }

    [Test]
    public void TheReportStillBlamesStateThatNothingSets()
    {
        using var proof = new Trajectory(Flop(rising: false, keeper: 1).Load("ck d qb"));
        var report = proof.Drive("d", true, 0, 20).Drive("ck", true, 0, 20).Expect("qb", false, 19, 20).Failure();
        Assert.That(report, Does.Contain("which nothing sets at time 0").And.Not.Contain("supply"));
    }

    private static string Held(string levels) => string.Concat(levels.Select(level => new string(level, 10)));

    private static AnalogueBench Flop(bool rising, double keeper, double late = 2)
    {
        var (opens, closes) = rising ? ("late", "early") : ("early", "late");
        return new AnalogueBench().Inverter("ck", "early", 2, 2).Inverter("early", "late", late, late)
            .Gated("d", closes, opens, "m", 3, 3).Inverter("m", "mb", 1, 1).Gated("mb", opens, closes, "m", 1, 1)
            .N("mb", opens, "s", keeper).P("mb", closes, "s", keeper).Inverter("s", "sb", 1, 1).Gated("sb", closes, opens, "s", keeper, keeper).Inverter("s", "qb", 3, 3);
    }

    private static AnalogueBench RandomFlop(Random random, bool rising)
    {
        double Width(double least, double most) => Math.Round(least * Math.Pow(most / least, random.NextDouble()), 2);
        var (opens, closes) = rising ? ("late", "early") : ("early", "late");
        var flop = new AnalogueBench().Inverter("ck", "early", Width(1, 4), Width(1, 8)).Inverter("early", "late", Width(0.5, 4), Width(0.5, 4), random.Next(3) == 0 ? 2 : 0.5)
            .Gated("d", closes, opens, "m", Width(2, 6), Width(4, 8)).Inverter("m", "mb", Width(0.5, 3), Width(0.5, 4));
        flop = random.Next(3) == 0 ? flop.Inverter("mb", "m", 0.5, 0.5, 2) : flop.Gated("mb", opens, closes, "m", Width(0.5, 4), Width(0.5, 4));
        return flop.N("mb", opens, "s", Width(0.5, 8)).P("mb", closes, "s", Width(0.5, 8)).Inverter("s", "sb", Width(0.5, 3), Width(0.5, 4))
            .Gated("sb", closes, opens, "s", Width(0.5, 8), Width(0.5, 8)).Inverter("s", "qb", 1, 2);
    }

    private static string Clocked(AnalogueBench flop, bool rising, string options = "")
    {
        var circuit = flop.Load("ck d qb", options);
        var wave = Trajectory.Waves(circuit, $"ck={Held(rising ? "001100110011" : "110011001100")} d={Held("000001111000")}", "qb")["qb=".Length..];
        return string.Concat(Readings.Select(time => wave[time] == wave[time + 1] ? wave[time] : 'X'));
    }

    private static string ClockedInNgspice(AnalogueBench flop, bool rising, double mobility = 2) =>
        flop.Levels($"Vclock ck 0 pulse({(rising ? "0 3.3" : "3.3 0")} 20n .2n .2n 20n 40n)\nVdata d 0 pulse(0 3.3 50n .2n .2n 40n 80n)", "qb", Readings, mobility);
}
