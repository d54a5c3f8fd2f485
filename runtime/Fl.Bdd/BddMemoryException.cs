namespace Fl.Bdd;

/// <summary>An operation needed more memory than it may have. The manager and all its edges remain usable.</summary>
public sealed class BddMemoryException(long limit) : Exception($"the BDDs need more than the {limit >> 20} MB that they may use")
{
    /// <summary>The memory that was available to the tables, in bytes.</summary>
    public long Limit { get; } = limit;
}
