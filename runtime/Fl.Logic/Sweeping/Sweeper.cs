using System.Numerics;
using System.Runtime.Intrinsics;
using Fl.Logic.Formulas;
using Fl.Logic.Sat;

namespace Fl.Logic.Sweeping;

/// <summary>How hard one sweep tries.</summary>
/// <param name="Conflicts">The most for one pair of nodes.</param>
/// <param name="TicksInVain">After so much work on pairs that stayed undecided, only those that are close together are tried.</param>
internal readonly record struct SweepEffort(long Conflicts, long TicksInVain);

/// <summary>
/// SAT sweeping. It copies a network from the inputs up, and merges each node with an earlier one that simulation
/// cannot tell from it, if a small proof shows them equal. What they feed then hashes together, so two similar circuits
/// collapse into one. A pair that differs gives an assignment, which splits other classes too, and may show the goal true.
/// Invariant: each node's copy is the same function as the node, so a pair left undecided costs only time.
/// </summary>
internal sealed class Sweeper
{
    private const int RandomRounds = 16, SmallWindow = 40, LargeWindow = 1500, Margin = 200, WindowConflicts = 300;

    private readonly GateNetwork source;
    private readonly Wire goal;
    private readonly RandomBits random;
    private readonly List<ulong[]> hardWon;
    private readonly CandidateClasses classes;
    private readonly PairProver pairs;
    private readonly Wire[] copies;

    /// <summary>By node of the copy, the earlier wire that it was proved to equal.</summary>
    private readonly Dictionary<int, Wire> merged = [];

    /// <summary>By node, whether it has looked constant and could not be decided. Those that read them would fare no better.</summary>
    private readonly bool[] doubtful;

    /// <summary>Work that decided nothing.</summary>
    private long ticksInWindows, ticksInCones;

    /// <param name="hardWon">Words of input values from earlier sweeps, to which this one adds.</param>
    public Sweeper(GateNetwork source, Wire goal, List<ulong[]> hardWon, RandomBits random, SolverOptions options)
    {
        (this.source, this.goal, this.hardWon, this.random) = (source, goal, hardWon, random);
        classes = new CandidateClasses(source);
        pairs = new PairProver(Copy, options);
        copies = new Wire[source.Count];
        doubtful = new bool[source.Count];
    }

    /// <summary>The swept network, which has the same inputs.</summary>
    public GateNetwork Copy { get; } = new();

    public Wire CopyOfGoal => goal.In(copies);

    /// <summary>Input values that make the goal true, once any have been seen. The sweep stops there.</summary>
    public bool[]? Satisfying { get; private set; }

    /// <summary>Simulates, which must come before <see cref="Sweep"/>.</summary>
    public void Simulate()
    {
        var (values, digests) = (new Vector256<ulong>[source.Count], new ulong[source.Count]);
        for (var round = 0; round < RandomRounds + ((hardWon.Count + 3) / 4) && Satisfying is null; round++)
        {
            for (var input = 0; input < source.Inputs.Count; input++)
            {
                values[source.Inputs[input]] = round < RandomRounds ? RandomValues(round) : HardWonValues(4 * (round - RandomRounds), input);
            }
            BitSimulation.Run(source, values);
            Satisfying = BitSimulation.Satisfying(source, values, goal);
            classes.Digest(values, digests);
        }
        classes.Split(digests, isSigned: false);
    }

    public void Sweep(SweepEffort effort)
    {
        foreach (var input in source.Inputs)
        {
            copies[input] = Copy.AddInput();
        }
        for (var node = 1; node < source.Count && Satisfying is null; node++)
        {
            if (source[node] is { IsNone: false } gate)
            {
                var copy = Copy.Copy(gate, copies);
                copies[node] = merged.TryGetValue(copy.Node, out var earlier) ? earlier.NegatedIf(copy.IsNegated) : copy;
                TryMerge(node, effort);
            }
        }
    }

    // Half the assignments are mostly zeros or mostly ones, which long conjunctions and carry chains need.
    private Vector256<ulong> RandomValues(int round)
    {
        var rarity = 2 + (round % 5);
        return Vector256.Create(random.Next(), random.Next(), random.Sparse(rarity), ~random.Sparse(rarity));
    }

    private Vector256<ulong> HardWonValues(int first, int input)
    {
        return Vector256.Create(Word(0), Word(1), Word(2), Word(3));

        ulong Word(int lane) => hardWon[Math.Min(first + lane, hardWon.Count - 1)][input];
    }

    private void TryMerge(int node, SweepEffort effort)
    {
        var copy = copies[node];
        while (Satisfying is null && classes.LeaderOf(node) is var leader && leader.Node != node && leader.In(copies) is var other && other != copy)
        {
            var answer = Compare(copy, other, effort, isDoubtful: leader.IsConstant && ReadsDoubtful(node));
            if (answer == Answer.Satisfiable)
            {
                SplitByDifference();
                continue;
            }
            if (answer == Answer.Unsatisfiable)
            {
                merged[copy.Node] = other.NegatedIf(copy.IsNegated);
                copies[node] = other;
            }
            doubtful[node] = answer == Answer.Unknown && leader.IsConstant;
            return;
        }
    }

    private bool ReadsDoubtful(int node)
    {
        var gate = source[node];
        return doubtful[gate.Test >> 1] || doubtful[gate.Then >> 1] || doubtful[gate.Else >> 1];
    }

    private Answer Compare(Wire a, Wire b, SweepEffort effort, bool isDoubtful)
    {
        if (pairs.AreEqualByTables(a, b))
        {
            return Answer.Unsatisfiable;
        }
        var answer = pairs.DifferNearby(a, b, SmallWindow, WindowConflicts);
        if (answer == Answer.Unknown && !isDoubtful && ticksInWindows < effort.TicksInVain)
        {
            var ticksBefore = pairs.Ticks;
            answer = pairs.DifferWhereTheyDiverge(a, b, b.IsConstant ? 0 : LargeWindow, Margin, 10 * effort.Conflicts);
            ticksInWindows += answer == Answer.Unknown ? pairs.Ticks - ticksBefore : 0;
        }
        if (answer == Answer.Unknown && !isDoubtful && ticksInCones < effort.TicksInVain)
        {
            var ticksBefore = pairs.Ticks;
            answer = pairs.Differ(a, b, effort.Conflicts);
            ticksInCones += answer == Answer.Unknown ? pairs.Ticks - ticksBefore : 0;
        }
        return answer;
    }

    /// <summary>Simulates the assignment that told the last pair apart, and 63 neighbours of it.</summary>
    private void SplitByDifference()
    {
        var words = new ulong[source.Inputs.Count];
        var relevant = new List<int>();
        for (var input = 0; input < words.Length; input++)
        {
            var value = pairs.ValueOf(Copy.Inputs[input]);
            words[input] = value is null ? random.Next() : value.Value ? ulong.MaxValue : 0;
            if (value is not null)
            {
                relevant.Add(input);
            }
        }
        for (var bit = 8; bit < 64 && relevant.Count > 0; bit++)
        {
            words[relevant[random.Below(relevant.Count)]] ^= 1UL << bit;
        }
        for (var input = 0; input < words.Length; input++)
        {
            classes.Values[source.Inputs[input]] = words[input];
        }
        hardWon.Add(words);
        classes.SimulateAndSplit();
        if (BitSimulation.Read(classes.Values, goal.Code) is not 0 and var shown)
        {
            Satisfying = Array.ConvertAll(words, word => ((word >> BitOperations.TrailingZeroCount(shown)) & 1) != 0);
        }
    }
}
