using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Fl.Runtime.Limits;

/// <summary>
/// A thread with a stack for deep recursion, which does work for others in the order in which they ask.
/// While it is idle it refers to none of their work, so they can be collected.
/// </summary>
internal sealed class DeepThread : IDisposable
{
    /// <summary>Only the pages that recursion touches take memory.</summary>
    public const int LargestStack = 2040 << 20;

    public const int PulseMilliseconds = 20;

    private readonly object gate = new();
    private readonly Thread thread;
    private readonly LinkedList<Job> waiting = new();
    private Job? running;
    private Action? epilogue;
    private bool closed;

    public DeepThread()
    {
        for (StackBytes = ProcessCaps.Stack(LargestStack); ; StackBytes /= 2)
        {
            try
            {
                thread = new Thread(Serve, StackBytes) { IsBackground = true };
                thread.UnsafeStart();
                return;
            }
            catch (OutOfMemoryException) when (StackBytes > 64 << 20)
            {
                // The address space is capped; a smaller stack still serves all but the deepest recursion.
            }
        }
    }

    public int StackBytes { get; }

    public bool IsCurrent => Thread.CurrentThread == thread;

    /// <summary>Runs the action on the deep thread, and throws here what it throws there.</summary>
    /// <param name="pulse">Called on the waiting thread while the action runs, fifty times a second.</param>
    /// <param name="cancellation">Withdraws the action if it has not begun.</param>
    public void Run(Action action, Action? pulse = null, CancellationToken cancellation = default)
    {
        var job = new Job(action, null);
        using var registration = Enqueue(job, cancellation);
        while (!job.Wait(pulse is null ? Timeout.Infinite : PulseMilliseconds))
        {
            if (Volatile.Read(ref running) == job)
            {
                pulse!();
            }
        }
        job.Fault?.Throw();
    }

    /// <summary>As <see cref="Run"/>, but no thread waits. What awaits the task never runs on the deep thread.</summary>
    public async Task RunAsync(Action action, CancellationToken cancellation)
    {
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var job = new Job(action, ended);
        using var registration = Enqueue(job, cancellation);
        await ended.Task.ConfigureAwait(false);
        job.Fault?.Throw();
    }

    /// <summary>Refuses the work that has not begun, and ends the thread. It does not wait.</summary>
    /// <param name="last">Called once, when nothing runs any more: here if the thread is idle, and otherwise there.</param>
    public void Close(Action? last)
    {
        lock (gate)
        {
            if (closed)
            {
                return;
            }
            closed = true;
            foreach (var job in waiting)
            {
                job.End(new ObjectDisposedException(typeof(Session).FullName));
            }
            waiting.Clear();
            (epilogue, last) = running is null ? (null, last) : (last, (Action?)null);
            Monitor.Pulse(gate);
        }
        last?.Invoke();
    }

    public void Dispose() => Close(null);

    private CancellationTokenRegistration Enqueue(Job job, CancellationToken cancellation)
    {
        LinkedListNode<Job> place;
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(closed, typeof(Session));
            cancellation.ThrowIfCancellationRequested();
            place = waiting.AddLast(job);
            Monitor.Pulse(gate);
        }
        return cancellation.UnsafeRegister(_ => Withdraw(place, cancellation), null);
    }

    private void Withdraw(LinkedListNode<Job> place, CancellationToken cancellation)
    {
        lock (gate)
        {
            if (place.List is not null)
            {
                waiting.Remove(place);
                place.Value.End(new OperationCanceledException(cancellation));
            }
        }
    }

    private void Serve()
    {
        while (AwaitWork())
        {
            Work();
        }
        epilogue?.Invoke();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool AwaitWork()
    {
        lock (gate)
        {
            while (waiting.Count == 0 && !closed)
            {
                Monitor.Wait(gate);
            }
            if (!closed)
            {
                running = waiting.First!.Value;
                waiting.RemoveFirst();
            }
            return !closed;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Work()
    {
        var (job, fault) = (running!, (Exception?)null);
        try
        {
            job.Action();
        }
        catch (Exception thrown)
        {
            fault = thrown;
        }
        lock (gate)
        {
            running = null;
        }
        job.End(fault);
    }

    private sealed class Job(Action action, TaskCompletionSource? ended)
    {
        private bool hasEnded;

        public Action Action => action;

        public ExceptionDispatchInfo? Fault { get; private set; }

        public void End(Exception? fault)
        {
            lock (this)
            {
                (Fault, hasEnded) = (fault is null ? null : ExceptionDispatchInfo.Capture(fault), true);
                Monitor.Pulse(this);
            }
            ended?.SetResult();
        }

        public bool Wait(int milliseconds)
        {
            lock (this)
            {
                if (!hasEnded)
                {
                    Monitor.Wait(this, milliseconds);
                }
                return hasEnded;
            }
        }
    }
}
