using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Simulation.Safety;

namespace Fl.Simulation.Tests;

public class ClockFindingTests
{
    [Test]
    public void AClockIsFoundBesideAGatedCopyOfIt() => Assert.That(ClockOf(first: "a", second: "gated_a"), Is.EqualTo("a"));

    [Test]
    public void TheEnableOfTwoClocksIsNotTakenForTheClock() =>
        Assert.That(() => ClockOf(first: "gated_a", second: "gated_b"), Throws.TypeOf<DiagnosticException>().With.Message.Contains("no single clock"));

    private static string ClockOf(string first, string second)
    {
        var circuit = CircuitLoader.Read("t.blif", $"""
            .model t
            .inputs a b enable d
            .outputs p q
            .names a enable gated_a
            11 1
            .names b enable gated_b
            11 1
            .latch d p re {first}
            .latch d q re {second}
            .end
            """, LoadOptions.None, new LoadContext());
        return circuit.NameOf(StateCone.OfWhole(circuit).OnlyClock()!.Value);
    }
}
