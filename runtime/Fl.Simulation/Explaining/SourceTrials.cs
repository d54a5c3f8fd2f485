using Fl.Circuits;

namespace Fl.Simulation.Explaining;

/// <summary>
/// Tells the source of an X that matters from those that merely get through because of it. It gives each source a
/// value in turn and evaluates just the walk again, 64 trials at once. The answer only ranks, so it may be rough.
/// </summary>
internal sealed class SourceTrials
{
    private const int SourcesPerBatch = 32, MostEvaluations = 4_000_000, MostPasses = 3;

    /// <summary>The places before those of the visits: the constants 0 and X.</summary>
    private const int Constants = 2;

    private readonly Gate[] gates;
    private readonly List<int> order = [];
    private readonly ulong[] high, low, toOne, toZero;

    private SourceTrials(CauseFinder walk, Replay replay)
    {
        gates = new Gate[walk.Visits.Count + Constants];
        for (var i = 0; i < walk.Visits.Count; i++)
        {
            var visit = walk.Visits[i];
            var gate = replay.Problem.Circuit.Gates[visit.Gate];
            gates[i + Constants] = gate.Operation switch
            {
                Operation.Previous or Operation.Held => new Gate(Operation.Node, Earlier(gate.A, visit.Epoch)),
                Operation.Node => new Gate(Operation.Node, replay.IsCut(gate.Node, visit.Time) ? Signal.X : Place(gate.A, visit.Epoch)),
                _ when gate.Arity > 1 => new Gate(gate.Operation, Place(gate.A, visit.Epoch), Place(gate.B, visit.Epoch), Place(gate.C, visit.Epoch)),
                _ => new Gate(Operation.Node, Signal.X),
            };
        }
        (high, low, toOne, toZero) = (new ulong[gates.Length], new ulong[gates.Length], new ulong[gates.Length], new ulong[gates.Length]);
        SortOperandsFirst();

        Signal Earlier(Signal signal, int epoch) => epoch <= 0 ? Signal.X
            : Place(signal, epoch - 1) is var before && before != Signal.X ? before
            : Place(signal, epoch);

        Signal Place(Signal signal, int epoch) => walk.IndexOf(signal.Gate, epoch) is >= 0 and var index
            ? Signal.Of(index + Constants).NegatedIf(signal.IsNegated)
            : replay.ValueOf(signal, epoch) switch { LogicValue.Zero => Signal.Zero, LogicValue.One => Signal.One, _ => Signal.X };
    }

    /// <summary>By source, whether some one value of it gives the failing node the value expected. Each is a list of the steps that reached it.</summary>
    public static bool[] Cures(CauseFinder walk, Replay replay, List<List<CauseStep>> sources, LogicValue expected)
    {
        var cures = new bool[sources.Count];
        var trials = sources.Count > 1 ? new SourceTrials(walk, replay) : null;
        var batches = trials is null ? 0 : 1 + ((MostEvaluations - 1) / Math.Max(1, trials.gates.Length * MostPasses));
        for (var first = 0; trials is not null && first < sources.Count && first / SourcesPerBatch < batches; first += SourcesPerBatch)
        {
            var batch = sources.Slice(first, Math.Min(SourcesPerBatch, sources.Count - first));
            var cured = trials.Run(batch, expected);
            for (var i = 0; i < batch.Count; i++)
            {
                cures[first + i] = ((cured >> (2 * i)) & 3) != 0;
            }
        }
        return cures;
    }

    private ulong Run(List<List<CauseStep>> sources, LogicValue expected)
    {
        Array.Clear(toOne);
        Array.Clear(toZero);
        for (var i = 0; i < sources.Count; i++)
        {
            foreach (var step in sources[i])
            {
                (toZero[step.Visit + Constants], toOne[step.Visit + Constants]) = (1UL << (2 * i), 2UL << (2 * i));
            }
        }
        high.AsSpan().Fill(ulong.MaxValue);
        low.AsSpan().Fill(ulong.MaxValue);
        high[Signal.Zero.Gate] = 0;
        for (var pass = 0; pass < MostPasses; pass++)
        {
            order.ForEach(Evaluate);
        }
        return ~(expected == LogicValue.One ? low : high)[Constants];
    }

    private void Evaluate(int place)
    {
        var (operation, a, b, c) = gates[place];
        var (mayBeOne, mayBeZero) = operation switch
        {
            Operation.And => (High(a) & High(b), High(!a) | High(!b)),
            Operation.Select => ((High(a) & High(b)) | (High(!a) & High(c)), (High(!a) | High(!b)) & (High(a) | High(!c))),
            Operation.Choose => ((High(a) & High(b)) | (High(!a) & High(c)), (High(a) & High(!b)) | (High(!a) & High(!c))),
            Operation.Rails => (High(a), High(b)),
            _ => (High(a), High(!a)),
        };
        (high[place], low[place]) = (mayBeOne & ~toZero[place], mayBeZero & ~toOne[place]);
    }

    private ulong High(Signal signal) => (signal.IsNegated ? low : high)[signal.Gate];

    private void SortOperandsFirst()
    {
        var operandsSeen = new byte[gates.Length];
        var path = new List<int> { Constants };
        while (path.Count > 0)
        {
            var place = path[^1];
            if (operandsSeen[place] == gates[place].Arity)
            {
                order.Add(place);
                path.RemoveAt(path.Count - 1);
            }
            else if (gates[place][operandsSeen[place]++].Gate is >= Constants and var operand && operandsSeen[operand] == 0)
            {
                path.Add(operand);
            }
        }
    }
}
