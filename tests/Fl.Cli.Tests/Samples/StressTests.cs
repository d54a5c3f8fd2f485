using System.Text.RegularExpressions;

namespace Fl.Cli.Tests;

/// <summary>The samples and the acceptance cases, with collection and reordering forced and the BDD invariants checked.</summary>
public class StressTests : SandboxTests
{
    private static IEnumerable<string> Samples => Specs.Samples("sram/spec.fl", "sram/buggy.fl");

    private static IEnumerable<string> Cases => Specs.Cases("gates/two-phase.fl", "debugging/weakening.fl");

    [TestCaseSource(nameof(Samples))]
    [Long]
    public void A_sample_gives_the_same_verdicts(string name)
    {
        var (plain, stressed) = (Box.Run(Sandbox.Sample(name)), Stress("", Sandbox.Sample(name)));
        Assert.That((stressed.Status, stressed.Output), Is.EqualTo((name.Contains("buggy", StringComparison.Ordinal) ? 1 : 0, plain.Output)), stressed.Errors);
    }

    [TestCaseSource(nameof(Cases))]
    [Long]
    public void An_acceptance_case_gives_its_output(string name)
    {
        var given = new AcceptanceCase(name);
        var (status, wanted) = (given.Status, given.Output);
        Outcome Run(params string[] more) => Stress(given.Input, given.Arguments(more));

        var collected = Run("--set", "DYNAMIC-ORDERING=FALSE");
        Assert.That((collected.Status, collected.Output), Is.EqualTo((status, wanted)), collected.Errors);
        var reordered = Run();
        Assert.That((reordered.Status, InAnyOrder(reordered.Output)), Is.EqualTo((status, InAnyOrder(wanted))), reordered.Errors);
    }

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
