using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public class DelayTests
{
    internal const string Silos = """
        * A comment
        .macro not i / o
            o .inv 2,1.0 1,0.5 2*i
        .eom
        .TITLE SAMPLE
        (first not a m
        (second not m y
        z .nand m -b
        $ other = z
        t .tbuf a b
        one .clk 0 S1
        """;

    [Test]
    public void TheOrderOfAThreeStateGatesInputsDrawsAWarning()
    {
        using var netlists = new Netlists().With("s.sil", Silos);
        netlists.Load("s.sil");
        Assert.That(netlists.Warnings.Single().Message, Does.Contain("data and then its enable"));
    }

    [Test]
    public void SilosGatesTakeOneStepByDefault() =>
        Assert.That(Waves(Netlists.Read("s.sil", Silos), "a=00110 b=00011", "m y other t one"), Is.EqualTo("m=X1100 y=XX001 other=XX001 t=XXXX1 one=11111"));

    // The load on m is 2 + 1, so it rises in 2 + 3 and falls in 1 + 1.5.
    [TestCase(DelayModel.Minimum, "m=XX0000000111100")]
    [TestCase(DelayModel.Maximum, "m=XXX000000111110")]
    [TestCase(DelayModel.Bounded, "m=XXX0000001111X0")]
    public void SilosDelaysGrowWithTheLoad(DelayModel model, string expected) =>
        Assert.That(Waves(Netlists.Read("s.sil", Silos, model: model), "a=111100000001111", "m"), Is.EqualTo(expected));

    [Test]
    public void AnAliasMayHaveAComment() => Assert.That(Waves(Netlists.Read("s.sil", "$ m = y $ a note\ny .inv a"), "a=01", "m"), Is.EqualTo("m=X1"));

    [TestCase("y .and 1 2 c", 1)]
    [TestCase("y .and 1,0 2,0 c", 0)]
    [TestCase("y .and 1*1 2 c", 0)]
    public void ADelayThatNamesANetDrawsAWarning(string gate, int warnings)
    {
        using var netlists = new Netlists().With("s.sil", $"{gate}\n1 .inv a\n2 .inv b");
        netlists.Load("s.sil");
        Assert.That(netlists.Warnings.Count(warning => warning.Message.Contains("read as a delay")), Is.EqualTo(warnings));
    }

    // The driver that is on takes one step, so the bus cannot be trusted to hold its old value for three.
    [Test]
    public void ABusDriverWithNoStatedDelayCountsAmongTheBounds() => Assert.That(
        Waves(Netlists.Read("s.sil", "y .tbuf a e\ny .tbuf 3 3 b -e", model: DelayModel.Bounded), "a=00001111 e=11111111", "y"), Is.EqualTo("y=XXX00XX1"));

    [TestCase("y ¦.clk 0 Z1", "only hold a level")]
    [TestCase("y ¦.maj a b c", "not one of")]
    [TestCase("y .inv a\n¦\u00A0", "no-break space")]
    [TestCase("y ¦.inv a b", "takes 1")]
    [TestCase("(u ¦absent a b", "not defined")]
    [TestCase(".macro m a\ny .inv a¦", "ends too soon")]
    [TestCase("y .inv a\n¦y .inv b", "two drivers")]
    public void BadSilosIsRefusedAtItsPlace(string marked, string message) => Netlists.Refuses("s.sil", marked, message);

    [TestCase(DelayModel.Unit, "y=X000000111111001")]
    [TestCase(DelayModel.Minimum, "y=X000000011111000")]
    [TestCase(DelayModel.Average, "y=XX00000001111100")]
    [TestCase(DelayModel.Maximum, "y=XXX0000000111111")]
    [TestCase(DelayModel.Bounded, "y=XXX00000XX111XXX")]
    public void ADelayFileServesEachModel(DelayModel model, string expected)
    {
        using var netlists = new Netlists().With("b.sil", "y .buf a").With("b.del", "y 2 4 1 3\n");
        Assert.That(Waves(netlists.Load("b.sil", model: model), "a=000000111111001X", "y"), Is.EqualTo(expected));
    }

    [Test]
    public void EveryChoiceOfDelaysRefinesTheBoundedResult([Range(1, 12)] int seed)
    {
        var random = new Random(seed);
        string[] nodes = ["a", "b", "x", "y", "z"], kinds = ["and", "nand", "nor", "xor"];
        var stimulus = string.Join(' ', nodes[..2].Select(input => $"{input}={string.Concat(Enumerable.Range(0, 12).Select(_ => new string("01"[random.Next(2)], random.Next(1, 12)))).PadRight(140, '0')}"));
        using var netlists = new Netlists().With("c.sil", string.Concat(nodes[2..].Select((node, at) => $"{node} .{kinds[random.Next(at == 0 ? 3 : 4)]} {nodes[at + 1]} {nodes[random.Next(at == 0 ? 5 : at + 1)]}\n")) + "w .and a b");
        string Run(int[] least, int[] most, DelayModel model) => Waves(
            netlists.With("c.del", string.Concat(nodes[2..].Select((node, at) => $"{node} {least[2 * at]} {most[2 * at]} {least[(2 * at) + 1]} {most[(2 * at) + 1]}\n"))).Load("c.sil", model: model), stimulus, "x y z");
        var least = Enumerable.Range(0, 6).Select(_ => random.Next(1, 4)).ToArray();
        var most = least.Select((delay, at) => delay + (at == seed % 6 ? 2 : random.Next(2))).ToArray();
        var bounded = Run(least, most, DelayModel.Bounded);
        Assert.That(bounded.Count('X'), Is.LessThan(bounded.Length * 3 / 4));
        foreach (var choice in least.Zip(most).Aggregate((IEnumerable<int[]>)[[]], (starts, range) => starts.SelectMany(start => Enumerable.Range(range.First, range.Second - range.First + 1).Select(delay => (int[])[.. start, delay]))))
        {
            Assert.That(Run(choice, choice, DelayModel.Minimum).Zip(bounded).Count(pair => pair.Second != 'X' && pair.First != pair.Second), Is.Zero, string.Join(' ', choice));
        }
    }

    [TestCase("nobody 1 1 1 1", "no node")]
    [TestCase("y 3 2 1 1", "greatest rise delay")]
    [TestCase("y 1 1 1", "expected NODE")]
    public void ABadDelayFileIsRefused(string line, string message)
    {
        using var netlists = new Netlists().With("b.sil", "y .buf a").With("b.del", line);
        Assert.That(Netlists.Refusal(() => netlists.Load("b.sil")).ToString(), Does.Contain("b.del:1:").And.Contain(message));
    }
}
