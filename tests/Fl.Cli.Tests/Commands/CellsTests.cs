namespace Fl.Cli.Tests;

/// <summary>flc cells, on a small kit and on copies of it with one fault each.</summary>
public class CellsTests : SandboxTests
{
    private const string Library = """
        library (kit) {
          cell (tri) { pin (A, E) { direction : input; } pin (Z) { direction : output; function : "!A"; three_state : "!E"; } }
          cell (lat) {
            latch (S, SN) { enable : "G"; data_in : "D"; }
            pin (D, G) { direction : input; }
            pin (Q) { direction : output; function : "S"; }
          }
          cell (nand) {
            pg_pin (HIGH) { pg_type : primary_power; }
            pin (A, B) { direction : input; }
            pin (Y) { direction : output; function : "!(A B)"; }
          }
          cell (flop) {
            ff (S, SN) { clocked_on : "C"; next_state : "D"; }
            pin (C, D) { direction : input; }
            pin (Q) { direction : output; function : "S"; }
          }
          cell (gate) {
            statetable ("C E", "W M") { table : "L L : - - : H L, L H : - - : L H, H - : - - : N N"; }
            pin (C, E) { direction : input; }
            pin (W) { direction : internal; internal_node : "W"; inverted_output : true; }
            pin (M) { direction : internal; internal_node : "M"; }
            pin (CN) { direction : output; state_function : "!(C M)"; }
          }
          cell (one) { pin (Y) { direction : output; function : "1"; driver_type : open_drain; } }
          cell (fill) { }
        }
        """;

    private const string Gates = """
        * gates
        .subckt not a y vdd vss
        M1 y a vdd vdd pmos w=2u l=1u
        M2 y a vss vss nmos w=1u l=1u
        .ends
        .subckt nand a b y high vss
        M1 y a high high pmos w=2u l=1u
        M2 y b high high pmos w=2u l=1u
        M3 y a k vss nmos w=1u l=1u
        M4 k b vss vss nmos w=1u l=1u
        .ends
        .subckt one Y vdd vss
        M1 k k vss vss nmos w=1u l=1u
        M2 Y k vdd vdd pmos w=2u l=1u
        .ends
        .subckt tri A E Z vdd vss
        X1 E off vdd vss not
        M1 up A vdd vdd pmos w=2u l=1u
        M2 Z off up vdd pmos w=2u l=1u
        M3 Z E down vss nmos w=1u l=1u
        M4 down A vss vss nmos w=1u l=1u
        .ends
        """;

    private const string Stores = """
        * stores
        .subckt lat D G Q vdd vss
        X2 D dn vdd vss not
        X3 D G set vdd vss nand
        X4 dn G clear vdd vss nand
        X5 set qn Q vdd vss nand
        X6 clear Q qn vdd vss nand
        .ends
        .subckt flop C D Q vdd vss
        X1 C cn vdd vss not
        X2 D cn m vdd vss lat
        X3 m C Q vdd vss lat
        .ends
        .subckt gate C E CN vdd vss
        X1 C low vdd vss not
        X2 E low m vdd vss lat
        X3 C m CN vdd vss nand
        .ends
        """;

    [Test]
    public void Every_cell_has_a_line_and_a_case()
    {
        var outcome = Run("", "", "--junit", "cells.xml");
        Assert.That((outcome.Status, outcome.Output), Is.EqualTo((0, "PASS tri\nPASS lat\nPASS nand\nPASS flop\nPASS gate\nPASS one\nSKIP fill: it has no function\n")), outcome.Errors);
        Assert.That(File.ReadAllText(Box["cells.xml"]), Does.Contain("tests=\"6\" failures=\"0\"").And.Contain("name=\"flop\""));
    }

    [TestCase("nand", "M4 k b", "M4 k a", "with A = 1, B = 0")]
    [TestCase("nand", "M2 y b high", "M2 y b y", "Y is X where the library says 1")]
    [TestCase("nand", "M4 k b vss vss", "R1 a b 0\nM4 k b vss vss", "the input A is shorted")]
    [TestCase("nand", "M4 k b vss vss", "R1 b high 0\nM4 k b vss vss", "the input B is shorted")]
    [TestCase("one", "M1 k k", "M1 k vss", "Y is X where the library says 1")]
    [TestCase("tri", "M3 Z E", "M3 Z vdd", "Z should float, but may be joined to vss")]
    [TestCase("tri", "M2 Z off", "M2 Z E", "Z should float, but may be joined to vdd")]
    [TestCase("tri", "M3 Z E", "M3 Z lost", "Z should float")]
    [TestCase("tri", ".subckt tri A E Z vdd vss", ".subckt tri A E Z tap vdd vss\nM9 tap off Z vss nmos w=1u l=1u", "may be joined to tap")]
    [TestCase("lat", "X4 dn G", "X4 dn vdd", "Q is 0 where the library says 1, from D = 1, G = 1, then G falls, then D falls")]
    [TestCase("flop", "X3 m C Q", "X3 m cn Q", "where the library says")]
    [TestCase("flop", "X2 D cn m", "X2 D vdd m", "then C rises, then D")]
    [TestCase("flop", "clocked_on : \"C\"", "clocked_on : \"!C\"", "then C falls")]
    [TestCase("flop", "clocked_on : \"C\"", "clocked_on : \"0\"", "the library never gives Q a value")]
    [TestCase("gate", "X2 E low m", "X2 E vdd m", "then C rises, then E")]
    [Long(Except = 3)]
    public void A_planted_fault_fails_its_cell(string cell, string old, string edit, string says)
    {
        var outcome = Run(old, edit, "-top", cell);
        Assert.That((outcome.Status, outcome.Output), Is.EqualTo((1, $"FAIL {cell}\n")), outcome.Errors);
        Assert.That(outcome.Errors, Does.Contain(says));
    }

