using Fl.Diagnostics;
using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public class LibertyTests
{
    private const string Library = """
        /* A library { with braces in a comment */
        library ("cells") {
          capacitive_load_unit (1, pf);
          lu_table_template (t) { index_1 ("1, }"); }
          cell (FLOP) {
            pg_pin (VNW) { pg_type : nwell; }
            ff ("IQ", "IQN") { clocked_on : "!CKN"; next_state : "(D E) + (IQ E')"; clear : "C"; preset : "P"; clear_preset_var1 : L; clear_preset_var2 : L }
            pin (CKN, D, E, C, P) { direction : input }
            pin (Q) { direction : output; function : IQ; timing () { values ("1, 2", \
              "3, 4"); } }
            pin (QN) { direction : output; function : "IQN"; }
          }
          cell (GATE) {
            statetable ("CK E", "M") { table : "L L : - : L, \
              L H : - : H, H - : - : N"; }
            pin (CK, E) { direction : input; }
            pin (M) { direction : internal; internal_node : "M"; }
            pin (G) { direction : output; state_function : "CK * M"; }
          }
          type (down) { base_type : array; bit_width : 2; bit_from : 1; bit_to : 0; downto : true; }
          cell (BANK) {
            type (up) { bit_from : 4; bit_to : 6; }
            ff_bank (S, SN, 2) { clocked_on : "CK"; next_state : "D ^ A[5:6]"; clear : "A[4]"; }
            pin (CK) { direction : input; }
            bus (A) { bus_type : up; direction : input; pin (A[4:6]) { capacitance : 1; } }
            bundle (D) { members (D0, D1); direction : input; }
            bus (Q) { bus_type : down; direction : output; function : "S"; pin (Q[0]) { function : "SN"; } }
          }
          cell (PAIR) {
            latch_bank (S, SN, 2) { enable : "G"; data_in : "D"; }
            bundle (G) { members (G0, G1); direction : input; }
            pin (D) { direction : input; }
            bundle (Q) { members (Q0, Q1); direction : output; function : "S"; pin (Q1) { driver_type : open_drain; } }
          }
          cell (BOTH) {
            statetable ("G D", "S SN") { table : "H L/H : - - : L/H H/L, L - : - - : N N"; }
            pin (G, D) { direction : input; }
            pin (Q) { direction : output; internal_node : "S"; }
            pin (QN) { direction : output; internal_node : "SN"; }
          }
          cell (RANK) {
            statetable ("A B", "S") { table : "H H : - : L, H - : - : H, L H : - : N"; }
            pin (A, B) { direction : input; }
            pin (Q) { direction : output; internal_node : "S"; }
          }
          cell (HOLD) {
            latch (S, SN) { enable : "G"; data_in : "D"; }
            pin (G, D, OFF) { direction : input; }
            pin (Z) { direction : output; function : "SN"; three_state : "OFF"; }
          }
        }
        """;

    [TestCase("A B + C", "01010111")]
    [TestCase("A | B & !C", "00101111")]
    [TestCase("A ^ B * C", "00010100")]
    [TestCase("(A + B)' C + 0", "01000000")]
    public void OperatorsBindAsLibertySays(string function, string expected)
    {
        var text = $$"""library (l) { cell (c) { pin (A, B, C) { direction : input; } pin (Y) { direction : output; function : "{{function}}"; } } }""";
        Assert.That(Waves(Netlists.Read("l.lib", text, "-top c"), "A=00001111 B=00110011 C=01010101", "Y"), Is.EqualTo($"Y={expected}"));
    }

    [TestCase("contention_condition : \"A B\";", "", "Y=011X")]
    [TestCase("", "\u00A0three_state\u00A0:\u00A0\"A\u00A0B\";", "Y=011X")]
    public void WhatLimitsAFunctionIsNotPassedOver(string ofCell, string ofPin, string expected)
    {
        var pins = $$"""pin (A, B) { direction : input; } pin (Y) { direction : output; function : "A + B"; {{ofPin}} }""";
        Assert.That(Waves(Netlists.Read("l.lib", $"library (l) {{ cell (c) {{ {ofCell} {pins} }} }}", "-top c"), "A=0011 B=0101", "Y"), Is.EqualTo(expected));
    }

    [TestCase("FLOP", "CKN=11010111 D=11100000 E=11100000 C=10000110 P=00000010", "Q=0011100X QN=1100010X")]
    [TestCase("GATE", "CK=011011 E=110001", "G=011000")]
    [TestCase("BANK", "CK=001010 D0=111111 D1=000000 A[4]=100000 A[5]=000111 A[6]=000111", "Q[1]=001100 Q[0]=111100")]
    [TestCase("PAIR", "G0=1001 G1=0110 D=1010", "Q0=1110 Q1=X0XX")]
    [TestCase("BOTH", "G=1010 D=1001", "Q=1100 QN=0011")]
    [TestCase("RANK", "A=1100 B=1010", "Q=011X")]
    [TestCase("HOLD", "G=1001 D=1000 OFF=0010", "Z=00X1")]
    public void StorageFollowsItsGroup(string cell, string stimulus, string expected)
    {
        var watched = string.Join(' ', expected.Split(' ').Select(wave => wave.Split('=')[0]));
        Assert.That(Waves(Netlists.Read("l.lib", Library, $"-top {cell}"), stimulus, watched), Is.EqualTo(expected));
    }

    [Test]
    public void ANetlistTakesItsCellsByNameAndNeverByPosition()
    {
        using var netlists = new Netlists().With("l.lib", Library.Replace("\n", "\r\n"))
            .With("t.blif", ".model t\n.inputs c e\n.outputs g\n.subckt GATE CK=c E=e G=g\n.end\n")
            .With("t.sp", "*\nX1 c e g GATE\n");
        Assert.That(Waves(netlists.Load("t.blif", "-I l.lib"), "c=0101 e=1000", "g"), Is.EqualTo("g=0100"));
        Assert.That(Netlists.Refusal(() => netlists.Load("t.sp", "-I l.lib")).Message, Does.Contain("no order"));
    }

    [Test]
    public void AVerilogInstanceJoinsABusFromLeftToRight()
    {
        Workspace.Program("yosys");
        using var netlists = new Netlists().With("l.lib", Library)
            .With("t.v", "module t (input c, input [2:0] a, output [0:1] q); BANK u (.CK(c), .A(a), .D0(1'b0), .D1(1'b0), .Q(q)); endmodule");
        Assert.That(Waves(netlists.Load("t.v", "-I l.lib"), "c=001 a[2]=100 a[1]=111 a[0]=000", "q[0] q[1]"), Is.EqualTo("q[0]=001 q[1]=111"));
    }

    [TestCase("¦pin (Y) { direction : output; }", "no function")]
    [TestCase("pin (Y) { direction : output; ¦function : \"Z\"; }", "no pin or state")]
    [TestCase("pin (Y) { direction : output; ¦function : \"(1\"; }", "not a Boolean expression")]
    [TestCase("¦bus (Y) { direction : output; }", "has no type")]
    [TestCase("¦type (t) { bit_width : 4; } bus (Y) { bus_type : t; }", "bit_width")]
    [TestCase("bundle (A) { members (B, C); direction : input; } pin (Y) { direction : output; ¦function : A; }", "2 bits of A where it needs 1")]
    [TestCase("pin (Y) { direction : inout; ¦driver_type : bus_hold; }", "bus_hold")]
    [TestCase("pin (C) { direction : input; } ¦statetable (C, S) { table : \"R : - : H\"; }", "with edges")]
    [TestCase("¦memory () { type : ram; }", "has a memory")]
    [TestCase("bundle (Y) { members (Z); direction : output; function : 1; pin (Z) { ¦include_file (more.lib); } }", "has an include_file")]
    [TestCase("pin (Y) { direction : output; function : 1; ¦\u200Bthree_state : 1; }", "invisible")]
    public void WhatIsNotUnderstoodIsRefused(string body, string message) =>
        Netlists.Refuses("l.lib", $"library (l) {{\ncell (c) {{\n{body}\n}} }}", message, "-top c");

    [Test]
    public void MutantsGiveOnlyDiagnostics()
    {
        using var netlists = new Netlists();
        var (runs, refused) = (Mutator.Runs(600), 0);
        for (var seed = 0; seed < runs; seed++)
        {
            try
            {
                netlists.With("l.lib", Mutator.Mutate(Library, seed)).Load("l.lib", $"-top {"FLOP GATE BANK PAIR BOTH".Split(' ')[seed % 5]}");
            }
            catch (DiagnosticException)
            {
                refused++;
            }
        }
        Assert.That(refused, Is.InRange(1, runs - 1));
    }
}
