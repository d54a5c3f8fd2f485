namespace Fl.Bdd.Storage;

/// <summary>The bytes that the node table and the cache hold between them.</summary>
internal sealed class MemoryBudget(long limit)
{
    public long Limit { get; } = limit > 0 ? limit : long.MaxValue;

    public long Used { get; set; }

    public long Free => Limit - Used;
}
