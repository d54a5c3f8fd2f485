using System.Text.RegularExpressions;
using Fl.Runtime;

namespace Fl.Compiler.Tests;

/// <summary>Each file in Language is a spec. Its comments that start with //= are its output, line for line.</summary>
[Parallelizable(ParallelScope.All)]
public class LanguageTests
{
    private static IEnumerable<string> Files => Directory.GetFiles(Path.Combine(Spec.Folder, "Language"), "*.fl").Select(file => Path.GetFileName(file)).Order();

    [Test]
    public void Prints_what_its_comments_say([ValueSource(nameof(Files))] string file, [Values] bool optimise)
    {
        var text = File.ReadAllText(Path.Combine(Spec.Folder, "Language", file));
        var wanted = string.Concat(Regex.Matches(text, "//= (.*)").Select(line => line.Groups[1].Value + "\n"));

        // Without the optimiser, collection and reordering are also forced, where the output does not show the order.
        var (output, messages) = Spec.Run(text, optimise, new SessionOptions { Settings = new Settings().With("STRESS-BDDS", optimise || wanted.Contains('&') ? "FALSE" : "TRUE") });
        Assert.That(messages, Is.Empty);
        Assert.That(output, Is.EqualTo(wanted).And.Not.Empty);
    }

    [Test]
    [Long]
    public void Prints_the_same_under_every_engine([ValueSource(nameof(Files))] string file, [Values("BDD", "SAT")] string engine)
    {
        var text = File.ReadAllText(Path.Combine(Spec.Folder, "Language", file));
        var wanted = string.Concat(Regex.Matches(text, "//= (.*)").Select(line => line.Groups[1].Value + "\n"));
        Assert.That(Spec.Run(text, options: new SessionOptions { Settings = new Settings().With("ENGINE", engine) }), Is.EqualTo((wanted, "")));
    }

    [Test]
    public void A_huge_literal_keeps_its_sign_whatever_its_top_bit() =>
        Assert.That(Spec.Run($"(0x{new string('f', 5000)} - 2 ** 20000, -0x8{new string('0', 4999)} + 2 ** 19999);").Output, Is.EqualTo("(-1,0)\n"));

    [Test]
    public void A_loaded_file_sees_the_bindings_before_it_and_adds_its_own()
    {
        var files = new Dictionary<string, string> { ["lib/a.fl"] = "let y = x + 1; load \"b.fl\";", ["lib/b.fl"] = "let z = y * 10; infix 3 min;" };
        Assert.That(Spec.Run("let x = 1; load \"lib/a.fl\"; let x = 5; load \"lib/a.fl\"; z min 99;", files: files), Is.EqualTo(("60\n", "")));
    }

    [Test]
    public void A_file_replaces_the_library_of_its_name_unless_it_loads_that_library()
    {
        const string Text = "load \"arithm.fl\"; bvNOT [T];";
        Assert.That(Spec.Run(Text, files: new() { ["arithm.fl"] = "let bvNOT x = 7;" }).Output, Is.EqualTo("7\n"));
        Assert.That(Spec.Run(Text, files: new() { ["arithm.fl"] = "load \"arithm.fl\"; \"another spec\";" }).Output, Is.EqualTo("[F]\n"));
    }

    [Test]
    public void Loads_that_go_round_or_multiply_are_refused()
    {
        Assert.That(Spec.Run("load \"a.fl\";", files: new() { ["a.fl"] = "load \"b.fl\";", ["b.fl"] = "load \"a.fl\";" }).Messages, Does.Contain("a.fl -> b.fl -> a.fl"));
        var doubling = Enumerable.Range(0, 60).ToDictionary(i => $"{i}.fl", i => i == 59 ? "" : $"load \"{i + 1}.fl\"; load \"{i + 1}.fl\";");
        Assert.That(Spec.Run("load \"0.fl\";", files: doubling).Messages, Does.Contain("limit of 10,000"));
    }

    [TestCase("[", "{0}", ",", "]", 100_000, "length {0};", "100000")]
    [TestCase("[", "(T,\"n{0}\",v,{0},1)", ",", "]", 20_000, "let v = variable \"v\"; let l = {0}; (length l, last l);", "(20000,T,\"n19999\",v,19999,1)")]
    [TestCase("[", "x + {0}", ",", "]", 500, "let f x = {0}; last (f 1);", "500")]
    [TestCase("(", "x", "+", ")", 5_000, "let f x = {0}; f 2;", "10000")]
    [TestCase("", "f {0} = {0}", " /\\ ", "", 1_000, "let {0} /\\ f _ = 0; f 999 + f 7;", "1006")]
    [TestCase("", "let x = x + 1 in", " ", " x", 3_000, "let f x = {0}; f 0;", "3000")]
    [TestCase("", "let v{0} = x + {0}; let x = v{0} - {0} + 1;", "\n", "", 1_000, "let x = 0; {0} x;", "1000")]
    [Long]
    public void Long_programs_compile(string open, string item, string separator, string close, int count, string whole, string wanted)
    {
        var part = open + string.Join(separator, Enumerable.Range(0, count).Select(i => string.Format(item, i))) + close;
        Assert.That(Spec.Run(string.Format(whole, part)), Is.EqualTo((wanted + "\n", "")));
    }

    [TestCase(9, "")]
    [TestCase(2000, " /\\ f _ = 0")]
    [Long]
    public void A_match_of_many_constructors_takes_the_right_clause(int count, string otherwise)
    {
        var numbers = Enumerable.Range(0, count).ToList();
        var clauses = string.Join(" /\\ ", numbers.SkipLast(otherwise == "" ? 0 : 1).Select(i => i == 1 ? "f (C1 n) = f (C2 (n + 1))" : $"f (C{i} n) = n * {i}"));
        var program = $"lettype t = {string.Join(" | ", numbers.Select(i => $"C{i} int"))}; letrec {clauses}{otherwise}; map f [C0 5, C1 5, C7 5, C{count - 1} 5];";
        Assert.That(Spec.Run(program), Is.EqualTo(($"[0,12,35,{(otherwise == "" ? 5 * (count - 1) : 0)}]\n", "")));
    }

    [Test]
    public void Patterns_whose_decision_tree_would_be_exponential_compile()
    {
        const int Pairs = 24;
        var clauses = Enumerable.Range(0, Pairs).Select(row => $"f {string.Join(' ', Enumerable.Range(0, 2 * Pairs).Select(column => column / 2 == row ? "1" : "_"))} = {row}");
        var arguments = string.Join(' ', Enumerable.Range(0, 2 * Pairs).Select(column => column % 2 == 0 || column / 2 == 20 ? 1 : 0));
        Assert.That(Spec.Run($"let {string.Join(" /\\ ", clauses)}; f {arguments};"), Is.EqualTo(("20\n", "")));
    }
}
