using Fl.Bdd;
using Fl.Circuits;
using Fl.Runtime.Evaluation;
using Fl.Simulation;

namespace Fl.Runtime.Verdicts;

/// <summary>Draws a path through a model, a state to each step, by driving a circuit that has only the state variables.</summary>
internal static class PathWaveforms
{
    /// <param name="names">An FL list of the state variables' names.</param>
    /// <param name="states">An FL list that has, for each state, a list of T and F.</param>
    public static string Publish(Machine m, string title, Value names, Value states)
    {
        if (m.Options.ReportFolder is null)
        {
            return SimulationState.HowToSeeWaveforms;
        }
        var nodes = names.Items(m).ConvertAll(name => name.Text);
        var path = states.Items(m).ConvertAll(state => state.Items(m));
        var builder = new CircuitBuilder();
        nodes.ForEach(node => builder.Node(node));
        builder.Inputs.AddRange(nodes);
        var stimulus = path.SelectMany((state, time) => nodes.Zip(state, (node, bit) => At(time, node, bit)));
        using var run = m.Simulations.Simulator.Run(new SimulationRequest(builder.Build("path"))
        {
            Antecedent = [.. stimulus],
            Traces = nodes.ConvertAll(node => new TraceWindow(node, 0, path.Count)),
        });
        return m.Simulations.Publish(run, title);
    }

    private static Assertion At(int time, string node, Value bit) => new(Edge.True, node, Edge.Constant(bit.Word == Words.True), time, time + 1);
}
