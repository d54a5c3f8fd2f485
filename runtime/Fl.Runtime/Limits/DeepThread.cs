using System.Runtime.ExceptionServices;

namespace Fl.Runtime.Limits;

/// <summary>A thread with a stack for deep recursion, which does work for others while they wait.</summary>
internal sealed class DeepThread : IDisposable
{
    /// <summary>Only the pages that recursion touches take memory.</summary>
    public const int LargestStack = 2040 << 20;

    private const int PulseMilliseconds = 20;

    private readonly object gate = new();
    private readonly Thread thread;
    private Action? work;
    private ExceptionDispatchInfo? fault;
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

    /// <summary>Runs the action on the deep thread, and throws here what it throws there. Callers take turns.</summary>
    /// <param name="pulse">Called on the waiting thread, fifty times a second.</param>
    public void Run(Action action, Action? pulse = null)
    {
        lock (thread)
        {
            lock (gate)
            {
                ObjectDisposedException.ThrowIf(closed, typeof(Session));
                (work, fault) = (action, null);
                Monitor.PulseAll(gate);
                while (work is not null)
                {
                    if (!Monitor.Wait(gate, pulse is null ? Timeout.Infinite : PulseMilliseconds))
                    {
                        pulse!();
                    }
                }
                fault?.Throw();
            }
        }
    }

    public void Dispose()
    {
        lock (thread)
        {
            lock (gate)
            {
                closed = true;
                Monitor.PulseAll(gate);
            }
        }
    }

    private void Serve()
    {
        while (AwaitWork())
        {
            try
            {
                work!();
            }
            catch (Exception thrown)
            {
                fault = ExceptionDispatchInfo.Capture(thrown);
            }
            lock (gate)
            {
                work = null;
                Monitor.PulseAll(gate);
            }
        }
    }

    private bool AwaitWork()
    {
        lock (gate)
        {
            while (work is null && !closed)
            {
                Monitor.Wait(gate);
            }
            return !closed;
        }
    }
}
