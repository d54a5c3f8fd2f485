namespace Fl.Bdd.Ordering;

/// <summary>
/// When sifting is worth a try, for how long, and whether to keep its result. A bad order shows early, as single
/// operations that make many nodes, and is cheapest to mend then. Each try in vain puts the next one further off.
/// </summary>
internal sealed class SiftingPolicy(long mostNodes)
{
    private const long LeastToSift = 6000, Huge = 3_000_000;

    /// <summary>Work that is lost in a process's start-up, and so is granted to each of the first tries.</summary>
    private const long FreeWork = 150_000;

    /// <summary>A few seconds: the most that a try gets beyond its share of the work done since the last.</summary>
    private const long MostOnSuspicion = 24_000_000;

    /// <summary>The most nodes times variables to sift thoroughly: once the order is in doubt, and before.</summary>
    private const long CheapPass = 30_000_000, SlightPass = 2_000_000;

    /// <summary>
    /// Outside these sizes the user's order gets only quick tries. A smaller graph says too little of what is still to be
    /// built, and an order that served until a larger one is seldom bad.
    /// </summary>
    private const long EarlyToStart = 2 * LeastToSift, LateToStart = 200_000;

    /// <summary>What the copy that is sifted takes.</summary>
    private const int BytesPerNode = 36;

    private long siftAt = Math.Min(LeastToSift, mostNodes / 8);
    private long stepsAtLastTry;
    private long thoroughAt;

    /// <summary>The nodes with which this try began to sift thoroughly, or 0.</summary>
    private long thoroughFrom;
    private bool hasHelped;
    private bool hasHalved;
    private bool isPromising = true;

    /// <summary>The new nodes after which a large operation brings on a collection, so that the live ones are counted.</summary>
    public long Patience { get; private set; } = Math.Min(2 * LeastToSift, mostNodes / 8);

    public void Collected() => Patience = Math.Min(Patience * 2, mostNodes);

    /// <summary>The work to spend on so many live nodes, or zero.</summary>
    /// <param name="isUrgent">Whether an operation has been stopped for its size.</param>
    public long Allowance(long live, long steps, long freeBytes, bool hasSeenLarge, bool isUrgent)
    {
        if ((live < siftAt && !isUrgent) || live * BytesPerNode > freeBytes)
        {
            return 0;
        }
        var isSuspect = isUrgent || (hasSeenLarge && (isPromising || live > Math.Min(Huge, mostNodes / 8)));
        var workPerNode = hasHelped && hasSeenLarge ? 8 : isSuspect ? 4 : 0;
        var allowance = Math.Max(FreeWork + ((steps - stepsAtLastTry) / 16), Math.Min(MostOnSuspicion, live * workPerNode));
        return allowance < 3 * live ? 0 : allowance;
    }

    /// <summary>The work to spend on sifting thoroughly after a quick try, or zero.</summary>
    public long ThoroughAllowance(long before, long after, int variables)
    {
        // Only a graph that is larger than any before it, or a run of many small proofs would pay for each.
        var isCheap = after * variables < (hasHelped || hasHalved || after < before / 2 ? CheapPass : SlightPass);
        if (!isCheap || (!hasHelped && before is < EarlyToStart or > LateToStart) || after < thoroughAt)
        {
            return 0;
        }
        thoroughFrom = after;
        return 2 * CheapPass;
    }

    /// <summary>
    /// The user's order may well suit what is still to be built, so while the graph is small only a great gain overrides it,
    /// or a halving at two tries in a row.
    /// </summary>
    public bool Accepts(long before, long after, long steps)
    {
        var pays = after < before * (hasHelped ? 0.9 : before >= 500_000 ? 0.6 : hasHalved ? 0.5 : before >= 50_000 ? 0.3 : 0.12);
        isPromising = hasHalved = after < before / 2;
        hasHelped |= pays;
        stepsAtLastTry = steps;
        thoroughAt = Math.Max(thoroughAt, after < thoroughFrom * 0.9 ? thoroughFrom * 6 / 5 : thoroughFrom * 3);
        thoroughFrom = 0;
        siftAt = pays ? Math.Max(LeastToSift, after * 2) : before * (hasHelped ? 2 : 3);
        Patience = pays ? siftAt * 2 : Math.Max(Patience, siftAt);
        return pays;
    }
}
