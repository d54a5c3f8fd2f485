using System.Text;

namespace Fl.Circuits.Tests;

/// <summary>Generates a static memory in SPICE: a two-level row decoder, and columns of six-transistor cells with precharge and write drivers.</summary>
internal static class StaticMemory
{
    /// <summary>The controls that write d to the word at a by time 25, and show that word on q at time 49.</summary>
    public static (string Node, bool Value, int From, int To)[] WriteThenRead =>
    [
        ("float", false, 0, 8), ("float", true, 8, 26), ("float", false, 26, 32), ("float", true, 32, 50),
        ("write", false, 0, 8), ("write", true, 8, 23), ("write", false, 23, 50),
        ("select", false, 0, 10), ("select", true, 10, 18), ("select", false, 18, 34), ("select", true, 34, 50),
    ];

    public static string Netlist(int addressBits, int columns)
    {
        var (low, rows) = (addressBits / 2, 1 << addressBits);
        var text = new StringBuilder("""
            * A generated static memory
            .global vdd gnd
            .subckt inv a y
            Mp y a vdd vdd pmos w=4u l=1u
            Mn y a gnd gnd nmos w=2u l=1u
            .ends
            .subckt cell bl br wl
            Mp1 q qb vdd vdd pmos w=1u l=1u
            Mp2 qb q vdd vdd pmos w=1u l=1u
            Mn1 q qb gnd gnd nmos w=4u l=1u
            Mn2 qb q gnd gnd nmos w=4u l=1u
            Ma1 bl wl q gnd nmos w=2u l=1u
            Ma2 br wl qb gnd nmos w=2u l=1u
            .ends
            .subckt side bl float write low
            Mp bl float vdd vdd pmos w=4u l=1u
            Mw bl write m gnd nmos w=16u l=1u
            Md m low gnd gnd nmos w=16u l=1u
            .ends

            """);
        foreach (var inputs in new[] { 3, low, addressBits - low }.Distinct())
        {
            text.Append(Line($".subckt and{inputs} {Names("i", inputs)} y")).Append("Xi s0 y inv\n");
            for (var at = 0; at < inputs; at++)
            {
                text.Append(Line($"Mp{at} s0 i{at} vdd vdd pmos w=2u l=1u\nMn{at} s{at} i{at} {(at + 1 == inputs ? "gnd" : "s" + (at + 1))} gnd nmos w=4u l=1u"));
            }
            text.Append(".ends\n");
        }
        text.Append(Line($".subckt column d q float write {Names("w", rows)}\nXd d db inv\nXl bl float write db side\nXr br float write d side\nXq br q inv"));
        text.AppendJoin("", Enumerable.Range(0, rows).Select(row => Line($"X{row} bl br w{row} cell")));
        text.Append(Line($".ends\n.subckt sram {Names("a", addressBits)} {Names("d", columns)} {Names("q", columns)} float write select"));
        text.AppendJoin("", Enumerable.Range(0, addressBits).Select(bit => Line($"Xa{bit} a{bit} na{bit} inv")));
        foreach (var (name, first, count) in new[] { ("lo", 0, low), ("hi", low, addressBits - low) })
        {
            text.AppendJoin("", Enumerable.Range(0, 1 << count).Select(code =>
                Line($"X{name}{code} {string.Join(' ', Enumerable.Range(0, count).Select(bit => (((code >> bit) & 1) == 1 ? "a" : "na") + (first + bit)))} {name}{code} and{count}")));
        }
        text.AppendJoin("", Enumerable.Range(0, rows).Select(row => Line($"Xw{row} select lo{row % (1 << low)} hi{row >> low} w{row} and3")));
        text.AppendJoin("", Enumerable.Range(0, columns).Select(column => Line($"Xc{column} d{column} q{column} float write {Names("w", rows)} column")));
        return text.Append(".ends\n").ToString();
    }

    private static string Names(string stem, int count) => string.Join(' ', Enumerable.Range(0, count).Select(index => stem + index));

    private static string Line(FormattableString line) => FormattableString.Invariant(line) + "\n";
}
