using Fl.Bdd;

namespace Fl.Logic.Formulas;

/// <summary>
/// A Boolean function: a BDD edge, or with the top bit set a gate of a <see cref="FormulaGraph"/>. The low bit negates
/// either. Equal formulas are one function, but one function may have many formulas.
/// </summary>
internal readonly record struct Formula(uint Code)
{
    private const uint GateBit = 1u << 31;

    public static Formula False => default;

    public static Formula True => new(1);

    public bool IsConstant => Code <= 1;

    public bool IsGate => Code >= GateBit;

    public bool IsNegated => (Code & 1) != 0;

    public int Index => (int)((Code & ~GateBit) >> 1);

    public Edge Edge => IsGate ? throw new InvalidOperationException("The formula's BDD has not been built.") : new(Code);

    public static Formula Of(Edge edge) => new(edge.Bits);

    public static Formula Of(bool value) => new(value ? 1u : 0u);

    public static Formula OfGate(int index) => new(GateBit | ((uint)index << 1));

    public static Formula operator !(Formula formula) => new(formula.Code ^ 1);

    public Formula SignedLike(Formula other) => new(Code ^ (other.Code & 1));

    public bool Equals(Formula other) => Code == other.Code;

    public override int GetHashCode() => (int)Code;
}

/// <summary>Holds formulas that must survive a safe point.</summary>
internal interface IFormulaRoots
{
    /// <summary>Shows the visitor every place that holds a formula, each exactly once, and stores what it returns.</summary>
    void VisitFormulas(FormulaVisitor visitor);
}

/// <summary>Applied to every stored formula by a collection.</summary>
/// <param name="seeksDeadBdds">Whether BDDs are about to be freed, so that it pays to look for dead roots first.</param>
internal sealed class FormulaVisitor(Func<Formula, Formula> map, bool seeksDeadBdds = false)
{
    public bool SeeksDeadBdds { get; } = seeksDeadBdds;

    public Formula Visit(Formula formula) => formula.IsConstant ? formula : map(formula);

    public void Visit(Span<Formula> formulas)
    {
        foreach (ref var formula in formulas)
        {
            formula = Visit(formula);
        }
    }
}
