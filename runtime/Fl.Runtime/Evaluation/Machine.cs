using System.Runtime.CompilerServices;
using Fl.Runtime.Failures;
using Fl.Runtime.Limits;
using Fl.Runtime.Verdicts;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Fl.Runtime.Evaluation;

/// <summary>A session as generated code sees it: the first argument of every compiled function.</summary>
public sealed unsafe class Machine
{
    private const int FuelPerPoll = 2048;
    private const int RecentFrames = 64;

    /// <summary>Whether a thunk drops its captures as it starts. That frees a list as it is consumed, but the thunk cannot start again.</summary>
    public readonly bool DropsCaptures;

    private readonly Dictionary<Unit, Frame> frames = [];
    private readonly Frame?[] recentFrames = new Frame?[RecentFrames];
    private volatile nuint stackMark = nuint.MaxValue;
    private int fuel = FuelPerPoll;
    private uint deepPolls;
    private Attempt? attempt;
    private BooleanStore? booleans;
    private SimulationState? simulations;

    internal Machine(SessionOptions options)
    {
        Options = options;

        // A check that runs out of time leaves values behind that a later one may ask for.
        DropsCaptures = !options.Resumable && options.Settings.CheckTimeout == 0;
        Guard = new ResourceGuard(this);
        Ledger = new Ledger(this);
    }

    internal SessionOptions Options { get; private set; }

    internal ResourceGuard Guard { get; }

    internal Ledger Ledger { get; }

    internal Backlog Backlog { get; } = new();

    /// <summary>Made on first use, so that a spec with no variables never loads the BDD package.</summary>
    internal BooleanStore Booleans => booleans ??= new BooleanStore(this);

    internal BooleanStore? BooleansIfUsed => booleans;

    internal SimulationState Simulations => simulations ??= new SimulationState(this);

    internal SimulationState? SimulationsIfUsed => simulations;

    /// <summary>Formats are literals, so there are few.</summary>
    internal Dictionary<string, List<Printing.FormatField>> Formats => field ??= [];

    internal ExpressionTable Expressions => field ??= new ExpressionTable();

    /// <summary>How many conditionals are evaluating both their branches, of those that could lead to an assignment.</summary>
    internal int SymbolicBranches { get; set; }

    internal long Assignments { get; set; }

    /// <summary>The assemblies whose code has run here. Thunks hold bare code addresses, so these must stay loaded.</summary>
    internal HashSet<System.Reflection.Assembly> LoadedCode { get; } = [];

    internal CancellationToken Cancellation { get; private set; }

    /// <summary>The statement that is running, as <see cref="Site"/> encodes it.</summary>
    internal string? Statement { get; private set; }

    /// <summary>The top-level value of a unit, as a thunk if it has not been needed yet.</summary>
    [MethodImpl(NoInlining)]
    public Value Constant(Unit unit, int index, delegate*<Machine, Value?, Value> code)
    {
        var frame = recentFrames[unit.Hash & (RecentFrames - 1)];
        if (frame?.Unit != unit)
        {
            frame = FindFrame(unit);
        }
        return frame!.Values[index] ??= new Value { Word = Value.Thunk(code) };
    }

    /// <summary>Runs a statement.</summary>
    /// <param name="simulating">Names the top-level values that the statement can reach and that may run a simulation.</param>
    public void Run(delegate*<Machine, Value?, Value> statement, string site, string simulating)
    {
        (Statement, SymbolicBranches) = (site, 0);
        Ledger.BeginStatement(simulating);
        statement(this, null);
    }

    /// <summary>A top-level value by the name that <see cref="Run"/> is given, or null if nothing has asked for it yet.</summary>
    internal Value? TopLevelValue(string name)
    {
        var dot = name.LastIndexOf('.');
        var slot = int.Parse(name.AsSpan(dot + 1), System.Globalization.CultureInfo.InvariantCulture);
        foreach (var (unit, frame) in frames)
        {
            if (name.AsSpan(0, dot).SequenceEqual(unit.Code.Name) && slot < frame.Values.Length)
            {
                return frame.Values[slot];
            }
        }
        return null;
    }

    /// <summary>Begins a call from the host. One that comes from inside a statement is part of it.</summary>
    internal void BeginCall(string simulating, bool isOutermost)
    {
        (Statement, SymbolicBranches) = isOutermost ? (null, 0) : (Statement, SymbolicBranches);
        Ledger.BeginStatement(simulating, continues: !isOutermost);
    }

    /// <summary>Starts every function that may recurse, and every turn of a loop.</summary>
    [MethodImpl(AggressiveInlining), SkipLocalsInit]
    public void Enter()
    {
        byte here;
        if ((nuint)(&here) < stackMark)
        {
            Poll();
        }
    }

    /// <summary>Counts a conditional in, or out, if its condition is symbolic.</summary>
    [MethodImpl(AggressiveInlining)]
    public void CountBranches(Value condition, int change) => SymbolicBranches += condition.Word == Words.Symbolic ? change : 0;

    /// <summary>Turns a thunk into its value.</summary>
    public void Evaluate(Value thunk) => thunk.Force(this);

