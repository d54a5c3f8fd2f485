using System.Text.RegularExpressions;
using Fl.Bdd;

namespace Fl.Simulation.Surveying;

/// <summary>An input that is held at a level.</summary>
internal sealed record Level(string Node, bool IsHigh);

/// <summary>The nodes that are 0 or 1 in the first step after some cycles.</summary>
internal sealed record Reading(int Cycles, List<Level> Known);

// A reset is told by what it does. With only the clocks and that one input driven, and all else X, it gives registers a value.
// An enable can do the same to a few registers, so an input that is not named like a reset must do it to half of them,
// and where all the state is delays, which may be only the timing of gates, it must have such a name.
// Simulation is monotone, so whatever is known in such a run also holds for any values of the other inputs.

/// <summary>Learns about a design by simulating it on 0, 1 and X.</summary>
internal sealed partial class DesignProbe(DesignSurvey survey) : IDisposable
{
    private const int MostCandidates = 32;

    /// <summary>A reset may pass through a synchroniser, and data through a pipeline or through gates that each take a step.</summary>
    private static readonly int[] ResetCycles = [1, 2, 3, 4], SettlingCycles = [1, 2, 3, 4, 8, 16, 64];

    private readonly BddManager bdd = new(new BddOptions());

    private Simulator Simulator => field ??= new Simulator(bdd);

    /// <summary>The reset inputs, each at its active level.</summary>
    public List<Level> FindResets()
    {
        var candidates = survey.Registers.Count == 0 ? [] : survey.FreeInputs.FindAll(input => !input.EndsWith(']'));
        var named = Effective(candidates.Where(input => ResetName().IsMatch(input)), ResetCycles[^1]);
        if (named.Count > 0 || survey.StorageCounts.Keys.All(storage => storage == Safety.Storage.Delay))
        {
            return named.ConvertAll(reset => reset.Level);
        }
        var best = Effective(candidates, cycles: 1).OrderByDescending(reset => reset.Bits).Take(1);
        return [.. best.Where(reset => 2 * reset.Bits >= survey.Registers.Count).Select(reset => reset.Level)];
    }

    /// <summary>What is known once the resets have been held for long enough, and are released.</summary>
    public Reading AfterReset(List<Level> resets) => Fullest(ResetCycles, cycles =>
        Known(survey.Observable(), cycles, [.. Held(resets, 0, cycles), .. Held(resets.Select(Opposite), cycles, cycles + 1)]));

    /// <summary>The outputs that are known once some inputs have been held for long enough, from the circuit's initial values.</summary>
    public Reading Response(List<Level> inputs)
    {
        var circuit = survey.Circuit;
        var start = circuit.InitialValues.Select(initial => Entry(new Level(circuit.NameOf(initial.Node), initial.Value), 0, 1)).ToList();
        var outputs = circuit.Outputs.Where(DesignSurvey.IsWritten).Distinct().ToList();
        int[] tries = survey.StorageCounts.Count == 0 ? [0] : SettlingCycles;
        return Fullest(tries, cycles => Known(outputs, cycles, [.. start, .. Held(inputs, 0, cycles + 1)]), enough: outputs.Count);
    }

    public void Dispose() => bdd.Dispose();

    private static Level Opposite(Level level) => level with { IsHigh = !level.IsHigh };

    private static Assertion Entry(Level level, long from, long to) => new(Edge.True, level.Node, level.IsHigh ? Edge.True : Edge.False, from, to);

    private static Reading Fullest(int[] tries, Func<int, List<Level>> known, int enough = int.MaxValue)
    {
        var best = new Reading(tries[0], known(tries[0]));
        foreach (var cycles in tries[1..].TakeWhile(_ => best.Known.Count < enough))
        {
            best = known(cycles) is var found && found.Count > best.Known.Count ? new Reading(cycles, found) : best;
        }
        return best;
    }

    [GeneratedRegex("reset|(?<!bu|fi|wo)rst", RegexOptions.IgnoreCase)]
    private static partial Regex ResetName();

    /// <summary>The inputs of which one level gives more registers a value than the other does, and how many more.</summary>
    private List<(Level Level, int Bits)> Effective(IEnumerable<string> inputs, int cycles)
    {
        int Count(string input, bool isHigh) => Known(survey.Registers, cycles, Held([new Level(input, isHigh)], 0, cycles + 1)).Count;
        var leads = inputs.Take(MostCandidates).Select(input => (Input: input, Lead: Count(input, true) - Count(input, false)));
        return [.. leads.Where(input => input.Lead != 0).Select(input => (new Level(input.Input, input.Lead > 0), Math.Abs(input.Lead)))];
    }

    private IEnumerable<Assertion> Held(IEnumerable<Level> levels, int firstCycle, int endCycle) =>
        levels.Select(level => Entry(level, firstCycle * survey.Period, endCycle * survey.Period));

    private List<Level> Known(List<string> nodes, int cycles, IEnumerable<Assertion> stimulus)
    {
        var time = cycles * survey.Period;
        var ticks = survey.Clocks.SelectMany(clock => Enumerable.Range(0, time + 2).Select(step => Entry(new Level(clock, step % 2 == 1), step, step + 1)));
        using var run = Simulator.Run(new SimulationRequest(survey.Circuit)
        {
            Options = new SimulationOptions { Quiet = true },
            Antecedent = [.. ticks, .. stimulus],
            Traces = nodes.ConvertAll(node => new TraceWindow(node, time, time + 1)),
        });
        var values = nodes.Select(node => (Node: node, Value: run.TracedValue(node, time)));
        return [.. values.Where(read => read.Value.High != read.Value.Low).Select(read => new Level(read.Node, read.Value.High == Edge.True))];
    }
}
