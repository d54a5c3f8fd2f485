using System.Runtime.CompilerServices;
using Fl.Runtime;

namespace Fl.Compiler.Tests;

// They measure the memory and the collections of the whole process.
[NonParallelizable]
public class SessionTests
{
    private const string Proof = """
        let v = map (\i. variable (int2str i)) (1 upto 24);
        declare v;
        sat_count v (firstn 12 v = butfirstn 12 v);
        check "one" (hd v OR NOT (hd v));
        """;

    [Test]
    public void Sessions_run_one_spec_side_by_side()
    {
        using var compilation = FlCompiler.Compile(Proof);
        Parallel.For(0, 16, _ =>
        {
            var output = new StringWriter();
            using var session = new Session(new SessionOptions { Output = output });
            Assert.That((session.Run(compilation.Spec).Verdict, output.ToString()), Is.EqualTo((Verdict.Passed, "4096\nPASS one\n")));
        });
    }

    [Test]
    [Long]
    public void Memory_stays_flat_over_a_thousand_sessions()
    {
        using var compilation = FlCompiler.Compile(Proof);
        var (before, perSession) = (0L, 0L);
        for (var i = 0; i < 1100; i++)
        {
            before = i == 100 ? ResidentBytes() : before;
            using var session = new Session();
            session.Run(compilation.Spec);
            perSession = session.Machine.Booleans.Bytes;
        }
        Assert.That(ResidentBytes() - before, Is.LessThan(100 * perSession));

        static long ResidentBytes()
        {
            // This gives the heap's free pages back. What it has committed says little, since deep recursion sets aside more than it touches.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            return Environment.WorkingSet;
        }
    }

    [Test]
    public void A_session_outlives_cancellation_and_its_memory_limit()
    {
        using var spins = FlCompiler.Compile("letrec f n = f n; f 0 catch 1;");
        using var grows = FlCompiler.Compile("letrec f l = f (1 : l); f [] catch 1;");
        using var passes = FlCompiler.Compile(Proof);
        using var session = new Session(new SessionOptions { MemoryLimit = 64 << 20 });
        using var soon = new CancellationTokenSource(100);
        Assert.Throws<OperationCanceledException>(() => session.Run(spins.Spec, soon.Token));
        Assert.That(Assert.Throws<FlException>(() => session.Run(grows.Spec))!.Diagnostic.Severity, Is.EqualTo(Diagnostics.Severity.Limit));
        Assert.That(session.Run(passes.Spec).Verdict, Is.EqualTo(Verdict.Passed));
    }

    [Test]
    public void Deep_recursion_takes_few_collections_and_leaves_the_collector_as_it_was()
    {
        var before = GC.CollectionCount(0);
        Assert.That(Spec.Run("letrec deep n = n = 0 => 0 | length (1 upto 3) + deep (n - 1); deep 1000000;").Output, Is.EqualTo("3000000\n"));
        Assert.That(GC.CollectionCount(0) - before, Is.LessThan(100));
        Assert.That(System.Runtime.GCSettings.LatencyMode, Is.Not.EqualTo(System.Runtime.GCLatencyMode.NoGCRegion));
    }

    [Test]
    public void Booleans_have_operators_and_stay_in_their_session()
    {
        using var other = new Session();
        var session = new Session();
        var (a, b) = (session.Variable("a"), session.Variable("b"));
        Assert.That(((a & !b) | (!a & b), (a | true).IsTrue, (SymbolicBool.True & false).IsFalse, $"{a & b}"), Is.EqualTo((a ^ b, true, true, "a&b")));
        Assert.That(Assert.Throws<ArgumentException>(() => _ = a & other.Variable("a"))!.Message, Does.Contain("another session"));
        session.Dispose();
        session.Dispose();
        Assert.Throws<ObjectDisposedException>(() => _ = a & b);
    }

    [Test]
    public void Compiled_code_is_unloaded()
    {
        var code = RunAndForget();
        for (var tries = 0; code.IsAlive && tries < 50; tries++)
        {
            Thread.Sleep(10);
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }
        Assert.That(code.IsAlive, Is.False);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference RunAndForget()
    {
        using var compilation = FlCompiler.Compile(Proof);
        using var session = new Session();
        session.Run(compilation.Spec);
        return new WeakReference(compilation.Spec.Assembly);
    }
}
