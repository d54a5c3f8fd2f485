namespace Fl.Cli.Tests;

/// <summary>flc new and flc info.</summary>
public class NewTests : SandboxTests
{
    private const string Queue = """
        module queue (input clk, input rst_n, input first, input [1:0] at, input [7:0] d, input [7:0] add, output reg [7:0] q, output reg [3:0] n);
          reg [7:0] words [0:3];
          reg seen;
          always @(posedge clk) begin words[at] <= d + add; q <= words[at]; seen <= first; end
          always @(posedge clk or negedge rst_n)
            if (!rst_n) n <= 4'd9;
            else n <= n + seen;
        endmodule
        """;

    /// <summary>Its ports are named as FL's words, and as what is no word at all.</summary>
    private const string Awkward = ".model m\n.inputs let is 1\"x a\\b\n.outputs y\n.names let is 1\"x a\\b y\n1111 1\n.end\n";

    [Test]
    public void The_spec_of_a_clocked_design_passes_until_its_reset_is_broken()
    {
        Workspace.Program("yosys");
        Box.Write("rtl/queue.v", Queue);
        Assert.That(Box.Run("new", "rtl/queue.v", "-o", "specs/q.fl").Status, Is.Zero);
        var spec = File.ReadAllText(Box["specs/q.fl"]);
        Assert.That(spec, Does.Contain("bus \"n\" 4 isv num2bv 4 9").And.Contain("declare ([first] @ at @ rev (interleave (map rev [d, add'])));"));
        Assert.That(File.ReadAllText(Box["specs/.vossrc"]), Does.Contain("STRICT = TRUE"));
        Assert.That(Box.Run("specs/q.fl"), Is.EqualTo(new Outcome(0, "PASS reset gives these values\n", "")));
        Assert.That(Box.Run("info", "rtl/queue.v").Output, Does.Contain("""
            inputs      clk, rst_n, first, at[1:0], d[7:0], add[7:0]
            outputs     q[7:0], n[3:0]
            clocks      clk
            resets      rst_n (active low)
            """).And.Contain("words (4 words of 8 bits)").And.Contain("45 flip-flops"));

        Box.Write("rtl/queue.v", Queue.Replace("4'd9", "4'd8"));
        var broken = Box.Run("specs/q.fl");
        Assert.That(broken.Status, Is.EqualTo(1));
        Assert.That(broken.Errors, Does.Contain("n[0] at time 2: expected 1").And.Contain("queue.v:"));
    }

    [Test]
    public void A_design_with_no_clock_gets_an_example_and_its_names_stay_text()
    {
        Box.Write("m.blif", Awkward);
        Box.Run("new", "m.blif");
        Assert.That(Box.Run("m_spec.fl"), Is.EqualTo(new Outcome(0, "PASS the example gives these outputs\n", "")));
        Box.Write("m.blif", Awkward.Replace("1111", "1110"));
        Assert.That(Box.Run("m_spec.fl").Status, Is.EqualTo(1));
    }

    [TestCase("01 1", "go (active high)")]
    [TestCase("00 1", "go (active high)")]
    [TestCase("1- 1\n-1 1", "go (active high)")]
    [TestCase("10 1", "go (active low)")]
    [TestCase("10 1\n01 1", "none")]
    public void A_reset_is_found_by_what_it_does(string nextState, string expected)
    {
        Box.Write("m.blif", $".model m\n.inputs clk go\n.outputs q\n.latch n q re clk 3\n.names go q n\n{nextState}\n.end\n");
        Assert.That(Box.Run("info", "m.blif").Output, Does.Contain($"resets      {expected}\n"));
    }

    [Test]
    public void Nothing_is_overwritten()
    {
        Box.Write("m.blif", Awkward);
        Box.Write("m_spec.fl", "mine");
        Box.Write(".vossrc", "# mine\n");
        Assert.That(Box.Run("new", "m.blif"), Has.Property("Status").EqualTo(2).And.Property("Errors").Contain("overwrites nothing"));
        Assert.That(Box.Run("new", "m.blif", "-o", "other.fl").Errors, Does.Contain("add the line STRICT = TRUE"));
        Assert.That((File.ReadAllText(Box["m_spec.fl"]), File.ReadAllText(Box[".vossrc"])), Is.EqualTo(("mine", "# mine\n")));
    }
}
