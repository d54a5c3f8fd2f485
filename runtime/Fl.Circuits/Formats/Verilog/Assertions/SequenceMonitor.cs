namespace Fl.Circuits.Verilog;

/// <summary>
/// Makes gates of a sequence or a property. A wire stands for all the attempts that are at one point of it in this cycle, and a
/// delay is a shift register of such wires. Attempts that meet have the same future, so merging them loses no match. It loses no
/// failure either, provided that an attempt is only ever at one point of what must hold; other consequents are refused.
/// </summary>
/// <param name="disable">A wire that ends every attempt.</param>
internal sealed class SequenceMonitor(MonitorWriter monitor, string disable)
{
    private const int MostParts = 20_000;

    private int parts;

    /// <summary>A wire that is 1 where a match ends, given one that is 1 where attempts start.</summary>
    public string Matches(Temporal sequence, string start) => Counted(sequence) switch
    {
        Temporal.Condition(var test) => monitor.Wire($"{start} && ({test})"),
        Temporal.Delay(var left, var least, var most, var right) => Matches(right, Within(Matches(left, start), least, most)),
        Temporal.Either(var left, var right) => monitor.Wire($"{Matches(left, start)} || {Matches(right, start)}"),
        Temporal.Both(Temporal.Condition left, Temporal.Condition right) => Matches(right, Matches(left, start)),
        Temporal.Not(Temporal.Condition(var test)) => monitor.Wire($"{start} && !({test})"),
        _ => throw new UnsupportedAssertionException("what is covered, negated or stands before an implication must be a sequence without \"and\""),
    };

    /// <summary>A wire that is 1 where an attempt fails.</summary>
    public string Failures(Temporal property, string start)
    {
        switch (Counted(property))
        {
            case Temporal.Condition(var test):
                return monitor.Wire($"{start} && !({test})");
            case Temporal.Implies(var left, var right):
                return Failures(right, Matches(left, start));
            case Temporal.Not(var operand):
                return Matches(operand, start);
            case Temporal.Both(var left, var right):
                return monitor.Wire($"{Failures(left, start)} || {Failures(right, start)}");
            case Temporal.Either(Temporal.Condition left, var right):
                return Failures(right, Failures(left, start));
            case Temporal.Either(var left, Temporal.Condition right):
                return Failures(left, Failures(right, start));
            case Temporal.Delay { Most: null }:
                throw new UnsupportedAssertionException("a wait with no bound can never fail in a finite run");
            case Temporal.Delay(var left, var least, { } most, var right) when IsFixed(left) && (least == most || right is Temporal.Condition):
                var due = Within(Matches(left, start), least, least);
                var later = least == most ? Failures(right, due) : Expired(due, $"({most})-({least})", ((Temporal.Condition)right).Test);
                return monitor.Wire($"{Failures(left, start)} || {later}");
            default:
                throw new UnsupportedAssertionException("in what must hold, a choice of lengths may only be a last ##[M:N] before a condition");
        }
    }

    private static bool IsFixed(Temporal sequence) =>
        sequence is Temporal.Condition || (sequence is Temporal.Delay delay && delay.Least == delay.Most && IsFixed(delay.Left) && IsFixed(delay.Right));

    private Temporal Counted(Temporal part) => ++parts <= MostParts ? part : throw new UnsupportedAssertionException("it is too large");

    /// <summary>A vector whose bit N is 1 if an attempt came N cycles ago, and has stayed.</summary>
    private string Ages(string start, string oldest, string stays)
    {
        var range = $"[({oldest}):0]";
        var older = monitor.Register(range, "0");
        var ages = monitor.Wire($"{stays} ? {{{older}, {start}}} : 0", range);
        monitor.Store(older, $"{disable} ? 0 : {ages}");
        return ages;
    }

    private string Within(string start, string least, string? most)
    {
        var due = monitor.Wire($"|({Ages(start, most ?? least, "1'b1")} >> ({least}))");
        if (most is not null)
        {
            return due;
        }
        var waiting = monitor.Register("", "1'b0");
        monitor.Store(waiting, $"!{disable} && ({waiting} || {due})");
        return monitor.Wire($"{waiting} || {due}");
    }

    private string Expired(string start, string cycles, string test) => monitor.Wire($"|({Ages(start, cycles, $"!({test})")} >> ({cycles}))");
}