    // The first remembers that D was 0 while it was shut. The second keeps its state on a bus, which others may drive. The third oscillates.
    [TestCase("", "D G Q", "X1 D G q1 vdd vss lat\nX2 G g1 vdd vss not\nX3 g1 g2 vdd vss not\nX4 g2 g3 vdd vss not\nX5 g3 g4 vdd vss not\nX6 g4 g5 vdd vss not\n"
        + "X7 g1 D open vdd vss nand\nX8 g5 open was vdd vss lat\nX9 was D fine vdd vss nand\nXa q1 fine q2 vdd vss nand\nXb q2 Q vdd vss not", "then G falls, then D falls, then D rises")]
    [TestCase("pin (Z) { direction : output; function : \"!D\"; three_state : \"!G\"; }", "D G Q Z", "X1 D G Z vdd vss tri\nX2 Z Q vdd vss not", "Q is X where")]
    [TestCase("", "D G Q", "X1 D G q1 vdd vss lat\nX2 G off vdd vss not\nX3 off r3 r1 vdd vss nand\nX4 r1 r2 vdd vss not\nX5 r2 r3 vdd vss not\n"
        + "X6 q1 r3 q2 vdd vss nand\nX7 q2 Q vdd vss not", "Q is X where the library says 1, from D = 1, G = 1, then G falls")]
    [Long]
    public void A_latch_fails_for_state_that_its_library_does_not_know(string pin, string ports, string cards, string says)
    {
        Box.Write("odd.sp", $"*\n.subckt odd {ports} vdd vss\n{cards}\n.ends\n");
        var odd = $"cell (odd) {{ latch (S, SN) {{ enable : G; data_in : D; }} pin (D, G) {{ direction : input; }} pin (Q) {{ direction : output; function : S; }} {pin} }}";
        var outcome = Run("cell (fill) { }", odd, "odd.sp", "-top", "odd");
        Assert.That((outcome.Status, outcome.Errors.Contains(says)), Is.EqualTo((1, true)), outcome.Errors);
    }

    // A pin that only an inner net is named for, and a device that cannot be read.
    [TestCase(".subckt tri A E Z", ".subckt tri A E other", "has no port Z")]
    [TestCase("direction : output; function : \"!A\"", "direction : Output; function : \"!A\"", "gives Z no direction")]
    [TestCase("direction : output; function : \"!A\"", "function : \"!A\"", "gives Z no direction")]
    [TestCase("M4 down A", "Q4 down A", "no switch-level meaning")]
    public void A_cell_that_cannot_be_read_stops_no_other(string old, string edit, string says)
    {
        var outcome = Run(old, edit);
        Assert.That((outcome.Status, outcome.Output.Contains("FAIL tri\nPASS lat"), outcome.Errors.Contains(says)), Is.EqualTo((2, true, true)), outcome.Errors);
    }

    [TestCase(".subckt gate", ".subckt other", "", 0, "no netlist has gate")]
    [TestCase(".subckt gate", ".subckt other", "--strict", 1, "no netlist has gate")]
    [TestCase(".subckt gate", ".subckt other", "-top gate", 2, "no cell has both")]
    [TestCase("function : \"!(A B)\";", "function : \"!(A B)\"; x_function : \"A B\";", "--strict", 1, "which were not checked")]
    [TestCase("X2 D dn vdd vss not\nX3 D G set vdd vss nand\nX4 dn G clear vdd vss nand\nX5 set qn Q vdd vss nand\nX6 clear Q qn vdd vss nand",
        "X1 D G kept vdd vss tri\nX2 kept Q vdd vss not\nC1 kept 0 1p", "-top lat", 0, "lat relies on stored charge; if that leaks away, Q is X")]
    [TestCase("cell (fill) { }", "include_file (more.lib);", "--strict", 1, "no cell in it is checked")]
    [TestCase("", "", "--strict", 0, "proved 6 of 6 cells")]
    [TestCase("", "", "-top nond", 2, "did you mean \"nand\"")]
    [TestCase("", "", "-power none", 2, "matches no node")]
    [Long(Except = 3)]
    public void What_was_not_checked_is_said(string old, string edit, string options, int status, string says)
    {
        var outcome = Run(old, edit, options.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.That((outcome.Status, outcome.Errors.Contains(says)), Is.EqualTo((status, true)), outcome.Errors);
    }

    [Test]
    public void A_name_cannot_add_a_line() =>
        Assert.That(Run("(fill)", "(\"f\nPASS g\")", "-top", "one,f*g").Output, Is.EqualTo("PASS one\nSKIP f PASS g: it has no function\n"));

    private Outcome Run(string old, string edit, params string[] options)
    {
        string Write(string name, string text) => Box.Write(name, old.Length == 0 ? text : text.Replace(old, edit));
        return Box.Run(["cells", Write("kit.lib", Library), Write("gates.sp", Gates), Write("stores.sp", Stores), .. options]);
    }
}
