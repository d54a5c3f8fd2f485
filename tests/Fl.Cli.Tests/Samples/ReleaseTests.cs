using System.Text.RegularExpressions;

namespace Fl.Cli.Tests;

/// <summary>
/// The samples as the first release had them, taken from the history. Fixtures/ReleasedSamples.out has the status and
/// the output that that release gave for each.
/// </summary>
[Parallelizable(ParallelScope.All)]
public class ReleaseTests
{
    private const string Release = "214552c";

    private static IEnumerable<TestCaseData> Cases
    {
        get
        {
            var recorded = File.ReadAllText(Path.Combine(Workspace.Root, "tests", "Fl.Cli.Tests", "Fixtures", "ReleasedSamples.out"));
            return Regex.Matches(recorded, @"^=== (?<spec>\S+) (?<status>\d)\n(?<output>(?:(?!===).*\n)*)", RegexOptions.Multiline)
                .Select(match => (Spec: match.Groups["spec"].Value, Status: int.Parse(match.Groups["status"].Value), Output: match.Groups["output"].Value))
                .Select(sample => new TestCaseData(sample.Spec, sample.Status, sample.Output).SetArgDisplayNames(sample.Spec));
        }
    }

    [TestCaseSource(nameof(Cases))]
    [Long(Except = 2)]
    public void A_released_sample_gives_the_same_output(string spec, int status, string output)
    {
        using var box = new Sandbox();
        if (box.Execute(Workspace.Program("git"), "-C", Workspace.Root, "archive", "-o", box["released.tar"], Release, "samples").Status != 0)
        {
            Assert.Ignore($"this checkout's history lacks {Release}");
        }
        System.Formats.Tar.TarFile.ExtractToDirectory(box["released.tar"], box.Path, overwriteFiles: false);
        var outcome = box.Run(Path.Combine("samples", spec), "--max-memory", "2G");
        Assert.That((outcome.Status, outcome.Output), Is.EqualTo((status, output)), outcome.Errors);
    }
}
