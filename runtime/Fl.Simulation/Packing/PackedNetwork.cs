using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Fl.Simulation.Packing;

/// <summary>
/// Simulates constants, a pack of gates at a time. When a pack's value changes, its routes flip the same bits in the
/// operands of its readers, and wake them. Invariant: an immediate operand is its source's value, a delayed one is what
/// its source has shown, and a pack that is asleep has the value of its operands. It is unchecked because the wiring
/// made every index that it follows.
/// </summary>
internal sealed unsafe class PackedNetwork
{
    private readonly LaneGraph graph;
    private readonly Wiring wiring;
    private readonly Pack[] packs;

    /// <summary>By pack, the value that its delayed routes have passed on.</summary>
    private readonly ulong[] shown;

    /// <summary>Sets of packs: to be evaluated; changed in this step; with lanes that are delayed.</summary>
    private readonly ulong[] awake, changed, delaying;

    /// <summary>The storage packs that may be loading. Nothing tells them of new data, so the next step wakes them.</summary>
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
        (awake, changed, delaying, loading) = (new ulong[words], new ulong[words], new ulong[words], new ulong[words]);
        for (var pack = 0; pack < packs.Length; pack++)
        {
            shown[pack] = ulong.MaxValue;
            Wake(pack);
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
        fixed (Pack* first = packs)
        fixed (Route* routes = wiring.Routes)
        fixed (uint* columns = wiring.Columns)
        fixed (ulong* woken = awake)
        {
            Show(lane.Pack, word, first, routes, columns, woken);
        }
        changed[lane.Pack >> 6] |= 1UL << lane.Pack;
        delaying[lane.Pack >> 6] |= 1UL << lane.Pack;
    }

    /// <summary>Gives a forced lane what comes from outside.</summary>
    public void Force(int lane, ulong asserted, bool isCut)
    {
        var (pack, column) = (graph[lane].Pack, graph[lane].Column);
        Insert(ref packs[pack].Asserted, column, asserted);
        Insert(ref packs[pack].A, column, (isCut ? Tap.Zero : Tap.One).Constant);
        Wake(pack);
    }

    /// <summary>The columns of a pack that have changed since this was last asked.</summary>
    public uint TakeTouched(int pack)
    {
        (var touched, packs[pack].Touched) = (packs[pack].Touched, 0);
        return touched;
    }

    /// <summary>Begins a step: the delays pass on what changed in the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Release()
    {
        fixed (Pack* first = packs)
        fixed (Route* routes = wiring.Routes)
        fixed (uint* columns = wiring.Columns)
        fixed (ulong* woken = awake)
        {
            for (var word = 0; word < changed.Length; word++)
            {
                for (var bits = changed[word] & delaying[word]; bits != 0; bits &= bits - 1)
                {
                    var pack = (word << 6) + BitOperations.TrailingZeroCount(bits);
                    Show(pack, first[pack].Value, first, routes, columns, woken);
                }
                woken[word] |= loading[word];
                (changed[word], loading[word]) = (0, 0);
            }
        }
    }

    /// <summary>Evaluates the packs that are awake, and those that they wake, which come later except in a loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle()
    {
        ulong moving = 0;
        fixed (Pack* first = packs)
        fixed (Route* routes = wiring.Routes)
        fixed (uint* columns = wiring.Columns)
        fixed (ulong* woken = awake, moved = changed)
        {
            for (nint word = 0; word < awake.Length; word++)
            {
                for (ulong bits; (bits = woken[word]) != 0;)
                {
                    var index = (word << 6) + BitOperations.TrailingZeroCount(bits);
                    woken[word] = bits & (bits - 1);
                    if (first[index].IsInLoop)
                    {
                        Solve((int)index, first, routes, columns, woken);
                    }
                    else if (Store(first + index, Evaluate(first + index, (int)index), first, routes, columns, woken))
                    {
                        moved[word] |= bits & (0 - bits);
                    }
                }
                moving |= moved[word] & delaying[word];
            }
        }
        IsMoving = moving != 0;
    }

