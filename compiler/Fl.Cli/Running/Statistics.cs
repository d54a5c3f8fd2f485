using System.Diagnostics;
using Fl.Runtime.Evaluation;

namespace Fl.Cli.Running;

/// <summary>The lines that --stats adds.</summary>
internal sealed class Statistics(TextWriter messages)
{
    private long start = Stopwatch.GetTimestamp();

    public void Note(string line) => messages.Write(line + "\n");

    public void Phase(string name, TimeSpan time) => Note($"{name}: {time.TotalMilliseconds:F0} ms");

    /// <summary>Ends a phase that began where the last one ended.</summary>
    public void Lap(string name)
    {
        Phase(name, Stopwatch.GetElapsedTime(start));
        start = Stopwatch.GetTimestamp();
    }

    public void Finish(Machine machine)
    {
        Lap("run");
        var bdds = machine.BooleansIfUsed?.Manager;
        Note($"peak BDD nodes: {bdds?.PeakNodes ?? 0}");
        var upkeep = $"collections: {bdds?.Collections ?? 0}; reorderings: {bdds?.Reorderings ?? 0}";
        Note($"BDD variables: {bdds?.VariableCount ?? 0}; {upkeep}; most nodes alive at a collection: {bdds?.PeakSurvivors ?? 0}");
        var paused = GC.GetTotalPauseDuration().TotalMilliseconds;
        Note($"allocated: {GC.GetTotalAllocatedBytes() >> 20} MB; collections: {GC.CollectionCount(0)}, in {paused:F0} ms");
        Note($"JIT: {System.Runtime.JitInfo.GetCompiledMethodCount()} methods, in {System.Runtime.JitInfo.GetCompilationTime().TotalMilliseconds:F0} ms");
    }
}
