namespace Fl.Runtime.Tests;

/// <summary>Specs that prove less than they seem to.</summary>
public class WeakProofTests
{
    [TestCase("\"s0\" is T and gives (a add b)", "entry for s0 ends as it starts")]
    [TestCase("\"s0\" is T when F and gives (a add b)", "^$")]
    public void An_entry_with_no_time_draws_a_warning(string consequent, string messages) =>
        Assert.That(Outcome.OnAdder($"check \"sum\" (FSM \"\" ckt (drive a b and no_carry) ({consequent}) []);").Messages, Does.Match(messages));

    [TestCase("-w -i", "T", "FAIL", "the proof is vacuous")]
    [TestCase("-w -i", "hd a", "FAIL", "wherever a guard of the consequent holds, so with -i the proof is vacuous")]
    [TestCase("-w", "T", "FAIL", "")]
    public void A_contradictory_antecedent_fails_even_where_it_is_excused(string options, string guard, string verdict, string messages)
    {
        var outcome = Outcome.OnAdder($"check \"c\" (FSM \"{options}\" ckt ((\"cin\" is T and \"cin\" is F) for 1 when {guard}) (\"s0\" is T for 1 when {guard}) []);");
        Assert.That((outcome.Lines[^1], outcome.Messages.Contains(messages, StringComparison.Ordinal)), Is.EqualTo(($"{verdict} c", true)));
    }

    [TestCase("r11", "share the variable r110")]
    [TestCase("r11_", "^$")]
    public void Vectors_that_share_a_variable_draw_a_warning(string name, string messages) =>
        Assert.That(Outcome.OnAdder($"declare (variable_vector \"r1\" 11 @ variable_vector \"r1\" 11 @ variable_vector \"{name}\" 1);").Messages, Does.Match(messages));

    [TestCase("-w -m 0", "FAIL probe")]
    [TestCase("-w", "PASS probe")]
    public void A_check_does_not_pass_on_a_probe_of_a_run_that_was_cut_short(string options, string verdict) => Assert.That(Outcome.OnAdder($"""
        FSM "{options}" ckt ("cin" is F for 3) [] [];
        let probed = get_node_val ckt "cin";
        probed;
        check "probe" (snd probed);
        """).Lines[^1], Is.EqualTo(verdict));
}