    /// <summary>
    /// Jumps to a thunk's code, so that a chain of thunks takes one frame each. The result is the thunk itself if the
    /// code wrote into it. Taking an address here, to check the stack, would turn the jump into a call.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    internal Value Start(Value thunk)
    {
        if (--fuel < 0 || thunk.Word == Words.BlackHole)
        {
            PollBefore(thunk);
        }
        if (!DropsCaptures)
        {
            return EvaluateResumably(thunk);
        }
        var (code, a, b) = (thunk.Word, thunk.A, thunk.B);
        thunk.Word = Words.BlackHole;
        thunk.A = null!;
        thunk.B = null!;
        if (attempt is not null)
        {
            thunk.A = Unsafe.As<Value>(attempt);
        }
        return ((delegate*<Machine, Value, Value, Value, Value>)code)(this, thunk, a, b);
    }

    /// <summary>Evaluates a value, and gives the failure that stopped that, if it is one to go on from.</summary>
    internal Failure? Try(Value value, bool completely, Func<Failure, bool> isHandled)
    {
        var (outer, own, branches) = (attempt, attempt = new Attempt(), SymbolicBranches);
        try
        {
            _ = completely ? Builtins.Structures.ForceAll(this, value.Forced(this)) : value.Forced(this);
            return null;
        }
        catch (Failure failure) when (isHandled(own.Failure = failure))
        {
            return failure;
        }
        finally
        {
            (attempt, SymbolicBranches) = (outer, branches);
        }
    }

    /// <summary>Counts a step of a built-in's loop or recursion, which must notice limits as compiled code does.</summary>
    [MethodImpl(AggressiveInlining), SkipLocalsInit]
    internal void Tick()
    {
        byte here;
        if ((nuint)(&here) < stackMark || --fuel < 0)
        {
            Poll();
        }
    }

    /// <summary>Goes on with other settings.</summary>
    internal void Change(Settings settings)
    {
        Options = Options with { Settings = settings };
        booleans?.Prover.AllowReordering(settings.DynamicOrdering);
        simulations?.RereadSettings();
    }

    /// <summary>Has the running code, and the prover, heed another token.</summary>
    internal void Heed(CancellationToken cancellation)
    {
        Cancellation = cancellation;
        booleans?.SetCancellation(cancellation);
        Interrupt();
    }

    /// <summary>Makes the running code poll at its next chance. Any thread may call it.</summary>
    internal void Interrupt() => stackMark = nuint.MaxValue;

    private static Value Rethrow(Machine m, Value? into, Value cause) => throw (Exception)Unsafe.As<object>(cause);

    // A filter that never accepts: it tidies each thunk as the exception passes, with no rethrow.
    private static bool Abandon(Value thunk, long code, Exception cause)
    {
        if (cause is Failure { IsCatchable: true })
        {
            thunk.Release();
            Value.Of(thunk, Value.Thunk(&Rethrow), Unsafe.As<Value>(cause), null);
        }
        else
        {
            thunk.Word = code;
        }
        return false;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private Value EvaluateResumably(Value thunk)
    {
        var code = thunk.Word;
        thunk.Word = Words.BlackHole;
        try
        {
            thunk.Become(((delegate*<Machine, Value, Value, Value, Value>)code)(this, thunk, thunk.A, thunk.B));
        }
        catch (Exception cause) when (Abandon(thunk, code, cause))
        {
            throw;
        }
        thunk.Release();
        return thunk;
    }

    [MethodImpl(NoInlining)]
    private void PollBefore(Value thunk)
    {
        if (thunk.Word == Words.BlackHole)
        {
            throw (thunk.Payload as Attempt)?.Failure
                ?? Guard.Raise(new Failure("this value needs itself: it is asked for while it is being computed", null) { IsCatchable = false });
        }
        Poll();
    }

    [MethodImpl(NoInlining), SkipLocalsInit]
    private void Poll()
    {
        byte here;
        var interrupted = stackMark == nuint.MaxValue;
        if (interrupted)
        {
            stackMark = Guard.Stack.Mark;
            Interlocked.MemoryBarrier();
        }
        Guard.Stack.Record((nuint)(&here));

        // The gauge counts every call on a deep stack.
        var isDeep = Guard.Stack.IsDeep;
        fuel = isDeep ? 0 : FuelPerPoll;
        if (interrupted || !isDeep || ++deepPolls % FuelPerPoll == 0)
        {
            Guard.Check();
        }
    }

    private Frame FindFrame(Unit unit)
    {
        if (!frames.TryGetValue(unit, out var frame))
        {
            frames[unit] = frame = new Frame(unit, new Value?[unit.Constants]);
        }
        return recentFrames[unit.Hash & (RecentFrames - 1)] = frame;
    }

    private sealed record Frame(Unit Unit, Value?[] Values);

    /// <summary>One call of <see cref="Try"/>. A thunk that has dropped its captures points to it, and so fails again if a failure cut it short.</summary>
    private sealed class Attempt
    {
        public Failure? Failure { get; set; }
    }
}
