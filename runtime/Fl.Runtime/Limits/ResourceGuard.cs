using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Runtime.Limits;

/// <summary>Keeps a session within its stack and its memory, and notices cancellation.</summary>
internal sealed class ResourceGuard
{
    private const long CheckEveryBytes = 8 << 20;

    private readonly Machine machine;
    private readonly long heapAtStart;
    private long nextCheck = CheckEveryBytes;
    private long inUseAfterCollection;

    public ResourceGuard(Machine machine)
    {
        this.machine = machine;
        Stack = new StackGauge(this);
        Pacer = new CollectionPacer(this, machine.Options.OwnsProcess);
        heapAtStart = GC.GetTotalMemory(forceFullCollection: false);
    }

    public StackGauge Stack { get; }

    public CollectionPacer Pacer { get; }

    /// <summary>How many catch expressions are running.</summary>
    public int Catches { get; set; }

    public long MemoryLimit => machine.Options.MemoryLimit ?? (field = field > 0 ? field : ProcessCaps.UsualLimit);

    /// <summary>What the managed heap may hold in all, under the caps on the process.</summary>
    public long HeapCap => ProcessCaps.Heap(Stack.Size, machine.BooleansIfUsed?.Bytes ?? 0);

    /// <summary>Whether a failure here would be thrown through the whole stack.</summary>
    public bool MayUnwind => machine.Options.EndProcess is null || Catches > 0;

    public void Check()
    {
        if (machine.Cancellation.IsCancellationRequested)
        {
            machine.Interrupt();
            machine.Cancellation.ThrowIfCancellationRequested();
        }
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        Pacer.Pace(allocated);
        if (allocated + Stack.Bytes >= nextCheck)
        {
            nextCheck = allocated + Stack.Bytes + CheckEveryBytes;
            CheckMemory();
        }
    }

    /// <summary>Gives a failure back to be thrown, unless the host would rather end the process than unwind a deep stack.</summary>
    public Failure Raise(Failure failure)
    {
        if (machine.Options.EndProcess is { } end && Stack.IsDeep && (Catches == 0 || !failure.IsCatchable))
        {
            end(Locator.Describe(machine, failure));
        }
        return failure;
    }

    /// <summary>Words an allocation that failed, as one may well below the limit.</summary>
    public Failure Refused(Exception fault) => InUse() > MemoryLimit / 3 ? OutOfMemory()
        : ProcessCaps.IsCapped ? new Failure(ProcessCaps.Reached, null)
        : fault is OutOfMemoryException ? TooLarge()
        : OutOfMemory();

    private static Failure TooLarge() =>
        Failure.Limit("the run needs more memory in one piece than there is, or than .NET allows", null, "a string may have 1,073,741,791 characters");

    private Failure OutOfMemory()
    {
        var hint = machine.BooleansIfUsed is { IsLarge: true } store
            ? $"the BDDs are large, and widest at {store.WidestVariables()}: try another variable order, or a higher --max-memory"
            : null;
        return Failure.Limit($"the run needs more memory than its limit of {MemoryLimit >> 20} MB", null, hint);
    }

    private void CheckMemory()
    {
        if (HeapCap is var cap && GC.GetTotalMemory(forceFullCollection: false) > cap && Collected() > cap / 8 * 7)
        {
            throw Raise(new Failure(ProcessCaps.Reached, null));
        }

        // Near the limit, collect again only after real growth, or the run would crawl. Scanning a deep stack takes seconds.
        if (Stack.Bytes <= MemoryLimit && InUse() <= Math.Max(MemoryLimit, inUseAfterCollection + (MemoryLimit / (Stack.IsDeep ? 4 : 8))))
        {
            return;
        }
        inUseAfterCollection = Stack.Bytes > MemoryLimit ? Stack.Bytes : InUse(Collected());
        if (inUseAfterCollection > MemoryLimit)
        {
            inUseAfterCollection = 0;
            throw Raise(OutOfMemory());
        }
    }

    private static long Collected()
    {
        GC.Collect();
        return GC.GetTotalMemory(forceFullCollection: false);
    }

    public long InUse() => InUse(GC.GetTotalMemory(forceFullCollection: false));

    private long InUse(long heap) => heap - heapAtStart + Stack.Bytes + (machine.BooleansIfUsed?.Bytes ?? 0);
}
