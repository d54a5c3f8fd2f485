using Fl.Runtime.Builtins;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Printing;

namespace Fl.Runtime;

/// <summary>FL's <c>bool</c>: a Boolean function of one session's variables. The two constants belong to every session.</summary>
public sealed class SymbolicBool : IEquatable<SymbolicBool>
{
    private readonly Session? session;
    private readonly Value value;

    internal SymbolicBool(Session? session, Value value) => (this.session, this.value) = (value.Word == Words.Symbolic ? session : null, value);

    public static SymbolicBool True { get; } = new(null, Value.True);

    public static SymbolicBool False { get; } = new(null, Value.False);

    /// <summary>Whether it is true for every assignment.</summary>
    public bool IsTrue => value.Word == Words.True;

    /// <summary>Whether it is false for every assignment.</summary>
    public bool IsFalse => value.Word == Words.False;

    public static implicit operator SymbolicBool(bool constant) => constant ? True : False;

    public static SymbolicBool operator &(SymbolicBool a, SymbolicBool b) => Combine(a, b, Booleans.And, a.IsTrue && b.IsTrue);

    public static SymbolicBool operator |(SymbolicBool a, SymbolicBool b) => Combine(a, b, Booleans.Or, a.IsTrue || b.IsTrue);

    public static SymbolicBool operator ^(SymbolicBool a, SymbolicBool b) => Combine(a, b, Booleans.Xor, a.IsTrue != b.IsTrue);

    public static SymbolicBool operator !(SymbolicBool a) => a ^ True;

    /// <summary>Whether the two are the same function, as FL's <c>==</c> asks.</summary>
    public static bool operator ==(SymbolicBool? a, SymbolicBool? b) => a?.Equals(b) ?? b is null;

    public static bool operator !=(SymbolicBool? a, SymbolicBool? b) => !(a == b);

    /// <summary>Whether the two are the same function.</summary>
    /// <exception cref="ArgumentException">They belong to different sessions.</exception>
    public bool Equals(SymbolicBool? other) =>
        other is not null && (session?.Invoke(m => Booleans.IsSame(m, value, other.In(session))) ?? value.Word == other.value.Word);

    public override bool Equals(object? obj) => Equals(obj as SymbolicBool);

    // One function has many formulas, but they all have the same values.
    public override int GetHashCode() => session?.Invoke(m => m.Booleans.Prover.Fingerprint(BooleanStore.FormulaOf(value))) ?? IsTrue.GetHashCode();

    /// <summary>As FL prints it.</summary>
    public override string ToString() => session?.Invoke(machine => BooleanPrinter.Print(machine, value)) ?? (IsTrue ? "T" : "F");

    internal Value In(Session user) => session is null || session == user ? value
        : throw new ArgumentException("This Boolean belongs to another session. Sessions have their own variables, so their Booleans cannot be mixed.");

    private static SymbolicBool Combine(SymbolicBool a, SymbolicBool b, Func<Machine, Value, Value, Value> symbolic, bool constant) =>
        (a.session ?? b.session) is { } owner ? owner.Invoke(machine => new SymbolicBool(owner, symbolic(machine, a.In(owner), b.In(owner)))) : constant;
}
