using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Compiler.Optimising;
using Fl.Compiler.Statements;
using Fl.Diagnostics;
using Fl.Runtime;

namespace Fl.Compiler.Tests;

/// <summary>That each optimisation happens. That none changes a result is for the other tests.</summary>
public class OptimiserTests
{
    [TestCase("let f x = fst (x, 1) + 2 * 3;", @"(\x. (+ x 6))")]
    [TestCase("let twice g x = g (g x); let f y = twice (\\n. n + 1) y;", @"(\y. (+ (+ y 1) 1))")]
    [TestCase("let f l = empty l => 0 | hd l;", null)]
    [TestCase("let f v a b = quant_thereis v (a AND b);", @"(\v a b. (and_exists v a b))")]
    [TestCase("let f a = a != \"x\";", "(\\a. (NOT (string_equal a \"x\")))")]
    public void Simplifies(string spec, string? wanted) => Assert.That(Optimised(spec), wanted is null ? Does.Not.Contain("(hd").And.Not.Contain("(empty") : Is.EqualTo(wanted));

    [Test]
    public void A_long_pipeline_becomes_loops() =>
        Assert.That(Optimised("let f g n = flat (map (\\i. map g (1 upto i)) (1 upto n));"), Does.Contain("letrec").And.Not.Match("map|flat|upto|fold"));

    [Test]
    public void A_higher_order_function_is_copied_for_the_function_that_it_is_given() =>
        Assert.That(Optimised("let f k l = filter (\\x. x < k) l;"), Does.Contain("letrec").And.Contain("(< ").And.Not.Contain("(\\x."));

    [Test]
    public void Only_code_that_a_loop_reaches_is_copied()
    {
        const string Small = "let small k l = filter (\\x. x < k) l;";
        Assert.That(FlCompiler.Compile(Small + "small 3 [1];").CSharp, Does.Contain("Library.filter"));
        Assert.That(FlCompiler.Compile(Small + "map (small 3) [[1]];").CSharp, Does.Not.Contain("Library.filter"));
    }

    [TestCase("letrec fib n = n < 2 => n | fib (n - 1) + fib (n - 2); fib 27;", 0)]
    [TestCase("letrec sum n total = n = 0 => total | sum (n - 1) (total + n); sum 1000000 0;", 0)]
    [TestCase("letrec sum n [] = n /\\ sum n (x : rest) = n seq sum (n + x) rest; sum 0 (flat (map (\\i. map (\\j. j + 1) (1 upto 100)) (1 upto 10000)));", 45)]
    [TestCase("letrec size n = n < 10 => 1 | 1 + size (n / 10); rev_itlist (\\n. \\sum. sum + size n) (1 upto 1000000) 0;", 0)]
    [TestCase("length (1 upto 1000000);", 85)]
    [TestCase("letrec bits 0 n = [] /\\ bits w n = (n % 2 = 1) : bits (w - 1) (n / 2); length (filter (\\n. last (bits 10 (n % 512))) (1 upto 100000));", 55)]
    [TestCase("let f n = itlist (\\x. \\rest. (x = 0) OR rest) (map (\\x. x * 2) (map (\\x. x + 1) (1 upto n))) F; f 1000000;", 45)]
    public void Allocates_at_most(string spec, int megabytes)
    {
        using var compilation = FlCompiler.Compile(spec);
        using var session = new Session();
        session.Run(compilation.Spec);
        Assert.That(session.Invoke(_ => GC.GetAllocatedBytesForCurrentThread()) / 1_000_000, Is.LessThanOrEqualTo(megabytes));
    }

    [Test]
    public void Combinators_call_each_other_and_build_no_closures()
    {
        const string Spec = """
            let then f g x = g (f x);
            let step k = then (\n. n + k) (\n. n % 1000);
            let round k = then (step k) (step 7);
            letrec run 0 x = x /\ run k x = x seq run (k - 1) (round k x);
            run 9 0;
            """;
        Assert.That(FlCompiler.Compile(Spec).CSharp, Does.Not.Contain("Functions."));
    }

    [Test]
    public void A_walk_along_an_exploded_string_makes_no_list() => Assert.That(
        Optimised("letrec sum [] = 0 /\\ sum (c : rest) = ord c + sum rest; let f text = sum (explode text);"),
        Does.Contain("letter_at").And.Not.Contain("explode"));

    [TestCase("(+)")]
    [TestCase("(\\x. \\sum. sum + x)")]
    [TestCase("(\\x. \\most. max (size x) most)")]
    [Long(Except = 1)]
    public void A_left_fold_takes_no_stack_for_its_length(string step)
    {
        // The stack gauge hands a deep run's failure to the host, which is how the depth shows.
        var spec = $"""
            letrec size n = n < 10 => 1 | 1 + size (n / 10);
            rev_itlist {step} (map (\n. n = 1 => error "bottom" | size n) (1 upto 200000)) 0;
            """;
        foreach (var optimise in (bool[])[true, false])
        {
            var wasDeep = false;
            Tests.Spec.Run(spec, optimise, new SessionOptions { EndProcess = _ => wasDeep = true });
            Assert.That(wasDeep, Is.EqualTo(!optimise));
        }
    }

    [Test]
    public void Only_calls_that_can_go_round_are_marked_for_Cecil()
    {
        Assert.That(FlCompiler.Compile("let total l = itlist (+) l 0; letrec down n = n = 0 => total [] | down (n - 1); down 9;").CSharp, Does.Not.Contain("Functions.Tail").And.Contain("goto again"));
        Assert.That(FlCompiler.Compile("letrec a n = n < 0 OR b (n - 1) /\\ b n = n < 1 OR a (n - 1); a 9;").CSharp, Does.Contain("Functions.Tail"));
    }

    private static string Optimised(string spec)
    {
        var library = StandardLibrary.Shared;
        var declared = new StatementReader(library, library.Prelude, new LoadPath([], _ => null)).Read(new SourceText("spec.fl", spec)).OfType<Declared>().Last();
        return CorePrinter.Print(new Optimiser(library).Optimise((Definition)declared.Symbols[0].Meaning));
    }
}
