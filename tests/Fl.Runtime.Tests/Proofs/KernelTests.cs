namespace Fl.Runtime.Tests;

public class KernelTests
{
    private const string Preamble = """
        load "trajectory.fl"; load "EXE.fl"; load "verification.fl";
        let gates = Wire ("and", Val "a" And Val "b") |_| Wire ("twin", Val "c" And Val "b") |_| Wire ("or", Val "a" Or Val "b")
            |_| Output ("q", Val "a") |_| Output ("nq", Not (Val "a")) |_| Output ("late", Val "a" And Val "b")
            |_| Wire ("loop", Val "a" And Val "loop") |_| Wire ("port", Not (Driven "c"));
        let ckt = make_fsm gates;
        let x = variable "x"; let y = variable "y"; declare [x, y];
        let both = TAnd (Is1 "a") (Is1 "b");
        let high = andTabPropT ckt "and";
        let product = steSim ckt (Isv ["a", "b"] [x, y]) (Isb "and" (x AND y));
        let undriven = steSim ckt Chaos (Is1 "port");
        let cell = andTabPropT (make_fsm (Wire ("o", Val "i" And Val "j"))) "o";
        let renaming pairs name = assoc name pairs;

        """;

    /// <summary>A step that breaks one side condition, and what its refusal says.</summary>
    private static readonly (string Step, string Reason)[] Refusals =
    [
        ("""steSim ckt (Is1 "a") (Is1 "and")""", "b, which nothing drives"),
        ("""steSim ckt (Isv ["a", "b"] [x, y]) (Isb "and" x)""", "steSim: the simulation does not prove the assertion"),
        ("""steSim ckt (TAnd both (When x (Is0 "and"))) (Is1 "or")""", "overconstrained"),
        ("""steSim ckt (Is1 "a") (Is1 "loop")""", "steSim: "),
        ("""steTrans (andTabPropF ckt "and" "a") high""", "does not say that \"a\" is 1 at time 0"),
        ("""steTrans (steRefl ckt (TAnd (Is1 "a") (When x (Is1 "b")))) high""", "does not say that \"b\" is 1 at time 0 when x'"),
        ("""steTrans (steRefl ckt (Next both)) high""", "does not say that \"a\" is 1 at time 0"),
        ("""steTrans (steRefl (make_fsm gates) both) high""", "different circuits"),
        ("""steConjI high cell""", "different circuits"),
        ("""steConjAll []""", "the list of theorems is empty"),
        ("""steEnStrenAnt (Is1 "a") high""", "does not say that \"b\" is 1"),
        ("""steImpI x (When y both) high""", "when x&y'"),
        ("""steWeakenCons (Is1 "and") product""", "the old consequent does not say that \"and\" is 1 at time 0 when "),
        ("""steWeakenCons (When x (Is1 "and")) (steWhen y (steWhen x high))""", "when x&y'"),
        ("""steEqAnt (Is1 "b") high""", "the consequent depends on \"b\""),
        ("""steEqAnt (Is1 "a") (steDelay ckt "q" T)""", "the consequent depends on \"a\""),
        ("""steDelAnt (Is0 "a") high""", "the consequent depends on \"a\""),
        ("""steShift (-1) (steShift 1 high)""", "cannot move 1 steps back"),
        ("""steShift (2 ** 32) high""", "out of range"),
        ("""andTabPropT ckt "or" """, "\"or\" is not the output of an AND gate"),
        ("""andTabPropT ckt "late" """, "\"late\" is not the output of an AND gate that takes no time"),
        ("""andTabPropF ckt "and" "c" """, "do not make the gate of \"and\" 0"),
        ("""orTabPropT ckt "or" [Is0 "a"]""", "do not make the gate of \"or\" 1"),
        ("""orTabPropT ckt "or" [When x (Is1 "a")]""", "do not make the gate of \"or\" 1"),
        ("""orTabPropT ckt "q" [Is1 "a"]""", "do not make the gate of \"q\" 1"),
        ("""orTabPropT ckt "port" []""", "do not make the gate of \"port\" 1"),
        ("""orTabPropF ckt "or" [Is0 "a"]""", "do not make the gate of \"or\" 0"),
        ("""steDelay ckt "nq" x""", "do not make the gate of \"nq\" 1"),
        ("""steDelay ckt "late" x""", "\"late\" is not the output of a one-step delay"),
        ("""symReduce [("and", "twin")] high""", "\"and\" goes to \"twin\", whose gate reads c where it should read a"),
        ("""symReduce [("and", "or")] high""", "computes another function"),
        ("""symReduce [("and", "late")] high""", "computes another function"),
        ("""symReduce [("q", "nq")] (steDelay ckt "q" x)""", "computes another function"),
        ("""symReduce [("a", "or")] (steRefl ckt (Is1 "a"))""", "\"a\" goes to \"or\""),
        ("""symReduce [("a", "b"), ("a", "c")] high""", "\"a\" is swapped with both \"b\" and \"c\""),
        ("""symReduce [("a", "c")] undriven""", "\"port\" goes to \"port\""),
        ("""steLift ckt cell""", "has no node"),
        ("""steInstance ckt (renaming [("o", "or"), ("i", "a"), ("j", "b")]) cell""", "\"o\" goes to \"or\""),
        ("""steInstance ckt (renaming [("o", "and"), ("i", "a"), ("j", "a")]) cell""", "to one node"),
        ("""steEnStrenAnt (Is1 "c") undriven""", "only one of the antecedents drives \"c\" at time 0"),
        ("""steConjI undriven (steRefl ckt (When x (Is0 "c")))""", "only one of the antecedents drives \"c\""),
        ("""steTrans (steSim sensing (Is0 "a") (Is0 "and")) (steSim sensing (Is0 "and") (Is1 "port"))""", "only one of the antecedents drives \"and\""),
        ("""steEqAnt (Is1 "c") (steSim ckt (Is1 "c") (Is0 "port"))""", "the consequent depends on \"c\""),
    ];

