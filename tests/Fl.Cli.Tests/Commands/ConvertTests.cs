namespace Fl.Cli.Tests;

public class ConvertTests : SandboxTests
{
    [TestCase("adder.exe")]
    [TestCase("adder.exlif")]
    [Long]
    public void A_converted_circuit_keeps_its_proof_and_its_bug(string file)
    {
        var statuses = ((string[])["adder", "buggy_adder"]).Select(top =>
        {
            Assert.That(Box.Run("convert", Sandbox.Sample("adder/adder.exlif"), "-top", top, "-o", file), Is.EqualTo(new Outcome(0, "", "")));
            return Box.RunSpec($"load \"addition.fl\"; proves_addition (load_exe \"{file}\");", "-I", Sandbox.Sample("adder")).Status;
        });
        Assert.That(statuses, Is.EqualTo(new[] { 0, 1 }));
    }

    [Test]
    public void A_refused_conversion_leaves_the_old_output()
    {
        Box.Write("bad.blif", ".model m\n.nonsense\n.end\n");
        Box.Write("out.exlif", "old");
        Assert.That(Box.Run("convert", "bad.blif", "-o", "out.exlif"), Has.Property("Status").EqualTo(2).And.Property("Errors").StartWith("bad.blif:2:"));
        Assert.That(File.ReadAllText(Box["out.exlif"]), Is.EqualTo("old"));
    }

    [Test]
    public void An_exe_remembers_that_its_ports_were_inferred()
    {
        Box.Write("bit.sim", "n rd s line# 2 4\nn pre vdd line# 2 4\nC line# gnd 900\n");
        Box.Run("convert", "bit.sim", "-o", "bit.exe");
        var outcome = Box.RunSpec("""
            let read = [(T, "rd", T, 0, 2), (T, "rd", F, 2, 4), (T, "pre", F, 0, 4)];
            check "keeps" (FSM "" (load_exe "bit.exe") ((T, "s", F, 0, 1) : read) [(T, "s", F, 3, 4)] []);
            """, "--strict");
        Assert.That((outcome.Status, outcome.Errors.Contains("-ports", StringComparison.Ordinal)), Is.EqualTo((1, true)), outcome.Errors);
    }
}
