namespace Fl.Benchmarks;

/// <summary>One workload. Every subclass is found and run.</summary>
internal abstract class Benchmark
{
    public abstract string Name { get; }

    /// <summary>Measures, and gives one line of figures with their ratio to a peer from the same run.</summary>
    public abstract string Run(Bench bench);
}

/// <summary>A whole process: its wall time, its peak resident memory and what it printed.</summary>
internal sealed record Cost(double Seconds, double Megabytes, string Output)
{
    public override string ToString() => $"{Seconds:F3} s, {Megabytes:F0} MB";
}