    [Test]
    public void Each_side_condition_refuses_and_says_why()
    {
        var run = Run("""let sensing = make_fsm (Wire ("and", Val "a" And Val "b") |_| Wire ("port", Driven "and"));"""
            + string.Concat(Refusals.Select(refusal => $"check \"\" (({refusal.Step}) seq T);\n")));
        Assert.That(run.Result.Checks, Has.Count.EqualTo(Refusals.Length), run.Messages);
        using (Assert.EnterMultipleScope())
        {
            foreach (var (check, (step, reason)) in run.Result.Checks.Zip(Refusals))
            {
                Assert.That(check.Passed ? "accepted" : check.Report, Does.Contain(reason), step);
            }
        }
    }

    [Test]
    public void Each_law_states_what_the_paper_says() => AllHold(
        """proves high both (Is1 "and")""",
        """proves (andTabPropF ckt "and" "b") (Is0 "b") (Is0 "and")""",
        """proves (andTabPropF ckt "loop" "a") (Is0 "a") (Is0 "loop")""",
        """proves (orTabPropT ckt "or" [Is1 "b"]) (Is1 "b") (Is1 "or")""",
        """proves (steDelay ckt "q" x) (Isb "a" x) (Next (Isb "q" x))""",
        """proves (steConjI high (steRefl ckt both)) both (TAnd both (Is1 "and"))""",
        """proves (steImpI (x AND y) (Isv ["a", "b"] [x, y]) high) (Isv ["b", "a"] [y, x]) (When y (When x (Is1 "and")))""",
        """proves (steDelAnt (Is1 "or") high) (TAnd both (Is1 "or")) (Is1 "and")""",
        """proves (steEqAnt (Is1 "or") (steEnStrenAnt (TAnd both (Is1 "or")) high)) both (Is1 "and")""",
        """proves (steShift 3 high) (after 3 both) (fromTuples ("and" is T from 3 to 4))""",
        """proves (steSubst [("x", y), ("y", NOT x)] product) (Isv ["a", "b"] [y, NOT x]) (Isb "and" (y AND NOT x))""",
        """proves (symReduce [("a", "b")] product) (Isv ["b", "a"] [x, y]) (Isb "and" (x AND y))""",
        """proves (symPorts [("a", "c")] product) (Isv ["c", "b"] [x, y]) (Isb "twin" (x AND y))""",
        """proves (steInstance ckt (renaming [("o", "twin"), ("i", "b"), ("j", "c")]) cell) (TAnd (Is1 "b") (Is1 "c")) (Is1 "twin")""",
        """proves (steSimPart ckt (TAnd both (Isb "or" x)) (Is1 "and")) (TAnd both (Isb "or" x)) (Is1 "and")""",
        """proves (steEnStrenAnt both undriven) both (Is1 "port")""",
        """proves product (antecedentOf product) (consequentOf product)""",
        """NOT (proves high (TAnd both (Is1 "c")) (Is1 "and") OR proves high both Chaos OR proves high both (Next (Is1 "and")))""",
        """flat (nodes (subNet ckt ["q"])) set_equal ["a", "q"]""");

