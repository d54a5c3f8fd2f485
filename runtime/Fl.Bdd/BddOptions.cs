namespace Fl.Bdd;

/// <summary>How a <see cref="BddManager"/> uses memory and orders its variables.</summary>
public sealed record BddOptions
{
    /// <summary>The first table holds two to this power nodes. It grows as needed.</summary>
    public int InitialTableBits { get; init; } = 10;

    /// <summary>Whether safe points may reorder the variables once the BDDs are large.</summary>
    public bool DynamicOrdering { get; init; } = true;

    /// <summary>The most bytes that the tables may take; zero or less means no limit.</summary>
    public long MemoryLimit { get; init; } = long.MaxValue;

    /// <summary>For tests: collects very often (at every safe point while the table is small), checks the invariants each time, and often reorders.</summary>
    public bool Stress { get; init; }
}
