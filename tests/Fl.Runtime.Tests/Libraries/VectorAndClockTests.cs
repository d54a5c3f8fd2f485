namespace Fl.Runtime.Tests;

public class VectorAndClockTests
{
    [Test]
    public void Vector_operations_agree_with_integers_on_every_operand_of_four_bits()
    {
        string[] laws =
        [
            "bv2int (v a) = a",
            "bv2int (sign_extend 8 (v a) multiply sign_extend 8 (v b)) = a * b",
            "bv2num (zero_extend 8 (v a) multiply zero_extend 8 (v b)) = (a % 16) * (b % 16)",
            "[v a signed_less v b, v a signed_leq v b, v a signed_greater v b, v a signed_geq v b] = [a < b, a <= b, a > b, a >= b]",
            "bv2num (shift_by shift_left (v b) (v a)) = a * 2 ** (b % 16) % 16",
            "bv2num (shift_by shift_right (v b) (v a)) = a % 16 / 2 ** (b % 16)",
            "bv2int (shift_by shift_right_signed (v b) (v a)) = a / 2 ** (b % 16)",
            "bv2num (rotate_left b (v a)) = a % 16 * 17 * 2 ** (b % 4) / 16 % 16",
            "shift_by rotate_right (v b) (rotate_left b (v a)) = v a",
            "is_zero (v a) = (a = 0)",
            "(bv2num (quotient (v a) (v b)), bv2num (remainder (v a) (v b))) = (b = 0 => (15, a % 16) | (a % 16 / (b % 16), a % 16 % (b % 16)))",
            "signed_quotient (v a) (v b) = v (b = 0 => -1 | a * b < 0 => -(abs a / abs b) | abs a / abs b)",
            "bv2int (signed_remainder (v a) (v b)) = (b = 0 => a | a < 0 => -(abs a % abs b) | a % abs b)",
            "let unit = 2 ** (b % 16) in shift_by shift_right_sticky (v b) (v a) = v (a % 16 / unit) bvOR v (min 1 (a % 16 % unit))",
            "bv2num (leading_zeros (v a)) = (a = 0 => 4 | 4 - lg (a % 16))",
            "bv2num (population_count (v a)) = a % 2 + a / 2 % 2 + a / 4 % 2 + a / 8 % 2",
            "[less_from_top (v a) (v b), leq_from_top (v a) (v b)] = [a % 16 < b % 16, a % 16 <= b % 16]",
            "[greater_from_top (v a) (v b), geq_from_top (v a) (v b)] = [a % 16 > b % 16, a % 16 >= b % 16]",
            "greater_from_top [T, error \"read\"] [F, error \"read\"]",
        ];
        Assert.That(Lines(string.Concat(laws.Select(law => $"forall (\\a. forall (\\b. {law}) (-8 upto 7)) (-8 upto 7);"))), Is.EqualTo(laws.Select(_ => "T")));
    }

    [Test]
    public void Evaluated_constants_give_what_variables_do_under_substitution()
    {
        string[] operations = ["x add y", "x subtract y", "x bvAND y", "x bvOR y", "x bvXOR y", "x multiply y", "[x greater y, x geq y, x less y, x leq y]"];
        const string Law = """
            let p = variable_vector "p" 4; let q = variable_vector "q" 4;
            let agrees f = forall (\a. forall (\b. let x = v a in let y = v b in
                x fseq y fseq f x y = map (substitute (zip (node_vector "p" 4 @ node_vector "q" 4) (x @ y))) (f p q)) (0 upto 15)) (0 upto 15);
            """;
        Assert.That(Lines(Law + string.Concat(operations.Select(operation => $"agrees (\\x. \\y. {operation});"))), Is.EqualTo(operations.Select(_ => "T")));
    }

    [Test]
    public void A_bit_that_no_one_reads_is_not_evaluated() =>
        Assert.That(Lines("""last ([error "read", T] add [F, F]); hd ([T, error "read"] bvXOR [F, F]);"""), Is.EqualTo(["T", "T"]));

    [Test]
    public void What_cannot_be_done_is_a_failure()
    {
        string[] faults = ["zero_extend 3 (v 1)", "sign_extend 2 []", "shift_left (-1) (v 1)", "v 1 multiply [T]", "pulses \"c\" 4 (2, 5) 1", "two_phase_clock \"a\" \"b\" 3 1"];
        Assert.That(Lines(string.Concat(faults.Select(fault => $"(({fault}) fseq F) catch T;"))), Is.EqualTo(faults.Select(_ => "T")));
    }

    [Test]
    public void Clocks_and_cycles_have_their_times() => Assert.That(Lines("""
        rising_clock "c" 4 2;
        two_phase_clock "p" "q" 8 1;
        each_cycle 5 ["a" is T, "a" is F] and at_cycle_end 5 1 (bus "b" 1 isv [T]);
        """), Is.EqualTo(new[]
        {
            """[(T,"c",F,0,2),(T,"c",T,2,4),(T,"c",F,4,6),(T,"c",T,6,8)]""",
            """[(T,"p",F,0,2),(T,"p",T,2,4),(T,"p",F,4,8),(T,"q",F,0,6),(T,"q",T,6,8)]""",
            """[(T,"a",T,0,5),(T,"a",F,5,10),(T,"b[0]",T,9,10)]""",
        }));

    private static string[] Lines(string statements)
    {
        using var compilation = Outcome.Compile("""load "verification.fl"; load "arithm.fl"; load "vectors.fl"; load "clocks.fl"; let v = num2bv 4;""" + statements, "spec.fl");
        return Outcome.Of(compilation.Spec, new SessionOptions()).Lines;
    }
}
