namespace Fl.Runtime.Tests;

public class GrowthTests
{
    [Test]
    public void Cases_must_cover_the_care_set_and_each_must_hold()
    {
        var run = Outcome.OnAdder("""
            let proves spec restrict = FSM "" ckt (restricted restrict (drive a b and no_carry)) (gives (spec (map restrict a) (map restrict b))) [];
            check_cases "gap" T [("less", a less b), ("more", b less a)] (proves (add));
            check_cases "bug" (a != b) [("even", NOT (el 2 a)), ("odd", el 2 a)] (proves (bvXOR));
            (check_cases "nothing" F [] (proves (add)) seq F) catch T;
            """);
        Assert.That(run.Lines, Is.EqualTo(new[]
        {
            "FAIL gap: the cases cover the care set", "PASS gap: less", "PASS gap: more", "PASS bug: the cases cover the care set", "PASS bug: even", "FAIL bug: odd", "T",
        }));
        var example = run.Result.Checks[^1].Counterexample;
        Assert.That((example["a0"], example["b0"], example["a1"] != example["b1"]), Is.EqualTo((true, true, true)));
    }

    [Test]
    public void An_order_is_saved_and_read_back_as_an_editor_may_leave_it()
    {
        using var folder = new ScratchFolder();
        var file = folder["saved.order"];
        Outcome.OnAdder($"""load_order "{file}"; var_order ["b0", "odd name", "a1", "a0"]; !x. x OR hd a; save_order "{file}";""", new SessionOptions());
        Assert.That(File.ReadAllText(file), Is.EqualTo("b0\nodd name\na1\na0\n"));
        File.WriteAllText(file, "\uFEFF" + File.ReadAllText(file).Replace("\n", " \r\n\r\n"));
        Assert.That(Outcome.OnAdder($"""declare (a @ b); load_order "{file}"; depends (a @ b);""", new SessionOptions()).Lines, Is.EqualTo(new[] { "[\"b0\",\"a1\",\"a0\",\"b1\"]" }));
    }

    [Test]
    [Long]
    public void A_good_order_is_not_given_up_for_the_first_small_part_of_a_relation()
    {
        var puzzle = File.ReadAllText(Workspace.Shared("bench/bdd/reachability.fl"));
        var run = Outcome.OnAdder(puzzle + """depends state = flat (map (\c. map (name "s" c) (0 upto 3)) cells);""", new SessionOptions());
        Assert.That(run.Lines, Is.EqualTo(new[] { "181440", "T" }), run.Messages);
    }

    [Test]
    [Long]
    public void The_worst_order_of_a_wide_sum_is_mended_or_else_named()
    {
        const string Spec = """
            let x = variable_vector "x" 64; let y = variable_vector "y" 64;
            declare (x @ y);
            check "cancels" (((x add y) subtract y) equal x);
            """;
        var small = new SessionOptions { MemoryLimit = 64 << 20 };
        Assert.That(Outcome.OnAdder(Spec, small).Lines, Is.EqualTo(new[] { "PASS cancels" }));
        var fixedBdds = new Settings().With("DYNAMIC-ORDERING", "FALSE").With("ENGINE", "BDD");
        var refusal = Assert.Throws<FlException>(() => Outcome.OnAdder(Spec, small with { Settings = fixedBdds }))!;
        Assert.That(refusal.Diagnostic.Hint, Does.Match(@"widest at [xy]\d+ \(\d+,\d{3}"));
    }

    [Test]
    public void Weakening_ignores_how_a_stimulus_was_written([Values("AUTO", "BDD", "SAT")] string engine)
    {
        const string Spec = """
            let parity = itlist (XOR) (variable_vector "p" 40) F;
            let disguised = map (\x. (parity AND x) OR (NOT parity AND x)) a;
            check "sum" (FSM "-weaken 20" ckt (drive disguised b and no_carry) (gives (a add b)) []);
            """;
        Assert.That(Outcome.OnAdder(Spec, new SessionOptions { Settings = new Settings().With("ENGINE", engine) }).Lines, Is.EqualTo(new[] { "PASS sum" }));
    }

    [Test]
    public void Reordering_on_request_interleaves_a_comparison_and_the_drawing_shows_it()
    {
        using var folder = new ScratchFolder();
        var run = Outcome.OnAdder($"""
            declare (a @ b);
            let same = a equal b;
            bdd_size [same]; reorder [same]; bdd_size [same];
            bdd_dot "{folder["same.dot"]}" [("same", same)];
            """, new SessionOptions());
        Assert.That(run.Lines, Is.EqualTo(new[] { "8", "5" }));
        Assert.That(File.ReadAllText(folder["same.dot"]), Does.StartWith("digraph").And.Contain("label=\"same\"").And.Contain("label=\"b1\""));
    }
}
