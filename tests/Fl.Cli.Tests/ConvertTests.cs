namespace Fl.Cli.Tests;

public class ConvertTests : SandboxTests
{
    [TestCase("adder.exe")]
    [TestCase("adder.exlif")]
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
}
