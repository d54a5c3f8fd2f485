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

    [TestCase("FLOP", "CKN=11010111 D=11100000 E=11100000 C=10000110 P=00000010", "Q=0011100X QN=1100010X")]
    [TestCase("GATE", "CK=011011 E=110001", "G=011000")]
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

    [TestCase("¦pin (Y) { direction : output; }", "no function")]
    [TestCase("pin (Y) { direction : output; ¦function : \"Z\"; }", "no pin or state")]
    [TestCase("pin (Y) { direction : output; ¦function : \"(1\"; }", "not a Boolean expression")]
    [TestCase("¦bus (Y) { direction : output; }", "has a bus")]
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
                netlists.With("l.lib", Mutator.Mutate(Library, seed)).Load("l.lib", seed % 2 == 0 ? "-top FLOP" : "-top GATE");
            }
            catch (DiagnosticException)
            {
                refused++;
            }
        }
        Assert.That(refused, Is.InRange(1, runs - 1));
    }
}
