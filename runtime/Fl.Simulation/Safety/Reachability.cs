using Fl.Logic.Sat;

namespace Fl.Simulation.Safety;

/// <summary>What is known of whether a wire can become true.</summary>
/// <param name="Method">What settled it, in words.</param>
/// <param name="Trace">The run that makes it true in its last cycle.</param>
internal sealed record Reach(Answer Answer, string Method, CycleTrace? Trace = null);

/// <summary>
/// Settles whether each of some wires can become true in a run of one system. It first merges the registers that are
/// always equal, and tries all the assertions together by induction. Then, wire by wire, bounded search, k-induction and
/// ABC's PDR take turns under growing budgets. An assertion that has been proved is assumed for the rest.
/// </summary>
internal sealed class Reachability(TransitionSystem given, Wire[] targets, int assertions, AbcPdr? abc)
{
    private const long FirstTicks = 3_000_000;
    private const int FirstSeconds = 3, RoundsWithoutAbc = 5, RoundsWithAbc = 6, MostGates = 12_000_000;

    private readonly Wire[] wires = [.. targets];
    private readonly HashSet<int> proved = [];
    private TransitionSystem? reduced;
    private int cyclesPossible;

    /// <summary>The cycles within which the wire last asked about is known to stay false.</summary>
    public int Depth { get; private set; }

    /// <summary>How many turns the methods get, each with four times the budget of the last.</summary>
    public int Rounds { get; init; } = abc is null ? RoundsWithoutAbc : RoundsWithAbc;

    public bool HasAbc => abc is not null;

    /// <summary>Whether some run may keep the constraint for so many cycles. Past one cycle, only a short search is made.</summary>
    public bool CanRun(int cycles, SolverOptions options)
    {
        if (cycles > cyclesPossible)
        {
            var unrolling = new Unrolling(given, [], isFromStart: true, options);
            while (unrolling.Cycles < cycles)
            {
                unrolling.AddCycle();
            }
            cyclesPossible = unrolling.Solve([], cycles == 1 ? long.MaxValue / 4 : FirstTicks) == Answer.Unsatisfiable ? cyclesPossible : cycles;
        }
        return cycles <= cyclesPossible;
    }

    /// <param name="place">Among the targets, of which the first are the assertions.</param>
    public Reach Settle(int place, SolverOptions options)
    {
        Depth = 0;
        var system = reduced ??= Prepare(options);
        if (proved.Contains(place))
        {
            return new Reach(Answer.Unsatisfiable, "induction");
        }
        var helped = system with { Constraint = proved.Aggregate(system.Constraint, (all, other) => system.Network.And(all, !wires[other])) };
        var reach = TakeTurns(helped.CutTo([wires[place]]), wires[place], options);
        if (reach.Answer == Answer.Unsatisfiable && place < assertions)
        {
            proved.Add(place);
        }

        // The run must be one of the system that was given, whatever was merged or assumed to find it.
        return reach.Trace is null ? reach : reach with
        {
            Trace = given.UpTo(targets[place], reach.Trace) ?? throw new UnconfirmedException("a run that was found does not fail"),
        };
    }

    private TransitionSystem Prepare(SolverOptions options)
    {
        Wire[] merged = [.. targets];
        var system = RegisterMerging.Reduce(given.CutTo(targets), merged, options);
        proved.UnionWith(assertions > 1 ? JointInduction.Prove(system, merged[..assertions], options) : []);
        merged.CopyTo(wires, 0);
        return system;
    }

    private Reach TakeTurns(TransitionSystem system, Wire bad, SolverOptions options)
    {
        var (start, step) = (new Unrolling(system, [bad], isFromStart: true, options), new Unrolling(system, [bad], isFromStart: false, options));
        step.AddCycle();
        for (var round = 0; round < Rounds; round++)
        {
            var ticks = FirstTicks << (2 * round);
            var (searchUntil, inductUntil) = (start.Ticks + ticks, step.Ticks + (ticks / 2));
            for (var answer = Answer.Unsatisfiable; answer == Answer.Unsatisfiable;)
            {
                if (IsInductive(step, inductUntil))
                {
                    return new Reach(Answer.Unsatisfiable, $"induction over {step.Cycles - 1} cycles");
                }
                if ((answer = SearchDeeper(start, searchUntil)) == Answer.Satisfiable)
                {
                    return new Reach(answer, "bounded search", start.Trace());
                }
            }
            if (abc?.Ask(system, bad, FirstSeconds << (2 * round), options) is { Answer: not Answer.Unknown } found)
            {
                return new Reach(found.Answer, "PDR", found.Trace is null ? null : Shortest(start, found.Trace, start.Ticks + (8 * ticks)));
            }
        }
        return new Reach(Answer.Unknown, "");
    }

    /// <summary>PDR's run need not be the shortest, so the bounded search has one more turn to find that.</summary>
    private CycleTrace Shortest(Unrolling start, CycleTrace known, long untilTicks)
    {
        var answer = Answer.Unsatisfiable;
        while (answer == Answer.Unsatisfiable && Depth < known.Cycles.Count - 1)
        {
            answer = SearchDeeper(start, untilTicks);
        }
        return answer == Answer.Satisfiable ? start.Trace() : known;
    }

    private Answer SearchDeeper(Unrolling start, long untilTicks)
    {
        if (start.Ticks >= untilTicks || start.Gates > MostGates)
        {
            return Answer.Unknown;
        }
        if (start.Cycles == Depth)
        {
            start.AddCycle();
        }
        var answer = start.Solve([start.At(Depth, 0)], untilTicks - start.Ticks);
        if (answer == Answer.Unsatisfiable)
        {
            start.Require(!start.At(Depth++, 0));
        }
        return answer;
    }

    /// <summary>Whether k good cycles imply one more, for some k that the bounded search has covered from the start.</summary>
    private bool IsInductive(Unrolling step, long untilTicks)
    {
        while (step.Cycles - 1 <= Depth && step.Ticks < untilTicks && step.Gates <= MostGates)
        {
            var answer = step.Solve([step.At(step.Cycles - 1, 0)], untilTicks - step.Ticks);
            if (answer != Answer.Satisfiable)
            {
                return answer == Answer.Unsatisfiable;
            }
            step.Require(!step.At(step.Cycles - 1, 0));
            step.AddCycle();
        }
        return false;
    }
}
