using Fl.Runtime.Evaluation;
using Fl.Simulation;

namespace Fl.Runtime.State;

/// <summary>A session's simulator, and the results that FL can still ask about.</summary>
internal sealed class SimulationState(Machine machine) : IDisposable
{
    public Simulator Simulator { get; } = new(machine.Booleans.Manager);

    public void Dispose()
    {
    }
}
