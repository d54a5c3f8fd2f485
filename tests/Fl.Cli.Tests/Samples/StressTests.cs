using System.Text.RegularExpressions;

namespace Fl.Cli.Tests;

/// <summary>
/// The samples and the acceptance cases, with collection and reordering forced and the BDD invariants checked.
/// A few run by default, and all with FLC_STRESS=all.
/// </summary>
public class StressTests : SandboxTests
{
    private static readonly string[] Quick = ["sram/spec.fl", "sram/buggy.fl", "gates/two-phase.fl", "debugging/weakening.fl"];

    private static readonly string Acceptance = Path.GetFullPath(Path.Combine(Workspace.Root, "..", "shared", "acceptance"));

    private static IEnumerable<string> Samples => Chosen(Sandbox.Sample(""), path => Regex.IsMatch(Path.GetFileName(path), @"spec\.fl$|^buggy.*\.fl$"));

    private static IEnumerable<string> Cases => Chosen(Acceptance, path => Path.GetExtension(path) is ".fl" or ".repl" && File.Exists(Path.ChangeExtension(path, ".out"))).DefaultIfEmpty("");

    [TestCaseSource(nameof(Samples))]
    public void A_sample_gives_the_same_verdicts(string name)
    {
        var (plain, stressed) = (Box.Run(Sandbox.Sample(name)), Stress("", Sandbox.Sample(name)));
        Assert.That((stressed.Status, stressed.Output), Is.EqualTo((name.Contains("buggy", StringComparison.Ordinal) ? 1 : 0, plain.Output)), stressed.Errors);
    }

    [TestCaseSource(nameof(Cases))]
    public void An_acceptance_case_gives_its_output(string name)
    {
        var path = Workspace.Shared(Path.Combine("acceptance", name));
        var (text, wanted, isPiped) = (File.ReadAllText(path), File.ReadAllText(Path.ChangeExtension(path, ".out")), path.EndsWith(".repl", StringComparison.Ordinal));
        string Said(string key) => Regex.Match(text, $"^// {key}: (.*)$", RegexOptions.Multiline).Groups[1].Value;
        Outcome Run(params string[] more) => Stress(isPiped ? text : "", [isPiped ? "repl" : path, .. more, .. Said("args").Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        var status = int.Parse("0" + Said("exit"));

        var collected = Run("--set", "DYNAMIC-ORDERING=FALSE");
        Assert.That((collected.Status, collected.Output), Is.EqualTo((status, wanted)), collected.Errors);
        var reordered = Run();
        Assert.That((reordered.Status, InAnyOrder(reordered.Output)), Is.EqualTo((status, InAnyOrder(wanted))), reordered.Errors);
    }

    private static IEnumerable<string> Chosen(string folder, Func<string, bool> isSpec) =>
        (Directory.Exists(folder) ? Directory.GetFiles(folder, "*", SearchOption.AllDirectories) : []).Where(isSpec).Select(path => Path.GetRelativePath(folder, path))
            .Where(name => Environment.GetEnvironmentVariable("FLC_STRESS") == "all" || Quick.Contains(name)).Order();

    // Formulas and lists of variables print in the variable order.
    private static string InAnyOrder(string output) => Regex.Replace(
        Regex.Replace(output, @"""\w+""(,""\w+"")+", names => string.Join(',', names.Value.Split(',').Order())),
        @"[\w'&]+( \+ [\w'&]+)*", sum => string.Join(" + ", sum.Value.Split(" + ").Select(product => string.Join('&', product.Split('&').Order())).Order()));

    private Outcome Stress(string input, params string[] arguments)
    {
        string[] limit = arguments.Contains("--max-memory") ? [] : ["--max-memory", "3G"];
        var outcome = Box.Pipe(input, [arguments[0], "--set", "STRESS-BDDS=TRUE", "--stats", .. limit, .. arguments[1..]]);
        TestContext.Out.WriteLine(Regex.Match(outcome.Errors, "BDD variables.*").Value);
        return outcome;
    }
}
