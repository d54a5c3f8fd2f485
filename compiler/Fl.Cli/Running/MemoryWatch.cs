using Fl.Cli.Terminals;
using Fl.Diagnostics;
using Fl.Runtime.Limits;

namespace Fl.Cli.Running;

/// <summary>
/// Ends the process if its heap outgrows --max-memory. A session looks only as it evaluates FL, so this is what stops a reader or a
/// solver. It allows a little more, so that where FL is at fault the session comes first, with a better message.
/// </summary>
internal static class MemoryWatch
{
    private const int PollMilliseconds = 100;
    private const long Slack = 16 << 20;

    /// <summary>What the heap holds now, such as the compiler, does not count.</summary>
    public static void Start(CommonOptions options, Terminal terminal)
    {
        var atStart = GC.GetTotalMemory(forceFullCollection: false);
        new Thread(() => Watch(options, terminal, atStart)) { IsBackground = true }.Start();
    }

    private static void Watch(CommonOptions options, Terminal terminal, long atStart)
    {
        long Grown() => GC.GetTotalMemory(forceFullCollection: false) - atStart;
        Thread.Sleep(PollMilliseconds);
        var limit = options.MaxMemory ?? ProcessCaps.UsualLimit;
        for (var alive = 0L; alive <= limit + (limit / 8) + Slack; alive = Grown())
        {
            // Near the limit, collect again only after real growth.
            while (Grown() <= Math.Max(limit + (limit / 8), alive) + (limit / 8) + Slack)
            {
                Thread.Sleep(PollMilliseconds);
            }
            GC.Collect();
        }
        terminal.Exit(new Diagnostic(Severity.Limit, $"the run needs more memory than its limit of {limit >> 20} MB"));
    }
}
