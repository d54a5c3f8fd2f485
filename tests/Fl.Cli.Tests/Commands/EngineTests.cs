namespace Fl.Cli.Tests;

/// <summary>The engines' limits and exports, as a user meets them.</summary>
public class EngineTests : SandboxTests
{
    /// <summary>True, but of a degree that algebra does not try, and beyond BDDs and SAT.</summary>
    private const string Hard = """
        load "arithm.fl"; load "vectors.fl"; load "verification.fl";
        let a = variable_vector "a" 24; let b = variable_vector "b" 24;
        let square x = x multiply x;
        let hard = square (a multiply b) equal square a multiply square b;

        """;

    [Test]
    [Long]
    public void A_check_that_runs_out_of_time_is_a_limit_and_the_run_goes_on()
    {
        var outcome = Box.RunSpec(Hard + "check \"hard\" hard; check \"again\" hard; check \"easy\" T;", "--check-timeout", "0.5");
        Assert.That((outcome.Status, outcome.Output), Is.EqualTo((3, "LIMIT hard\nLIMIT again\nPASS easy\n")), outcome.Errors);
        var regression = Box.Run("test", "spec.fl", "--check-timeout", "0.5", "--junit", "junit.xml");
        Assert.That((regression.Status, regression.Output.Contains("LIMIT hard")), Is.EqualTo((3, true)), regression.Output);
    }

    [Test]
    [Long]
    public void A_timeout_names_the_check_and_still_exports_it()
    {
        Box.RunSpec(Hard + "check \"hard one\" (empty argv OR hard);");
        var outcome = Box.Run("spec.fl", "--timeout", "5", "--export", "out", "--", "now");
        Assert.That((outcome.Status, outcome.Output), Is.EqualTo((3, "")));
        Assert.That(outcome.Errors, Does.Match("in the check \"hard one\", with [0-9,]+ BDD nodes and [0-9,]+ gates"));
        Assert.That(File.ReadLines(Box["out/hard-one.aig"]).First(), Does.Match("^aig [0-9]{4,} 48 0 1 "));
    }

    [Test]
    public void Stats_say_what_settled_each_check()
    {
        var outcome = Box.RunSpec(Hard + "check \"commutes\" (a multiply b equal b multiply a); check \"differs\" (a multiply b = a);", "--stats");
        Assert.That(outcome.Output, Is.EqualTo("PASS commutes\nFAIL differs\n"));
        Assert.That(outcome.Errors, Does.Contain("check commutes: settled by algebra").And.Contain("for example: a = "));
    }

    // Only a solver that offers to factor is told not to.
    [TestCase("", "gave no answer")]
    [TestCase("echo nonsense", "gave no answer")]
    [TestCase("kill -9 $$", "ended with status")]
    [TestCase("echo 's SATISFIABLE'", "a counterexample that is none")]
    [TestCase("case $* in --help) echo '--factor=<bool>';; *--factor=false*) echo 's UNSATISFIABLE';; esac", "a proof that does not hold")]
    [TestCase("case $* in *--factor*) ;; *) echo 's UNSATISFIABLE';; esac", "a proof that does not hold")]
    [Long]
    public void An_outside_solver_that_says_nothing_true_gives_no_verdict(string script, string complaint)
    {
        Box.Execute("chmod", "+x", Box.Write("mock/kissat", $"#!/bin/sh\n{script}\n"));
        Box.Variables["PATH"] = Box["mock"];
        var outcome = Box.RunSpec("""
            let sits p h = variable (sprintf "p%d_%d" (p, h)); let every xs f = itlist (\x.\rest. f x AND rest) xs T;
            let placed = every (0 upto 10) (\p. NOT (every (1 upto 10) (\h. NOT (sits p h))));
            let apart = every (1 upto 10) (\h. every (0 upto 10) (\p. every (p + 1 upto 10) (\q. NOT (sits p h AND sits q h))));
            check "pigeons" (NOT (placed AND apart));
            """, "--set", "ENGINE=SAT");
        Assert.That((outcome.Status, outcome.Output, outcome.Errors.Contains(complaint)), Is.EqualTo((2, "", true)), outcome.Errors);
    }
}
