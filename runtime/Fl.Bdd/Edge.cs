namespace Fl.Bdd;

/// <summary>
/// A Boolean function in a <see cref="BddManager"/>. Two edges are equal exactly when their functions are.
/// No other manager accepts it, unless it is a constant. The default is <see cref="False"/>.
/// </summary>
public readonly record struct Edge
{
    private readonly ulong word;

    internal Edge(uint bits, uint owner = 0) => word = ((ulong)owner << 32) | bits;

    public static Edge False => default;

    public static Edge True => new(1);

    public bool IsConstant => Bits <= 1;

    public bool IsTrue => Bits == 1;

    public bool IsFalse => Bits == 0;

    /// <summary>The node's index, shifted left over a bit that complements it.</summary>
    internal uint Bits => (uint)word;

    /// <summary>Names the manager that gave the edge out. It is 0 in the edges that never leave the libraries.</summary>
    internal uint Owner => (uint)(word >> 32);

    public static Edge Constant(bool value) => new(value ? 1u : 0u);

    public Edge Not() => new(Bits ^ 1, Owner);

    internal bool IsForeignTo(uint owner) => Owner != owner && Owner != 0 && !IsConstant;

    public bool Equals(Edge other) => Bits == other.Bits;

    public override int GetHashCode() => (int)Bits;

    public override string ToString() => IsTrue ? "T" : IsFalse ? "F" : $"{((Bits & 1) == 0 ? "" : "~")}#{Bits >> 1}";
}

/// <summary>A variable, numbered from 0 in order of creation. Reordering does not change its number.</summary>
public readonly record struct Variable(int Index);