    [Test]
    public void Formulas_have_the_defining_sequences_and_equivalences_of_the_paper() => AllHold(
        """equivalent (TAnd both (Is0 "c")) (TAnd (Is0 "c") both)""",
        """equivalent (TAnd both (Is0 "c")) (TAnd (Is1 "a") (TAnd (Is1 "b") (Is0 "c")))""",
        """equivalent (TAnd both (When F (Is0 "c"))) (When T (TAnd both Chaos))""",
        """equivalent (TAnd (When x both) (When (NOT x) both)) both""",
        """entails both (When x both) AND NOT (entails (When x both) both)""",
        """toTuples (When x (Next (Is0 "a"))) == [(x, "a", F, 1, 2)]""",
        """equivalent (fromTuples (UNC and "a" is x from 1 to 3)) (Next (TAnd (Isb "a" x) (Next (Isb "a" x))))""",
        """map (\t. defSequence (Next (Isb "a" x)) t "a") [0, 1] == [(T, T), (x, NOT x)]""",
        """defSequence (TAnd (Is1 "a") (Is0 "a")) 0 "a" == (F, F)""",
        """map (\t. defTrajectory ckt (Isb "a" x) t "nq") [0, 1, 2] == [(T, T), (NOT x, x), (T, T)]""");

    [Test]
    public void A_symbolic_condition_cannot_blend_two_theorems()
    {
        var blend = Assert.Throws<FlException>(() => Run("""(x => high | andTabPropT ckt "twin") seq F;"""));
        Assert.That(blend!.Message, Does.Contain("different values of a built-in type"));
        AllHold("""proves (x => high | high) both (Is1 "and")""");
    }

    [Test]
    public void A_theorem_prints_as_its_assertion_and_lists_its_steps()
    {
        var run = Run("""
            steShift 1 product;
            print (derivation (steConjI high (steWhen x high)));
            check "other" (proves high both (Is1 "twin"));
            """);
        Assert.That(run.Lines, Is.EqualTo(new[]
        {
            """andLists [Next (Isb "a" x), Next (Isb "b" y)] ==> Next (Isb "and" (x&y))""",
            "1. andTabPropT: and", "2. steWhen of 1: and", "3. steConjI of 1, 2: and", "FAIL other",
        }));
        Assert.That(run.Messages, Does.Contain("the theorem's consequent does not say that \"twin\" is 1 at time 0"));
    }

