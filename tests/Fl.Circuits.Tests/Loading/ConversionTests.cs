namespace Fl.Circuits.Tests;

public class ConversionTests
{
    [TestCase("blif/iscas89/s298.blif", ".exe .exlif")]
    [TestCase("exlif/gste-examples/rbfifo.exlif", ".exe .exlif")]
    [TestCase("edif/vivado/fourBitCounter.edf", ".exe .exlif")]
    [TestCase("edif/lgsynth93/traffic.edif", ".exe .exlif")]
    [TestCase("vhdl/addaccu-beh/addaccu_dly.vbe", ".exe .exlif")]
    [TestCase("vhdl/amd2901-bugs/amd_ok.vbe", ".exe .exlif")]
    [TestCase("sim/alu4/ALU.sim", ".exe .ntk")]
    [TestCase("sim/magic-tut11/tut11a.sim", ".exe .ntk")]
    [TestCase("spice/sky130/sky130_fd_sc_hd__dfrtp_1.spice", ".exe .ntk")]
    [TestCase("spice/openram/cell_2rw.sp", ".exe .ntk")]
    [Long(Except = 3)]
    public void ARoundTripKeepsEveryValueOfEveryName(string file, string extensions)
    {
        using var netlists = new Netlists();
        var original = Netlists.Corpus(file);
        var (random, names) = (new Random(3), string.Join(' ', original.AllNames));
        var stimulus = string.Join(' ', original.Inputs.Select(input => $"{input}={string.Concat(Enumerable.Range(0, 12).Select(_ => new string("0101010101X"[random.Next(11)], 6)))}"));
        foreach (var extension in extensions.Split(' '))
        {
            var copy = netlists.Convert(original, "copy" + extension);
            Assert.That(Trajectory.Waves(copy, stimulus, names), Is.EqualTo(Trajectory.Waves(original, stimulus, names)), extension);
            Assert.That(copy.Inputs, Is.EquivalentTo(original.Inputs), extension);
            Assert.That(copy.Outputs, Is.EquivalentTo(original.Outputs), extension);
        }
    }

    [TestCase(80, "", true)]
    [TestCase(400, "", false)]
    [TestCase(80, "-size big=5", false)]
    public void AnNtkFileThatHidesACrowdOfSmallChargesDrawsAWarning(int capacitance, string options, bool differs)
    {
        var small = Enumerable.Range(0, 9).ToList();
        using var netlists = new Netlists().With("s.sim", string.Concat(small.Select(n => $"n g big s{n}\nC s{n} gnd 10\n")) + $"C big gnd {capacitance}");
        var (original, stimulus) = (netlists.Load("s.sim", options), string.Concat(small.Select(n => $"s{n}=0XXX ")) + "g=0011 big=1XXX");
        var copy = netlists.Convert(original, "s.ntk");
        Assert.That(Trajectory.Waves(copy, stimulus, "big") != Trajectory.Waves(original, stimulus, "big"), Is.EqualTo(differs));
        Assert.That(netlists.Warnings.Exists(warning => warning.Message.Contains("small charges")), Is.EqualTo(differs));
    }

    [TestCase("i.sim", "p a vdd y\nn a gnd y", "out.exlif", "cannot express transistors")]
    [TestCase("i.sil", "y .inv a", "out.ntk", "cannot express gates")]
    [TestCase("i.sil", "y .inv a", "out.txt", "the extension must be")]
    public void WhatATargetCannotExpressIsSaidAndTheOldFileIsKept(string name, string text, string target, string message)
    {
        using var netlists = new Netlists().With(name, text).With(target, "old");
        Assert.That(Netlists.Refusal(() => netlists.Convert(netlists.Load(name), target)).Message, Does.Contain(message));
        Assert.That(File.ReadAllText(netlists.Folder[target]), Is.EqualTo("old"));
    }

    [Test]
    [Long]
    public void EveryDamagedByteAndEveryCutOfAnExeIsRefused()
    {
        using var netlists = new Netlists();
        var whole = File.ReadAllBytes(Fixture("version1-transistors.exe"));
        for (var at = 0; at < whole.Length; at++)
        {
            foreach (var damaged in (byte[][])[whole[..at], [.. whole[..at], (byte)(whole[at] ^ 0x10), .. whole[(at + 1)..]]])
            {
                File.WriteAllBytes(netlists.Folder["d.exe"], damaged);
                Assert.That(Netlists.Refusal(() => netlists.Load("d.exe")).Location!.File, Does.EndWith("d.exe"));
            }
        }
    }

    // These files were written by release 0.1 and must never be made again: users have stored files like them.
    [TestCase("version1-gates.exe", DelayModel.Unit, "a=00110 b=00011", "m y other t one", "m=X1100 y=XX001 other=XX001 t=XXXX1 one=11111")]
    [TestCase("version1-gates.exe", DelayModel.Bounded, "a=111100000001111", "m", "m=XXX0000001111X0")]
    [TestCase("version1-latch.exe", DelayModel.Unit, "d=1100 c=0101", "q", "q=X110")]
    [TestCase("version1-transistors.exe", DelayModel.Unit, "g=11000 d=01XXX", "s y", "s=X0111 y=XX100")]
    public void VersionOneFilesStillOpen(string name, DelayModel model, string stimulus, string watched, string expected) =>
        Assert.That(Trajectory.Waves(CircuitLoader.Load(Fixture(name), LoadOptions.None, new LoadContext { DelayModel = model }), stimulus, watched), Is.EqualTo(expected));

    private static string Fixture(string name) => Path.Combine(Workspace.Root, "tests", "Fl.Circuits.Tests", "Fixtures", name);
}
