namespace Fl.Circuits.Verilog;

/// <summary>A sequence or a property. Its conditions and its counts of cycles are Verilog expressions.</summary>
internal abstract record Temporal
{
    internal sealed record Condition(string Test) : Temporal;

    /// <summary><c>Left ##[Least:Most] Right</c>. With no upper bound, Most is null.</summary>
    internal sealed record Delay(Temporal Left, string Least, string? Most, Temporal Right) : Temporal;

    /// <summary><c>Left |-&gt; Right</c>.</summary>
    internal sealed record Implies(Temporal Left, Temporal Right) : Temporal;

    internal sealed record Both(Temporal Left, Temporal Right) : Temporal;

    internal sealed record Either(Temporal Left, Temporal Right) : Temporal;

    internal sealed record Not(Temporal Operand) : Temporal;

    public static Temporal Always => new Condition("1'b1");

    /// <summary>A sequence, and another that starts in the cycle after its end.</summary>
    public static Temporal Then(Temporal left, Temporal right) => new Delay(left, "1", "1", right);
}

/// <summary>An assertion is outside the subset that can be checked. The message says why.</summary>
internal sealed class UnsupportedAssertionException(string reason) : Exception(reason);
