using System.Runtime.CompilerServices;
using Fl.Bdd;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Limits;

namespace Fl.Runtime;

/// <summary>
/// One world of FL values: its BDD variables, its top-level values, its settings and its output. Sessions share
/// nothing, so they may run in parallel. Calls on one session take turns, on a thread of its own that has a deep stack.
/// </summary>
public sealed class Session(SessionOptions? options = null) : IDisposable
{
    private readonly DeepThread thread = new();
    private readonly CancellationTokenSource disposal = new();
    private bool started;

    /// <summary>Frees what a session that was never disposed holds.</summary>
    ~Session() => thread?.Close(Free);

    /// <summary>Every check that has run in this session, also inside a function that the host called.</summary>
    public IReadOnlyList<CheckResult> Checks => Invoke(machine => machine.Ledger.Checks[..], CancellationToken.None);

    internal bool IsEvaluating => thread.IsCurrent;

    internal Machine Machine { get; } = new(options ?? new SessionOptions());

    /// <summary>Runs a spec's statements in order.</summary>
    /// <exception cref="FlException">A failure was not caught, or a limit was reached.</exception>
    /// <exception cref="OperationCanceledException">This token, or that of the session's options, stopped the run or its wait for a turn.</exception>
    /// <exception cref="ObjectDisposedException">The session was disposed before the run ended.</exception>
    public RunResult Run(CompiledSpec spec, CancellationToken cancellation = default) =>
        Invoke(machine => RunStatements(machine, spec), cancellation, Machine.Options.Cancellation);

    /// <summary>As <see cref="Run"/>, but no thread waits for the session.</summary>
    public async Task<RunResult> RunAsync(CompiledSpec spec, CancellationToken cancellation = default)
    {
        using var any = CancellationTokenSource.CreateLinkedTokenSource(cancellation, Machine.Options.Cancellation, disposal.Token);
        RunResult result = null!;
        try
        {
            await thread.RunAsync(() =>
            {
                using var pulse = new Timer(_ => Pulse(), null, DeepThread.PulseMilliseconds, DeepThread.PulseMilliseconds);
                result = TakeTurn(machine => RunStatements(machine, spec), any.Token);
            }, any.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException stop) when (any.IsCancellationRequested)
        {
            throw Stopped(stop, cancellation, Machine.Options.Cancellation);
        }
        return result;
    }

    /// <summary>The Boolean variable of that name. A new one goes last in the variable order.</summary>
    public SymbolicBool Variable(string name) => Invoke(machine => new SymbolicBool(this, Builtins.Booleans.Variable(machine, name)));

    /// <summary>Reads a netlist, as <c>load_circuit</c> does.</summary>
    /// <exception cref="FlException">It cannot be found or read.</exception>
    public Circuits.Circuit LoadCircuit(string file, string options = "") =>
        Invoke(machine => CircuitValues.CircuitOf(Builtins.Netlists.Load(machine, options, file, null)));

    /// <summary>Frees the BDDs and the stack. It stops any call that is running or waiting, and does not wait for it.</summary>
    public void Dispose()
    {
        if (thread.IsCurrent)
        {
            throw new InvalidOperationException("A session cannot be disposed from inside its own evaluation.");
        }
        thread.Close(Free);
        disposal.Cancel();
        GC.SuppressFinalize(this);
    }

    internal T Invoke<T>(Func<Machine, T> evaluate) => Invoke(evaluate, Machine.Options.Cancellation);

    internal T Invoke<T>(Func<Machine, T> evaluate, CancellationToken cancellation, CancellationToken other = default)
    {
        if (thread.IsCurrent)
        {
            return Guarded(evaluate);
        }
        using var any = CancellationTokenSource.CreateLinkedTokenSource(cancellation, other, disposal.Token);
        T result = default!;
        try
        {
            thread.Run(() => result = TakeTurn(evaluate, any.Token), Pulse, any.Token);
        }
        catch (OperationCanceledException stop) when (any.IsCancellationRequested)
        {
            throw Stopped(stop, cancellation, other);
        }
        return result;
    }

    private static RunResult RunStatements(Machine machine, CompiledSpec spec)
    {
        machine.Ledger.BeginRun();
        spec.Run(machine);
        machine.Backlog.Audit(machine.Ledger);
        return new RunResult(machine.Ledger.Verdict, machine.Ledger.ChecksOfRun);
    }

    // A host tells its own cancellation from any other by the token.
    private static Exception Stopped(OperationCanceledException stop, CancellationToken first, CancellationToken second) =>
        first.IsCancellationRequested || second.IsCancellationRequested
            ? new OperationCanceledException(stop.Message, first.IsCancellationRequested ? first : second)
            : new ObjectDisposedException(typeof(Session).FullName);

    /// <summary>The only way into compiled code.</summary>
    private T TakeTurn<T>(Func<Machine, T> evaluate, CancellationToken cancellation)
    {
        Begin(cancellation);
        using var registration = cancellation.UnsafeRegister(static machine => ((Machine)machine!).Interrupt(), Machine);
        try
        {
            return Guarded(evaluate);
        }
        finally
        {
            Machine.Guard.Pacer.Release();
        }
    }

    // There is no machine if the constructor failed.
    private void Free()
    {
        Machine?.SimulationsIfUsed?.Dispose();
        Machine?.BooleansIfUsed?.Dispose();
    }

    // A loop that evaluates no thunk still has to notice that it is filling the memory.
    private void Pulse()
    {
        Machine.Interrupt();
        Machine.Options.Pulse?.Invoke(Machine);
    }

    private unsafe void Begin(CancellationToken cancellation)
    {
        if (!started)
        {
            byte here;
            Machine.Guard.Stack.Start((nuint)(&here), thread.StackBytes);
            started = true;
        }
        Machine.Heed(cancellation);
    }

    private T Guarded<T>(Func<Machine, T> evaluate)
    {
        Failure failure;
        try
        {
            Machine.Enter();
            return evaluate(Machine);
        }
        catch (Exception thrown) when (AsFailure(thrown) is { } known)
        {
            failure = known;
        }
        throw new FlException(Locator.Describe(Machine, failure));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Failure? AsFailure(Exception thrown) => thrown switch
    {
        Failure failure => failure,
        DiagnosticException refusal => new Failure(refusal.Diagnostic, null),
        Logic.Sat.UnconfirmedException doubt => new Failure($"there is no verdict, because {doubt.Message}", null),
        BddMemoryException or OutOfMemoryException => Machine.Guard.Refused(thrown),
        _ => null,
    };
}
