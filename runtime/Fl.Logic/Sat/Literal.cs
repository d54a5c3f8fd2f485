namespace Fl.Logic.Sat;

/// <summary>A solver's variable, above a bit that negates it.</summary>
internal readonly record struct Literal(int Code)
{
    public int Variable => Code >> 1;

    public bool IsNegated => (Code & 1) != 0;

    /// <summary>As DIMACS writes it: counted from 1, and negative if negated.</summary>
    public int Number => IsNegated ? -(Variable + 1) : Variable + 1;

    public static Literal Of(int variable, bool isNegated = false) => new((variable << 1) | (isNegated ? 1 : 0));

    public static Literal OfNumber(int number) => Of(Math.Abs(number) - 1, number < 0);

    public static Literal operator !(Literal literal) => new(literal.Code ^ 1);

    public Literal NegatedIf(bool negates) => new(Code ^ (negates ? 1 : 0));

    public bool Equals(Literal other) => Code == other.Code;

    public override int GetHashCode() => Code;
}

internal enum Answer
{
    /// <summary>The budget ran out.</summary>
    Unknown,
    Satisfiable,
    Unsatisfiable,
}
