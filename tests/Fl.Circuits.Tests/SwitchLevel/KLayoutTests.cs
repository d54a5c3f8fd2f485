namespace Fl.Circuits.Tests;

/// <summary>The names in KLayout's comments.</summary>
public class KLayoutTests
{
    private const string Pins = "* layout\n\n* cell not\n* pin a\n* pin y\n* pin VDD\n* pin VSS\n";
    private const string Nets = "* net 1 a\n* net 2 y,out\n* net 3 VDD\n* net 4 VSS\n";
    private const string Header = ".SUBCKT not 1 2\n+ 3 4\n";
    private const string Devices = "* device instance $1 r0 *1 0,2 pmos\nM$1 2 1 3 3 pmos L=1U W=2U\nM$2 2 1 4 4 nmos L=1U W=1U\n.ENDS not\n";

    [TestCase(Pins + Header + Nets + Devices, "y out 2")]
    [TestCase("*\n" + Header + Nets + Devices, "y out 2")]
    [TestCase(Pins + Header + Devices, "y 2")]
    public void NetsTakeTheirNamesAndKeepTheirNumbers(string text, string names)
    {
        foreach (var circuit in ((string[])["\n", "\r\n"]).Select(end => Netlists.Read("not.cir", text.ReplaceLineEndings(end))))
        {
            Assert.That(Trajectory.Waves(circuit, "a=010", "y"), Is.EqualTo("y=X10"));
            Assert.That((circuit.Inputs.Single(), string.Join(' ', circuit.NamesOf(circuit.Find("2")))), Is.EqualTo(("a", names)));
        }
    }

    [TestCase("5", "* net 5 VDD\n")]
    [TestCase("5", "* net 5 3\n")]
    [TestCase("island", "* net 3 island\n")]
    public void ANameNeverMendsABrokenWire(string island, string comment)
    {
        using var netlists = new Netlists().With("not.cir", Pins + Header + Nets + comment + Devices.Replace("2 1 3 3", $"2 1 {island} 3"));
        Assert.That(Trajectory.Waves(netlists.Load("not.cir"), "a=000", "y"), Is.EqualTo("y=XXX"));
        Assert.That(netlists.Warnings.Select(warning => warning.Message), Has.Some.Contain("does not take the name"));
    }

    [Test]
    public void PinCommentsCountOnlyIfEachPortHasOne() =>
        Assert.That(Netlists.Read("not.cir", Pins.Replace("* pin a\n", "") + Header + Devices).AllNames, Is.EquivalentTo("1 2 3 4".Split(' ')));
}
