namespace Fl.Bdd;

/// <summary>
/// A Boolean function in a <see cref="BddManager"/>. Two edges are equal exactly when their functions are.
/// The default is <see cref="False"/>.
/// </summary>
public readonly record struct Edge
{
    internal Edge(uint bits) => Bits = bits;

    public static Edge False => default;

    public static Edge True => new(1);

    public bool IsConstant => Bits <= 1;

    public bool IsTrue => Bits == 1;

    public bool IsFalse => Bits == 0;

    /// <summary>The node's index, shifted left over a bit that complements it.</summary>
    internal uint Bits { get; }

    public static Edge Constant(bool value) => new(value ? 1u : 0u);

    public Edge Not() => new(Bits ^ 1);

    public bool Equals(Edge other) => Bits == other.Bits;

    public override int GetHashCode() => (int)Bits;

    public override string ToString() => IsTrue ? "T" : IsFalse ? "F" : $"{((Bits & 1) == 0 ? "" : "~")}#{Bits >> 1}";
}

/// <summary>A variable, numbered from 0 in order of creation. Reordering does not change its number.</summary>
public readonly record struct Variable(int Index);
