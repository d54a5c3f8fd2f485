using System.Runtime.CompilerServices;
using Fl.Runtime;

namespace Fl.Compiler.Tests;

/// <summary>A run is held inside its own output, so no test depends on how long anything takes.</summary>
[NonParallelizable]
public class AsyncSessionTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private Compilation passes = null!, spins = null!;

    [OneTimeSetUp]
    public void Compile()
    {
        passes = FlCompiler.Compile("check \"one\" (variable \"a\" OR NOT (variable \"a\"));");
        spins = FlCompiler.Compile("variable \"a\"; letrec f n = f n; f 0;");
    }

    [OneTimeTearDown]
    public void Release()
    {
        passes.Dispose();
        spins.Dispose();
    }

    [Test]
    public async Task A_waiting_call_heeds_its_token_before_its_turn()
    {
        using var output = new HeldOutput();
        using var session = new Session(new SessionOptions { Output = output });
        using var stop = new CancellationTokenSource();
        var first = session.RunAsync(passes.Spec);
        await output.Reached;
        Task[] withdrawn = [session.RunAsync(spins.Spec, stop.Token), Task.Run(() => session.Run(spins.Spec, stop.Token))];
        var last = session.RunAsync(passes.Spec);
        await stop.CancelAsync();
        Assert.That(withdrawn.Select(TokenOf), Is.All.EqualTo(stop.Token));
        Assert.That((withdrawn[0].IsCanceled, first.IsCompleted), Is.EqualTo((true, false)));
        output.Proceed();
        Assert.That((await Task.WhenAll(first, last)).Select(result => result.Verdict), Is.All.EqualTo(Verdict.Passed));
    }

    [Test]
    public async Task A_running_call_is_stopped_with_the_token_that_stopped_it([Values] bool isAsync, [Values] bool isOfSession)
    {
        using var output = new HeldOutput();
        using CancellationTokenSource whole = new(), own = new();
        using var session = new Session(new SessionOptions { Output = output, Cancellation = whole.Token });
        var run = isAsync ? session.RunAsync(spins.Spec, own.Token) : Task.Run(() => session.Run(spins.Spec, own.Token));
        await output.Reached;
        output.Proceed();
        await (isOfSession ? whole : own).CancelAsync();
        Assert.That(TokenOf(run), Is.EqualTo((isOfSession ? whole : own).Token));
    }

    [Test]
    public async Task Dispose_stops_every_call_and_waits_for_none()
    {
        using var output = new HeldOutput();
        var session = new Session(new SessionOptions { Output = output });
        var (running, waiting) = (session.RunAsync(spins.Spec), session.RunAsync(passes.Spec));
        var thread = await output.Reached;
        await Task.Run(session.Dispose).WaitAsync(Patience);
        Assert.ThrowsAsync<ObjectDisposedException>(() => waiting.WaitAsync(Patience));
        output.Proceed();
        Assert.ThrowsAsync<ObjectDisposedException>(() => running.WaitAsync(Patience));
        Assert.That(thread.Join(Patience), Is.True);
    }

    [Test]
    public async Task A_run_that_nothing_waits_for_stops_at_its_memory_limit()
    {
        using var grows = FlCompiler.Compile("letrec f l = f (1 : l); f [];");
        using var session = new Session(new SessionOptions { MemoryLimit = 32 << 20 });
        Assert.That(Assert.ThrowsAsync<FlException>(() => session.RunAsync(grows.Spec))!.Diagnostic.Severity, Is.EqualTo(Diagnostics.Severity.Limit));
        Assert.That((await session.RunAsync(passes.Spec)).Verdict, Is.EqualTo(Verdict.Passed));
    }

    [Test]
    public void A_session_that_is_never_disposed_gives_up_its_thread()
    {
        var thread = RunAndForget();
        for (var tries = 0; tries < 500 && !thread.Join(20); tries++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }
        Assert.That(thread.IsAlive, Is.False);
    }

    private static CancellationToken TokenOf(Task run) => Assert.CatchAsync<OperationCanceledException>(() => run.WaitAsync(Patience))!.CancellationToken;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Thread RunAndForget()
    {
        using var output = new HeldOutput();
        output.Proceed();
        new Session(new SessionOptions { Output = output }).Run(passes.Spec);
        return output.Reached.Result;
    }

    private sealed class HeldOutput : TextWriter
    {
        private readonly TaskCompletionSource<Thread> reached = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private readonly TaskCompletionSource released = new();

        public override System.Text.Encoding Encoding => System.Text.Encoding.UTF8;

        /// <summary>The thread that first writes.</summary>
        public Task<Thread> Reached => reached.Task;

        public void Proceed() => released.SetResult();

        public override void Write(char value)
        {
            reached.TrySetResult(Thread.CurrentThread);
            released.Task.Wait();
        }
    }
}
