using System.Text.RegularExpressions;

namespace Fl.Compiler.Tests;

/// <summary>
/// Diagnostics/messages.txt pins every message: a title after ===, a spec, and after --- all that it reports.
/// With FLC_UPDATE_SNAPSHOTS=1 the file is rewritten, for the change to be reviewed.
/// </summary>
public class DiagnosticTests
{
    private static readonly string Snapshots = Path.Combine(Spec.Folder, "Diagnostics", "messages.txt");

    private static IEnumerable<TestCaseData> Cases => Regex.Matches(File.ReadAllText(Snapshots), @"^=== ([^\n]*)\n(.*?)^---\n(.*?)(?=^===|\z)", RegexOptions.Multiline | RegexOptions.Singleline)
        .Select(match => new TestCaseData(match.Value, match.Groups[2].Value, match.Groups[3].Value).SetName(match.Groups[1].Value));

    [TestCaseSource(nameof(Cases))]
    public void Reports(string whole, string spec, string wanted)
    {
        var messages = Spec.Run(spec).Messages + "\n";
        if (Environment.GetEnvironmentVariable("FLC_UPDATE_SNAPSHOTS") == "1")
        {
            File.WriteAllText(Snapshots, File.ReadAllText(Snapshots).Replace(whole, whole[..^wanted.Length] + messages));
        }
        Assert.That(messages, Is.EqualTo(wanted).And.Length.GreaterThan(1));
    }

    [TestCase("(", 100_000, "brackets are nested deeper than the limit")]
    [TestCase("9", 2_000_000, "the number has more digits than the limit")]
    [TestCase("1 ", 5_000_000, "the statement has more tokens than the limit")]
    [TestCase("_ ", 9_000, "the function has more parameters than the limit", ". 1;", "\\")]
    [TestCase("!x. ", 21_000, "quantifiers and lambdas are nested deeper than the limit", "x;")]
    [TestCase("\\x. ", 21_000, "quantifiers and lambdas are nested deeper than the limit", "x;")]
    [Long(Except = 1)]
    public void Input_past_a_limit_is_refused(string piece, int count, string message, string end = "", string start = "")
    {
        var diagnostic = FlCompiler.Compile(start + string.Concat(Enumerable.Repeat(piece, count)) + end).Diagnostics.Single();
        Assert.That((diagnostic.Severity, diagnostic.Message.StartsWith(message, StringComparison.Ordinal)), Is.EqualTo((Diagnostics.Severity.Limit, true)));
    }

    [TestCase(1000, false)]
    [TestCase(1100, true)]
    public void Quantifiers_may_capture_only_so_many_variables(int depth, bool isRefused)
    {
        var names = Enumerable.Range(0, depth).Select(i => $"x{i}").ToList();
        var diagnostics = FlCompiler.Compile($"let unused = {string.Concat(names.Select(name => $"!{name}. "))}hd [{string.Join(',', names)}];").Diagnostics;
        Assert.That(diagnostics.Any(diagnostic => diagnostic.Severity == Diagnostics.Severity.Limit), Is.EqualTo(isRefused));
    }

    [Test]
    public void Damaged_specs_give_only_diagnostics()
    {
        var runs = Mutator.Runs(1500);
        var random = new System.Random(1);
        var seeds = Directory.GetFiles(Path.Combine(Spec.Folder, "Language")).Order().Select(file => Regex.Split(File.ReadAllText(file), @"(?=\W)")).ToList();
        var refused = 0;
        for (var run = 0; run < runs; run++)
        {
            var pieces = seeds[random.Next(seeds.Count)].ToList();
            for (var edits = random.Next(1, 6); edits > 0; edits--)
            {
                var (at, donor) = (random.Next(pieces.Count), seeds[random.Next(seeds.Count)]);
                pieces[at] = random.Next(4) switch { 0 => "", 1 => pieces[at] + (char)random.Next(256), 2 => pieces[at] + donor[random.Next(donor.Length)], _ => donor[random.Next(donor.Length)] };
            }
            var text = string.Concat(pieces);
            Assert.DoesNotThrow(() => refused += FlCompiler.Compile(text, "spec.fl", new CompilerOptions { ChecksOnly = run % 10 != 0, ReadFile = _ => null }).Succeeded ? 0 : 1, text);
        }
        Assert.That(refused, Is.InRange(runs / 2, runs - 1));
    }
}
