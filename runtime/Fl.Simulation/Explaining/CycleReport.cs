using Fl.Circuits;
using Fl.Logic.Sat;
using Fl.Simulation.Safety;

namespace Fl.Simulation.Explaining;

/// <summary>Words a run of many cycles, and holds it against the simulator's replay.</summary>
internal static class CycleReport
{
    private const int MostCycles = 12, Width = 140;

    /// <summary>Indented lines with the state at the start that was chosen, and the inputs of the last cycles.</summary>
    /// <param name="startsAnywhere">Whether initial values played no part.</param>
    public static string Stimulus(CycleRun run, bool startsAnywhere)
    {
        var chosen = run.Model.Registers.FindAll(register => startsAnywhere || register.Bit.Initial is null);
        var text = Line("at the start", run, chosen.Select(register => (register.Node, run.ValueOf(register.Shown, 0))));
        var first = Math.Max(0, run.LastCycle + 1 - MostCycles);
        text += first > 0 && run.Model.Inputs.Count > 0 ? $"  cycles 0 to {first - 1} are in the waveforms\n" : "";
        for (var cycle = first; cycle <= run.LastCycle; cycle++)
        {
            text += Line($"cycle {cycle}", run, run.Model.Inputs.Select(input => (input.Key, run.ValueOf(input.Value, cycle))));
        }
        return text;
    }

    public static string Line(string label, CycleRun run, IEnumerable<(Node Node, bool Value)> values)
    {
        var bits = values.DistinctBy(bit => bit.Node).ToDictionary(bit => run.NameOf(bit.Node), bit => bit.Value ? "1" : "0");
        var words = Bus.Group(bits.Keys).ConvertAll(bus => $"{bus.Name} = {Bus.Spell(string.Concat(bus.Bits.Select(bit => bits[bit])))}");
        return words.Count == 0 ? "" : $"  {label}: {Printable.Of(Wording.List(words, Width))}\n";
    }

    /// <summary>The first watched node that is X in the replay, with its cycle; or null if all have the run's values.</summary>
    /// <exception cref="UnconfirmedException">One has the opposite value.</exception>
    public static (Node Node, int Cycle)? FirstUnknown(CycleRun run, SimulationResult replay, Func<Node, int, bool> matters)
    {
        (Node, int)? unknown = null;
        for (var cycle = 0; cycle <= run.LastCycle; cycle++)
        {
            foreach (var watch in run.Watched)
            {
                var shown = replay.TracedRails(run.NameOf(watch.Node), run.TimeOf(cycle, watch.Step)).Scalar;
                if (shown != LogicValue.X && shown != (run.ValueOf(watch, cycle) ? LogicValue.One : LogicValue.Zero))
                {
                    throw new UnconfirmedException($"the simulator does not give \"{run.NameOf(watch.Node)}\" the value that was found for cycle {cycle}");
                }
                unknown ??= shown == LogicValue.X && matters(watch.Node, cycle) ? (watch.Node, cycle) : null;
            }
        }
        return unknown;
    }
}
