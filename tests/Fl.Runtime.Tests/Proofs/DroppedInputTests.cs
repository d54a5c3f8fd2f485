using System.Text.RegularExpressions;

namespace Fl.Runtime.Tests;

public class DroppedInputTests
{
    /// <summary>Shadows FSM with one that leaves out the node named on the command line, or else lists the inputs driven.</summary>
    private const string Dropper = """
        let FSM options ckt ant cons trace =
            let driven = filter (\n. itlist (\(_, m, _, _, _). \rest. (m = n) OR rest) ant F) (inputs ckt) in
            (argv = [] => print (implode (map (\n. "input " ^ n ^ "\n") driven)) | print "") seq
            FSM options ckt (filter (\(_, n, _, _, _). [n] != argv) ant) cons trace;

        """;

    [TestCase("adder")]
    [TestCase("ram")]
    [Long]
    public void An_input_dropped_from_a_sample_is_named_as_the_source(string sample)
    {
        var folder = Path.Combine(Workspace.Root, "samples", sample);
        var path = Path.Combine(folder, "spec.fl");
        using var compilation = Outcome.Compile(Dropper + File.ReadAllText(path), path);
        var options = new SessionOptions { SearchFolders = [folder] };
        var whole = Outcome.Of(compilation.Spec, options);
        Assert.That(whole.Result.Verdict, Is.EqualTo(Verdict.Passed));
        var inputs = whole.Lines.Where(line => line.StartsWith("input ", StringComparison.Ordinal)).Select(line => line["input ".Length..]).Distinct().ToList();
        var failures = 0;
        foreach (var input in inputs)
        {
            foreach (var check in Outcome.Of(compilation.Spec, options with { Arguments = [input] }).Result.Checks.Where(check => !check.Passed))
            {
                Assert.That(check.Report, Does.Match($"why X: .*<- {Regex.Escape(input)}, which nothing drives"));
                failures++;
            }
        }
        Assert.That(failures, Is.GreaterThanOrEqualTo(inputs.Count).And.Positive);
    }
}
