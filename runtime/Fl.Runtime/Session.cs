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
    private bool started;
    private bool disposed;

    /// <summary>Every check that has run in this session, also inside a function that the host called.</summary>
    public IReadOnlyList<CheckResult> Checks => Invoke(machine => machine.Ledger.Checks[..], CancellationToken.None);

    internal bool IsEvaluating => thread.IsCurrent;

    internal Machine Machine { get; } = new(options ?? new SessionOptions());

    /// <summary>Runs a spec's statements in order.</summary>
    /// <exception cref="FlException">A failure was not caught, or a limit was reached.</exception>
    /// <exception cref="OperationCanceledException">This token, or that of the session's options, stopped the run.</exception>
    public RunResult Run(CompiledSpec spec, CancellationToken cancellation = default)
    {
        using var either = cancellation.CanBeCanceled ? CancellationTokenSource.CreateLinkedTokenSource(cancellation, Machine.Options.Cancellation) : null;
        return Invoke(machine =>
        {
            machine.Ledger.BeginRun();
            spec.Run(machine);
            machine.Backlog.Audit(machine.Ledger);
            return new RunResult(machine.Ledger.Verdict, machine.Ledger.ChecksOfRun);
        }, either?.Token ?? Machine.Options.Cancellation);
    }

    /// <summary>The Boolean variable of that name. A new one goes last in the variable order.</summary>
    public SymbolicBool Variable(string name) => Invoke(machine => new SymbolicBool(this, Builtins.Booleans.Variable(machine, name)));

    /// <summary>Reads a netlist, as <c>load_circuit</c> does.</summary>
    /// <exception cref="FlException">It cannot be found or read.</exception>
    public Circuits.Circuit LoadCircuit(string file, string options = "") =>
        Invoke(machine => CircuitValues.CircuitOf(Builtins.Netlists.Load(machine, options, file, null)));

    /// <summary>Frees the BDDs and the stack.</summary>
    public void Dispose()
    {
        if (thread.IsCurrent)
        {
            throw new InvalidOperationException("A session cannot be disposed from inside its own evaluation.");
        }
        thread.Dispose();
        if (!Interlocked.Exchange(ref disposed, true))
        {
            Machine.SimulationsIfUsed?.Dispose();
            Machine.BooleansIfUsed?.Dispose();
        }
    }

    internal T Invoke<T>(Func<Machine, T> evaluate) => Invoke(evaluate, Machine.Options.Cancellation);

    /// <summary>The only way into compiled code.</summary>
    internal T Invoke<T>(Func<Machine, T> evaluate, CancellationToken cancellation)
    {
        if (thread.IsCurrent)
        {
            return Guarded(evaluate);
        }
        T result = default!;
        thread.Run(() =>
        {
            Begin(cancellation);
            using var registration = cancellation.UnsafeRegister(static machine => ((Machine)machine!).Interrupt(), Machine);
            try
            {
                result = Guarded(evaluate);
            }
            finally
            {
                Machine.Guard.Pacer.Release();
            }
        }, Pulse);
        return result;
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
