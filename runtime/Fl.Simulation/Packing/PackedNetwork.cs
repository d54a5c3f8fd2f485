using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fl.Simulation.Packing;

/// <summary>
/// Simulates constants, a pack of gates at a time. When a pack's value changes, its routes flip the same bits in the
/// operands of its readers, and wake them. Invariant: an immediate operand is its source's value, a delayed one is what
/// its source has shown, and a pack that is asleep has the value of its operands.
/// </summary>
internal sealed unsafe class PackedNetwork
{
    private readonly LaneGraph graph;
    private readonly Wiring wiring;
    private readonly FixedArray<Pack> packs;

    /// <summary>By pack, the value that its delayed routes have passed on.</summary>
    private readonly ulong[] shown;

    /// <summary>Sets of packs: those to be evaluated, and those that changed in this step.</summary>
    private readonly FixedArray<ulong> awake, changed;

    /// <summary>The set of packs with lanes that are delayed.</summary>
    private readonly ulong[] delaying;

    /// <summary>The set of storage packs that may be loading. Nothing tells them of new data, so the next step wakes them.</summary>
    private readonly ulong[] loading;

    public PackedNetwork(LaneGraph graph)
    {
        this.graph = graph;
        graph.Finish();
        Trees.Find(graph);
        Chains.Find(graph);
        wiring = new Wiring(graph);
        packs = wiring.Packs;
        shown = new ulong[packs.Length];
        var words = (packs.Length + 63) / 64;
        (awake, changed, delaying, loading) = (new(words), new(words), new ulong[words], new ulong[words]);
        for (var pack = 0; pack < packs.Length; pack++)
        {
            shown[pack] = ulong.MaxValue;
            Include(awake, pack);
        }
    }

    public int PackCount => packs.Length;

    /// <summary>Whether the next step may differ from this one by itself.</summary>
    public bool IsMoving { get; private set; }

    /// <summary>A value in column 0 of a word, as are all that go in and out.</summary>
    public ulong ValueOf(Tap tap) => tap.IsConstant ? tap.Constant : Extract(packs[graph[tap.Lane].Pack].Value, tap);

    /// <summary>The value one step ago of a lane that is delayed.</summary>
    public ulong EarlierValueOf(Tap tap) => tap.IsConstant ? tap.Constant : Extract(shown[graph[tap.Lane].Pack], tap);

    /// <summary>Gives a lane that is delayed its earlier value. Each must get one before the first step.</summary>
    public void Remember(Tap tap, ulong value)
    {
        if (tap.IsConstant)
        {
            return;
        }
        ref var lane = ref graph[tap.Lane];
        var word = shown[lane.Pack];
        Insert(ref word, lane.Column, tap.IsNegated != lane.IsInverted ? Pack.Not(value) : value);
        Show(lane.Pack, word);
        Include(changed, lane.Pack);
        delaying[lane.Pack >> 6] |= 1UL << lane.Pack;
    }

    /// <summary>Gives a forced lane what comes from outside.</summary>
    public void Force(int lane, ulong asserted, bool isCut)
    {
        var (pack, column) = (graph[lane].Pack, graph[lane].Column);
        Insert(ref packs[pack].Asserted, column, asserted);
        Insert(ref packs[pack].A, column, (isCut ? Tap.Zero : Tap.One).Constant);
        Include(awake, pack);
    }

    /// <summary>The columns of a pack that have changed since this was last asked.</summary>
    public uint TakeTouched(int pack)
    {
        (var touched, packs[pack].Touched) = (packs[pack].Touched, 0);
        return touched;
    }

    /// <summary>Begins a step: the delays pass on what changed in the last.</summary>
    public void Release()
    {
        for (var word = 0; word < delaying.Length; word++)
        {
            for (var bits = changed[word] & delaying[word]; bits != 0; bits &= bits - 1)
            {
                var pack = (word << 6) + BitOperations.TrailingZeroCount(bits);
                Show(pack, packs[pack].Value);
            }
            awake[word] |= loading[word];
            (changed[word], loading[word]) = (0, 0);
        }
    }

    /// <summary>Evaluates the packs that are awake, and those that they wake, which come later except in a loop.</summary>
    public void Settle()
    {
        ulong moving = 0;
        for (var word = 0; word < delaying.Length; word++)
        {
            while (awake[word] != 0 && SweepUntilOther(word) is >= 0 and var other)
            {
                if (wiring.Loops[other] != 0)
                {
                    Solve(other);
                }
                else
                {
                    Store(other, Evaluate(other));
                }
            }
            moving |= changed[word] & delaying[word];
        }
        IsMoving = moving != 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Include(FixedArray<ulong> set, int pack) => set[pack >> 6] |= 1UL << pack;

    private static void Insert(ref ulong word, int column, ulong value) => word = (word & ~(Pack.Column << column)) | (value << column);

    private ulong Extract(ulong word, Tap tap)
    {
        ref var lane = ref graph[tap.Lane];
        var value = (word >> lane.Column) & Pack.Column;
        return tap.IsNegated != lane.IsInverted ? Pack.Not(value) : value;
    }

    private int SweepUntilOther(int word) => PackSweep.UntilOther(packs.First, wiring.Batches.First, awake.First, (nuint)word, changed.First);

    private ulong Evaluate(int index)
    {
        ref var pack = ref packs[index];
        if (pack.Kind == PackKind.Storage)
        {
            pack.B = packs[pack.Link].B;
            loading[index >> 6] |= pack.A >> Pack.Width != 0 ? 1UL << index : 0;
        }
        return pack.Kind switch
        {
            PackKind.Lookups => wiring.Tables[pack.Link].Read(pack.A, packs),
            PackKind.Rails => pack.JoinRails(),
            PackKind.Carries => pack.Carry(),
            _ => pack.Multiplex(),
        };
    }

    /// <summary>Says whether the value is new.</summary>
    private bool Store(int index, ulong value)
    {
        ref var pack = ref packs[index];
        var flipped = value ^ pack.Value;
        if (flipped != 0)
        {
            Include(changed, index);
            pack.Value = value;
            pack.Touched |= Pack.ColumnsOf(flipped);
            PackSweep.Send(pack.Readers, flipped, packs.First, wiring.Batches.First, awake.First);
        }
        return flipped != 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Show(int pack, ulong value)
    {
        PackSweep.Send(wiring.LaterReaders[pack], value ^ shown[pack], packs.First, wiring.Batches.First, awake.First);
        shown[pack] = value;
    }

    /// <summary>Finds the least fixed point of a pack's loop, starting from X.</summary>
    private void Solve(int member)
    {
        var (loops, start, end) = (wiring.Loops, member, member);
        while (start > 0 && loops[start - 1] == loops[member])
        {
            start--;
        }
        for (end = start; end < loops.Length && loops[end] == loops[member]; end++)
        {
            Store(end, ulong.MaxValue);
            Include(awake, end);
        }
        for (var isSettled = false; !isSettled;)
        {
            isSettled = true;
            for (var pack = start; pack < end; pack++)
            {
                if ((awake[pack >> 6] & (1UL << pack)) != 0)
                {
                    awake[pack >> 6] ^= 1UL << pack;
                    isSettled &= !Store(pack, Evaluate(pack));
                }
            }
        }
    }
}
