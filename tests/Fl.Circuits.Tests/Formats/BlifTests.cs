using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public class BlifTests
{
    [TestCase("11 1", "0001X0X")]
    [TestCase("11 0", "1110X1X")]
    [TestCase("1- 1\n-1 1", "01111XX")]
    [TestCase("10 1\n01 1", "0110XXX")]
    [TestCase("10 1\n11 1", "0011X0X")]
    [TestCase("-- 1", "1111111")]
    [TestCase("", "0000000")]
    public void ATableMeansItsTernaryExtensionAsWritten(string rows, string expected) =>
        Assert.That(Waves(Netlists.Read("t.blif", $".model t\n.inputs a b\n.outputs y\n.names a b y\n{rows}\n.end"), "a=001110X b=0101XXX", "y"), Is.EqualTo($"y={expected}"));

    [TestCase("t.blif", ".names a m\n0 1\n.names m y\n0 1\n.end", "a y")]
    [TestCase("t.blif", ".input a\n.output y\n.names a y\n0 1\n.end", "a y")]
    [TestCase("t.exlif", ".model t\n.inputs a\n.Vector a 1 0\n.end", "a[1] a[0]")]
    public void PortsMayBeLeftOutOrSpelledOtherwise(string name, string text, string ports) =>
        Assert.That(Netlists.Read(name, text) is var circuit ? string.Join(' ', circuit.Inputs.Concat(circuit.Outputs)) : "", Is.EqualTo(ports));

    [TestCase("")]
    [TestCase("re c")]
    [TestCase("fe c")]
    [TestCase("ah c")]
    [TestCase("al c")]
    [TestCase("re c en=e")]
    [TestCase("re c as=r")]
    [TestCase("ah c as=r ar=r")]
    public void EachKindOfLatchKeepsItsTiming(string kind)
    {
        const string Data = "01101001", Clock = "01100101", Enable = "11111100", Control = "00100000";
        var expected = "";
        for (var time = 0; time < Data.Length; time++)
        {
            var edge = time > 0 && $"{Clock[time - 1]}{Clock[time]}" == (kind.StartsWith("re", StringComparison.Ordinal) ? "01" : "10") && (!kind.Contains("en=") || Enable[time - 1] == '1');
            var kept = time == 0 ? 'X' : expected[^1];
            expected += Control[time] == '1' && kind.Contains("=r") ? (kind.Contains("ar=") ? '0' : '1')
                : kind == "" ? (time == 0 ? 'X' : Data[time - 1])
                : kind[0] == 'a' ? (Clock[time] == (kind[1] == 'h' ? '1' : '0') ? Data[time] : kept)
                : edge ? Data[time - 1] : kept;
        }
        Assert.That(Waves(Netlists.Read("l.exlif", $".model l\n.inputs d c e r\n.outputs q\n.latch d q {kind}\n.end"), $"d={Data} c={Clock} e={Enable} r={Control}", "q"), Is.EqualTo($"q={expected}"));
    }

    [Test]
    public void ExlifHasVectorsExpressionsQuotedNamesAndNestedModels()
    {
        var circuit = Netlists.Read("e.exlif", """
            .model top
            .inputs v[1:0] "odd name" w # a comment
            .outputs s[0:1] e
            .vector w 1 0
            .attr e file="x.hdl" "flag"
            .model swap
            .inputs in[1:0]
            .outputs out[1:0]
            .names in[0:1] out[1:0]
            1 1
            .end
            .subckt swap u in[1:0]=v[1:0] \\
               out[1:0]=s[1:0]
            .expr e = v[0] + v[1] & "odd name"' ^ T
            .expr "m[1:0]" = w & v[0]
            .nondet free
            .trans up v[0] rise
            .end
            """);
        Assert.That(circuit.Inputs, Is.EqualTo(["v[1]", "v[0]", "odd name", "w[1]", "w[0]"]));
        Assert.That(Waves(circuit, "v[1]=0011 v[0]=0101 w[1]=1110", "s[0] u/out[1] e m[1] free up"), Is.EqualTo("s[0]=0011 u/out[1]=0101 e=11X1 m[1]=0100 free=XXXX up=0101"));
    }

    [Test]
    public void BlifSearchesOtherFilesAndLeavesOutWhatChangesNothing()
    {
        using var netlists = new Netlists().With("parts/not.blif", ".model not\n.inputs i\n.outputs o\n.names i o\n0 1\n.end\n").With("top.blif", """
            .search parts/not.blif
            .model top
            .inputs a \
              b
            .outputs y z
            .input_arrival a 1 1
            .subckt not i=a o=y
            .cname first
            .conn y z
            .latch b q 1
            .exdc
            .names a y
            1 1
            .end
            """);
        var circuit = netlists.Load("top.blif");
        Assert.That(Waves(circuit, "a=01 b=00", "z first/o q"), Is.EqualTo("z=10 first/o=10 q=X0"));
        Assert.That(circuit.InitialValues, Is.EqualTo([new InitialValue(circuit.Find("q"), true)]));
        Assert.That(circuit.Fanout(circuit.Find("a")).Select(circuit.NameOf), Is.EqualTo(["y"]));
    }

    [Test]
    public void AStateTableIsPassedOverOnlyBesideLogic()
    {
        const string Table = ".model m\n.inputs a\n.outputs y\n.start_kiss\n.i 1\n.o 1\n0 s s 1\n1 s s 0\n";
        var circuit = Netlists.Read("m.blif", Table + ".end_kiss\n.latch_order\n.code s 0\n.names a y\n0 1\n.end\n");
        Assert.That(Trajectory.Waves(circuit, "a=01", "y"), Is.EqualTo("y=10"));
        Assert.That(Netlists.Refusal(() => Netlists.Read("m.blif", Table + ".end_kiss\n.end\n")).Message, Does.Contain("a state table and no logic"));
        Assert.That(Netlists.Refusal(() => Netlists.Read("m.blif", Table + ".end\n")).Message, Does.Contain("no .end_kiss"));
    }

    [Test]
    public void ABlackBoxTakesItsBehaviourFromALibraryInAnyFormat()
    {
        using var netlists = new Netlists().With("lib/gate.vbe", "entity gate is port (i : in bit; o : out bit); end gate; architecture b of gate is begin o <= not i; end b;")
            .With("top.blif", ".model top\n.inputs a\n.outputs y\n.subckt gate i=a o=y\n.end\n.model gate\n.inputs i\n.outputs o\n.blackbox\n.end\n");
        Assert.That(Waves(netlists.Load("top.blif", "-I lib"), "a=010", "y"), Is.EqualTo("y=X10"));
        Assert.That(Netlists.Refusal(() => netlists.Load("top.blif")).Message, Does.Contain("black box"));
    }

    [Test]
    public void AnUndrivenNetIsAnInputWithAWarning()
    {
        using var netlists = new Netlists().With("g.blif", ".model g\n.outputs y\n.names Ghost y\n1 1\n.end\n");
        Assert.That(netlists.Load("g.blif", "-lower").Inputs, Is.EqualTo(["ghost"]));
        Assert.That(netlists.Warnings.Single().Location!.Line, Is.EqualTo(3));
    }

    [TestCase(".names a y\n1 1\n.names b ¦y\n1 1", "two drivers")]
    [TestCase(".names a b y\n¦1 1", "a row of 2")]
    [TestCase(".names a y\n1 1\n0 ¦0", "not both")]
    [TestCase("¦.nmaes a y", "not a command")]
    [TestCase(".subckt ¦absent u a=a", "not defined")]
    [TestCase(".subckt ¦m u a=a", "contains itself")]
    [TestCase(".names ¦v[2:0] w[1:0]\n1 1", "3 bits wide")]
    [TestCase(".attr a ¦flc_alias=", "cannot be empty")]
    [TestCase(".latch a y ¦up b", "latch type")]
    [TestCase(".expr y = (a & b¦", "expected )")]
    [TestCase(".names b ¦a\n1 1", "both an input and driven")]
    [TestCase(".names ¦\u201Ca\u201D y", "quote")]
    public void BadInputIsRefusedAtItsPlace(string marked, string message) => Netlists.Refuses("m.exlif", $".model m\n.inputs a b\n{marked}\n.end\n", message);

    [Test]
    public void TheCorpusMultiplierMultiplies()
    {
        var (circuit, random) = (Netlists.Corpus("blif/iscas85/C6288.blif"), new Random(1));
        using var run = new Trajectory(circuit);
        for (var time = 0; time < 40; time++)
        {
            var operands = (ulong)random.NextInt64(1L << 32);
            for (var bit = 0; bit < 32; bit++)
            {
                run.Drive(circuit.Inputs[bit], ((operands >> bit) & 1) == 1, time, time + 1)
                    .Expect(circuit.Outputs[bit < 30 ? bit : 61 - bit], ((((operands & 0xFFFF) * (operands >> 16)) >> bit) & 1) == 1, time, time + 1);
            }
        }
        Assert.That(run.Failure(), Is.Null);
    }
}
