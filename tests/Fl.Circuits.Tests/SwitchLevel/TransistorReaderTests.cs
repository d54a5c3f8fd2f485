using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public class TransistorReaderTests
{
    private const string Inverter = ".subckt inv a y vdd gnd\nM1 y a vdd vdd pmos w=2u l=1u\nM2 y a gnd gnd nmos w=1u l=1u\n.ends\n";

    [Test]
    public void SimFollowsIncludesAliasesAndAttributes()
    {
        using var netlists = new Netlists()
            .With("top.sim", "| units: 50 tech: nmos format: SU\n@ load.sim\ne in cell/low cell/out 2 2 10 -4 g=S_GND s=A_4,P_8,Sim:Strength=3\nR in 12\nN in 1 2 3 4\n= GND cell/low\n")
            .With("load.sim", "d cell/out Vdd! cell/out 2 2\n").With("top.al", "= cell/out out\n");
        var circuit = netlists.Load("top.sim");
        Assert.That(Waves(circuit, "in=010", "out"), Is.EqualTo("out=X10"));
        Assert.That(circuit.NamesOf(circuit.Find("cell/out")), Is.EqualTo(["out", "cell/out"]));
        Assert.That(netlists.Warnings, Is.Empty);
    }

    [TestCase("f.sim", "n a b¦", "expected TYPE GATE")]
    [TestCase("f.sim", "n a b c 2 ¦wide", "the width")]
    [TestCase("f.sim", "n a b c ¦0 2", "above 0")]
    [TestCase("f.sim", "n a b c\n¦q a", "expected a line")]
    [TestCase("f.sim", "n a b c\n@ ¦f.sim", "includes itself")]
    [TestCase("f.sim", "n a ¦vdd c\n= vdd gnd", "both power and ground")]
    [TestCase("f.ntk", "i a ;\nS 1 b ;¦", "before the .")]
    [TestCase("f.ntk", "i a ;\nn 1 #1 ¦#2 #1 ;\n.", "defined so far")]
    [TestCase("f.ntk", "i a ;\ni b ¦#1 ;\n.", "this is node #2")]
    [TestCase("f.ntk", "i a ;\ni ¦a ;\n.", "another node")]
    [TestCase("f.ntk", "i ¦a;\n.", "space before")]
    [TestCase("f.sp", "*\nM1 a b c d ¦odd w=1u l=1u", "not known to be")]
    [TestCase("f.sp", "*\n¦Q1 a b c npn", "no switch-level meaning")]
    [TestCase("f.sp", "*\n¦D1 a b diode", "may conduct")]
    [TestCase("f.sp", "*\nX1 a b ¦nowhere", "not defined")]
    [TestCase("f.sp", Inverter + "X1 a b ¦inv", "has 4 ports")]
    [TestCase("f.sp", ".subckt s a\nX1 a ¦s\n.ends", "contains itself")]
    [TestCase("f.sp", ".subckt ¦s a\nM1 a a a a nmos", "before the .ends")]
    [TestCase("f.sp", "*\nM1 a b c d nmos ¦w=wide l=1u", "has no value")]
    [TestCase("f.sp", ".param x=y ¦y=x\nM1 a b c d nmos w=x l=1u", "has no value")]
    [TestCase("f.sp", "¦.alter", "not a command")]
    [TestCase("f.sp", Inverter + ".lib ¦models\nX1 a y vdd 0 inv", "no .endl")]
    [TestCase("f.sp", ".model m nmos\n.model ¦M pmos", "another kind")]
    public void BadInputIsRefusedAtItsPlace(string name, string marked, string message) => Netlists.Refuses(name, marked, message);

    [Test]
    public void NtkTakesCommandsAcrossLinesWithFlagsAndAttributes() => Assert.That(
        Waves(Netlists.Read("f.ntk", "|one\ntwo; + vdd ; -\n; i a b #3 ; /c 0.5 ; S 1\ny ; pZ> 1 #3 #1 #4 ; /r 9 ; n Z < 1 #3 #4 #2 ; v all #3 #4 ; . ignored"), "b=01", "y"), Is.EqualTo("y=10"));

    [Test]
    public void SpiceReadsHierarchyIncludesGlobalsAndParameters()
    {
        using var netlists = new Netlists().With("parts.lib", ".lib slow\n.model up nmos\n.endl\n.lib typical\n.model up pmos(level=1)\n.model down.1 NMOS\n.endl\n").With("top.cir", """
            Bob's ratioed inverters
            .LIB 'parts.lib' typical
            .global HIGH
            .option post scale = 0.5u
            .param unit = 2 double='2 * unit'
            .subckt pseudo in out params: pull={unit}
            Mload OUT 0 high high up W=unit L=2 $ always on
            Mpull out in 0 0 down
            * a comment inside a card
            + w = pull l=2
            .ends
            Xweak a equal pseudo
            Xwide a wide pseudo pull='double*2'
            Xmany a many pseudo pull=double m=3 ; both devices grow
            Rwire wide probe 10m
            Cload probe 0 10fF
            Vsupply high 0 DC 1.8
            Va a 0 pulse(0 1.8 0 1n 1n 5n 10n)
            .tran 1n 10n
            .control
            echo it's done
            .endc
            .end
            """);
        Assert.That(Waves(netlists.Load("top.cir", "-power high"), "a=0110", "equal probe many Xwide/OUT"), Is.EqualTo("equal=X1XX probe=X100 many=X100 Xwide/OUT=X100"));
    }

    [TestCase("*\nM1 (y a vdd vdd) pmos\nM2 y, a,0, 0 nmos")]
    [TestCase(".subckt i(a,y)\nM1 ( y a vdd! vdd! ) pmos\nM2 y a 0 0 nmos\n.ends\nX1(a,m(0)) i\nR1 (m(0) u[0,1]/n) 1\nR2 u[0,1]/n y max(1,2)")]
    [TestCase(".title Bob's\nM1 m a vdd vdd\n$ note\n+ pmos\nM2 y a 0 0 nmos\n.connect m y")]
    [TestCase("*.GLOBAL vdd:P\n.subckt f a y\nM1 m a vdd vdd pmos\nM2 y a 0 0 nmos\n*.CONNECT m y\n.ends")]
    [TestCase(".model load nmos (level=1 vto = -3)\nM1 vdd y y 0 load w=1u l=4u\nM2 y a 0 0 nmos w=2u l=1u")]
    [TestCase("Ring oscillator with 5 stages\n" + Inverter)]
    [TestCase("Mux made of inv cells, W=2u\n" + Inverter)]
    [TestCase("R1 m y 1\nM1 m a vdd vdd pmos\nM2 m a 0 0 nmos")]
    [TestCase("*\nX1 a y vdd gnd p_inv")]
    public void EachSpellingOfAnInverterReadsAsOne(string text)
    {
        using var netlists = new Netlists().With("f.sp", text).With("cells/p_inv.sp", Inverter.Replace("inv", "p_inv"));
        Assert.That(Waves(netlists.Load("f.sp", "-I cells"), "a=010", "y"), Is.EqualTo("y=X10"));
    }

    [Test]
    public void CardsAfterTheEndDrawAWarning()
    {
        using var netlists = new Netlists().With("f.sp", Inverter + ".end\n* done\n  M9 y a 0 0 nmos");
        netlists.Load("f.sp");
        Assert.That(netlists.Warnings.Single().Location!.Line, Is.EqualTo(7));
    }

    [TestCase("-nmos down -pmos u*")]
    public void OptionsNameOtherModels(string options) =>
        Assert.That(Waves(Netlists.Read("f.sp", "X1 y a vdd vdd up w=2 l=1\nM2 y a vss vss down w=1 l=1", options), "a=010", "y"), Is.EqualTo("y=X10"));

    [Test]
    public void TheTopIsTheSubcircuitThatNoOtherUses()
    {
        var circuit = Netlists.Read("f.cdl", $".SUBCKT buffer in out vdd gnd\n*.PININFO in:I out:O\nX1 in m vdd gnd / inv\nX2 m out vdd gnd / INV $T=0 0\n.ENDS\n{Inverter}");
        Assert.That((circuit.Name, circuit.Inputs.Single(), circuit.Outputs.Single(), Waves(circuit, "in=0110", "out")), Is.EqualTo(("buffer", "in", "out", "out=XX01")));
    }

    [Test]
    public void AGateNetlistMayUseTransistorCells()
    {
        using var netlists = new Netlists().With("cells/inv.sp", Inverter).With("top.blif", ".model top\n.inputs a b\n.outputs z\n.names a b m\n11 1\n.subckt inv a=m y=y\n.names y z\n0 1\n.end");
        Assert.That(Waves(netlists.Load("top.blif", "-I cells"), "a=111 b=010", "z"), Is.EqualTo("z=X01"));
    }
}
