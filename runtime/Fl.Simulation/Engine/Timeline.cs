namespace Fl.Simulation.Engine;

/// <summary>Plays a list of entries forward in time, and knows for each port the join of those in force.</summary>
internal sealed class Timeline
{
    private readonly Entry[] entries;
    private readonly int[] portOf;
    private readonly int[] byStart;
    private readonly int[] byEnd;

    /// <summary>Each port's entries that have started and were in force when last looked at, as a list of indices plus one.</summary>
    private readonly int[] first;
    private readonly int[] next;
    private readonly bool[] isChanged;
    private readonly DualRail[] values;
    private readonly Formula[] guards;
    private int started;
    private int ended;

    public Timeline(Entry[] entries, int[] portOf, int ports)
    {
        (this.entries, this.portOf) = (entries, portOf);
        byStart = EntryOrder.Of(entries, ends: false);
        byEnd = EntryOrder.Of(entries, ends: true);
        next = new int[entries.Length];
        first = new int[ports];
        isChanged = new bool[ports];
        guards = new Formula[ports];
        values = new DualRail[ports];
        for (var port = 0; port < ports; port++)
        {
            values[port] = DualRail.X;
        }
    }

    /// <summary>The ports whose entries changed in the last <see cref="Advance"/>.</summary>
    public List<int> Changed { get; } = [];

    public long NextEvent => Math.Min(
        started < entries.Length ? entries[byStart[started]].From : long.MaxValue,
        ended < entries.Length ? entries[byEnd[ended]].To : long.MaxValue);

    /// <summary>How many entries have started.</summary>
    public int Started => started;

    public bool IsScalar => Array.TrueForAll(values, value => value.IsScalar) && Array.TrueForAll(guards, guard => guard.IsConstant);

    /// <summary>When the next entry with a variable starts.</summary>
    public long NextSymbolic
    {
        get
        {
            foreach (var entry in byStart.AsSpan(started))
            {
                if (!entries[entry].Guard.IsConstant || !entries[entry].Value.IsConstant)
                {
                    return entries[entry].From;
                }
            }
            return long.MaxValue;
        }
    }

    public DualRail[] Values => values;

    public Formula[] Guards => guards;

    public DualRail ValueAt(int port) => values[port];

    /// <summary>Where some entry for the port is in force.</summary>
    public Formula GuardAt(int port) => guards[port];

    /// <summary>The number of different times at which entries start.</summary>
    public int StartTimes()
    {
        var times = 0;
        for (var i = 0; i < byStart.Length; i++)
        {
            times += i == 0 || entries[byStart[i]].From != entries[byStart[i - 1]].From ? 1 : 0;
        }
        return times;
    }

    /// <summary>How many entries have yet to start before a time.</summary>
    public int StartsBefore(long time)
    {
        var (low, high) = (started, entries.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = entries[byStart[middle]].From < time ? (middle + 1, high) : (low, middle);
        }
        return low - started;
    }

    /// <summary>Marks the ports that have just changed, or will before a time.</summary>
    public void MarkBusy(bool[] isBusy, long until)
    {
        Changed.ForEach(port => isBusy[port] = true);
        foreach (var entry in byStart.AsSpan(started, StartsBefore(until)))
        {
            isBusy[portOf[entry]] = true;
        }
        for (var i = ended; i < entries.Length && entries[byEnd[i]].To < until; i++)
        {
            isBusy[portOf[byEnd[i]]] = true;
        }
    }

    public void Advance(long time, RailLogic logic)
    {
        Changed.Clear();
        for (; started < entries.Length && entries[byStart[started]].From <= time; started++)
        {
            var entry = byStart[started];
            next[entry] = first[portOf[entry]];
            first[portOf[entry]] = entry + 1;
            Touch(portOf[entry]);
        }
        for (; ended < entries.Length && entries[byEnd[ended]].To <= time; ended++)
        {
            Touch(portOf[byEnd[ended]]);
        }
        foreach (var port in Changed)
        {
            isChanged[port] = false;
            Join(port, time, logic);
        }
    }

    public void VisitFormulas(FormulaVisitor visitor)
    {
        visitor.Visit(values);
        visitor.Visit(guards);
    }

    private void Touch(int port)
    {
        if (!isChanged[port])
        {
            isChanged[port] = true;
            Changed.Add(port);
        }
    }

    private void Join(int port, long time, RailLogic logic)
    {
        var (joined, anyGuard) = (DualRail.X, Formula.False);
        for (ref var link = ref first[port]; link != 0;)
        {
            ref var entry = ref entries[link - 1];
            if (entry.To <= time)
            {
                link = next[link - 1];
                continue;
            }
            var (guard, value) = (entry.Guard, entry.Value);
            if (guard == Formula.True && anyGuard == Formula.False)
            {
                (joined, anyGuard) = (DualRail.Binary(value), guard);
                link = ref next[link - 1];
                continue;
            }
            joined = logic.Join(joined, new DualRail(logic.Or(!guard, value), logic.Or(!guard, !value)));
            anyGuard = logic.Or(anyGuard, guard);
            link = ref next[link - 1];
        }
        (values[port], guards[port]) = (joined, anyGuard);
    }
}
