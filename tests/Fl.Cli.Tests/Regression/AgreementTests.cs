using System.Text.RegularExpressions;

namespace Fl.Cli.Tests;

/// <summary>flc test gives each spec the verdict that flc gives it.</summary>
public class AgreementTests : SandboxTests
{
    [Test]
    [Long]
    public void Two_loads_of_a_file_are_two_circuits()
    {
        Box.Write("inverter.blif", ".model inv\n.inputs a\n.outputs y\n.names a y\n0 1\n.end\n");
        var spec = Box.Write("spec.fl", """
            let one = load_exe "inverter.blif"; let other = load_exe "inverter.blif";
            FSM "-w" one [(T, "a", T, 0, 1)] [] [];
            FSM "-w" other [(T, "a", F, 0, 1)] [] [];
            check "y ignores a" (get_node_val one "y" = get_node_val other "y");
            """);
        Assert.That((Box.Run(spec).Status, Box.Run("test", spec).Status), Is.EqualTo((1, 1)));
    }

    // SampleTests and ReleaseTests already pin the verdicts of the slow samples, under flc test and under flc.
    [Test]
    [Long]
    public void The_samples_agree()
    {
        string[] quick = ["adder", "bcd", "fifo", "greater", "model-checking", "ram", "sram", "stack", "uart"];
        string[] few = [.. quick.SelectMany(folder => new[] { $"{folder}/spec.fl", $"{folder}/buggy.fl" })];
        AllAgree(Specs.Samples(few).Select(Sandbox.Sample));
    }

    [Test]
    [Long]
    public void The_acceptance_cases_agree()
    {
        // The other folders measure capacity, so their verdicts depend on the machine.
        var folders = "language libraries gates formats debugging transistors logic verdicts".Split(' ');
        var cases = folders.SelectMany(folder => Directory.GetFiles(Workspace.Shared($"acceptance/{folder}"), "*.fl"));
        AllAgree(cases.Where(path => File.Exists(Path.ChangeExtension(path, ".out"))));
    }

    private static string ArgumentsOf(string spec) => Regex.Match(File.ReadAllText(spec), "^// args: (.*)$", RegexOptions.Multiline).Groups[1].Value;

    /// <summary>The status that a line of flc test stands for. A spec that checks nothing is an error only in a regression.</summary>
    private static int StatusIn(Outcome regression, string spec)
    {
        var line = Regex.Match(regression.Output, $@"^(PASS|FAIL|ERROR|LIMIT) {Regex.Escape(spec)}\W.*$", RegexOptions.Multiline);
        Assert.That(line.Success, regression.Output + regression.Errors);
        return line.Value.Contains("it checks nothing", StringComparison.Ordinal) ? 0 : Array.IndexOf(["PASS", "FAIL", "ERROR", "LIMIT"], line.Groups[1].Value);
    }

    // One worker runs all the specs that take the same arguments, so that whatever it keeps between them is put to the test.
    private void AllAgree(IEnumerable<string> specs)
    {
        var groups = specs.GroupBy(ArgumentsOf).ToList();
        Assert.That(groups, Is.Not.Empty);
        foreach (var group in groups)
        {
            var arguments = group.Key.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            var regression = Box.Run(["test", "-j", "1", .. group, .. arguments]);
            var together = group.Select(spec => (spec, StatusIn(regression, spec)));
            Assert.That(together, Is.EqualTo(group.Select(spec => (spec, Box.Run([spec, .. arguments]).Status)).ToList()));
        }
    }
}