    [Test]
    public void Symmetry_holds_under_stated_delays_or_refuses()
    {
        using var folder = new ScratchFolder();
        folder.Write("pair.blif", ".model pair\n.inputs a b c\n.outputs p q r\n.names a p\n1 1\n.names b q\n1 1\n.names c r\n1 1\n.latch a s re c\n.end\n");
        folder.Write("pair.del", "p 3 3 2 2\nq 3 3 2 2\nr 4 4 2 2\ns 3 3 3 3\n");
        using var compilation = Outcome.Compile("""
            load "trajectory.fl"; load "verification.fl";
            let ckt = load_exe "pair.blif";
            let rises = steSim ckt (fromTuples ("a" is T for 3)) (after 3 (Is1 "p"));
            check "part" (steSimPart ckt (fromTuples ("a" is T for 3)) (after 3 (Is1 "p")) seq T);
            check "same" (symReduce [("a", "b"), ("p", "q")] rises seq T);
            check "register" (symReduce [] (steRefl ckt (Is1 "s")) seq T);
            check "slower" (symReduce [("a", "c"), ("p", "r")] rises seq T);
            check "at once" (andTabPropT ckt "p" seq T);
            """, folder["spec.fl"]);
        var run = Outcome.Of(compilation.Spec, new SessionOptions { SearchFolders = [folder.Path], Settings = new Settings().With("DELAY-MODEL", "MAXIMUM-DELAY") });
        Assert.That(run.Lines, Is.EqualTo(new[] { "PASS part", "PASS same", "FAIL register", "FAIL slower", "FAIL at once" }), run.Messages);
        Assert.That(run.Messages, Does.Contain("keeps state that has no name"));
    }

    [Test]
    public void On_transistors_parts_and_symmetry_hold_and_driving_a_port_is_refused()
    {
        using var folder = new ScratchFolder();
        folder.Write("two.sim", "p a vdd x 2 4\nn a gnd x 2 4\np b vdd y 2 4\nn b gnd y 2 4\nn en x s 2 4\nn en y t 2 4\n");
        using var compilation = Outcome.Compile("""
            load "trajectory.fl"; load "verification.fl";
            let v = variable "v";
            let drives input = fromTuples ((input is v and "en" is T) for 4);
            let thm = steSimPart (load_exe "two.sim") (drives "a") (after 3 (Isb "s" (NOT v)));
            check "twin" (proves (symPorts [("a", "b")] thm) (drives "b") (after 3 (Isb "t" (NOT v))));
            check "other port" (steEnStrenAnt (TAnd (Is1 "t") (drives "a")) thm seq T);
            check "own port" (steEnStrenAnt (TAnd (Is1 "s") (drives "a")) thm seq T);
            """, folder["spec.fl"]);
        var run = Outcome.Of(compilation.Spec, new SessionOptions { SearchFolders = [folder.Path] });
        Assert.That(run.Lines, Is.EqualTo(new[] { "PASS twin", "PASS other port", "FAIL own port" }), run.Messages);
    }

    [Test]
    [Long]
    public void Simulation_confirms_every_theorem_of_random_derivations()
    {
        var text = File.ReadAllText(Path.Combine(Workspace.Root, "tests/Fl.Runtime.Tests/Fixtures/derivations.fl"));
        using var compilation = Outcome.Compile(text + "check \"done\" (forall trial (1 upto 100));", "derivations.fl");
        var lines = Outcome.Of(compilation.Spec, new SessionOptions()).Lines;
        Assert.That(lines[^1], Is.EqualTo("PASS done"));
        Assert.That(lines.Where(line => line.Contains("FALSE")), Is.Empty);
        var confirmed = lines[..^1].GroupBy(line => line.Split(' ')[0]).Select(law => law.Count(line => line.EndsWith(" confirmed", StringComparison.Ordinal)));
        Assert.That(confirmed.ToList(), Has.Count.EqualTo(21).And.All.GreaterThan(10));
    }

    private static void AllHold(params string[] claims)
    {
        var run = Run(string.Concat(claims.Select((claim, i) => $"check \"{i}\" ({claim});\n")), new Settings().With("STRESS-BDDS", "TRUE"));
        Assert.That(run.Lines, Is.EqualTo(claims.Select((_, i) => $"PASS {i}")), run.Messages);
    }

    private static Outcome Run(string statements, Settings? settings = null)
    {
        using var compilation = Outcome.Compile(Preamble + statements, "spec.fl");
        return Outcome.Of(compilation.Spec, new SessionOptions { Settings = settings ?? new Settings() });
    }
}
