using Fl.Bdd;

namespace Fl.Simulation.Engine;

/// <summary>A second run of a problem, made only for its traces, which it keeps alive until it is disposed.</summary>
internal sealed class Observation : IBddRoots, IDisposable
{
    private readonly BddManager bdd;

    public Observation(Problem problem)
    {
        bdd = problem.Bdd;
        bdd.AddRoots(this);
        try
        {
            using var run = new Run(problem, Purpose.Trace, Findings);
            run.Execute();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Findings Findings { get; } = new();

    public void VisitRoots(RootVisitor visitor) => Findings.VisitRoots(visitor);

    public void Dispose() => bdd.RemoveRoots(this);
}
