namespace Fl.Runtime.Tests;

public class CaseTests
{
    [Test]
    public void A_proof_is_told_its_case_and_runs_in_its_order()
    {
        var outcome = Outcome.OnAdder("""
            let low = with_order (b @ a) (proof_case "low" (\_. NOT (hd a)));
            let high = with_order (a @ b) (proof_case "high" (\_. hd a));
            check_each_case "sum" T [low, high] (\case. \restrict.
                print (case_name case ^ " " ^ implode (depends (a @ b)) ^ "\n") seq
                FSM "" ckt (restricted restrict (drive a b and no_carry)) (restricted restrict (gives (a add b))) []);
            """, new SessionOptions());
        Assert.That(outcome.Lines, Is.EqualTo(["PASS sum: the cases cover the care set", "low b1b0a1a0", "PASS sum: low", "high a1a0b1b0", "PASS sum: high"]));
    }

    [Test]
    public void A_gap_fails_the_cover_and_a_weakening_reaches_only_its_own_case()
    {
        var outcome = Outcome.OnAdder("""
            let cut = with_weakening [(T, "carry", 0, 1)] (with_order b (proof_case "cut" (\_. hd a)));
            let whole = with_order a (proof_case "whole" (\_. last a));
            check_each_case "sum" T [cut, whole] (\case. \restrict.
                STE "" ckt (case_weakening case) (restricted restrict (drive a b and no_carry)) (restricted restrict (gives (a add b))) []);
            """);
        Assert.That(outcome.Lines, Is.EqualTo(["FAIL sum: the cases cover the care set", "FAIL sum: cut", "PASS sum: whole"]));
    }

    [Test]
    public void The_adder_split_covers_every_pair_and_a_rare_fault_fails_only_its_case()
    {
        var outcome = Outcome.OnAdder("""
            load "float.fl"; load "float_cases.fl";
            let format = fp_format 4 2; let mode = variable_vector "mode" 3;
            let x = variable_vector "p" 7; let y = variable_vector "q" 7;
            let is_rare x y = x equal num2bv 7 0b0100001 AND y equal num2bv 7 0b1100000;
            let commutes mode x y = (fp_add format mode x y = fp_add format mode y x) AND NOT (is_rare x y);
            check_each_case "sum" (fp_is_mode mode) (fp_add_cases format mode x y) (\_. \r. commutes (map r mode) (map r x) (map r y));
            """, new SessionOptions());
        Assert.That(outcome.Lines[0], Is.EqualTo("PASS sum: the cases cover the care set"));
        var failed = outcome.Lines.Where(line => !line.StartsWith("PASS", StringComparison.Ordinal));
        Assert.That(failed, Is.EqualTo(["FAIL sum: exponents differ by 0, leading zeros 2"]));
    }

    [Test]
    public void A_name_that_a_library_gained_leaves_the_specs_own_alone() =>
        Assert.That(Outcome.OnAdder("""let remainder = 7; load "vectors.fl"; remainder; bv2num (quotient [T, F] [F, T]);""").Lines, Is.EqualTo(["7", "2"]));
}
