namespace Fl.Cli.Tests;

/// <summary>What the samples show beyond a verdict, and with an outside program or a third party's circuits.</summary>
public class SampleVariantTests : SandboxTests
{
    [Test]
    [Long]
    public void The_fifo_is_proved_from_its_Verilog_and_its_planted_bug_is_caught()
    {
        Workspace.Program("yosys");
        var (right, wrong) = (Box.Run(Sandbox.Sample("fifo/from_source.fl")), Box.Run(Sandbox.Sample("fifo/from_source.fl"), "--", "-D", "BUG"));
        Assert.That((right.Status, right.Errors, wrong.Status), Is.EqualTo((0, "", 1)));
        Assert.That(wrong.Output, Does.Contain("FAIL every element that is not popped keeps its turn"));
    }

    [Test]
    [Long]
    public void The_store_buffer_is_proved_and_the_report_of_its_planted_bug_shows_the_line()
    {
        string[] slang = ["--set", $"YOSYS={Yosys.Find(hasSlang: true)}"];
        var right = Box.Run([Sandbox.Sample("store-buffer/from_source.fl"), .. slang]);
        var wrong = Box.Run([Sandbox.Sample("store-buffer/planted.fl"), "--report", Box["pages"], .. slang]);
        Assert.That((right.Status, right.Errors, wrong.Status), Is.EqualTo((0, "", 1)));
        Assert.That(wrong.Errors, Does.Contain("same_word at store_buffer.sv:14"));
        Assert.That(Directory.GetFiles(Box["pages"], "*.html", SearchOption.AllDirectories).Select(File.ReadAllText), Has.Some.Contain("held.address[14:0];"));
    }

    [TestCase("booth", "a = 0x80000000")]
    [TestCase("float-adder", "FAIL sum: exponents differ by 26")]
    [Long]
    public void A_data_path_is_proved_from_its_Verilog_and_its_rare_bug_is_caught(string sample, string sign)
    {
        Workspace.Program("yosys");
        var (right, wrong) = (Box.Run(Sandbox.Sample($"{sample}/from_source.fl"), "--strict"), Box.Run(Sandbox.Sample($"{sample}/planted.fl")));
        Assert.That((right.Status, right.Errors, wrong.Status), Is.EqualTo((0, "", 1)));
        Assert.That(wrong.Output + wrong.Errors, Does.Contain(sign));
    }

    [Test]
    [Long]
    public void The_queues_own_assertions_are_proved_and_its_planted_bug_shows_late()
    {
        Workspace.Program("yosys");
        var (right, wrong) = (Box.Run("prove", Sandbox.Sample("assertions/fifo.sv")), Box.Run("prove", Sandbox.Sample("assertions/fifo.sv"), "-D", "BUG"));
        Assert.That((right.Status, right.Errors, wrong.Status), Is.EqualTo((0, "", 1)));
        Assert.That(wrong.Errors, Does.Match(@"fifo.sv:52: it fails in cycle (3[4-9]|[4-9]\d)"));
    }

    [Test]
    [Long]
    public void A_wrong_value_that_a_register_has_held_is_traced_to_its_load() =>
        Assert.That(Box.Run(Sandbox.Sample("uart/buggy.fl")).Errors, Does.Contain("tx/f0/state at 476 <- tx/d[0] = 1 at 475"));

    [Test]
    [Long]
    public void S344_equals_s349_until_a_latch_starts_otherwise()
    {
        var (spec, s344, s349) = (Sandbox.Sample("model-checking/same_machine.fl"), Workspace.Shared("corpus/blif/iscas89/s344.blif"), Workspace.Shared("corpus/blif/iscas89/s349.blif"));
        var same = Box.Run(spec, "--", s344, s349);
        var different = Box.Run(spec, "--", s344, Box.Write("changed.blif", File.ReadAllText(s349).Replace("CT0  0", "CT0  1", StringComparison.Ordinal)));
        Assert.That((same.Status, same.Output), Is.EqualTo((0, "PASS the ports are the same\nPASS the outputs always agree\n")));
        Assert.That((different.Status, different.Output.Contains("FAIL the outputs always agree", StringComparison.Ordinal)), Is.EqualTo((1, true)));
    }
}
