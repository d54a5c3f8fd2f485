using Fl.Logic;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Verdicts;

/// <summary>Says what a session is busy with, for a limit or a line of progress. Any thread may ask.</summary>
internal static class Activity
{
    public static string WordFor(Method method) => method switch
    {
        Method.Hashing => "hashing",
        Method.Simulation => "random simulation",
        Method.Bdds => "BDDs",
        Method.Sweeping => "SAT sweeping",
        Method.Algebra => "algebra",
        Method.Sat => "SAT",
        _ => "an outside SAT solver",
    };

    /// <summary>The check, the node and the sizes, as words that go on from a sentence.</summary>
    public static string Of(Machine m) => (m.Ledger.RunningCheck is { } check ? $" in the check \"{check}\"" : "") + WithinCheck(m);

    public static string WithinCheck(Machine m)
    {
        var node = m.SimulationsIfUsed?.Simulator.Culprit is { } culprit ? $" while computing {culprit}" : "";
        if (m.BooleansIfUsed is not { } store)
        {
            return node;
        }
        var search = store.Prover.Effort is var (method, gates) ? $", of which {gates:N0} were left for {WordFor(method)}" : "";
        return $"{node}, with {store.Manager.LiveNodes:N0} BDD nodes and {store.Graph.Gates.Count:N0} gates{search}";
    }
}
