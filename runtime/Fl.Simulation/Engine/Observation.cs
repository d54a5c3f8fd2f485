namespace Fl.Simulation.Engine;

/// <summary>A second run of a problem, made only for its findings, which it keeps alive until it is disposed.</summary>
internal sealed class Observation : IFormulaRoots, IDisposable
{
    private readonly GraphCollector collector;

    /// <summary>A problem that no result owns.</summary>
    private readonly Problem? orphan;

    /// <param name="ownsProblem">Whether nothing else keeps the problem's formulas alive.</param>
    public Observation(Problem problem, Purpose purpose = Purpose.Trace, bool ownsProblem = false)
    {
        orphan = ownsProblem ? problem : null;
        collector = problem.Graph.Collector;
        collector.AddRoots(this);
        try
        {
            using var run = new Run(problem, purpose, Findings);
            run.Execute();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Findings Findings { get; } = new();

    public void VisitFormulas(FormulaVisitor visitor)
    {
        Findings.VisitFormulas(visitor);
        orphan?.VisitFormulas(visitor);
    }

    public void Dispose() => collector.RemoveRoots(this);
}
