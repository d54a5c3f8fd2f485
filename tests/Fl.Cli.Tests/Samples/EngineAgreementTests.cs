using System.Text.RegularExpressions;

namespace Fl.Cli.Tests;

/// <summary>Each engine gives the output of all together. Of all the specs some are beyond one engine, and those skip.</summary>
public class EngineAgreementTests : SandboxTests
{
    private const int Seconds = 20, Limit = 3;

    private static IEnumerable<string> Samples =>
        Specs.Samples("adder/spec.fl", "adder/buggy.fl", "fifo/spec.fl", "fifo/buggy.fl", "sram/spec.fl", "sram/buggy.fl");

    private static IEnumerable<string> Cases => Specs.Cases("gates/two-phase.fl");

    [TestCaseSource(nameof(Samples))]
    [Long]
    public void Of_a_sample(string name) => Agree("", more => [Sandbox.Sample(name), .. more]);

    [TestCaseSource(nameof(Cases))]
    [Long]
    public void Of_an_acceptance_case(string name)
    {
        var given = new AcceptanceCase(name);
        Agree(given.Input, given.Arguments);
    }

    [TestCaseSource(nameof(Samples))]
    [Long]
    public void Abc_confirms_the_exported_checks_of_a_sample(string name)
    {
        var usual = Box.Run(Sandbox.Sample(name));
        var exporting = Limited("", [Sandbox.Sample(name), "--export", "out"]);
        SkipIf(exporting.Status == Limit, "the export");
        Assert.That((exporting.Status, exporting.Output), Is.EqualTo((usual.Status, usual.Output)), exporting.Errors);

        int Lines(string verdict) => Regex.Count(usual.Output, $"^({verdict}) ", RegexOptions.Multiline);
        var files = Directory.Exists(Box["out"]) ? Directory.GetFiles(Box["out"]) : [];
        Assert.That(files, Has.Length.EqualTo(Lines("PASS|FAIL")));
        Assert.That(files.Count(CanFail), Is.EqualTo(Lines("FAIL")));
    }

    private static void SkipIf(bool isUnfinished, string what)
    {
        if (isUnfinished && Specs.AreAll)
        {
            Assert.Ignore($"{what} reached a limit");
        }
    }

    private void Agree(string input, Func<string[], string[]> arguments)
    {
        var usual = Box.Pipe(input, arguments([]));
        var unfinished = new List<string>();
        foreach (var engine in (string[])["BDD", "SAT"])
        {
            var outcome = Limited(input, arguments(["--set", $"ENGINE={engine}"]));
            if (Specs.AreAll && outcome.Status == Limit && usual.Status != Limit)
            {
                unfinished.Add(engine);
                continue;
            }
            Assert.That((outcome.Status, outcome.Output), Is.EqualTo((usual.Status, usual.Output)), $"{engine}: {outcome.Errors}");
        }
        SkipIf(unfinished.Count > 0, string.Join(" and ", unfinished));
    }

    private Outcome Limited(string input, string[] arguments)
    {
        string[] memory = arguments.Contains("--max-memory") ? [] : ["--max-memory", "3G"];
        string[] time = arguments.Contains("--timeout") || !Specs.AreAll ? [] : ["--timeout", $"{Seconds}"];
        return Box.Pipe(input, [arguments[0], .. memory, .. time, .. arguments[1..]]);
    }

    private bool CanFail(string file)
    {
        var hasLatches = File.ReadLines(file).First().Split(' ')[3] != "0";
        var script = $"read out/{Path.GetFileName(file)}; {(hasLatches ? "fold; pdr" : "iprove")}";
        var abc = Box.Execute("timeout", $"{(Specs.AreAll ? Seconds : 0)}", Workspace.Program("berkeley-abc"), "-c", script);
        var verdict = Regex.Match(abc.Output, "(?<holds>UNSATISFIABLE|Property proved)|SATISFIABLE|was asserted");
        SkipIf(!verdict.Success && (abc.Status != 0 || abc.Output.Contains("UNDECIDED")), $"ABC on {Path.GetFileName(file)}");
        Assert.That(verdict.Success, abc.Output);
        return !verdict.Groups["holds"].Success;
    }
}