    private static void Insert(ref ulong word, int column, ulong value) => word = (word & ~(Pack.Column << column)) | (value << column);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Store(Pack* pack, ulong value, Pack* first, Route* routes, uint* columns, ulong* woken)
    {
        var flipped = value ^ pack->Value;
        if (flipped == 0)
        {
            return false;
        }
        pack->Value = value;
        pack->Touched |= Pack.ColumnsOf(flipped);
        Send(flipped, routes + pack->FirstRoute, columns + pack->FirstRoute, pack->RouteCount, (ulong*)first, woken);
        return true;
    }

    /// <summary>Few of a pack's routes read any one column, so vector comparisons pick them out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Send(ulong flipped, Route* routes, uint* columns, int count, ulong* operands, ulong* woken)
    {
        var wanted = Vector256.Create(Pack.ColumnsOf(flipped));
        do
        {
            var idle = Idle(columns, wanted) | (Idle(columns + Vector256<uint>.Count, wanted) << Vector256<uint>.Count);
            for (var busy = ~idle & ((1u << Math.Min(count, Wiring.Batch)) - 1); busy != 0; busy &= busy - 1)
            {
                var route = routes + (uint)BitOperations.TrailingZeroCount(busy);
                nuint word = route->Target >> 6, pack = word / Pack.Words;
                operands[word] ^= route->Move(flipped);
                woken[pack >> 6] |= 1UL << (int)pack;
            }
            routes += Wiring.Batch;
            columns += Wiring.Batch;
        }
        while ((count -= Wiring.Batch) > 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Idle(uint* columns, Vector256<uint> wanted) =>
        Vector256.Equals(Vector256.Load(columns) & wanted, Vector256<uint>.Zero).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Show(int pack, ulong value, Pack* first, Route* routes, uint* columns, ulong* woken)
    {
        var (start, end) = (wiring.Starts[(2 * pack) + 1], wiring.Starts[(2 * pack) + 2]);
        Send(value ^ shown[pack], routes + start, columns + start, end - start, (ulong*)first, woken);
        shown[pack] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Evaluate(Pack* pack, int index) =>
        pack->Kind == PackKind.Multiplexers ? pack->Multiplex() : pack->Kind == PackKind.Carries ? pack->Carry() : EvaluateOther(pack, index);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong EvaluateOther(Pack* pack, int index)
    {
        if (pack->Kind != PackKind.Storage)
        {
            return pack->Kind == PackKind.Rails ? pack->JoinRails() : wiring.Tables[pack->Link].Read(pack->A, packs);
        }
        pack->B = packs[pack->Link].B;
        loading[index >> 6] |= pack->A >> Pack.Width != 0 ? 1UL << index : 0;
        return pack->Multiplex();
    }

    private void Wake(int pack) => awake[pack >> 6] |= 1UL << pack;

    private ulong Extract(ulong word, Tap tap)
    {
        ref var lane = ref graph[tap.Lane];
        var value = (word >> lane.Column) & Pack.Column;
        return tap.IsNegated != lane.IsInverted ? Pack.Not(value) : value;
    }

    /// <summary>Finds the least fixed point of a pack's loop, starting from X.</summary>
    private void Solve(int member, Pack* first, Route* routes, uint* columns, ulong* woken)
    {
        var (loops, start, end) = (wiring.Loops, member, member);
        while (start > 0 && loops[start - 1] == loops[member])
        {
            start--;
        }
        for (end = start; end < loops.Length && loops[end] == loops[member]; end++)
        {
            Store(first + end, ulong.MaxValue, first, routes, columns, woken);
            Wake(end);
            changed[end >> 6] |= 1UL << end;
        }
        for (var isSettled = false; !isSettled;)
        {
            isSettled = true;
            for (var pack = start; pack < end; pack++)
            {
                if ((woken[pack >> 6] & (1UL << pack)) != 0)
                {
                    woken[pack >> 6] ^= 1UL << pack;
                    isSettled &= !Store(first + pack, Evaluate(first + pack, pack), first, routes, columns, woken);
                }
            }
        }
    }
}
