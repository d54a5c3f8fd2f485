namespace Fl.Cli.Tests;

/// <summary>In samples, each *spec.fl is a proof, and each buggy*.fl beside it is a proof with a planted bug.</summary>
public class SampleTests : SandboxTests
{
    private static string Folder => Sandbox.Sample(Effort.IsThorough ? "" : "adder");

    private static string[] Files(string pattern) => [.. Directory.GetFiles(Folder, pattern, SearchOption.AllDirectories).Order()];

    [Test]
    public void Every_proof_passes_under_strict()
    {
        var outcome = Box.Run("test", Folder, "--strict", "--max-memory", "2G");
        Assert.That((outcome.Status, outcome.Errors), Is.EqualTo((0, "")), outcome.Output);
    }

    [Test]
    public void Every_planted_bug_is_caught()
    {
        var twins = Files("buggy*.fl");
        Assert.That(Files("*spec.fl").Select(Path.GetDirectoryName).Except(twins.Select(Path.GetDirectoryName)), Is.Empty);
        var outcome = Box.Run(["test", "--max-memory", "2G", .. twins]);
        Assert.That(outcome.Output, Does.Contain($"0 passed, {twins.Length} failed, 0 without a verdict"));
    }
}
